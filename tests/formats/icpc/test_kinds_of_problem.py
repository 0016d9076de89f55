import pytest
from icpc_packages import ADDITION, MODERN, by_name
from support import ADD


def test_an_interactive_package(here, package):
    talk = "import sys\nprint(open(sys.argv[1]).read(), end='', flush=True)\nsys.exit(42 + (sys.stdin.read() != open(sys.argv[2]).read()))"
    files = {
        "problem.yaml": "validation: custom interactive",
        "output_validators/talk/talk.py": talk,
    }
    assert list(by_name(here.json("verify", package(files))).values()) == ["AC", "RTE", "WA"]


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
