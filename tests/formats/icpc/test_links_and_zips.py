import shutil
import zipfile

import pytest
from icpc_packages import ADDITION
from support import Workspace


@pytest.mark.parametrize(
    ("target", "code"), [("shared/pair.ctd", 0), (".private/pair.ctd", 2), ("../pair.ctd", 2)]
)
def test_a_link_out_of_the_package(tmp_path, target, code):
    here = Workspace(tmp_path / "work")
    shutil.copytree(ADDITION, here.path / "p")
    grammar = here.path / "p/input_validators/pair.ctd"
    here.write(target, grammar.read_text())
    grammar.unlink()
    grammar.symlink_to(here.path / target)
    assert ("leads outside the package" in here.run("verify", "p", code=code).stderr) == bool(code)


def test_a_zip(here, package):
    shutil.make_archive(here.path / "addition", "zip", here.path, package({}))
    assert here.json("verify", "addition.zip")["ok"]
    assert "not a readable zip" in here.error("verify", here.write("broken.zip", "PK"))


@pytest.mark.parametrize(
    ("danger", "message"),
    [("path", "leads outside"), ("link", "leads outside"), ("size", "too large")],
)
def test_a_dangerous_zip(here, danger, message):
    with zipfile.ZipFile(
        here.path / "p.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("problem.yaml", "")
        if danger == "path":
            archive.writestr(f"../../../../../../../../../../{here.path}/escaped", "")
        elif danger == "link":
            link = zipfile.ZipInfo("data")
            link.external_attr = 0o120777 << 16
            archive.writestr(link, str(here.path))
        else:
            with archive.open("zeros", "w") as file:
                file.writelines([bytes(1 << 20)] * 300)
    assert message in here.error("verify", "p.zip")
    assert not (here.path / "escaped").exists()
