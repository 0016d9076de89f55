"""Which shapes a search of a spec tries, and in what order.

It goes in rounds. Each starts with tiny inputs, whose failures are easiest to read, and then has
large values at small sizes, medium sizes that a brute force may still answer, and the largest.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, cycle
from math import isqrt
from random import Random
from typing import NamedTuple

from harness.inputs.drawing.roles import Roles
from harness.inputs.shapes.shape import ASPECTS, Shape

SMALL = 8
CHEAP = 64
"""Up to this size, inputs are run many at a time."""
_OPENING = [("tiny", 2, 16), ("tiny", 3, 32), ("tiny", 5, 48), ("values", 3, 48)]
_LARGE = ("large", 0, 1)
# A slow reference may take a second for each medium input, so large ones do not wait for them all.
_ROUND = [
    ("tiny", SMALL, 64),
    ("values", SMALL, 64),
    ("medium", 14, 32),
    ("medium", 25, 32),
    ("medium", 60, 24),
    ("medium", 300, 7),
    ("medium", 1200, 3),
    *[_LARGE] * 4,
    ("medium", 300, 7),
    ("medium", 1200, 3),
    ("medium", 5000, 2),
    *[_LARGE] * 4,
]
_MAGNITUDES = (1, 2, 3, 5, 10, 30)
_INPUTS_WITH_A_LEAD = 200
# The first large inputs matter most, so these are the styles that break the most solutions.
_LEADING = {
    "sizes": "largest largest tall wide last-large largest first-large",
    "parts": "whole-parts half-parts half-parts whole-parts whole-parts half-parts whole-parts",
    "values": "random largest-values random smallest-values near-largest consecutive both-bounds",
    "order": "descending random ascending random all-equal random few-distinct",
    "text": "first-letter last-letter random two-letters periodic-text one-odd-letter random",
    "graph": "path star random layered dense path star",
    "labels": "in-order shuffled shuffled shuffled backwards shuffled in-order",
    "queries": "random kinds-in-turn last-kind-only first-kind-only random first-then-last random",
    "ranges": "whole-ranges random whole-ranges whole-ranges single-ranges random random",
    "brackets": "deep-brackets flat-brackets random deep-brackets random random random",
    "cycles": "random random random one-cycle many-cycles one-cycle random",
}
_LEADS = len(_LEADING["sizes"].split())
_LEADING_CASES = {1: "many-cases", 5: "one-huge-case", 8: "full-cases"}
"""These come between the inputs of one case, since tiny cases would waste the other styles."""


class Stage(NamedTuple):
    kind: str
    size: int
    """0 is the largest that the spec allows."""
    inputs: int
    first: int
    """How many inputs of this kind and size have come before."""


def stages(largest: int) -> Iterator[Stage]:
    """`largest` is the largest size there is. No stage goes beyond it."""
    plan = [each for each in _ROUND if each[0] != "medium" or each[1] < largest]
    if largest <= CHEAP:
        plan = [*dict.fromkeys(each for each in plan if each != _LARGE), ("large", 0, 64)]
    done = Counter[tuple[str, int]]()
    for kind, size, inputs in chain(_OPENING, cycle(plan)):
        yield Stage(kind, size, inputs, done[kind, size])
        done[kind, size] += inputs


def shape_for(
    kind: str, size: int | None, number: int, aspects: Sequence[str], rng: Random
) -> Shape:
    """The shape of the input with this number among those of its kind and size."""
    if kind in ("tiny", "values"):
        return _small_shape(kind, size, number, aspects, rng)
    among_cases = _LEADING_CASES if kind == "large" and "cases" in aspects else {}
    place = number - sum(at < number for at in among_cases)
    leading = {aspect: _LEADING[aspect].split() for aspect in aspects if aspect in _LEADING}
    if place < _LEADS:
        styles = {aspect: each[place] for aspect, each in leading.items()}
        return Shape(styles | {"cases": among_cases.get(number, "one-case")}, size)
    styles = {
        aspect: rng.choice(rng.choice((each, ASPECTS[aspect]))) for aspect, each in leading.items()
    }
    # Hundreds of cases only wear out the reference, so they are left to the largest inputs.
    is_large = kind == "large"
    styles["cases"] = rng.choice(ASPECTS["cases"] if is_large else ("one-case", "few-cases"))
    if styles.get("sizes") == "smallest" or (not is_large and rng.random() < 0.3):
        styles["sizes"] = "largest" if is_large else "any-size"
    magnitude = None
    if size and (not is_large or size <= CHEAP):
        # With about so many different values, items meet equal ones in a row or in a column.
        magnitude = rng.choice((None, None, 3, size, isqrt(size), isqrt(size) // 2 + 1))
    return Shape(styles, size, magnitude, is_mixed=rng.random() < 0.4)


def _small_shape(
    kind: str, size: int | None, number: int, aspects: Sequence[str], rng: Random
) -> Shape:
    others = [each for each in aspects if each not in ("sizes", "cases", "parts")]
    lead = rng.choice(others) if others and kind == "tiny" else "values"
    styles = {
        lead: ASPECTS[lead][number % len(ASPECTS[lead])],
        "sizes": "any-size" if number % 8 else rng.choice(ASPECTS["sizes"]),
        "cases": rng.choice(("one-case", "few-cases")),
    }
    if number >= _INPUTS_WITH_A_LEAD and rng.random() < 0.6:
        # An edge shape has few small inputs, and by now most of them have been tried.
        styles[lead] = ASPECTS[lead][0]
        styles["sizes"] = rng.choice(("any-size", "largest"))
    return Shape(styles, size, rng.choice(_MAGNITUDES) if kind == "tiny" else None, True)


def named_shapes(roles: Roles) -> list[str]:
    """One name for each style that makes a difference, for a table that compares solutions."""
    has_one_size = len(roles.sizes - roles.case_counts) < 2
    aspects = [each for each in roles.aspects if not (each == "sizes" and has_one_size)]
    styles = (style for aspect in aspects for style in ASPECTS[aspect][1:])
    return [
        "random",
        *(each for each in styles if each not in ("any-size", "one-large", "smallest")),
    ]
