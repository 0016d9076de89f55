import pytest
from support import ADD

ICPC = """
    import sys
    given, answer, feedback, *extra = sys.argv[1:]
    found = sys.stdin.read().strip()
    open(feedback + "judgemessage.txt", "w").write(f"{open(given).read()}{extra} got {found}")
    sys.exit(42 if abs(int(found) - int(open(answer).read())) <= 1 else 43)
"""
TESTLIB = """
    import sys  # in the manner of testlib
    given, found, answer = (open(path).read().strip() for path in sys.argv[1:])
    print(f"{given}: {found} for {answer}", file=sys.stderr)
    sys.exit(int(found))
"""
GUESSING = """
    import sys
    secret = int(open(sys.argv[1]).read())
    for _ in range(4):
        line = sys.stdin.readline()
        if not line.strip().isdigit():
            break
        if int(line) == secret:
            print("yes", flush=True)
            sys.exit(42)
        print("no", flush=True)
    open(sys.argv[3] + "judgemessage.txt", "w").write("not guessed")
    sys.exit(43)
"""
PLAY = "for guess in range(9):\n    print(guess, flush=True)\n    if input() == 'yes': break\n"


def test_an_icpc_validator(here):
    checker = ("--checker", here.write("check.py", ICPC), "--checker-args", "a 'b c'")
    assert here.judge_one("--cmd", "echo 4", *checker)["verdict"] == "AC"
    outcome = here.judge_one("--cmd", "echo 5", *checker)
    assert (outcome["verdict"], outcome["message"]) == ("WA", "1 2\n['a', 'b c'] got 5")


@pytest.mark.parametrize("checker", ["pass", "1 / 0", "import os; os.abort()"])
def test_any_other_ending_is_a_judge_error(here, checker):
    outcome = here.judge_one("--cmd", "echo 3", "--checker", here.write("check.py", checker))
    assert outcome["verdict"] == "JE" and "check.py" in outcome["message"]


def test_a_checker_that_does_not_compile(here):
    arguments = (
        "--cmd",
        "true",
        "--tests",
        here.tests(("", "")),
        "--checker",
        here.write("c.py", "("),
    )
    assert "the checker c.py does not compile" in here.error("judge", *arguments, code=3)


@pytest.mark.parametrize(
    ("code", "verdict"), [(0, "AC"), (1, "WA"), (2, "WA"), (3, "JE"), (42, "JE")]
)
def test_a_testlib_checker(here, code, verdict):
    outcome = here.judge_one("--cmd", f"echo {code}", "--checker", here.write("check.py", TESTLIB))
    assert outcome["verdict"] == verdict and f"1 2: {code} for 3" in outcome["message"]


@pytest.mark.parametrize(
    ("program", "verdict"),
    [
        (PLAY, "AC"),
        (PLAY + "raise SystemExit(1)", "RTE"),
        (PLAY + "while True: pass", "TLE"),
        (PLAY + "print('x' * 300_000)", "AC"),
        ("raise SystemExit(1)", "RTE"),
        ("pass", "WA"),
        ("input()", "TLE"),
        ("print('x', flush=True); input()", "WA"),
        ("print('x', flush=True)\nwhile True: pass", "WA"),
        ("while True: print(1)", "WA"),
    ],
)
def test_interaction(here, program, verdict):
    interactor = ("--interactor", here.write("interact.py", GUESSING), "--time-limit", 0.5)
    outcome = here.judge_one(here.write("a.py", program), *interactor, given="2")
    assert outcome["verdict"] == verdict
    assert ("not guessed" in outcome["message"]) == (verdict == "WA")


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [
        ("--float-tolerance 0.1", "WA"),
        ("--ignore-case", "WA"),
        ("--ignore-case --float-absolute-tolerance 0.1", "AC"),
        ("--ignore-case --float-relative-tolerance 0.1 --space-change-sensitive", "WA"),
    ],
)
def test_flags_of_the_default_validator(here, flags, verdict):
    assert (
        here.judge_one("--cmd", "echo YES 1.05", *flags.split(), answer="yes 1")["verdict"]
        == verdict
    )


def test_a_reference_supplies_missing_answers(here):
    here.write("tests/1.in", "4 5\n")
    arguments = ("judge", "--cmd", "echo 9", "--tests", "tests")
    assert "tests/1.in has no .ans or .out" in here.error(*arguments)
    assert "AC" in here.run(*arguments, "--reference", here.write("add.py", ADD)).stdout
