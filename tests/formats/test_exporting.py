"""`harness export` of a folder's own problem."""

import json
import pickle
import subprocess
import sys

import pytest
import yaml
from inputs.test_spec_file import RULES, text
from support import ROOT, need

from harness.formats.exporting import function_main
from harness.formats.exporting.functions import layout_as_data
from harness.formats.exporting.package import PackageDraft, plain_name
from harness.formats.exporting.statement import add_statement
from harness.formats.exporting.validators import standalone_validator
from harness.inputs.arguments import arguments_in
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.plugins.registry import Registry
from harness.statements.reading import ProblemStatement

VERSIONS = ["2025-09", "legacy"]
SPEC = "a b\nwhere\n1 <= a, b <= 9\n"
ADD = "a, b = map(int, input().split())\nprint(a + b)\n"
CHECKS_MANY = """
import importlib, pickle, runpy, sys
own = runpy.run_path(sys.argv[1])
sys.meta_path.insert(0, own["Importer"]())
check = importlib.import_module("spec_reader.inputs.standalone_check")
said = [check.objection(*each) for each in pickle.load(sys.stdin.buffer)]
assert not any(name.startswith(("harness", "numpy")) for name in sys.modules)
pickle.dump(said, sys.stdout.buffer)
"""


def every_rule():
    """Each spec of the test of rules, with its two inputs."""
    for lines, legal, illegal in RULES:
        head, _, rule = lines.replace("n / 2", "n/2").rpartition(" / ")
        yield (
            read_spec(f"{head} / {rule}".replace(" / ", "\n").encode()),
            text(legal),
            text(illegal),
        )


