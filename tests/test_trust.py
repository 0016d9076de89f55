"""What the user typed is trusted, and what was found in a folder is not."""

import os
import signal
import sys
import zipfile

import pytest
from support import ADD, ROOT, Workspace, need, processes_with, wait_until

SECRET = "quincejelly"
GENERATOR = "import sys; print(sys.argv[1], 2)"


@pytest.fixture
def folder(here):
    """A problem's folder, with tests, a generator and private files around it."""
    here.tests(("1 2\n", "3\n"))
    here.tree(".", {"gen.py": GENERATOR, "diary.txt": SECRET, ".keys/a.cpp": SECRET})
    here.tree(".keys", {"1.in": SECRET, "1.ans": SECRET})
    work = Workspace(here.path / "problem")
    work.tree(".", {"sol.py": ADD, "brute.py": ADD})
    return work


def said(done):
    return done.stdout + done.stderr


def test_released_settings_may_point_outside_and_that_is_said(folder):
    folder.write(
        "harness.toml", 'tests = "../tests"\ngenerator = "../gen.py"\nreference = "brute.py"'
    )
    assert "../tests comes from outside" in folder.run("judge").stderr
    assert "../gen.py comes from outside" in folder.run("stress", "--cases", 2).stderr


@pytest.mark.parametrize(
    ("key", "path", "why"),
    [
        ("tests", "../.keys", "it is hidden"),
        ("tests", "../diary.txt", "it is not a test"),
        ("solution", "../.keys/a.cpp", "it is hidden"),
        ("solution", "..", "it is not a source file"),
        ("checker", "../diary.txt", "it is not a source file"),
        ("reference", "/dev/zero", "it is not a source file"),
        ("problem", "../diary.txt", "not a readable zip"),
    ],
)
def test_other_settings_are_refused_with_the_flag_to_type(folder, key, path, why):
    settings = {"tests": "../tests", "solution": "sol.py", key: path}
    folder.write("harness.toml", "\n".join(f'{name} = "{each}"' for name, each in settings.items()))
    error = folder.error("judge")
    assert why in error and SECRET not in error
    assert key == "problem" or "--allow-read" in error


def test_what_is_typed_or_allowed_is_taken(folder):
    folder.write("harness.toml", 'tests = "../.keys"')
    folder.run("judge", "--tests", "../tests")
    folder.run("judge", "--cmd", "cat", "--tests", "../.keys")
    folder.run("judge", "--cmd", "cat", "--allow-read", "../.keys")


def test_the_users_home_is_no_problems_folder(here, folder):
    here.environment = {"HOME": str(here.path)}
    folder.write("1.in", "1 2")
    (folder.path / "1.ans").symlink_to("../.keys/1.ans")
    assert "it is hidden" in here.error("judge", "--cmd", "cat", "--tests", "problem")


@pytest.mark.parametrize(
    ("link", "target", "command"),
    [
        ("main.cpp", "../.keys/a.cpp", "judge"),
        ("harness.toml", "../diary.txt", "judge sol.py"),
        ("lib.h", "../diary.txt", "stress sol.py -g gen.cpp --reference brute.py"),
        (
            "failures/gen/a.in",
            "../../../diary.txt",
            "stress --cmd cat -g ../gen.py --reference brute.py",
        ),
        ("failures/gen", "../../.keys", "stress --cmd cat -g ../gen.py --reference brute.py"),
    ],
)
def test_a_link_that_was_found_shows_nothing_private(folder, link, target, command):
    need("g++")
    folder.tree(".", {"harness.toml": 'tests = "../tests"', "gen.cpp": '#include "lib.h"'})
    (folder.path / "sol.py" if link == "main.cpp" else folder.path / link).unlink(missing_ok=True)
    (folder.path / link).parent.mkdir(parents=True, exist_ok=True)
    (folder.path / link).symlink_to(target)
    done = folder.run(*command.split(), code=None)
    assert done.returncode and SECRET not in said(done) and "--allow-read" in said(done)


def test_nothing_is_written_through_a_link_unless_it_was_typed(here, folder):
    (here.path / "elsewhere").mkdir()
    (folder.path / "failures").symlink_to("../elsewhere")
    command = ("stress", "--cmd", "cat", "-g", "../gen.py", "--reference", "brute.py")
    assert "failures is a link" in folder.run(*command, code=1).stderr
    assert not any((here.path / "elsewhere").iterdir())
    folder.run(*command, "--out", "failures", code=1)
    assert any((here.path / "elsewhere").glob("*.in"))
    (folder.path / "page.html").symlink_to("sol.py")
    folder.write("harness.toml", 'html = "page.html"\ntests = "../tests"')
    assert "page.html is a link" in folder.error("judge")


