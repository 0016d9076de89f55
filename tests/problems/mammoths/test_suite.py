import re
from pathlib import Path

from support import need, solution

from harness.problems.mammoths.bundled import solutions


def test_the_suite_passes_the_plain_solution_and_rejects_every_wrong_one(here):
    need("g++")
    paths = [here.write(each.path, each.source.encode()) for each in solutions()]
    folders = {
        "AC": "accepted",
        "WA": "wrong_answer",
        "RTE": "run_time_error",
        "TLE": "time_limit_exceeded",
    }
    judged = here.json("judge", *paths, code=1)["submissions"]
    assert len(judged) > 30
    assert [folders[each["verdict"]] for each in judged] == [
        Path(path).parent.name for path in paths
    ]


def test_a_wrong_answer_shows_the_case_and_the_reason(here):
    report = here.run("judge", here.write("a.cpp", solution("greedy_matching")), code=1).stdout
    assert re.search(r"case \d+ of 300: expected \d+, printed \w+\n +Plan: year", report)
    assert "input:\n    2 2\n" in report


def test_strategies_can_be_judged(here):
    judged = here.json("judge", "incremental", "brute-force")["submissions"]
    assert [each["verdict"] for each in judged] == ["AC", "SKIP"]


def test_a_wrong_answer_file_is_not_the_solvers_fault(here):
    folder = here.tests(("1 1 2 1 0 1 1", "1"), ("1 1 2 1 0 1 1", "0"))
    here.write("tests/0.in", "Example\r\n1 1\r\n0 0\r\n0 0\r\n5")
    program = here.write("a.cpp", solution("plain"))
    judged = here.json("judge", program, "--tests", folder, "--problem", "mammoths", code=3)
    tests = judged["submissions"][0]["tests"]
    assert [each["verdict"] for each in tests] == ["AC", "AC", "JE"]
    assert "the answer file tests/2.ans is wrong: expected 1, it has 0" in tests[2]["message"]
