import shutil

import pytest
from icpc_packages import ADDITION


@pytest.fixture
def package(here):
    """The addition package with some files changed; None removes one."""
    shutil.copytree(ADDITION, here.path / "p")

    def change(files):
        for name in [name for name, content in files.items() if content is None]:
            path = here.path / "p" / name
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        return here.tree(
            "p", {name: content for name, content in files.items() if content is not None}
        )

    return change
