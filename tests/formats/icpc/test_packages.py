import pytest
from icpc_packages import MODERN, by_name
from support import ADD, need


@pytest.mark.parametrize("version", ["2025-09", "2023-07-draft", "legacy"])
def test_a_sound_package(here, package, version):
    files = {
        "problem.yaml": f"problem_format_version: {version}",
        "submissions/accepted/a.hs": "main = ?",
    }
    verified = here.json("verify", package(files))
    assert verified["ok"] and verified["time_limit"] >= 1
    assert list(by_name(verified).values()) == ["SKIP", "AC", "RTE", "WA"]
    assert [test["name"] for test in verified["submissions"][1]["tests"]] == [
        "sample/1",
        "secret/10",
        "secret/2",
    ]


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"submissions/accepted/b.py": "print(3)"}, "WA on secret/10, where it may get AC"),
        ({"submissions/wrong_answer/b.py": ADD}, "it must get WA, and never does"),
        ({"submissions/wrong_answer/b.py": "print(1 // int(input()[-1]))"}, "RTE on secret/10"),
        ({"submissions/rejected/b.py": "("}, "SyntaxError"),
        (
            {"data/secret/2.in": "2  2\n"},
            "secret/2: the validator input_validators/pair.ctd rejects it",
        ),
        ({"input_validators/zero.py": "pass"}, "zero.py rejects it: exit code 0"),
        ({"data/sample/1.out": "4"}, "sample/1.out: the output must get AC"),
        ({"data/invalid_input/1.in": "1 1\n"}, "invalid_input/1: no validator rejects it"),
        (
            {
                f"data/invalid_output/1.{end}": text
                for end, text in (("in", "1 1\n"), ("ans", "2"), ("out", "2"))
            },
            "must get WA",
        ),
        (
            {"submissions/submissions.yaml": "'*/{larger,x}.py': {secret/1*: {required: [WA]}}"},
            "must get WA on secret/1*",
        ),
        (
            {"submissions/submissions.yaml": "wrong_answer/*: {message: absent}"},
            "no judge message holds 'absent'",
        ),
    ],
)
def test_faults_are_found(here, package, files, complaint):
    assert complaint in here.run("verify", package(files), code=1).stdout


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"problem.yaml": MODERN + "type: [pass-fail, multi-pass]"},
            "calls for an output validator",
        ),
        (
            {"problem.yaml": MODERN + "type: [submit-answer, interactive]"},
            "submit-answer without interactive",
        ),
        ({"problem.yaml": "problem_format_version: 2099-01"}, "must be one of"),
        ({"problem.yaml": MODERN + "limts: {}"}, "unknown key 'limts'; did you mean 'limits'"),
        ({"problem.yaml": MODERN + "limits: {memory: lots}"}, "limits: memory must be a number"),
        ({"problem.yaml": "name: [\n"}, "problem.yaml, line 2: not valid YAML"),
        ({"problem.yaml": "validation: custom"}, "calls for an output validator"),
        (
            {"problem.yaml": "", "data/testdata.yaml": "grading: custom"},
            "calls for one program in graders/",
        ),
        ({"static_validator/a.py": ""}, "static validators are not supported"),
        ({"data/secret/2.ans": None}, "2.in has no .ans"),
        (
            {"data/secret/test_group.yaml": "output_validator_args: [float_tolerance]"},
            "needs a number",
        ),
        (
            {"submissions/submissions.yaml": "accepted: {permitted: [OK]}"},
            "a list of AC, WA, TLE and RTE",
        ),
    ],
)
def test_what_cannot_be_judged_is_refused_by_name(here, package, files, message):
    assert message in here.error("verify", package(files))


def test_submissions_yaml_and_limits_that_count_as_run_time_errors(here, package):
    files = {
        "problem.yaml": MODERN + "limits: {memory: 50, output: 1}",
        "submissions/run_time_error/hoard.py": "b'x' * int(1e8)",
        "submissions/run_time_error/flood.py": "print('x' * int(2e6))",
        "submissions/accepted/b.py": "print(3)",
        "submissions/other/parts/start.txt": "import part",
        "submissions/other/parts/part.py": ADD,
        "submissions/submissions.yaml": """
            accepted: {permitted: [AC, WA]}
            other/parts: {language: python3, entrypoint: start.txt, permitted: [AC]}
        """,
    }
    verdicts = by_name(here.json("verify", package(files)))
    assert (verdicts["run_time_error/hoard.py"], verdicts["run_time_error/flood.py"]) == (
        "MLE",
        "OLE",
    )


def test_settings_of_groups_and_tests(here, package):
    files = {
        "problem.yaml": MODERN + "constants: {slack: {value: 0.5}}",
        "data/secret/test_group.yaml": "output_validator_args: [float_tolerance, '{{slack}}']\nargs: ['.25']",
        "data/secret/2.yaml": "output_validator_args: []\nargs: ['']\ninput_validator_args: {picky: [x]}",
        "data/secret/2.files/extra": "",
        "input_validators/picky.py": "import sys; sys.exit(42 + (('x' in sys.argv) != (input() == '2 2')))",
        "submissions/accepted/near.py": "import os, sys\nline = input()\nassert os.path.exists('extra') == (line == '2 2')\n"
        "print(sum(map(int, line.split())), *sys.argv[1:], sep='')",
        "submissions/run_time_error/writes.py": "open('file', 'w')\n" + ADD,
    }
    if (
        "reading files"
        in here.run("judge", "--cmd", "true", "--tests", here.tests(("", ""))).stderr
    ):
        del files["submissions/run_time_error/writes.py"]
    assert here.json("verify", package(files))["ok"]


def test_stress_and_compare_serve_a_package(here, package):
    generator = here.write(
        "gen.py", "import random; print(random.randint(50, 99), random.randint(50, 99))"
    )
    arguments = ("--problem", package({}), "p/submissions/wrong_answer/larger.py")
    assert here.json("stress", *arguments, "-g", generator, code=1)["failure"]["input"] == "1 1\n"
    rows = here.json("compare", *arguments, "--repeat", 1, code=1)["results"]
    assert [each["verdict"] for each in rows] == ["WA", "AC", "WA"]


@pytest.mark.parametrize("version", ["2025-09", "legacy"])
def test_an_exported_package_verifies(here, version):
    need("g++")
    here.run("export", "mammoths", "--format", version)
    submissions = sorted(here.path.glob("mammoths/submissions/*/*"))
    assert len(submissions) > 30
    # The suite's own test judges them all; here the package around them is on trial.
    for path in submissions:
        if path.stem not in ("plain", "wrong_case"):
            path.unlink()
    assert list(by_name(here.json("verify", "./mammoths")).values()) == ["AC", "WA"]
    assert "is not empty" in here.error("export", "mammoths")


def test_what_has_no_bearing_on_verdicts_is_only_reported(here, package):
    files = {
        "problem.yaml": MODERN + "contest_colour: red\nlimits: {time_limit: 2, output: 1}",
        "data/secret/old.ans": "",
        "output_validators/README.md": "",
        "submissions/submissions.yaml": "accepted: {secret/gone*: {permitted: [AC]}}",
        "submissions/time_limit_exceeded/for_ever.py": "while True: print('x' * 999)",
    }
    warnings = "\n".join(here.json("verify", package(files))["warnings"])
    assert all(
        word in warnings for word in ("contest_colour", "old.ans", "README.md", "secret/gone*")
    )


def test_a_package_that_is_not_generated_yet(here, package):
    assert "generate them" in here.error(
        "verify", package({"data/secret": None, "generators/generators.yaml": ""})
    )
