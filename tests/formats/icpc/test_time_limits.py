import pytest
from icpc_packages import LEGACY, MODERN, SPIN, by_name
from support import ADD


def test_the_time_limit_is_inferred_with_its_margins(here, package):
    files = {
        "problem.yaml": MODERN
        + "limits: {time_resolution: 0.5, time_multipliers: {time_limit_to_tle: 3}}",
        "submissions/accepted/slow.py": SPIN % 0.3,
        "submissions/time_limit_exceeded/close.py": SPIN % 1.3,
    }
    verified = here.json("verify", package(files), code=1)
    assert verified["time_limit"] == 1 and all(by_name(verified, "matched").values())
    assert "not for the 3 s of the safety margin" in verified["errors"][0]
    assert here.json("judge", "--problem", "p", here.write("a.py", ADD))["time_limit"] == 1


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (".timelimit", b"\xef\xbb\xbf3.5\r\n"),
        ("domjudge-problem.ini", b"probid='A'\r\ntimelimit = '3.5'\r\n"),
    ],
)
def test_a_time_limit_outside_problem_yaml(here, package, name, text):
    arguments = (
        "judge",
        "--cmd",
        "true",
        "--problem",
        package({"problem.yaml": LEGACY, name: text}),
    )
    judged = here.json(*arguments, code=1)
    assert (judged["time_limit"], judged["time_limit_source"]) == (3.5, name)
    package({name: text.replace(b"3.5", b"3,5")})
    assert name in here.error(*arguments)


def test_an_inferred_limit_is_kept(here, package):
    here.environment["HARNESS_CACHE"] = str(here.path / "cache")
    arguments = ("judge", "--cmd", "true", "--problem", package({"problem.yaml": LEGACY}))
    assert "inferred" in here.json(*arguments, code=1)["time_limit_source"]
    (kept,) = here.path.glob("cache/entries/*/seconds")
    before = kept.stat().st_ino
    here.run(*arguments, code=1)
    assert [each.stat().st_ino for each in here.path.glob("cache/entries/*/seconds")] == [before]
    package({"data/secret/2.in": "40 2 \n"})
    here.run(*arguments, code=1)
    assert len(list(here.path.glob("cache/entries/*/seconds"))) == 2
