"""Does `compare` cry wolf, does it find a real 20% gap, and does `scale` fit known exponents?"""

import time

from measuring import harness_json, workspace

TRIALS = 100
PLUGIN = """
import harness
from harness.problems.mammoths.prover import prove

answers = {}

def spinning(name, steps):
    def solve(case):
        # Proved once, in the warm-up call, so the timed call is only the loop.
        if id(case) not in answers:
            answers[id(case)] = prove(case).year
        for _ in range(steps(len(case.humans))):
            pass
        return answers[id(case)]
    return harness.Strategy(name, solve)

@harness.hookimpl
def harness_strategies():
    return [
        spinning("work", lambda size: 200_000),
        spinning("more-work", lambda size: 240_000),
        spinning("linear", lambda size: 10_000 * size),
        spinning("quadratic", lambda size: 40 * size**2),
        spinning("cubic", lambda size: size**3 // 6),
    ]
"""


def called_slower(*solvers):
    """For each trial, the solvers that were called clearly slower."""
    command = ("--plugin", "known.py", "compare", *solvers, "-g", "feasible", "--size", 50)
    for seed in range(TRIALS):
        results = harness_json(*command, "--seed", seed)["results"]
        yield [each["solver"] for each in results if each["clearly_slower"]]


def default_comparison():
    started = time.perf_counter()
    rows = [each for each in harness_json("compare")["results"] if each["ratio"]]
    gaps = [each["clearly_slower"] for each in rows if each["ratio"] >= 1.3]
    return f"compare: {time.perf_counter() - started:.1f} s, at least {min(len(each['samples']) for each in rows)} samples a cell, {sum(gaps)} of {len(gaps)} gaps of 1.3 called"


with workspace() as folder:
    for _ in range(3):
        print(default_comparison(), flush=True)
    (folder / "known.py").write_text(PLUGIN)
    fitted = ("linear", "quadratic", "cubic")
    for curve in harness_json("--plugin", "known.py", "scale", *fitted, "--max-size", 300)[
        "curves"
    ]:
        print(
            "{solver}: {exponent} ({exponent_low} to {exponent_high})".format(**curve), flush=True
        )
    wolves = sum(map(bool, called_slower("hungarian", "hungarian")))
    print(f"a solver against itself: called different in {wolves} of {TRIALS}", flush=True)
    found = sum(slower == ["more-work"] for slower in called_slower("work", "more-work"))
    print(f"a 20% gap: found in {found} of {TRIALS}")
