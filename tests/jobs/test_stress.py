import json
import os
import re
import signal

import pytest
from support import need, solution, strategy_plugin, wait_until

ENOUGH = ("--seed", 1, "--cases", 50_000)
ARRAY = "import random, sys\nrandom.seed(int(sys.argv[1]))\nprint(50)\nprint(*(random.randint(1, 999) for _ in range(50)))"
DISTINCT = "n = int(input()); a = input().split(); assert len(a) == n; print(len(set(a)))"


def stress_strategy(here, body, *options, code=1):
    plugin = here.write("p.py", strategy_plugin(mine=body))
    return here.json("--plugin", plugin, "stress", "mine", *options, code=code)


def loose(here, *options, generator=ARRAY, reference=DISTINCT, solver="head -1", code=1):
    files = (
        "--generator",
        here.write("gen.py", generator),
        "--reference",
        here.write("brute.py", reference),
    )
    return here.json("stress", "--cmd", solver, *files, "--seed", 1, *options, code=code)


@pytest.mark.parametrize(
    ("name", "verdict", "smallest"),
    [
        ("arrives_too_early", "WA", "1 1\n0 0\n0 0\n1\n0 0\n"),
        ("divides_by_zero", "RTE", "1 1\n(0 0\n1 0|0 1\n0 1)\n1\n0 0\n"),
        ("stale_answer", "WA", "1 1\n0 0\n0 0\n2\n1 1\n0 0\n0 0\n1\n0 0\n"),
    ],
)
def test_failures_shrink_to_a_few_numbers(here, name, verdict, smallest):
    failure = here.json("stress", here.write("a.cpp", solution(name)), *ENOUGH, code=1)["failure"]
    assert (failure["verdict"], failure["flaky"]) == (verdict, False)
    assert re.fullmatch(smallest, failure["input"])


@pytest.mark.parametrize(
    ("action", "verdict"), [("while True: pass", "TLE"), ("return b'x' * 200_000_000", "MLE")]
)
def test_limits_are_failures_too(here, action, verdict):
    body = f"if case.travel.max() >= 39_999:\n    {action}\nreturn right(case)"
    limits = ("--time-limit", 0.8, "--memory-limit", 80, "--shrink-seconds", 4)
    failure = stress_strategy(here, body, *ENOUGH, *limits)["failure"]
    assert failure["verdict"] == verdict and len(failure["input"].split()) == 9


def test_a_fault_that_needs_130_planets(here):
    failure = stress_strategy(
        here, "return -1 if len(case.humans) >= 130 else right(case)", *ENOUGH
    )["failure"]
    assert failure["input"].startswith("130 1\n0 0 0 0") and set(failure["input"].split()) == {
        "130",
        "0",
        "1",
    }


def test_the_same_seed_finds_the_same_failure_whatever_the_jobs(here):
    program = here.write("a.cpp", solution("zero_means_idle"))
    found = [
        here.json(
            "stress", program, *ENOUGH, "-j", jobs, "--out", jobs, "--shrink-seconds", 0, code=1
        )
        for jobs in (1, 5)
    ]
    assert len({(each["cases"], each["failure"]["input"]) for each in found}) == 1


def test_a_clean_run_says_what_it_covered(here):
    result = here.json("stress", here.write("a.cpp", solution("plain")), "--cases", 4321)
    coverage = result["coverage"]
    assert (result["cases"], result["failure"]) == (4321, None)
    assert (coverage["smallest_size"], coverage["largest_size"], len(coverage["families"])) == (
        1,
        250,
        23,
    )
    assert 0 < coverage["answers"]["IMPOSSIBLE"] < 2000 and coverage["inputs"] < 30
    assert not (here.path / "failures").exists()


def test_packing_does_not_time_out_a_correct_solver(here):
    body = "end = time.process_time() + 0.004\nwhile time.process_time() < end: pass\nreturn right(case)"
    assert stress_strategy(here, body, "--cases", 150, "--time-limit", 0.4, code=0)["cases"] == 150


