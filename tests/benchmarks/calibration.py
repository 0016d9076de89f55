"""Does `compare` cry wolf, does it find a real 20% gap, and does `scale` fit known exponents?"""

import time

from measuring import harness_json, workspace

TRIALS = 100
# How many near-ties stay open varies widely from run to run, so a few runs would mislead.
DEFAULT_COMPARISONS = 9
PLUGIN = """
import harness

class Echo(harness.CaseProblem):
    "A case is only its size, so that a strategy costs what its loop costs."
    name, default_generator = "echo", "size"
    def read(self, stream): return map(int, stream.read().split())
    def write(self, cases): return b"".join(b"%d " % each for each in cases)
    def solve(self, case): return case

def spinning(name, steps):
    def solve(size):
        for _ in range(steps(size)):
            pass
        return size
    return harness.Strategy(name, solve, "echo")

@harness.hookimpl
def harness_problems():
    return [Echo()]

@harness.hookimpl
def harness_generators():
    return [harness.Generator("size", lambda rng, size: size, "echo")]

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


KNOWN = ("--problem", "echo")


def called_slower(*solvers, where=("-g", "feasible")):
    """For each trial, the solvers that were called clearly slower."""
    command = ("--plugin", "known.py", "compare", *solvers, *where, "--size", 50)
    for seed in range(TRIALS):
        results = harness_json(*command, "--seed", seed)["results"]
        yield [each["solver"] for each in results if each["clearly_slower"]]


def default_comparison():
    started = time.perf_counter()
    rows = [each for each in harness_json("compare")["results"] if each["ratio"]]
    gaps = [each["clearly_slower"] for each in rows if each["ratio"] >= 1.3]
    others = [each for each in rows if each["ratio"] != 1]
    undecided = sum(not (each["clearly_slower"] or each["same"]) for each in others)
    return f"compare: {time.perf_counter() - started:.1f} s, at least {min(len(each['samples']) for each in rows)} samples a cell, {sum(gaps)} of {len(gaps)} gaps of 1.3 called, {undecided} of {len(others)} ratios undecided"


with workspace() as folder:
    for _ in range(DEFAULT_COMPARISONS):
        print(default_comparison(), flush=True)
    (folder / "known.py").write_text(PLUGIN)
    fitted = ("linear", "quadratic", "cubic")
    for curve in harness_json("--plugin", "known.py", "scale", *fitted, *KNOWN, "--max-size", 300)[
        "curves"
    ]:
        print(
            "{solver}: {exponent} ({exponent_low} to {exponent_high})".format(**curve), flush=True
        )
    wolves = sum(map(bool, called_slower("hungarian", "hungarian")))
    print(f"a solver against itself: called different in {wolves} of {TRIALS}", flush=True)
    wolves = sum(
        map(bool, called_slower(*["hungarian"] * 8, where=("-g", "feasible", "--repeat", 20)))
    )
    print(f"8 equal solvers: one is called slower in {wolves} of {TRIALS}", flush=True)
    found = sum(each == ["more-work"] for each in called_slower("work", "more-work", where=KNOWN))
    print(f"a 20% gap: found in {found} of {TRIALS}")
