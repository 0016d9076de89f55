import fcntl
import os
import pty
import re
import struct
import subprocess
import sys
import termios
from contextlib import suppress

import pytest
from support import SAMPLE, strategy_plugin

import harness

COMMANDS = [
    "compare",
    "solve",
    "generate",
    "validate",
    "list",
    "judge",
    "stress",
    "scale",
    "tests",
    "verify",
    "export",
    "doctor",
]


def on_terminal(here, *arguments):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 80, 0, 0))
    here.environment |= {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": ""}
    shown = b""
    with here.start(*arguments, stdout=theirs, stderr=theirs), suppress(OSError):
        os.close(theirs)
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    return shown.decode()


def test_solve(here):
    path = here.write("a.in", SAMPLE)
    for arguments in (
        (),
        ("-",),
        (path,),
        ("-s", "brute-force", path),
        (path, "--strategy=incremental"),
    ):
        done = here.run("solve", *arguments, stdin=SAMPLE.encode())
        assert (done.stdout, done.stderr) == ("6\n", "")


def test_solve_explains(here):
    lines = here.run("solve", "--explain", stdin=SAMPLE.encode()).stdout.splitlines()
    assert (
        lines[0] == "6"
        and "leaves in year 4 for alien 1: 14 ships against 14 mammoths in year 6" in lines[2]
    )
    assert "no human planet can beat alien planet 1 by year 5" in lines[3]


def test_solve_prints_nothing_for_bad_input(here):
    message = here.error("solve", here.write("a.in", SAMPLE.replace("0 0\n", "1 1\n4")))
    assert message.startswith("error: a.in: case 2, line 7: expected the growth rate")
    assert "cannot read none.in" in here.error("solve", "none.in")


def test_solve_refuses_too_much_before_the_input_ends(here):
    with here.start("solve", stdin=subprocess.PIPE) as process:
        os.write(process.stdin.fileno(), b"9999 9999\n")
        assert process.wait(60) == 2


def test_closed_standard_streams(here):
    def close_all():
        os.closerange(0, 3)

    arguments = ("judge", "--cmd", "cat", "--tests", here.tests(("1", "1")))
    with here.start(*arguments, preexec_fn=close_all) as process:
        assert process.wait(60) == 0


def test_solve_with_a_misbehaving_strategy(here):
    bodies = {
        "loud": "print('a'); os.write(1, b'b'); return 5",
        "raises": "1 / 0",
        "odd": "return 'six'",
    }
    solve = (
        "--plugin",
        here.write("p.py", strategy_plugin(**bodies)),
        "solve",
        here.write("a.in", SAMPLE),
        "-s",
    )
    assert here.run(*solve, "loud").stdout == "5\n"
    assert "answered 5, but the answer is 6" in here.error(*solve, "loud", "--explain", code=1)
    assert "ZeroDivisionError" in here.error(*solve, "raises", code=1)
    assert "no answer" in here.error(*solve, "odd", code=1)


def test_generate_validate_and_solve_agree(here):
    arguments = ("generate", "feasible", "--size", 4, "--count", 3, "--seed")
    text = here.run(*arguments, 7).stdout
    assert text == here.run(*arguments, 7).stdout != here.run(*arguments, -7).stdout
    assert len(here.run("solve", stdin=text.encode()).stdout.split()) == 3
    files = (here.write("a.in", text), here.write("b.in", text.replace("\n", "\r\n").encode()))
    assert [each["valid"] for each in here.json("validate", *files, code=1)["files"]] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("line", "suggested"),
    [
        ("compar", "compare"),
        ("compare hungarain", "hungarian"),
        ("solve -s incremetal", "incremental"),
        ("generate prodcut", "product"),
        ("judge --problem mamoths a.py", "mammoths"),
        ("judge a.pu", "a.py"),
        ("judge a.py --language pyton3", "python3"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(here, line, suggested):
    here.write("a.py", "")
    assert f"id you mean '{suggested}'" in here.error(*line.split())


@pytest.mark.parametrize(
    "line",
    [
        "judge",
        "stress",
        "judge hungarian --time-limit nan",
        "compare -j 0",
        "judge hungarian --memory-limit 8",
        "generate sum --size 5001",
        'judge --cmd "\'"',
    ],
)
def test_bad_usage(here, line):
    assert "rror" in here.error(*line.split())


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example(here, command):
    assert "Example: harness" in here.run(*command.split(), "--help").stdout


def test_help_imports_neither_numpy_nor_dask():
    command = [sys.executable, "-X", "importtime", "-m", "harness", "--help"]
    imported = {
        line.split()[-1]
        for line in subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    }
    assert "typer" in imported and not imported & {"numpy", "dask", "distributed", "matplotlib"}


def test_version_and_completion(here):
    assert here.run("--version").stdout == f"harness {harness.__version__}\n"
    here.environment = {
        "_HARNESS_COMPLETE": "complete_bash",
        "COMP_WORDS": "harness st",
        "COMP_CWORD": "1",
    }
    assert here.run().stdout.split() == ["stress"]


def test_a_closed_pipe_and_a_full_disk(here):
    with here.start("generate", "uniform") as process:
        process.stdout.read(1)
        process.stdout.close()
        assert process.stderr.read() == b""
    with open("/dev/full", "w") as full, here.start("list", stdout=full) as process:
        assert (
            process.stderr.read()
            == b"error: cannot write to standard output: No space left on device\n"
        )
    assert (
        "No space left"
        in here.run("stress", "hungarian", "--cases", 1, "--junit", "/dev/full", code=2).stderr
    )


def test_a_report_never_replaces_a_solution(here):
    assert "not a report" in here.error(
        "judge", "--junit", here.write("a.py", "print(1)"), "hungarian"
    )
    assert (here.path / "a.py").read_text() == "print(1)"


def test_the_list_fits_80_columns(here):
    assert max(map(len, here.run("list").stdout.splitlines())) <= 80


def test_a_terminal_gets_a_bar_colour_and_one_screen(here):
    shown = on_terminal(here, "compare", "--size", 9, "--repeat", 1)
    assert "comparing on" in shown and "\x1b[32m" in shown
    report = re.sub(r"\x1b\[[\d;?]*\w", "", shown[shown.index("mammoths, size 9") :]).splitlines()
    assert len(report) <= 24 and max(map(len, report)) <= 80
    assert sum(" AC " in line for line in report) == 3
    every_row = here.run("compare", "--size", 9, "--repeat", 1, "--all").stdout
    assert all(f"\n{each['name']} " in every_row for each in here.json("list")["generators"])


def test_windows_is_pointed_to_wsl():
    boot = (
        "import sys; sys.platform = 'win32'; sys.modules['fcntl'] = None; import harness.__main__"
    )
    done = subprocess.run([sys.executable, "-c", boot, "judge"], capture_output=True, text=True)
    assert done.returncode == 2 and "WSL" in done.stderr and done.stderr.count("\n") == 1