def test_a_saved_failure_is_replayed(here):
    program = here.write("a.cpp", solution("tie_loses"))
    saved = here.json("stress", program, *ENOUGH, "--out", "out", code=1)["failure"]["saved"]
    assert "WA" in here.run("judge", program, "--tests", "out", code=1).stdout
    again = here.json("stress", program, "--out", "out", code=1)
    assert (again["cases"], again["failure"]["origin"]) == (0, saved)
    assert len(list((here.path / "out").iterdir())) == 2
    assert here.json("stress", "hungarian", "--out", "out", "--cases", 1)["replayed"] == 1


def test_a_flaky_failure_is_called_so(here):
    body = f"""
        if not os.path.exists("{here.path}/once"):
            open("{here.path}/once", "w")
            return -1
        return right(case)
    """
    assert stress_strategy(here, body, "--cases", 3, "--shrink-seconds", 1)["failure"]["flaky"]


def test_ctrl_c_keeps_the_best_so_far(here):
    body = f"""
        if case.travel.shape == (2, 2) and not case.humans.any() and not case.aliens.any() and os.path.exists("{here.path}/seen"):
            open("{here.path}/stuck", "w"), time.sleep(99)
        if case.travel.shape == (2, 2):
            return open("{here.path}/seen", "w")
        return right(case)
    """
    plugin = here.write("p.py", strategy_plugin(mine=body))
    arguments = (
        "--plugin",
        plugin,
        "stress",
        "mine",
        "-g",
        "feasible",
        *ENOUGH,
        "--json",
        "--time-limit",
        50,
    )
    with here.start(*arguments, start_new_session=True) as harness:
        wait_until((here.path / "stuck").exists)
        os.killpg(harness.pid, signal.SIGINT)
        failure = json.loads(harness.communicate()[0])["failure"]
    assert harness.returncode == 130 and len(failure["input"].split()) == 16
    assert (here.path / failure["saved"]).read_text() == failure["input"]


def test_slowest_saves_a_valid_input(here):
    body = "time.sleep(0.2 * (case.travel.max() > 30_000)); return right(case)"
    options = ("--slowest", "-g", "ties", "-g", "feasible", "--size", 6, "--cases", 20, "--seed", 1)
    slowest = stress_strategy(here, body, *options, code=0)["slowest"]
    assert slowest["seconds"] >= 0.2
    here.run("validate", slowest["saved"])


def test_loose_files_shrink_without_knowing_the_format(here):
    failure = loose(here)["failure"]
    assert (failure["input"], failure["expected"], failure["actual"]) == ("2\n1 1\n", "1\n", "2\n")
    assert not failure["validity_checked"]
    assert (here.path / failure["original_saved"]).read_text().startswith("50\n")


def test_a_validator_limits_the_shrinking(here):
    validator = here.write(
        "valid.py", "assert int(input()) >= 3 and min(map(int, input().split())) >= 0"
    )
    failure = loose(here, "--validator", validator)["failure"]
    assert (failure["input"], failure["validity_checked"]) == ("3\n0 0 0\n", True)


@pytest.mark.parametrize(
    ("fault", "options", "culprit"),
    [
        ({"generator": "1 / 0"}, (), "the generator gen.py failed with seed 1"),
        ({"generator": "("}, (), "the generator gen.py does not compile"),
        ({"reference": "raise SystemExit(5)"}, (), "the reference brute.py failed"),
        ({}, ("--checker", "brute.py"), "the checker brute.py failed"),
        ({}, ("--validator", "never.ctd"), "the generator made an invalid input"),
    ],
)
def test_the_judges_own_side_is_named(here, fault, options, culprit):
    here.write("never.ctd", "EOF")
    failure = loose(here, *options, **fault, code=3)["failure"]
    assert failure["verdict"] == "JE" and culprit in failure["message"]


