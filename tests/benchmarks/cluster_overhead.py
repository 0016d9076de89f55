"""The same work on two Dask workers over loopback, and on the local pool with two jobs."""

import sys

from measuring import HARNESS, HERE, harness_json, race, workspace

from harness.problems.mammoths.bundled import solutions

sys.path.append(str(HERE.parent))
from dask_processes import local_cluster

SECONDS = 30

with workspace() as folder, local_cluster(folder) as (address, _):
    (folder / "plain.cpp").write_text(solutions()[0].source)
    cases = harness_json("stress", "plain.cpp", "--seed", 1, "--seconds", SECONDS)["cases"]
    # The first run also builds the suite.
    (twenty_take,) = race([[HARNESS, "judge", *["plain.cpp"] * 20]], rounds=1)
    jobs = {
        "stress": [HARNESS, "stress", "plain.cpp", "--seed", "1", "--cases", str(cases)],
        "judge": [HARNESS, "judge", *["plain.cpp"] * round(SECONDS * 20 / twenty_take)],
    }
    for name, command in jobs.items():
        local, remote = race([[*command, "-j2"], [*command, "--cluster", address]], rounds=3)
        print(f"{name}: local {local:.1f} s, cluster {remote:.1f} s, ratio {remote / local:.2f}")
