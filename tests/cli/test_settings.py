import pytest
from support import ADD, ROOT

from harness.errors import InputError
from harness.workspace.settings import read_settings_file

FOLDER = {
    "sol.py": "print(min(9, sum(map(int, input().split()))))",
    "brute.py": ADD,
    "gen.py": "import random; print(random.randint(1, 9), random.randint(1, 9))",
    "tests/1.in": "1 2\n",
    "tests/1.ans": "3\n",
}


def test_after_init_no_command_needs_arguments(here):
    here.tree(".", FOLDER)
    assert "reference: brute.py" in here.run("init").stdout
    assert here.json("judge")["submissions"][0]["solver"] == "sol.py"
    assert here.json("stress", code=1)["failure"]["expected"] == "10\n"
    assert {
        each["solver"]
        for each in here.json("compare", "--tests", "tests", "--repeat", 1)["results"]
    } == {"sol.py", "brute.py"}
    assert (
        here.run("run", stdin=b"2 2").stdout == "4\n"
        and here.run("run", "tests/1.in").stdout == "3\n"
    )
    written = (here.path / "harness.toml").read_text()
    assert "nothing to add" in here.run("init").stdout
    assert (here.path / "harness.toml").read_text() == written


def test_init_says_what_is_missing_or_ambiguous(here):
    here.tree(".", {"a.cpp": "", "b.py": ""})
    said = here.run("init").stdout
    assert "solution: ambiguous, one of a.cpp, b.py" in said and "tests: missing" in said


def test_flags_override_the_file(here):
    here.tree(
        ".",
        FOLDER
        | {
            "harness.toml": 'tests = "tests"\ntime-limit = 3\nrequire-sandbox = true\nfloat-tolerance = 1e-6'
        },
    )
    judged = here.json("judge", "--cmd", "echo 3.0", "--time-limit", 5, "--no-sandbox")
    assert (judged["time_limit"], [each["solver"] for each in judged["submissions"]]) == (
        5,
        ["echo 3.0"],
    )
    assert (
        here.json("judge", "--problem", ROOT / "tests/formats/icpc/addition", "brute.py")[
            "test_count"
        ]
        == 3
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("time-limt = 1", "line 2: unknown key 'time-limt'; did you mean 'time-limit'"),
        ("time-limit = 'long'", "line 2: time-limit must be a number"),
        ("tests = ", "line 2"),
        ("plugin = 'a.py'", "cannot be set in a file"),
        ("no-sandbox = true", "cannot be set in a file"),
        ("allow-read = ['/']", "cannot be set in a file"),
        ("cmd = 'cat /etc/hostname'", "cannot be set in a file"),
        ("run = '/opt/bin/x {main}'", "not a path"),
        ("out = '../x'", "must stay inside"),
        ("report = 'html=/x.html'", "must stay inside"),
        ("junit = 'link/x.xml'", "must stay inside"),
    ],
)
def test_a_bad_or_unsafe_file(tmp_path, line, message):
    (tmp_path / "link").symlink_to("..")
    (tmp_path / "harness.toml").write_text(f"# A comment.\n{line}\n")
    with pytest.raises(InputError, match=message):
        read_settings_file(tmp_path / "harness.toml")


def test_every_key_is_a_flag():
    import typer.main

    from harness.cli.app import COMMANDS, app
    from harness.workspace.settings import KINDS

    group = typer.main.get_command(app)
    commands = (group.resolve_command(typer.Context(group), [name])[1] for name in COMMANDS)
    flags = {flag[2:] for command in commands for each in command.params for flag in each.opts}
    assert KINDS.keys() - flags == {"solution"}


def test_forgetting_the_tests_is_pointed_out(here):
    assert "harness init" in here.run("judge", "--cmd", "true", code=1).stderr
    assert here.run("judge", "--cmd", "true", "--problem", "mammoths", code=1).stderr == ""
