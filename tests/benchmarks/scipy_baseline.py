"""The SciPy baseline as a whole program: the example plugin behind the harness's own reader."""

import sys

from measuring import SCIPY_PLUGIN

from harness.problems.mammoths.reading import read_cases

sys.path.append(str(SCIPY_PLUGIN.parent))
from harness_scipy import solve

with open(sys.argv[1], "rb") as stream:
    for answer in map(solve, read_cases(stream)):
        print("IMPOSSIBLE" if answer is None else answer)
