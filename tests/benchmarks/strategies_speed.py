"""The strategies, solving only: against SciPy, on their slowest inputs, and at 2,500 a side."""

from statistics import geometric_mean

from measuring import SCIPY_PLUGIN, harness_json, workspace

STRATEGIES = ("hungarian", "hopcroft-karp", "incremental")


with workspace():
    rows = harness_json("--plugin", SCIPY_PLUGIN, "compare", *STRATEGIES, "scipy", "--repeat", 9)
    seconds = {(each["solver"], each["generator"]): each["seconds"] for each in rows["results"]}
    built = harness_json("compare", *STRATEGIES, "-g", "staircase", "--repeat", 9)
    for name, on_staircase in zip(STRATEGIES, built["results"], strict=True):
        ratio = geometric_mean(
            seconds[name, each] / seconds["scipy", each]
            for each in rows["inputs"]
            if each != "more-aliens"
        )
        others = [f"--generator={each}" for each in rows["inputs"] if each != "staircase"]
        slowest = harness_json("stress", name, *others, "--slowest", "--seconds", 40, "--seed", 1)[
            "slowest"
        ]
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
