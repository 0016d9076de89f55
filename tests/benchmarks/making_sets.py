"""How long `tests` takes beside one default `stress`, and how many unseen faults its set catches.

The problems are those of catching_more.toml. The right C++ solution is the set's reference.
Arguments are patterns of the problems' names, to try only those.
"""

import os
import sys
import tomllib
from contextlib import chdir
from fnmatch import fnmatch
from pathlib import Path
from statistics import median

from catching import CPP, FAULTS, VALIDATOR, python
from measuring import HARNESS, HERE, harness_json, timed, workspace

INPUTS = ("-g", "input.spec", "--reference", "right.cpp", "--seed", "1")


def timed_from_cold(*arguments):
    """Each command compiles for itself. The precompiled headers are in the cache already."""
    for each in Path().glob("*.cpp"):
        each.write_text(f"{each.read_text()}// {os.getcwd()} {arguments[0]}\n")
    return timed(HARNESS, *arguments)[0]


def precompile_headers():
    """A build with sanitizers has a header of its own, which the first problem must not pay for."""
    os.mkdir("warm-up")
    with chdir("warm-up"):
        Path("input.spec").write_text("n\nwhere\n1 <= n <= 9\n")
        Path("right.cpp").write_text(CPP % "cout << rd();")
        timed(HARNESS, "tests", *INPUTS)


def verdict(source):
    Path("judged.cpp").write_text(CPP % source)
    return harness_json("judge", "judged.cpp", "--tests", "set")["submissions"][0]["verdict"]


def measure(name, problem):
    """The ratio of the times, the verdict of each fault, that of the right one, illegal inputs."""
    Path("input.spec").write_text(problem["spec"])
    for each in ("right.cpp", "sol.cpp"):
        Path(each).write_text(CPP % problem["right"] + f"// {each}\n")
    stressing = timed_from_cold("stress", "sol.cpp", *INPUTS)
    making = timed_from_cold("tests", "--out", "set", *INPUTS)
    inputs = [each.read_bytes() for each in Path("set").glob("*.in")]
    illegal = sum(bool(python(VALIDATOR % problem["valid"], each).returncode) for each in inputs)
    faults = {
        fault: verdict(problem["right"].replace(*problem[fault]))
        for fault in filter(problem.get, FAULTS)
    }
    tokens = max(len(each.split()) for each in inputs)
    print(
        f"{name:24} {len(inputs)} tests of up to {tokens:9,} tokens, {making:5.1f} s / "
        f"{stressing:4.1f} s = {making / stressing:.2f}  {faults}",
        flush=True,
    )
    return making / stressing, list(faults.values()), verdict(problem["right"]), illegal


with workspace():
    rows = []
    problems = tomllib.loads((HERE / "catching_more.toml").read_text())
    precompile_headers()
    for name, problem in problems.items():
        if any(fnmatch(name, each) for each in sys.argv[1:] or "*"):
            os.mkdir(name)
            with chdir(name):
                rows.append(measure(name, problem))
    ratios, faults, rights, illegal = zip(*rows, strict=True)
    verdicts = [each for own in faults for each in own]
    caught = sum(each not in ("AC", "JE", "CE") for each in verdicts)
    print(f"tests / stress: {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")
    print(
        f"{caught} of {len(verdicts)} caught; {rights.count('AC')} of {len(rights)} right ones "
        f"passed; {sum(illegal)} illegal inputs"
    )
