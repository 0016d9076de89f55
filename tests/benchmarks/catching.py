"""How many faults `stress` catches with no generator, at its default budget.

The first argument names the problems: `own` for catching.toml, `more` for catching_more.toml, or
`mammoths` for the built-in one. `samples` takes those of `more` without their specs, and tries
only their small faults. Further arguments are patterns such as 'factory/*', to try only those.
"""

import subprocess
import sys
import tomllib
from contextlib import chdir
from fnmatch import fnmatch
from pathlib import Path
from tempfile import mkdtemp

from measuring import HERE, harness_json, workspace

from harness.problems.mammoths.bundled import solutions

OPTIONS = ("--seed", 1, "--shrink-seconds", 2)
FAULTS = ("small", "value", "size", "shape", "time")
CPP = (
    "#include <bits/stdc++.h>\nusing namespace std;\nusing ll = long long;\n"
    "ll rd() { ll x; cin >> x; return x; }\nint main() { cin.tie(0)->sync_with_stdio(0);\n%s\n}\n"
)
PYTHON = "def row(): return list(map(int, input().split()))\n%s\n"
VALIDATOR = (
    "import sys\ndef within(low, high, *values): return all(low <= x <= high for x in values)\n"
    f"{PYTHON}assert not sys.stdin.read()\n"
)


def python(source, data):
    return subprocess.run([sys.executable, "-c", source], input=data, capture_output=True)


def verdict(name, files, validator=None):
    """Stress sol.cpp in a folder that holds just these files."""
    with chdir(mkdtemp(dir=".")):
        Path("tests").mkdir()
        for path, text in files.items():
            Path(path).write_text(text)
        reference = next(each for each in files if each.startswith("brute"))
        inputs = ("-g", "input.spec") if "input.spec" in files else ("--tests", "tests")
        result = harness_json("stress", "sol.cpp", "--reference", reference, *inputs, *OPTIONS)
        failure = result["failure"] or {"verdict": "passed", "saved": None}
        data = Path(failure["saved"]).read_bytes() if failure["saved"] else b""
    is_illegal = data and validator and python(VALIDATOR % validator, data).returncode
    found = "ILLEGAL" if is_illegal else failure["verdict"]
    print(
        f"{name:40} {found:7} {result['seconds']:5.1f} s {len(data.split()):7} tokens  {data[:40]}",
        flush=True,
    )
    return found


def written(file, from_samples=False):
    """Each solution's name, whether it is wrong, its folder, and its problem's validator."""
    for name, problem in tomllib.loads((HERE / file).read_text()).items():
        files = {"brute.py": PYTHON % problem["brute"]}
        files |= {} if from_samples else {"input.spec": problem["spec"]}
        for number, sample in enumerate(problem.get("samples", ())):
            files[f"tests/{number}.in"] = sample
            files[f"tests/{number}.out"] = python(
                files["brute.py"], sample.encode()
            ).stdout.decode()
        sources = {"right": problem["right"]}
        for fault in filter(problem.get, FAULTS[:1] if from_samples else FAULTS):
            assert problem[fault][0] in problem["right"]
            sources[fault] = problem["right"].replace(*problem[fault])
        for kind, source in sources.items():
            folder = files | {"sol.cpp": CPP % source}
            yield f"{name}/{kind}", kind != "right", folder, problem.get("valid")


def mammoths():
    spec = (HERE.parents[1] / "docs/examples/mammoths.spec").read_text()
    for number, (path, source, _) in enumerate(solutions()):
        files = {"input.spec": spec, "brute.cpp": solutions()[0][1], "sol.cpp": source}
        # The plain solution takes 3 s on the hardest inputs. That must not count as a caught fault.
        files["harness.toml"] = "time-limit = 10\n"
        yield path, number > 0, files, None


SETS = {
    "own": written("catching.toml"),
    "more": written("catching_more.toml"),
    "samples": written("catching_more.toml", from_samples=True),
    "mammoths": mammoths(),
}


def main():
    with workspace():
        results = [
            (is_wrong, verdict(name, files, validator))
            for name, is_wrong, files, validator in SETS[sys.argv[1]]
            if any(fnmatch(name, each) for each in sys.argv[2:] or "*")
        ]
        wrong = [
            found not in ("passed", "ILLEGAL", "JE", "CE")
            for is_wrong, found in results
            if is_wrong
        ]
        right = [found == "passed" for is_wrong, found in results if not is_wrong]
        illegal = sum(found == "ILLEGAL" for _, found in results)
        print(
            f"{sum(wrong)} of {len(wrong)} caught; {sum(right)} of {len(right)} right ones passed; {illegal} illegal inputs"
        )


if __name__ == "__main__":
    main()
