"""What a release offered, and what it wrote, keeps working. Each release wrote its own folder."""

import inspect
import json
import pkgutil
import shutil

import pytest
import typer.main
from support import ADD, ROOT

import harness
from harness.cli.app import app

RELEASES = sorted(each for each in (ROOT / "tests/released").iterdir() if each.is_dir())
GREEDY = ("--plugin", ROOT / "docs/examples/greedy.py")


def promised(part):
    """Each name with what a release said of it. What several releases said alike comes once."""
    found = {
        json.dumps(each): pytest.param(*each, id=f"{release.name} {each[0]}")
        for release in RELEASES
        for each in json.loads((release / "interface.json").read_text())[part].items()
    }
    return list(found.values())


@pytest.mark.parametrize(("name", "released"), promised("names"))
def test_names_with_their_parameters(name, released):
    found = pkgutil.resolve_name(name)
    parameters = inspect.signature(found).parameters if released else {}
    now = [
        (key, None if p.default is p.empty else repr(p.default)) for key, p in parameters.items()
    ]
    assert now[: len(released)] == list(released.items())
    assert all(default for _, default in now[len(released) :])


@pytest.mark.parametrize(("name", "released"), promised("problem_defaults"))
def test_defaults_of_a_problem(name, released):
    assert json.loads(json.dumps(getattr(harness.CaseProblem, name))) == released
    assert harness.CaseProblem.limits == harness.Limits(seconds=2, memory_mb=256)


@pytest.mark.parametrize(("name", "released"), promised("flags"))
def test_flags_with_their_defaults(name, released):
    command = typer.main.get_command(app)
    if name:
        command = command.resolve_command(typer.Context(command), [name])[1]
    now = {flag: each.default or None for each in command.params for flag in each.opts}
    assert {flag: now[flag] for flag in released} == {
        flag: old or None for flag, old in released.items()
    }


def promised_fields():
    """Each command line with the fields that any release printed for it, so that it runs once."""
    fields = {}
    for line, released in (each.values for each in promised("fields")):
        fields.setdefault(line, set()).update(released.split())
    return [pytest.param(line, released, id=line) for line, released in fields.items()]


@pytest.mark.parametrize(("line", "released"), promised_fields())
def test_json_fields(here, line, released):
    def paths(value, above=""):
        for key, each in value.items() if isinstance(value, dict) else ():
            yield above + key
            yield from paths(each, f"{above}{key}.")
        for each in value if isinstance(value, list) else ():
            yield from paths(each, above)

    shutil.copytree(ROOT / "docs/examples", here.path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests/formats/icpc/addition", here.path / "addition")
    assert released - set(paths(here.json(*line.split(), code=None))) == set()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_baseline(here, release):
    arguments = ("compare", "hungarian", "-g", "product", "--size", 20, "--repeat", 3)
    done = here.run(*arguments, "--baseline", release / "baseline.json", "--tolerate", 1e6)
    assert "No regression" in done.stdout and "none of these" not in done.stderr


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_saved_failure(here, release):
    shutil.copytree(release / "failures", here.path / "failures")
    (saved,) = here.path.glob("failures/mammoths/*.in")
    result = here.json(*GREEDY, "stress", "greedy", code=1)
    assert (result["cases"], result["failure"]["input"]) == (0, saved.read_text())
    assert (
        here.json("judge", "hungarian", "--tests", saved.parent, "--problem", "mammoths")[
            "test_count"
        ]
        == 1
    )


def test_a_folder_with_settings_failures_and_seeds(here):
    shutil.copytree(ROOT / "docs/examples/loose_files", here.path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests/released/b07c762/loose_files", here.path, dirs_exist_ok=True)
    seeds = (here.path / "failures/gen/.seeds").read_text()
    result = here.json("stress", "--shrink-seconds", 0, code=1)
    assert (result["cases"], result["replayed"], result["warnings"]) == (0, 1, [])
    assert (here.path / "failures/gen/.seeds").read_text() == seeds


def test_a_settings_file_that_init_wrote(here):
    shutil.copy(ROOT / "tests/released/settings-1.toml", here.path / "harness.toml")
    here.tree(".", {"naive.py": ADD, "gen.py": "print(1, 2)", "tests/1.in": "1 2"})
    assert here.json("judge", "--cmd", "echo 3")["submissions"][0]["verdict"] == "AC"
    assert here.json("stress", "--cmd", "echo 3", "--cases", 1)["cases"] == 1


def test_a_folder_with_a_spec_and_the_users_own_settings(here):
    release = ROOT / "tests/released/8ebbc1f"
    shutil.copytree(ROOT / "docs/examples/no_generator", here.path, dirs_exist_ok=True)
    shutil.copytree(release / "no_generator", here.path, dirs_exist_ok=True)
    here.environment["XDG_CONFIG_HOME"] = str(release / "settings")
    result = here.json("stress", "--shrink-seconds", 0, code=1)
    assert (result["cases"], result["replayed"], result["warnings"]) == (0, 1, [])
    assert here.json("judge")["time_limit"] == 3
    here.run("validate", "tests/1.in", "--validator", release / "drafted.spec")


def test_a_failure_that_was_given(here):
    shutil.copytree(ROOT / "docs/examples/loose_files", here.path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests/released/8ebbc1f/loose_files", here.path, dirs_exist_ok=True)
    given = (here.path / "known/.given").read_text().split()
    for each in (here.path / "known").glob("*.in"):
        if each.name not in given:
            each.unlink()
    (here.path / "valid.ctd").unlink()
    result = here.json("stress", "--out", "known", "--shrink-seconds", 0, code=1)
    assert (result["replayed"], result["failure"]["validity"]) == (1, "given")
