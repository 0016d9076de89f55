"""Suggests a time limit, from the runs of right solutions."""

import math
from collections.abc import Iterable

from harness.problems.expectations import Timing

MARGINS = Timing(above_accepted=2, below_too_slow=1.5, resolution=0.5)
"""Those that ICPC's format asks for: twice the slowest right run, and two thirds of a slow one."""
_LEAST_SECONDS = 1
"""Under a shorter limit, the start of a JVM would decide a verdict."""


def suggested_seconds(right_runs: Iterable[float]) -> float:
    steps = math.ceil(max(right_runs) * MARGINS.above_accepted / MARGINS.resolution)
    return max(_LEAST_SECONDS, steps * MARGINS.resolution)
