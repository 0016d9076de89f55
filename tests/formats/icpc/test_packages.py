import shutil
import zipfile
from pathlib import Path

import pytest
from support import ADD, Workspace, need

ADDITION = Path(__file__).with_name("addition")
MODERN = "problem_format_version: 2025-09\n"
SPIN = "import time\nwhile time.process_time() < %s: pass\n" + ADD
SCORER = """
    import sys
    right = sys.stdin.read().split() == open(sys.argv[2]).read().split()
    if right and sys.argv[4:]:
        open(sys.argv[3] + sys.argv[4], "w").write(sys.argv[5])
    open(sys.argv[3] + "judgemessage.txt", "w").write("fine" if right else "too small")
    sys.exit(42 if right else 43)
"""


@pytest.fixture
def package(here):
    """The addition package with some files changed; None removes one."""
    shutil.copytree(ADDITION, here.path / "p")

    def change(files):
        for name in [name for name, content in files.items() if content is None]:
            path = here.path / "p" / name
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        return here.tree(
            "p", {name: content for name, content in files.items() if content is not None}
        )

    return change


def by_name(document, field="verdict"):
    return {each["solver"]: each[field] for each in document["submissions"]}


def groups(**settings):
    """Two secret groups; the wrong answer passes only the first."""
    files = {f"data/secret/{name}": None for name in ("10.in", "10.ans", "2.in", "2.ans")}
    for name, given, answer in (
        ("a/1", "1 0", "1"),
        ("a/2", "2 0", "2"),
        ("b/1", "1 1", "2"),
        ("b/2", "3 0", "3"),
    ):
        files |= {f"data/secret/{name}.in": given + "\n", f"data/secret/{name}.ans": answer + "\n"}
    return files | settings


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


def test_included_files_and_programs_in_folders(here, package):
    need("g++")
    files = {
        "submissions": None,
        "include/python3/main.py": "from answer import add\nprint(add(*map(int, input().split())))",
        "include/default/add.h": "int add(int, int);",
        "submissions/accepted/answer.py": "def add(a, b): return a + b",
        "submissions/accepted/two/a.cpp": '#include "add.h"\n#include <cstdio>\nint main() { int a, b; scanf("%d%d", &a, &b); printf("%d", add(a, b)); }',
        "submissions/accepted/two/b.cpp": "int add(int a, int b) { return a + b; }",
        "output_validator/check.c": "int main() { return 42; }",
        "output_validator/build": "#!/bin/sh\nset -e; cc check.c -o run; chmod +x run",
    }
    assert list(by_name(here.json("verify", package(files))).values()) == ["AC", "AC"]
    here.write("p/output_validator/check.c", "int main() { return 0; }")
    assert set(by_name(here.json("verify", "p", code=3)).values()) == {"JE"}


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


def test_an_interactive_package(here, package):
    talk = "import sys\nprint(open(sys.argv[1]).read(), end='', flush=True)\nsys.exit(42 + (sys.stdin.read() != open(sys.argv[2]).read()))"
    files = {
        "problem.yaml": "validation: custom interactive",
        "output_validators/talk/talk.py": talk,
    }
    assert list(by_name(here.json("verify", package(files))).values()) == ["AC", "RTE", "WA"]


def test_stress_and_compare_serve_a_package(here, package):
    generator = here.write(
        "gen.py", "import random; print(random.randint(50, 99), random.randint(50, 99))"
    )
    arguments = ("--problem", package({}), "p/submissions/wrong_answer/larger.py")
    assert here.json("stress", *arguments, "-g", generator, code=1)["failure"]["input"] == "1 1\n"
    rows = here.json("compare", *arguments, "--repeat", 1, code=1)["results"]
    assert [each["verdict"] for each in rows] == ["WA", "AC", "WA"]


@pytest.mark.parametrize(
    ("target", "code"), [("shared/pair.ctd", 0), (".private/pair.ctd", 2), ("../pair.ctd", 2)]
)
def test_a_link_out_of_the_package(tmp_path, target, code):
    here = Workspace(tmp_path / "work")
    shutil.copytree(ADDITION, here.path / "p")
    grammar = here.path / "p/input_validators/pair.ctd"
    here.write(target, grammar.read_text())
    grammar.unlink()
    grammar.symlink_to(here.path / target)
    assert ("leads outside the package" in here.run("verify", "p", code=code).stderr) == bool(code)


def test_a_zip(here, package):
    shutil.make_archive(here.path / "addition", "zip", here.path, package({}))
    assert here.json("verify", "addition.zip")["ok"]
    assert "not a readable zip" in here.error("verify", here.write("broken.zip", "PK"))


