"""Whole-process `harness solve` on 40 cases of size 250, beside the C++ and SciPy baselines."""

import sys
from statistics import geometric_mean

from measuring import HARNESS, HERE, compiled, harness_json, race, timed, workspace

# These three are not 250 x 250, or not always.
SMALLER = {"single-pair", "many-humans", "mixed"}

with workspace() as folder:
    binary = compiled((HERE / "baseline.cpp").read_text(), "baseline")
    families = [each["name"] for each in harness_json("list")["generators"]]
    print("| family | harness | C++ | SciPy | harness / C++ |\n|---|--:|--:|--:|--:|")
    ratios = []
    for family in sys.argv[1:] or [each for each in families if each not in SMALLER]:
        (folder / "in").write_bytes(timed(HARNESS, "generate", family, "--count", "40")[1])
        ours = [HARNESS, "solve", "in"]
        cpp = ["sh", "-c", f"exec {binary} < in"]
        scipy_seconds, answers = timed(sys.executable, HERE / "scipy_baseline.py", "in")
        assert timed(*ours)[1] == timed(*cpp)[1] == answers
        our_seconds, cpp_seconds = race([ours, cpp], rounds=9)
        ratios.append(our_seconds / cpp_seconds)
        times = " | ".join(f"{each:.2f} s" for each in (our_seconds, cpp_seconds, scipy_seconds))
        print(f"| {family} | {times} | {ratios[-1]:.2f} |", flush=True)
    print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")
