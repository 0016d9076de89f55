"""Whether `compare` times short functions as `timeit` does in a loop.

For each set of three functions it prints their times relative to the first, by both, and the
largest factor by which the ratio of any two of them differs. The two take turns, five times each.
"""

import timeit
from functools import partial
from pathlib import Path
from statistics import median

from measuring import HARNESS, harness_json, timed, workspace

SETS = {
    "sums": """
def built_in(a): return sum(a)
def looped(a):
    total = 0
    for x in a: total += x
    return total
def indexed(a): return sum(a[i] for i in range(len(a)))
""",
    "counts": """
from collections import Counter
def by_set(a): return len(set(a))
def by_counter(a): return len(Counter(a))
def by_sorting(a):
    b = sorted(a)
    return 1 + sum(x != y for x, y in zip(b, b[1:]))
""",
    "sorts": """
import heapq
def built_in(a): return sorted(a)
def by_heap(a):
    b = list(a)
    heapq.heapify(b)
    return [heapq.heappop(b) for _ in a]
def quick(a):
    if len(a) < 2: return a
    return quick([x for x in a[1:] if x < a[0]]) + a[:1] + quick([x for x in a[1:] if x >= a[0]])
""",
}
SIZES = (100, 600)
TRIALS, ROUNDS, SECONDS_A_LOOP = 5, 30, 0.01


def by_timeit(functions, items):
    """The median over rounds of each function's ratio to the first, as the machine's speed drifts."""
    timers = [timeit.Timer(partial(each, items)) for each in functions]
    calls = [max(1, int(SECONDS_A_LOOP / (each.timeit(20) / 20))) for each in timers]
    rounds = [[t.timeit(n) / n for t, n in zip(timers, calls, strict=True)] for _ in range(ROUNDS)]
    return [median(times[at] / times[0] for times in rounds) for at in range(len(functions))]


def apart(one, other):
    errors = [a / b for a, b in zip(one, other, strict=True)]
    return max(errors) / min(errors)


with workspace():
    Path("input.spec").write_text("n\na[n]\nwhere\n1 <= n <= 1000\n1 <= a <= 10^9\n")
    for name, source in SETS.items():
        Path("f.py").write_text(source)
        defined = {}
        exec(source, defined)
        for size in SIZES:
            drawn = ("input.spec:random", "--size", str(size))
            items = list(map(int, timed(HARNESS, "generate", *drawn)[1].split()))[1:]
            ours, theirs = [], []
            for _ in range(TRIALS):
                rows = harness_json("compare", "f.py:*", "-g", *drawn)["results"]
                ours.append([each["ratio"] / rows[0]["ratio"] for each in rows])
                theirs.append(by_timeit([defined[each["solver"][5:]] for each in rows], items))
            mine, peer = ([median(e) for e in zip(*own, strict=True)] for own in (ours, theirs))
            times = ", ".join(f"{each['seconds'] * 1e6:.1f}" for each in rows)
            print(
                f"{name:7} n={size:<4} {times} us; compare {mine[1]:.2f} {mine[2]:.2f}; "
                f"timeit {peer[1]:.2f} {peer[2]:.2f}; apart by {apart(mine, peer):.2f}, and "
                f"timeit from itself by {max(apart(e, peer) for e in theirs):.2f}",
                flush=True,
            )
