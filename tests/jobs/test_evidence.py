"""A pass needs evidence, and a reference has to earn the right to convict."""

import pytest

READ = "input()\na = list(map(int, input().split()))\n"
SPEC = "n\na[n]\nwhere\n1 <= n <= 3000\n0 <= a <= 50\n"
RIGHT = READ + "print(max(a))"
GENERATOR = "import random\nn = random.randint(1, 5)\nprint(n)\nprint(*random.sample(range(9), n))"
LARGE_SAMPLE = ("2\n3000000000 1\n", "3000000000\n")
OVERFLOWS = READ + "print(max(a) % 2**31)"


def stress(here, *options, code, **files):
    programs = {"sol.py": RIGHT, "brute.py": RIGHT + "  # slowly"}
    here.tree(".", programs | {name.replace("_", "."): text for name, text in files.items()})
    usual = ("--seed", 1, "--shrink-seconds", 0, "-j", 1, "--time-limit", 0.5)
    return here.json("stress", "sol.py", *usual, *options, code=code)


def test_a_reference_that_hangs_on_some_inputs_still_answers_larger_ones(here):
    hangs = READ + "while len(a) == 3 and max(a) > 20: pass\nprint(max(a))"
    wrong = READ + "print(max(a[:20]))"
    result = stress(here, "--cases", 400, input_spec=SPEC, brute_py=hangs, sol_py=wrong, code=1)
    assert result["failure"]["verdict"] == "WA"
    assert result["coverage"]["shortest_unanswered"]["input"].startswith("3\n")


def test_a_reference_that_runs_out_on_a_trivial_input_is_broken(here):
    floods = READ + "while a == [1, 1]: print('x' * 10**6)\nprint(max(a))"
    message = stress(here, "--cases", 200, input_spec=SPEC, brute_py=floods, code=3)["failure"]
    assert "brute.py" in message["message"] and message["message"].endswith("2\n1 1")


def test_a_slow_reference_is_no_fault_and_its_gap_comes_first(here):
    slow = READ + "while len(a) > 12: pass\nprint(max(a))"
    result = stress(here, "--cases", 340, input_spec=SPEC, brute_py=slow, code=0)
    assert 8 <= result["coverage"]["largest_answered_size"] <= 12
    assert "(TLE) is input.spec" in result["caveats"][-1]


@pytest.mark.parametrize(
    ("reference", "said"),
    [
        ("print(int(input()).lenght)", "AttributeError"),
        ("def f(): f()\nf()", "answered none of the inputs"),
    ],
)
def test_a_reference_that_answers_nothing(here, reference, said):
    spec = "year\nwhere\n1900 <= year <= 2100\n"
    result = stress(here, "--cases", 9, input_spec=spec, brute_py=reference, sol_py="", code=3)
    assert said in result["failure"]["message"]


def test_a_search_that_is_cut_short_says_so_first(here):
    here.tree(".", {"input.spec": SPEC, "sol.py": RIGHT, "brute.py": RIGHT + "#"})
    first = here.run("stress", "--cases", 20, "--seed", 1).stdout.splitlines()[0]
    assert first.startswith("The search stopped at size 3 of 3,000")
    assert here.json("stress", "--cases", 20, "--size", 3, "--seed", 1)["caveats"] == []


def test_a_copy_of_the_reference_is_compared_with_itself(here):
    result = stress(here, "--cases", 9, gen_py=GENERATOR, brute_py=RIGHT, code=0)
    assert "compared with itself" in result["caveats"][0]
    compared = here.run("compare", "sol.py", "brute.py", "-g", "gen.py", "--repeat", 1).stdout
    assert "compared with itself" in compared and "is right" not in compared


@pytest.mark.parametrize(
    ("generator", "cause"),
    [
        ("import random\nrandom.seed(7)\n" + GENERATOR, "fixed seed"),
        ("import sys\nn = int(next(sys.stdin, 1))\nprint(n)\nprint(*range(n))", "standard input"),
        ("n, top = map(int, input().split())\nprint(n)\nprint(*[top] * n)", "standard input"),
    ],
)
def test_one_input_is_no_pass(here, generator, cause):
    assert cause in stress(here, "--cases", 9, gen_py=generator, code=3)["failure"]["message"]


def test_a_spec_may_allow_only_one_input(here):
    stress(here, "--cases", 9, input_spec="n\na[n]\nwhere\nn == 1\na == 4\n", code=0)


def test_a_reference_that_fails_a_small_sample_convicts_nobody(here):
    here.tests(("3\n1 5 2\n", "5\n"))
    result = stress(here, "--cases", 9, gen_py=GENERATOR, brute_py=READ + "print(a[0])", code=3)
    assert "WA on the sample tests/1.in, which sol.py passes" in result["failure"]["message"]
    arguments = ("sol.py", "-g", "gen.py", "--reference", "brute.py", "--repeat", 1)
    for command in ("compare", "scale"):
        assert "sample tests/1.in" in here.error(command, *arguments, code=3)


def test_a_reference_that_overflows_on_a_large_sample_still_serves_small_inputs(here):
    here.tests(("1\n4\n", "4\n"), LARGE_SAMPLE)
    passed = stress(here, "--cases", 9, gen_py=GENERATOR, brute_py=OVERFLOWS, code=0)
    assert "small inputs only" in passed["caveats"][0]
    wrong = READ + "print(a[0])"
    caught = stress(here, "--cases", 30, gen_py=GENERATOR, brute_py=OVERFLOWS, sol_py=wrong, code=1)
    assert "tests/2.in" in caught["failure"]["hint"]


def test_such_a_reference_convicts_nobody_on_a_large_input(here):
    here.tests(("1\n4\n", "4\n"), LARGE_SAMPLE)
    generator = "import random\nprint(1)\nprint(random.randint(2**31, 2**32))"
    result = stress(here, "--cases", 9, gen_py=generator, brute_py=OVERFLOWS, code=3)
    assert "convicts nobody" in result["failure"]["message"]


def test_a_sample_that_both_fail_is_only_said(here):
    here.tests(("2\n1 2\n", "1\n"))
    assert "--checker" in stress(here, "--cases", 9, gen_py=GENERATOR, code=0)["caveats"][0]


def test_a_generators_tiny_input_is_not_called_too_large(here):
    hogs = "held = []\nwhile True: held.append(bytearray(1 << 26) + b'x')"
    result = stress(here, "--cases", 1, gen_py=GENERATOR, brute_py=hogs, code=3)
    assert "stuck in a loop" in result["failure"]["message"]
