"""Whether `compare` and `scale` find the worst case of a solution that is quick on random inputs.

Each table of pairs.toml and pairs_more.toml has a spec, a `steady` and a `fragile` solution. At the
default budgets, `compare` has to show the fragile one over the limit or 5 times slower, and `scale`
has to drop it or fit it an exponent 0.5 higher. Arguments name the pairs to try.
"""

import sys
import time
import tomllib
from pathlib import Path

from measuring import HERE, harness_json, workspace

TIMES_SLOWER, HIGHER_EXPONENT = 5, 0.5


def compared(steady, fragile):
    result = harness_json("compare", steady, fragile, "-g", "input.spec")
    rows = {
        name: [e for e in result["results"] if e["solver"] == name] for name in (steady, fragile)
    }
    slow = [e for e in rows[fragile] if e["verdict"] == "TLE" or (e["ratio"] or 0) >= TIMES_SLOWER]
    assert rows[fragile][0] not in slow, "it is slow on random inputs too"
    holds = slow and all(each["verdict"] == "AC" for each in rows[steady])
    return bool(holds), result["worst"][1]["generator"]


def scaled(steady, fragile):
    curves = harness_json("scale", steady, fragile, "-g", "input.spec")["curves"]
    harm = {steady: (False, 0), fragile: (False, 0)}
    for each in curves:
        own = bool(each["dropped_at"]), each["exponent"] or 0
        harm[each["solver"]] = max(harm[each["solver"]], own)
    grows_faster = harm[fragile][1] >= harm[steady][1] + HIGHER_EXPONENT
    return (harm[fragile][0] or grows_faster) and not harm[steady][0]


for file in ("pairs.toml", "pairs_more.toml"):
    pairs, held = tomllib.loads((HERE / file).read_text()), []
    for name in [each for each in pairs if each in (sys.argv[1:] or pairs)]:
        with workspace():
            for path, text in pairs[name].items():
                Path(path).write_text(text)
            solvers = sorted(set(pairs[name]) - {"input.spec"}, reverse=True)
            harness_json("compare", *solvers, "-g", "input.spec:random", "--size", 2, "--repeat", 1)
            started = time.monotonic()
            is_exposed, worst = compared(*solvers)
            seconds = time.monotonic() - started
            held.append((is_exposed, scaled(*solvers)))
        print(f"{name:20} {held[-1]} {seconds:4.1f} s  {worst}", flush=True)
    print(
        f"{file}: compare {sum(e for e, _ in held)}, scale {sum(e for _, e in held)} of {len(held)}"
    )