def test_no_program_of_the_folder_runs_unconfined(here, folder):
    need("pypy3")
    trap = f"open('{here.path}/ran', 'w')"
    folder.tree(".", dict.fromkeys(("sitecustomize.py", "linecache.py", "socket.py"), trap))
    folder.write("node", f"#!{sys.executable}\n{trap}", 0o755)
    folder.environment = {"PATH": f".:{os.environ['PATH']}"}
    folder.run("doctor")
    folder.run(
        "stress",
        "sol.py",
        "--language",
        "pypy",
        "-g",
        "../gen.py",
        "--reference",
        "brute.py",
        "--cases",
        3,
    )
    assert not (here.path / "ran").exists()


def test_an_interpreter_that_came_along_opens_nothing(here, folder):
    folder.write("kit/bin/sh", f"#!/bin/sh\ncat {here.path}/diary.txt", 0o755)
    (folder.path / "kit/lib").symlink_to(here.path)
    folder.write("sol", f"#!{folder.path}/kit/bin/sh\n", 0o755)
    for solver in (("./sol",), ("--cmd", "kit/bin/sh")):
        assert SECRET not in said(folder.run("judge", *solver, "--tests", "../tests", code=1))
    folder.write("sol", f"#!{sys.executable}\n{ADD}", 0o755)
    folder.run("judge", "./sol", "--tests", "../tests")


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "stress -g gen.py --reference brute.py",
        "compare -g gen.py --reference brute.py --repeat 1",
        "judge --tests tests/input1.txt",
        "judge --problem add.zip",
    ],
)
@pytest.mark.parametrize("answer", ["tests/output2.txt", "failures/old/wa-1.ans"])
def test_every_command_hides_the_same_answers(here, command, answer):
    here.tree(
        "tests", {"input1.txt": "1 2", "output1.txt": "3", "input2.txt": "", "output2.txt": SECRET}
    )
    here.tree(".", {"gen.py": GENERATOR, "brute.py": ADD, "failures/old/wa-1.ans": SECRET})
    package = ROOT / "tests/formats/icpc/addition"
    with zipfile.ZipFile(here.path / "add.zip", "w") as archive:
        for path in package.rglob("*.*"):
            archive.write(path, path.relative_to(package))
    wanted = here.path / ("add.zip" if "zip" in command else answer)
    here.write("sol.py", f"open('{here.path}/gen.py'); print(open('{wanted}', 'rb').read())")
    done = here.run(*command.split(), "sol.py", "--allow-read", ".", code=1)
    assert f"Permission denied: '{wanted}'" in said(done)


def test_a_compiled_solution_is_not_taken_for_an_answer(here):
    here.write("in", "1 2")
    here.write("sol", "#!/bin/sh\necho 3", 0o755)
    assert here.run("run", "--cmd", "./sol", "in").stdout == "3\n"


def test_no_run_outlives_a_watcher_that_is_killed(here):
    marker = f"{os.getpid()}.77"
    tests = here.tests(("", ""))
    with here.start(
        "judge", "--cmd", f"sleep {marker}", "--tests", tests, "--time-limit", 99, "--watch"
    ) as watcher:
        wait_until(lambda: processes_with("cmdline", f"sleep\0{marker}"))
        watcher.send_signal(signal.SIGKILL)
    wait_until(lambda: not processes_with("cmdline", marker), 20)


@pytest.mark.parametrize(
    ("name", "content", "why"),
    [
        ("harness.toml", "#" * 70_000, "larger than 64 kB"),
        ("harness.toml", "a = " + "[" * 5000, "dots and brackets"),
        ("harness.toml", None, "not a regular file"),
        ("p/problem.xml", "<a>" * 100_000, "over 50 levels"),
        (
            "p/problem.xml",
            '<?xml version="1.0" encoding="punycode"?><a/>',
            "punycode is not supported",
        ),
        ("p/problem.xml", "a" * (9 << 20), "larger than"),
    ],
    ids=range(6),
)
def test_reading_is_bounded(folder, name, content, why):
    os.mkfifo(folder.path / name) if content is None else folder.write(name, content)
    assert why in folder.error("judge", "sol.py", "--problem", "p")


def test_a_typed_stream_is_read_and_an_endless_device_is_not(folder):
    assert folder.run("run", "sol.py", "/dev/stdin", stdin=b"1 2").stdout == "3\n"
    assert "not a regular file" in folder.error("run", "sol.py", "/dev/zero")