@pytest.mark.parametrize("python", ["this", "pypy3"])
def test_the_validator_says_what_the_spec_does(tmp_path, python):
    python = {"this": sys.executable}.get(python) or need(python)
    cases = []
    for spec, legal, illegal in every_rule():
        drawn = Drawer(spec).draw(1, Blueprint(is_mixed=True)).data
        inputs = [legal, illegal, drawn, legal[:-1], legal + b"1\n", b"0" + legal, b"\xff\n", b""]
        cases += [(spec.text.encode(), each) for each in inputs]
    (tmp_path / "validate.py").write_bytes(standalone_validator(read_spec(SPEC.encode())))
    command = [python, "-I", "-S", "-c", CHECKS_MANY, "validate.py"]
    done = subprocess.run(command, cwd=tmp_path, input=pickle.dumps(cases), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    specs = {each: read_spec(each) for each, _ in cases}
    assert pickle.loads(done.stdout) == [specs[each].objection(data) for each, data in cases]
    for data, code in (b"1 9\n", 42), (b"1 10\n", 43):
        assert (
            subprocess.run([python, "-I", "validate.py"], cwd=tmp_path, input=data).returncode
            == code
        )


def test_an_exported_function_gets_the_arguments_that_it_gets_here():
    more = [(ROOT / "docs/examples/mammoths.spec").read_bytes()]
    for spec in [*(each[0] for each in every_rule()), *map(read_spec, more)]:
        layout, drawer = json.loads(json.dumps(layout_as_data(spec))), Drawer(spec)
        for seed in range(3):
            data = drawer.draw(seed, Blueprint({"sizes": "any-size"}, 5, is_mixed=True)).data
            read = function_main.Reader(data.decode(errors="surrogateescape")).block(layout)
            expected = arguments_in(spec, data)
            assert {name: read.get(name) for name in expected} == expected, spec.text


@pytest.fixture
def adding(here):
    here.tree(".", {"input.spec": SPEC, "sol.py": ADD})
    here.tests(("1 2\n", "3\n"), folder="samples")
    here.tests(("1 2\n", "3\n"), ("9  9", "18"), ("5 1\r\n", "6 \r\n"), folder="hidden")
    return here


def verdicts(here, *options, code=0):
    result = here.json("verify", "./out", *options, code=code)
    return {each["solver"]: each["verdict"] for each in result["submissions"]}


def export(here, *options):
    for end in ("in", "ans"):
        (here.path / f"hidden/1.{end}").replace(here.path / f"hidden/sample.{end}")
    return here.run("export", "out", "--tests", "hidden", *options).stderr


@pytest.mark.parametrize("version", VERSIONS)
def test_solutions_go_under_their_verdicts(adding, version):
    need("g++")
    adding.tree(".", {
        "my ways.py": "def plus(a, b): return a + b\ndef times(b, a):\n    print(a * b)",
        "crash.py": ADD + "assert a < 9",
        "both.py": ADD.replace("a + b", "a + b + (a == 5)") + "assert a < 9",
        "slow.py": ADD + "while a == 9: pass",
        "lib/add.h": "int add(int a, int b) { return a + b; }",
        "joined.cpp": '#include <cstdio>\n#include "lib/add.h"\nint main() { int a, b; scanf("%d %d", &a, &b); printf("%d\\n", add(a, b)); }',
    })  # fmt: skip
    named = ["sol.py", "my ways.py:*", "crash.py", "both.py", "slow.py", "joined.cpp"]
    export(adding, *named, "--format", version, "--time-limit", 1)
    mixed = {"legacy": "run_time_error"}.get(version, "rejected")
    assert verdicts(adding, "--time-limit", 1) == {
        "accepted/sol.py": "AC",
        "accepted/my_ways_plus": "AC",
        "accepted/joined.cpp": "AC",
        "wrong_answer/my_ways_times": "WA",
        "run_time_error/crash.py": "RTE",
        f"{mixed}/both.py": "RTE",
        "time_limit_exceeded/slow.py": "TLE",
    }
    data = adding.path / "out/data"
    assert [each.name for each in data.glob("sample/*.in")] == ["sample.in"]
    assert (data / "secret/2.in").read_text() + (data / "secret/3.ans").read_text() == "9 9\n6\n"


CHECKERS = {
    "testlib": "import sys  # testlib\nsys.exit(abs(int(open(sys.argv[2]).read())) != int(open(sys.argv[3]).read()))",
    "icpc": "import sys\nsys.exit(42 + (abs(int(input())) != int(open(sys.argv[2]).read())))",
    "cms": "import sys\nprint([0.5, 1.0][abs(int(open(sys.argv[3]).read())) == int(open(sys.argv[2]).read())])",
}
SAYS = "a, b = map(int, open(sys.argv[1]).read().split())\nprint(a, b, flush=True)\n"
INTERACTORS = {
    "testlib": f"import sys  # testlib\n{SAYS}sys.exit(abs(int(input())) != a + b)",
    "icpc": f"import sys\n{SAYS}sys.exit(42 + (abs(int(input())) != a + b))",
}


@pytest.mark.parametrize(
    ("role", "kind", "version"),
    [
        *(("checker", *each) for each in zip(CHECKERS, VERSIONS * 2, strict=False)),
        *(("interactor", *each) for each in zip(INTERACTORS, VERSIONS, strict=True)),
    ],
)
def test_checkers_and_interactors_keep_their_verdicts(adding, role, kind, version):
    adding.write("it's.py", {"checker": CHECKERS, "interactor": INTERACTORS}[role][kind])
    adding.write("negative.py", ADD.replace("a + b", "-a - b"))
    adding.write("times.py", ADD.replace("a + b", "a * b"))
    export(
        adding,
        "negative.py",
        "times.py",
        f"--{role}",
        "it's.py",
        "--checker-kind",
        kind,
        "--format",
        version,
    )
    assert (
        verdicts(adding).items()
        >= {"accepted/negative.py": "AC", "wrong_answer/times.py": "WA"}.items()
    )


def test_an_interactor_can_end_the_input_of_a_solution(adding):
    closes = "import os, sys\n" + SAYS + "os.close(1)\nsys.exit(42 + (int(input()) != a + b))"
    adding.write("talk.py", closes)
    adding.write("sol.py", "import sys\nprint(sum(map(int, sys.stdin.read().split())))")
    export(adding, "sol.py", "--interactor", "talk.py")
    assert verdicts(adding) == {"accepted/sol.py": "AC"}


def test_a_checker_of_several_files_lies_flat(adding):
    """BAPCtools refuses a subfolder in a validator."""
    adding.tree(".", {
        "check.py": "from rules.same import code\nraise SystemExit(code())",
        "rules/same.py": "import sys\ndef code(): return 42 + (int(input()) != int(open(sys.argv[2]).read()))",
        "times.py": ADD.replace("a + b", "a * b"),
    })  # fmt: skip
    export(adding, "sol.py", "times.py", "--checker", "check.py")
    parts = list((adding.path / "out/output_validator").iterdir())
    assert len(parts) == 4 and all(each.is_file() for each in parts)
    assert verdicts(adding) == {"accepted/sol.py": "AC", "wrong_answer/times.py": "WA"}


def test_programs_leave_their_projects_behind(adding):
    need("cargo")
    need("go")
    adding.tree(".", {
        "Cargo.toml": "[package]\nname = 'kit'\nversion = '0.1.0'\nedition = '2021'",
        "src/lib.rs": "pub fn sum(s: &str) -> u8 { s.split_whitespace().flat_map(str::parse::<u8>).sum() }",
        "src/bin/a.rs": 'fn main() { print!("{}", kit::sum(&std::io::stdin().lines().next().unwrap().unwrap())); }',
        "go.mod": "module contest",
        "b.go": 'package main\nimport "fmt"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Print(a + b) }',
        "judge/check.go": 'package main\nimport ("os"; "contest/kit")\nfunc main() { os.Exit(kit.Code()) }',
        "kit/kit.go": """package kit
            import ("fmt"; "os")
            func Code() int {
                var printed, expected int
                answer, _ := os.Open(os.Args[2])
                fmt.Scan(&printed); fmt.Fscan(answer, &expected)
                if printed == expected { return 42 }
                return 43
            }""",
        "times.py": ADD.replace("a + b", "a * b"),
    })  # fmt: skip
    export(
        adding,
        "src/bin/a.rs",
        "b.go",
        "times.py",
        "--reference",
        "sol.py",
        "--checker",
        "judge/check.go",
    )
    found = verdicts(adding)
    assert (found["accepted/a.rs"], found["accepted/b.go"]) == ("AC", "AC")
    assert found["wrong_answer/times.py"] == "WA"


def test_a_file_of_functions_is_no_solution_itself(adding):
    adding.write("sol.py", "def plus(a, b): return a + b")
    adding.write("harness.toml", 'solution = "sol.py"\nreference = "sol.py:plus"')
    export(adding)
    assert verdicts(adding) == {"accepted/sol_plus": "AC"}


def test_a_tolerance_and_a_validator_of_the_users(adding):
    adding.write("near.py", ADD.replace("a + b", "a + b + 1e-7"))
    adding.write("valid.py", "assert input() != '7 7'")
    export(adding, "near.py", "--float-tolerance", "1e-6", "--validator", "valid.py")
    assert verdicts(adding)["accepted/near.py"] == "AC"
    adding.tree("out/data/secret", {"bad.in": "7 7\n", "bad.ans": "14\n"})
    (error,) = adding.json("verify", "./out", code=1)["errors"]
    assert "own_valid" in error


def test_what_a_package_cannot_hold_is_named(adding):
    adding.write("input.spec", SPEC + 'promise "a is lucky"\nanswer != 0\nis_fine(a)\n')
    plugin = adding.write(
        "rules/fine.py",
        "import harness\n@harness.hookimpl\ndef harness_rules(): return [harness.Rule('is_fine', lambda a: True, takes='items')]",
    )
    adding.write("notes.py", "print('to do')")
    adding.tests(*((f"{each} 1\n", f"{each + 1}\n") for each in range(1, 8)), folder="hidden")
    said = adding.run("--plugin", plugin, "export", "out", "--tests", "hidden").stderr
    for words in (
        "a is lucky",
        "answer != 0",
        "is_fine(a)",
        "no statement",
        "notes.py is left out",
        "taken as the samples",
    ):
        assert words in said
    assert verdicts(adding) == {"accepted/sol.py": "AC"}


def test_a_changed_answer_is_noticed(adding):
    export(adding)
    command = [sys.executable, "answer_validators/validate.py", "data/secret/2.in"]
    codes = [
        subprocess.run(command, cwd=adding.path / "out", input=each).returncode
        for each in (b"18\n", b"018\n")
    ]
    assert codes == [42, 43]


def test_refusals_leave_no_package(adding):
    adding.write("sol.py", "print(3)")
    adding.write("hidden/sample.in", "1 2\n")
    assert "needs an accepted solution" in adding.error("export", "out", "--tests", "hidden")
    adding.tree("hidden", {"4.in": "1 10\n", "4.ans": "11\n"})
    assert "hidden/4.in is not valid" in adding.error("export", "out", "--tests", "hidden")
    assert not (adding.path / "out").exists()


def test_a_made_set_brings_its_wrong_solutions(adding):
    adding.write("class/times.py", ADD.replace("a + b", "a * b"))
    adding.run("tests", "class/times.py", "--out", "set")
    adding.run("export", "out")
    kinds = [each.parent.name for each in adding.path.glob("out/data/*/*.in")]
    assert kinds.count("sample") == 1 and len(kinds) == len(list(adding.path.glob("set/*.in")))
    assert (adding.path / "out/submissions/wrong_answer/times.py").exists()


def test_the_built_in_problem_is_still_written_on_request(adding):
    adding.write("harness.toml", "time-limit = 7\n")
    adding.run("export", "out", "--problem", "mammoths")
    metadata = yaml.safe_load((adding.path / "out/problem.yaml").read_text())
    assert (metadata["name"], metadata["limits"]["time_limit"]) == ("Against Mammoths", 2)


@pytest.mark.parametrize("place", ["out/input_validators/input.spec", "out/input.spec", "own.spec"])
def test_verify_takes_a_spec(adding, place):
    export(adding)
    (adding.path / "out/input_validators/validate.py").unlink()
    adding.write(place, SPEC.replace("9", "8"))
    options = ["--validator", place] * (place == "own.spec")
    (error,) = adding.json("verify", "./out", *options, code=1)["errors"]
    assert error.startswith("secret/2") and "<= 8" in error


def test_a_statement_stays_text():
    page = "# A & B\n\n100% of \\input{x} `a_b` $x \\lt 5$ $\\input{/etc/hostname}$\n\n## Input\n\n- $n$\n\n## Sample Input\n\n    77\n"
    draft = PackageDraft(is_legacy=True)
    assert (
        add_statement(draft, ProblemStatement(page.encode(), "statement.md", Registry()), "")
        == "A & B"
    )
    latex = draft.files["problem_statement/problem.en.tex"].decode()
    assert "\\input" not in latex and "77" not in latex
    for part in (
        "\\problemname{A \\& B}",
        "100\\%",
        "\\texttt{a\\_b}",
        "$x < 5$",
        "\\section*{Input}",
    ):
        assert part in latex


def test_names_that_a_package_allows():
    assert plain_name("../my sol+.py", ["my_sol_.py"]) == "my_sol_-2.py"
