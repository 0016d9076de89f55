"""`run`, `--watch`, and the flags of everyday problems."""

import subprocess

from support import need, wait_until


def test_output_comes_as_it_is_written(here):
    program = here.write("a.py", "print('name?', flush=True); print('hello', input())")
    with here.start("run", program, stdin=subprocess.PIPE) as running:
        assert running.stdout.readline() == b"name?\n"
        output, errors = running.communicate(b"you\n")
    assert (output, running.returncode) == (b"hello you\n", 0) and b" MB]" in errors


def test_a_traceback_names_the_users_file(here):
    done = here.run(
        "run", here.write("my sum.py", "print(1)\n1 / 0"), here.write("in.txt", ""), code=1
    )
    assert done.stdout == "1\n" and '"my sum.py", line 2' in done.stderr and "RTE" in done.stderr


def test_debug_names_the_line_and_little_else(here):
    need("g++")
    program = here.write(
        "mine.cpp", "#include <vector>\nint main() {\nstd::vector<int> v(3);\nreturn v[3] * 0;\n}"
    )
    outcome = here.judge_one(program, "--debug")
    assert (
        outcome["verdict"] == "RTE"
        and "mine.cpp:4" in outcome["stderr"]
        and "/usr/lib" not in outcome["stderr"]
    )


def test_a_flood_of_errors_is_cut(here):
    message = here.judge_one(here.c("\n".join(f"x{n} = 1;" for n in range(50))))["message"]
    assert message.count("error:") == 3 and "x0" in message


def test_named_files_and_the_hint_at_them(here):
    program = here.write(
        "a.py",
        "import os; open('b', 'w').write(open('a').read()[0] if os.path.exists('a') else '')",
    )
    named = ("--input-file", "a", "--output-file", "b")
    assert "--output-file" in here.judge_one(program)["hint"]
    assert here.judge_one(program, *named, answer="1")["verdict"] == "AC"
    assert here.judge_one("--cmd", "python3 a.py", *named, answer="1")["verdict"] == "AC"
    assert "no file named b" in here.judge_one("--cmd", "echo 3", *named)["message"]


def test_generator_arguments(here):
    generator = here.write("g.py", "import sys; print(sys.argv[1:])")
    done = here.run(
        "generate",
        generator,
        "--generator-args",
        "-n={size} 'a b' {seed}",
        "--seed",
        7,
        "--size",
        3,
    )
    assert done.stdout == "['-n=3', 'a b', '7']\n"


def test_a_helper_finds_testlib_in_the_working_folder(here):
    need("g++")
    here.write("testlib.h", "#define OK 0")
    checker = here.write("files/check.cpp", '#include "testlib.h"\nint main() { return OK; }')
    assert here.judge_one("--cmd", "true", "--checker", checker)["verdict"] == "AC"


def test_watch_drops_a_stale_run_and_tries_the_last_failure_first(here):
    here.tree(".", {"a.py": "import part", "part.py": "print(1)"})
    log = here.path / "log"
    arguments = (
        "judge",
        "a.py",
        "--tests",
        here.tests(("", "1"), ("", "2")),
        "--watch",
        "--time-limit",
        500,
    )
    with log.open("w") as file, here.start(*arguments, stdout=file, stderr=file) as watching:
        try:
            wait_until(lambda: "WA: 1/2" in log.read_text())
            here.write("part.py", "import time; time.sleep(999)")
            wait_until(lambda: log.read_text().count("judging at") > 1)
            here.write("part.py", "print(3)")
            wait_until(lambda: "WA: 0/2" in log.read_text())
        finally:
            watching.terminate()
    assert "WA on 1" not in log.read_text()
