import pytest
from icpc_packages import MODERN, SCORER, by_name, groups
from support import ADD


@pytest.mark.parametrize(
    ("first", "second", "right", "wrong"),
    [
        ("", "", 100, 30),
        ("", "score_aggregation: sum", 100, 65),
        (
            "",
            "score_aggregation: min\noutput_validator_args: [score_multiplier.txt, '0.5']",
            65,
            30,
        ),
        ("", "score_aggregation: sum\noutput_validator_args: [score.txt, '4']", 38, 34),
        ("require_pass: sample", "score_aggregation: sum\nrequire_pass: [secret/a]", 100, 0),
    ],
)
def test_scoring_in_2025_09(here, package, first, second, right, wrong):
    files = {
        "problem.yaml": MODERN + "type: scoring",
        "output_validator/check.py": SCORER,
        "data/secret/a/test_group.yaml": f"max_score: 30\n{first}",
        "data/secret/b/test_group.yaml": f"max_score: 70\n{second}",
        "submissions/submissions.yaml": f"wrong_answer: {{score: {wrong}, message: too small}}",
    }
    scores = by_name(here.json("verify", package(groups() | files)), "score")
    assert (scores["accepted/add.py"], scores["wrong_answer/larger.py"]) == (right, wrong)


def test_scoring_in_legacy(here, package):
    files = {
        "problem.yaml": "type: scoring",
        "data/testdata.yaml": "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100",
        "data/secret/testdata.yaml": "grader_flags: accept_if_any_accepted",
        "data/secret/a/testdata.yaml": "grader_flags: min\naccept_score: 40",
        "data/secret/b/testdata.yaml": "grader_flags: sum\naccept_score: 30",
        "submissions/partially_accepted/larger.py": ADD.replace("sum", "max"),
        "submissions/partially_accepted/whole.py": ADD,
    }
    verified = here.json("verify", package(groups() | files), code=1)
    assert by_name(verified, "score")["partially_accepted/larger.py"] == 40
    assert [name for name, fine in by_name(verified, "matched").items() if not fine] == [
        "partially_accepted/whole.py"
    ]


@pytest.mark.parametrize(
    ("grader", "verdict", "score"),
    [
        ("print('AC', 7 * len(sys.stdin.readlines()) + int(sys.argv[1]))", "AC", 15),
        ("print('good')", "JE", 0),
    ],
)
def test_a_custom_grader(here, package, grader, verdict, score, anywhere):
    files = {
        "problem.yaml": "type: scoring\nlimits: {time_limit: 5}",
        "data/testdata.yaml": "grader_flags: ignore_sample no_errors",
        "data/secret/testdata.yaml": "grading: custom\ngrader_flags: '1'",
        "graders/g.py": f"import sys\n{grader}",
    }
    (judged,) = here.json(
        "judge", here.write("a.py", ADD), "--problem", package(files), *anywhere, code=None
    )["submissions"]
    assert (judged["verdict"], judged["score"]) == (verdict, score)