@pytest.mark.parametrize(
    "generator",
    [
        "import random; print(random.random())",
        "import numpy; print(numpy.random.rand())",
        "out = open(1, 'w'); import sys; out.write(sys.argv[1])",
    ],
)
def test_a_generator_that_follows_its_seed_gets_no_warning(here, generator):
    result = loose(
        here, "--cases", 6, generator=generator, reference="print(input())", solver="cat", code=0
    )
    assert (result["warnings"], result["coverage"]["distinct_inputs"]) == ([], 6)


def test_an_unseeded_generator_is_reproducible(here):
    generator = here.write("gen.py", "import random; print(random.random())")
    first, second, third = (
        here.run("generate", generator, "--seed", seed).stdout for seed in (1, 1, 2)
    )
    assert first == second != third


@pytest.mark.parametrize(
    ("name", "source"),
    [
        (
            "g.c",
            '#include <stdio.h>\n#include <stdlib.h>\n#include <time.h>\nint main() { srand(time(0)); printf("%d\\n", rand()); }',
        ),
        (
            "g.cpp",
            '#include <chrono>\n#include <cstdio>\nint main() { printf("%u\\n", unsigned(std::chrono::steady_clock::now().time_since_epoch().count())); }',
        ),
        ("g.py", "import random, time\nrandom.seed(int(time.time()))\nprint(random.random())"),
    ],
    ids=["c", "cpp", "python"],
)
def test_a_generators_clock_follows_the_seed(here, name, source):
    need("g++")
    result = here.json(
        "stress",
        "--cmd",
        "cat",
        "-g",
        here.write(name, source),
        "--reference",
        here.write("r.py", "print(input())"),
        "--cases",
        30,
    )
    assert (result["coverage"]["distinct_inputs"], result["warnings"]) == (30, [])


@pytest.mark.parametrize(
    ("generator", "warning"),
    [
        ("import random; print(random.randint(1, 3))", "only 3 distinct inputs in 30"),
        ("print(open('/dev/urandom', 'rb').read(8).hex())", "will not reproduce"),
    ],
)
def test_few_or_unrepeatable_inputs_get_a_warning(here, generator, warning):
    result = loose(
        here, "--cases", 30, generator=generator, reference="print(input())", solver="cat", code=0
    )
    assert warning in str(result["warnings"])


@pytest.mark.parametrize(("fault", "verdict"), [("print(-1)", "WA"), ("1 / 0", "RTE")])
def test_a_failure_that_does_not_come_back_is_reported(here, fault, verdict):
    mark = here.path / "mark"
    solver = f"import os\nif (n := input()) == '40' and not os.path.exists('{mark}'):\n    open('{mark}', 'w'); {fault}\nelse: print(n)"
    here.tree(
        ".", {"a.py": solver, "gen.py": "import sys; print(sys.argv[1])", "b.py": "print(input())"}
    )
    options = ("-g", "gen.py", "--reference", "b.py", "--seed", 1, "--cases", 60, "--no-sandbox")
    failure = here.json("stress", "a.py", *options, "--shrink-seconds", 0, code=1)["failure"]
    assert (failure["verdict"], failure["input"], failure["flaky"]) == (verdict, "40\n", True)
    assert failure["actual"] == "-1\n" * (verdict == "WA")
    assert failure["recurred"] == 0 < failure["reruns"]


def test_slowest_needs_no_reference(here):
    here.tree(
        ".", {"gen.py": "import sys; print(sys.argv[1])", "a.py": "print(1 // (int(input()) - 2))"}
    )
    options = ("stress", "a.py", "-g", "gen.py", "--slowest", "--cases", 3, "--seed")
    failure = here.json(*options, 1, code=1)["failure"]
    assert (failure["verdict"], (here.path / failure["saved"]).read_text()) == ("RTE", "2\n")
    assert not (here.path / failure["saved"]).with_suffix(".ans").exists()
    slowest = here.path / here.json(*options, 4)["slowest"]["saved"]
    assert slowest.with_suffix(".ans").read_text() == "0\n"
