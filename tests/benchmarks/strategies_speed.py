"""The strategies, solving only: against SciPy, on their slowest inputs, and at 2,500 a side."""

from statistics import geometric_mean

import numpy as np
from measuring import SCIPY_PLUGIN, harness_json, workspace

from harness.problems.mammoths import Case
from harness.problems.mammoths.case import write_cases

STRATEGIES = ("hungarian", "hopcroft-karp", "incremental")


def staircase(size):
    """Built against `hungarian`: each alien planet raises the level once for each before it."""
    ranks = np.arange(size)
    costs = np.where(
        ranks <= ranks[:, None], (ranks * (ranks + 1) // 2)[:, None] + ranks + 1, 40_000
    )
    costs[:, 0] = costs[-1] = 1
    return Case([[40_000, 0]] * size, [[0, 0]] * size, costs.T)


with workspace() as folder:
    (folder / "staircase.in").write_bytes(write_cases([staircase(250)]))
    rows = harness_json("--plugin", SCIPY_PLUGIN, "compare", *STRATEGIES, "scipy", "--repeat", 9)
    seconds = {(each["solver"], each["generator"]): each["seconds"] for each in rows["results"]}
    built = harness_json("compare", *STRATEGIES, "--input", "staircase.in", "--repeat", 9)
    for name, on_staircase in zip(STRATEGIES, built["results"], strict=True):
        ratio = geometric_mean(
            seconds[name, each] / seconds["scipy", each] for each in rows["inputs"]
        )
        slowest = harness_json("stress", name, "--slowest", "--seconds", 60, "--seed", 1)["slowest"]
        print(
            f"{name}: {ratio:.2f} of SciPy's time; slowest found {slowest['seconds'] * 1000:.0f} ms "
            f"({slowest['generator']}); staircase {on_staircase['seconds'] * 1000:.0f} ms",
            flush=True,
        )
    for family in ("feasible", "planted-random", "product"):
        for curve in harness_json("scale", *STRATEGIES, "-g", family, "--time-limit", 20)["curves"]:
            top = curve["points"][-1]
            print(
                f"{family} {curve['solver']}: size {top['size']} in {top['seconds']:.2f} s and "
                f"{top['memory_bytes'] >> 20} MB, exponent {curve['exponent']} "
                f"({curve['exponent_low']} to {curve['exponent_high']})",
                flush=True,
            )
