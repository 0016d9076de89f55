"""The strategies and generators that plugins hand to the harness."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


class Skip(Exception):
    """Raised by a strategy to decline a case. The message is shown as the reason."""


@dataclass(frozen=True)
class Strategy:
    """A solver written as a function: `solve(case)` returns the answer."""

    name: str
    solve: Callable[[Any], object]
    problem: str = "mammoths"
    description: str = ""


@dataclass(frozen=True)
class Generator:
    """A family of cases: `generate(rng, size)` returns one, using only the NumPy `rng` given."""

    name: str
    generate: Callable[[Any, int], object]
    problem: str = "mammoths"
    description: str = ""
