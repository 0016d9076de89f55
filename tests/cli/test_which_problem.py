"""Against Mammoths is assumed only where nothing of another problem is in sight."""

import shutil

import pytest
from support import ADD, ROOT, SAMPLE

SPEC = "a b\nwhere\n1 <= a, b <= 9\n"
SAYS_IMPOSSIBLE = "a, b = map(int, input().split())\nprint(a + b or 'IMPOSSIBLE')"
GIVES_UP_ON_MAMMOTHS = """
import sys
numbers = map(int, sys.stdin.read().split())
for humans, aliens in iter(lambda: (next(numbers), next(numbers)), (0, 0)):
    for _ in range(2 * humans + 2 * aliens + humans * aliens):
        next(numbers)
    print("IMPOSSIBLE")
"""
QUICKLY = ("--cases", 5, "--shrink-seconds", 0)


def test_with_nothing_in_sight_it_is_named_first(here):
    done = here.run("stress", here.write("a.py", "print(1)"), *QUICKLY, code=1)
    assert done.stdout.startswith("mammoths: ")
    assert "Against Mammoths" in done.stderr.splitlines()[0]


@pytest.mark.parametrize(
    "files",
    [
        {"gen.py": "print(1)", "brute.py": "print(2)"},
        {"tests/1.in": "1 2\n", "tests/1.ans": "3\n"},
        {"input.spec": SPEC},
    ],
)
def test_its_own_solutions_are_known_in_any_folder(here, files):
    here.tree(".", files | {"a.py": GIVES_UP_ON_MAMMOTHS})
    assert here.json("stress", "a.py", "--seed", 1, code=1)["problem"] == "mammoths"


def test_its_own_inputs_are_known(here):
    here.tree(".", {"a.py": "print(6)", "sample.in": SAMPLE})
    arguments = ("compare", "a.py", "--input", "sample.in", "--repeat", 1)
    assert here.json(*arguments)["problem"] == "mammoths"
    here.write("input.spec", SPEC)
    assert here.json("validate", "sample.in")["problem"] == "mammoths"


def test_every_command_sees_the_folder(here):
    here.tree(".", {"input.spec": SPEC, "one.py": SAYS_IMPOSSIBLE, "other.py": ADD})
    here.tests(("1 2\n", "3\n"), folder="samples")
    assert here.json("judge", "one.py")["test_count"] == 1
    assert here.json("stress", "one.py", *QUICKLY)["problem"] == "plain"
    assert here.json("validate", "samples/1.in")["problem"] == "plain"
    assert here.json("scale", "one.py", "--repeat", 1)["problem"] == "plain"
    compared = here.json("compare", "--repeat", 1)
    assert [each["solver"] for each in compared["overall"]] in (
        ["one.py", "other.py"],
        ["other.py", "one.py"],
    )
    assert "--problem mammoths" in here.error("verify")
    assert "only samples" in here.error("export", "out")
    assert here.json("judge", "hungarian", "--only", "01*")["problem"] == "mammoths"


def test_a_solution_whose_problem_lies_in_its_own_folder(here):
    here.tree("b", {"sol.py": ADD, "input.spec": SPEC})
    assert "`cd b`" in here.error("stress", "b/sol.py")


def test_a_package_is_its_folders_problem(here):
    shutil.copytree(ROOT / "tests/formats/icpc/addition", here.path, dirs_exist_ok=True)
    assert here.json("judge", "submissions/accepted/add.py")["problem"] != "mammoths"


LOOPS = {
    "loop.sh": """
        while true; do
            echo $((RANDOM % 9)) $((RANDOM % 9)) | tee in | python3 sol.py > a
            python3 brute.py < in > b
            cmp a b || break
        done""",
    "random_test.py": """
        import random, subprocess
        def ask(command):
            return subprocess.run(command, input=text, text=True, capture_output=True).stdout
        while True:
            text = f"{random.randint(1, 9)} 1"
            assert ask(["python3", "sol.py"]) == ask(["python3", "brute.py"])""",
    "gen_and_test.py": """
        import random
        import brute, sol
        while True:
            n = random.randint(1, 9)
            assert sol.solve(n) == brute.solve(n)""",
}


@pytest.mark.parametrize("name", LOOPS)
def test_a_loop_that_draws_its_own_inputs_is_never_run(here, name):
    here.tree(".", {"sol.py": ADD, "brute.py": ADD, name: LOOPS[name]})
    said = f"{name} is a stress loop that holds a generator"
    assert said in here.error("stress", "sol.py")
    assert said in here.error("stress", "sol.py", "-g", name)
    assert said in here.run("init").stdout


def test_a_generator_may_ask_the_reference(here):
    generator = """
        import random, subprocess, sys
        text = f"{random.randint(1, 999)} 1"
        if len(sys.argv) == 9:
            subprocess.run(["python3", "brute.py"], input=text)
        print(text)"""
    here.tree(".", {"sol.py": ADD, "brute.py": ADD, "gen.py": generator})
    assert here.json("stress", *QUICKLY)["coverage"]["families"] == {"gen.py": 5}


def test_judge_gives_no_verdict_on_a_guess(here):
    here.tests(("1 2\n", "3\n"), folder="examples")
    assert "--tests examples" in here.error("judge", here.write("a.py", ADD), code=1)


def test_a_program_that_fits_one_trial_by_chance(here):
    three_numbers = "a, b = map(int, input().split())\nprint(a, b, a + b or 'IMPOSSIBLE')"
    here.tree(".", {"input.spec": SPEC, "a.py": three_numbers})
    assert here.json("stress", "a.py", *QUICKLY)["problem"] == "plain"


def test_an_input_that_only_starts_as_one_of_its_own(here):
    here.tree(".", {"a.py": ADD, "bits.txt": "1 1\n0 1 1 0 1 0 0 1 1 0 1\n"})
    assert here.json("compare", "a.py", "--input", "bits.txt", "--repeat", 1)["problem"] == "plain"


def test_a_crashing_solution_beside_its_brute_force_in_another_folder(here):
    here.tree("m", {"sol.py": "1 / 0", "brute.py": GIVES_UP_ON_MAMMOTHS})
    assert here.json("stress", "m/sol.py", *QUICKLY, code=1)["problem"] == "mammoths"
