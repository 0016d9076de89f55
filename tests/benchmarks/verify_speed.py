"""`verify` beside problemtools' `verifyproblem` from a cold cache, on the legacy package named.

Both check the settings, the data and the submissions; the statement is left out.
"""

import os
import subprocess
import sys
import time
from statistics import median

from measuring import HARNESS, workspace

package = os.path.abspath(sys.argv[1])
commands = {
    "harness": [HARNESS, "verify", package],
    "verifyproblem": [
        "verifyproblem",
        package,
        "-p",
        "config",
        "validators",
        "data",
        "submissions",
    ],
}
times = {name: [] for name in commands}
for _ in range(3):
    for name, command in commands.items():
        with workspace():
            started = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True)
            times[name].append(time.perf_counter() - started)
        print(f"{name}: {times[name][-1]:.1f} s: {done.stdout.splitlines()[-1]}", flush=True)
print(f"ratio of medians: {median(times['harness']) / median(times['verifyproblem']):.2f}")
