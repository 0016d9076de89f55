"""How soon `stress` finds each wrong solution, and how far it shrinks the failure."""

import sys
import time
from statistics import median

from measuring import harness_json, workspace

from harness.problems.mammoths.bundled import solutions

SEED = sys.argv[1] if len(sys.argv) > 1 else "1"

with workspace() as folder:
    times, pairs = [], []
    for number, (path, source, one_pair) in enumerate(solutions()[1:]):
        (folder / "wrong.cpp").write_text(source)
        common = ("stress", "wrong.cpp", "--seed", SEED, "--seconds", 30)
        shrunk = harness_json(*common, "--out", f"shrunk{number}")["failure"]
        # Now compiled: the whole command, from its start to the unshrunk failure.
        started = time.perf_counter()
        result = harness_json(*common, "--out", f"found{number}", "--shrink-seconds", 0)
        times.append(time.perf_counter() - started)
        assert result["failure"], path
        words = shrunk["input"].split()
        pairs += [len(words) == 9] if one_pair else []
        size = f"{words[0]} x {words[1]}, {len(words)} numbers"
        print(f"{path:45} {times[-1]:5.2f} s, searching {result['seconds']:5.2f} s, {size}")
    print(f"{len(times)} found: median {median(times):.2f} s, slowest {max(times):.2f} s")
    print(f"{sum(pairs)} of {len(pairs)} faults that one pair can show shrank to 1 x 1")
