import shutil

import pytest
from support import ADD

SAME = "import sys\nsys.exit(open(sys.argv[2]).read().split() != open(sys.argv[3]).read().split())"
FILES = {
    "tests/01": b"1 0\r\n",
    "files/gen.py": "import sys\nprint(*sys.argv[1:3])",
    "files/many.py": "for name in '34': open(name, 'w').write(f'{name} 5\\n')",
    "files/check.py": SAME,
    "files/val.py": "import re, sys\nassert re.fullmatch(rb'\\d \\d\\n', sys.stdin.buffer.read())",
    "files/v/01": "1 2 3\n",
    "files/c/01": "",
    "files/c/01.o": "4",
    "files/c/01.a": "3",
    "solutions/good.py": ADD,
    "solutions/bad.py": "a, b = map(int, input().split()); print(a + b * (a != 2))",
}
XML = """<?xml version="1.0" encoding="utf-8"?>
<problem><judging input-file="" output-file=""><testset name="tests">
  <time-limit>3000</time-limit><memory-limit>134217728</memory-limit>
  <input-path-pattern>tests/%02d</input-path-pattern><answer-path-pattern>tests/%02d.a</answer-path-pattern>
  <tests>
    <test method="manual" group="a" points="10"/><test cmd="gen 2 3" method="generated" group="a" points="20"/>
    <test cmd="many" from-file="3" method="generated" group="b" points="30"/><test cmd="many" from-file="4" method="generated" group="b" points="40"/>
  </tests>
  <groups><group name="a" points-policy="each-test"/><group name="b" points-policy="complete-group"><dependencies/></group></groups>
</testset></judging>
<files><executables>
  <executable><source path="files/gen.py" type="python.3"/><binary path="files/gen.exe" type="exe.win32"/></executable>
  <executable><source path="files/many.py" type="python.3"/></executable>
</executables></files>
<assets>
  <checker type="testlib"><source path="files/check.py" type="python.3"/><testset>
    <input-path-pattern>files/c/%02d</input-path-pattern><output-path-pattern>files/c/%02d.o</output-path-pattern>
    <answer-path-pattern>files/c/%02d.a</answer-path-pattern><tests><test verdict="wrong-answer"/></tests></testset></checker>
  <validators><validator><source path="files/val.py" type="python.3"/>
    <testset><input-path-pattern>files/v/%02d</input-path-pattern><tests><test verdict="invalid"/></tests></testset></validator></validators>
  <solutions>
    <solution tag="main"><source path="solutions/good.py" type="python.3"/></solution>
    <solution tag="wrong-answer"><source path="solutions/bad.py" type="python.3"/></solution>
  </solutions>
</assets></problem>"""


def package(here, old="", new="", **files):
    assert old in XML
    return here.tree("p", FILES | {"problem.xml": XML.replace(old, new).encode()} | files)


def scores(document):
    return [(each["verdict"], each["score"]) for each in document["submissions"]]


def test_a_standard_package_as_a_folder_and_as_a_zip(here):
    folder = here.path / package(here)
    before = sorted(folder.rglob("*"))
    verified = here.json("verify", "p")
    assert scores(verified) == [("AC", 100), ("WA", 80)] and verified["time_limit"] == 3
    assert sorted(folder.rglob("*")) == before
    shutil.make_archive(here.path / "z", "zip", folder)
    assert here.json("judge", "p/solutions/good.py", "--problem", "z.zip")["memory_limit_mb"] == 128


@pytest.mark.parametrize(
    ("old", "new", "score"),
    [
        ("<dependencies/>", '<dependencies><dependency group="a"/></dependencies>', 10),
        ("each-test", "complete-group", 70),
    ],
)
def test_policies_and_dependencies(here, old, new, score):
    judged = here.json("judge", "p/solutions/bad.py", "--problem", package(here, old, new), code=1)
    assert scores(judged) == [("WA", score)]


def test_points_from_the_checker(here):
    checker = {"files/check.py": "import sys\nprint('points 20', file=sys.stderr); sys.exit(7)"}
    (judged,) = here.json("judge", "--cmd", "true", "--problem", package(here, **checker), code=1)[
        "submissions"
    ]
    assert [each["verdict"] for each in judged["tests"]] == ["AC", "AC", "WA", "WA"]
    assert judged["group_scores"] == {"a": 30, "b": 35}


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('tag="wrong-answer"', 'tag="time-limit-exceeded"', "bad.py: WA on 02"),
        ('verdict="wrong-answer"', 'verdict="ok"', "checker test 1: the checker must give AC"),
        ('verdict="invalid"', 'verdict="valid"', "validator test 1: the validator"),
    ],
)
def test_verify_finds_faults(here, old, new, complaint):
    assert complaint in here.run("verify", package(here, old, new), code=1).stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<problem>", '<!DOCTYPE p [<!ENTITY a "b">]><problem>', "DOCTYPE"),
        ("files/check.py", "../check.py", "leads outside the package"),
        ("files/check.py", "/etc/hostname", "leads outside the package"),
        ("tests/%02d<", "..\\\\%02d<", "leads outside the package"),
        ("tests/%02d<", "%999999999d<", "must be a pattern"),
        ("3000", "soon", "time-limit must be a number"),
        ("</assets>", "", "line"),
        ("gen 2 3", "gem 2 3", "did you mean 'gen'"),
        ("<judging ", '<judging run-count="2" ', "run-count"),
    ],
)
def test_a_bad_description(here, old, new, message):
    assert message in here.error("verify", package(here, old, new))


def test_named_files(here, anywhere):
    good = "open('b.out', 'w').write(str(sum(map(int, open('a.in').read().split()))))"
    folder = package(
        here,
        'input-file="" output-file=""',
        'input-file="a.in" output-file="b.out"',
        **{"solutions/good.py": good},
    )
    judged = here.json(
        "judge",
        "p/solutions/good.py",
        here.write("a.py", ADD),
        "--problem",
        folder,
        *anywhere,
        code=1,
    )
    assert scores(judged) == [("AC", 100), ("WA", 0)]


def test_an_interactor(here, anywhere):
    talk = {
        "files/talk.py": "import sys\nprint(open(sys.argv[1]).read(), end='', flush=True)\nopen(sys.argv[2], 'w').write(input())"
    }
    folder = package(
        here,
        "<validators>",
        '<interactor><source path="files/talk.py" type="python.3"/></interactor><validators>',
        **talk,
    )
    assert scores(here.json("verify", folder, *anywhere)) == [("AC", 100), ("WA", 80)]


def test_stress_and_compare(here, anywhere):
    failure = here.json(
        "stress", "p/solutions/bad.py", "--problem", package(here), *anywhere, code=1
    )["failure"]
    assert (failure["input"], failure["validity"]) == ("2 1\n", "validated")
    assert len(here.json("compare", "--problem", "p", "--repeat", 1)["results"]) == 4


def test_a_generator_lines_inputs_are_held_to_its_group(here):
    validator = (
        "import sys\nassert sys.argv[-2:] == ['--group', 'a'] and int(input().split()[0]) > 0"
    )
    arguments = ("stress", "p/solutions/bad.py", "--cases", 3, "--problem", "p")
    package(here, **{"files/val.py": validator})
    failure = here.json(*arguments, code=1)["failure"]
    assert (failure["input"], failure["validity"]) == ("2 1\n", "validated")
    assert here.json(*arguments, code=1)["replayed"] == 1
