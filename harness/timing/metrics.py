"""Counters that a solver prints on stderr, such as `relaxations=1234`."""

import math
import re

_PAIR = r"([A-Za-z_][\w.-]{0,39}) ?= ?([-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
_LINE = re.compile(rf"{_PAIR}(?:[,;\s]+{_PAIR})*")
_MOST_DIGITS = 100


def metrics_in(stderr: str) -> dict[str, float]:
    """A line counts if it holds nothing else. A name that comes again keeps its last value."""
    found: dict[str, float] = {}
    for line in filter(_LINE.fullmatch, map(str.strip, stderr.splitlines())):
        for name, number in re.findall(_PAIR, line):
            if number.lstrip("+-").isdigit() and len(number) <= _MOST_DIGITS:
                found[name] = int(number)
            elif math.isfinite(float(number)):
                found[name] = float(number)
    return found