@pytest.mark.parametrize(
    ("danger", "message"),
    [("path", "leads outside"), ("link", "leads outside"), ("size", "too large")],
)
def test_a_dangerous_zip(here, danger, message):
    with zipfile.ZipFile(
        here.path / "p.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("problem.yaml", "")
        if danger == "path":
            archive.writestr(f"../../../../../../../../../../{here.path}/escaped", "")
        elif danger == "link":
            link = zipfile.ZipInfo("data")
            link.external_attr = 0o120777 << 16
            archive.writestr(link, str(here.path))
        else:
            with archive.open("zeros", "w") as file:
                file.writelines([bytes(1 << 20)] * 300)
    assert message in here.error("verify", "p.zip")
    assert not (here.path / "escaped").exists()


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


LEGACY = "name: Addition\n"
TWO_PASSES = """
    import pathlib, sys
    feedback, interactive = pathlib.Path(sys.argv[3]), %s
    if interactive:
        print(open(sys.argv[1]).read(), end="", flush=True)
    reply = input()
    if (feedback / "seen").exists() and reply != "again":
        sys.exit(42 if reply == open(sys.argv[2]).read().strip() else 43)
    (feedback / "seen").touch()
    (feedback / "nextpass.in").write_text(f"{reply} 0\\n")
    sys.exit(42)
"""


@pytest.mark.parametrize("interactive", [False, True])
def test_multi_pass(here, package, interactive, anywhere):
    kinds = "multi-pass interactive" if interactive else "multi-pass"
    files = {
        "problem.yaml": MODERN + f"type: {kinds}\nlimits: {{time_limit: 5}}",
        "output_validator/v.py": TWO_PASSES % interactive,
    }
    remembers = "import os\nprint(open('kept').read() if os.path.exists('kept') else 0)\nopen('kept', 'w').write(str(sum(map(int, input().split()))))"
    files["problem.yaml"] += "\nallow_file_writing: true"
    solvers = [
        here.write(f"{n}.py", each) for n, each in enumerate((ADD, remembers, "print('again')"))
    ]
    judged = here.json("judge", *solvers, "--problem", package(files), *anywhere, code=3)
    assert list(by_name(judged).values()) == ["AC", "WA", "JE"]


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


def test_submit_answer(here, package, anywhere):
    folder = package({"problem.yaml": MODERN + "type: submit-answer\nlimits: {time_limit: 5}"})
    answers = {f"{path.stem}.out": path.read_text() for path in ADDITION.glob("data/*/*.ans")}
    solvers = (
        here.tree("all", answers),
        here.tree("some", answers | {"2.out": "0"}),
        here.write("1.out", answers["1.out"]),
    )
    assert list(
        by_name(here.json("judge", *solvers, "--problem", folder, *anywhere, code=1)).values()
    ) == [
        "AC",
        "WA",
        "WA",
    ]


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


def test_a_build_script_may_use_absolute_paths_and_links(here, package):
    need("gcc")
    files = {
        "output_validator/build": 'cc -DHERE="\\"$PWD/codes\\"" v.c -o real && ln -s "$PWD/real" link && echo 42 > codes && echo "exec $PWD/link" > run',
        "output_validator/v.c": '#include <stdio.h>\nint main() { int code; fscanf(fopen(HERE, "r"), "%d", &code); return code; }',
    }
    here.run("judge", "--cmd", "true", "--problem", package(files), "--time-limit", 5)


def test_an_included_rust_driver(here, package):
    need("rustc")
    driver = 'mod sol; fn main() { let s = std::io::read_to_string(std::io::stdin()).unwrap(); print!("{}", sol::add(&s)); }'
    solver = here.write(
        "sol.rs",
        "pub fn add(s: &str) -> i64 { s.split_whitespace().map(|w| w.parse::<i64>().unwrap()).sum() }",
    )
    here.run(
        "judge", solver, "--problem", package({"include/rust/main.rs": driver}), "--time-limit", 5
    )


def test_a_tests_files_win_over_included_ones_and_those_over_the_submissions(here, package):
    files = {
        "include/python3/part.py": "N = 'included'",
        "data/secret/2.files/part.py": "N = 'test'",
    }
    solver = here.tree("s", {"main.py": "import part; print(part.N)", "part.py": "N = 'own'"})
    (judged,) = here.json(
        "judge", solver, "--problem", package(files), "--time-limit", 5, "--all", code=1
    )["submissions"]
    assert [each["actual"] for each in judged["tests"]] == ["included\n", "included\n", "test\n"]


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


def test_python_that_needs_pypy_is_as_expected_with_a_warning(here, package):
    need("pypy3")
    only_pypy = "import sys\nwhile sys.implementation.name != 'pypy': pass\n"
    files = {
        ".timelimit": "0.5",
        "problem.yaml": "name: Addition",
        "submissions/accepted/quick_in_pypy.py": only_pypy + ADD,
        "submissions/accepted/wrong_in_pypy.py": only_pypy + "print(0)",
        "submissions/run_time_error/never_crashes.py": only_pypy + "import absent",
        "submissions/accepted/placeholder": "",
    }
    verified = here.json("verify", package(files), code=1)
    found = {each["solver"]: (each["verdict"], each["matched"]) for each in verified["submissions"]}
    assert found["accepted/quick_in_pypy.py"] == ("AC", True)
    assert found["accepted/wrong_in_pypy.py"] == ("TLE", False)
    assert found["run_time_error/never_crashes.py"] == ("TLE", False)
    assert by_name(verified, "message")["accepted/placeholder"] == "it has no source"
    (warning,) = [each for each in verified["warnings"] if "--language pypy" in each]
    assert warning.startswith("accepted/quick_in_pypy.py")
