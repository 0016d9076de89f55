"""Which shapes a search of a spec tries, and in what order.

It goes in rounds. Each starts with tiny inputs, whose failures are easiest to read, and then has
large values at small sizes, medium sizes that a brute force may still answer, and the largest.
Last come all the smallest inputs in turn, and those beside the steps of the answer.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, cycle
from math import isqrt
from random import Random
from typing import NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.shapes.aimed import AimedShape, is_aimed
from harness.inputs.shapes.blueprint import Blueprint
from harness.plugins.types import Shape

SMALL = 8
"""Up to this size, a brute force can try all subsets or orders."""
CHEAP = 64
"""Up to this size, inputs are run many at a time."""


class Stage(NamedTuple):
    kind: str
    size: int
    """0 is the largest that the spec allows."""
    inputs: int
    first: int = 0
    """How many inputs of this kind and size have come before."""


_OPENING = [
    Stage("tiny", 2, 16),
    Stage("tiny", 3, 32),
    Stage("tiny", 5, 48),
    Stage("values", 3, 48),
    Stage("steps", 1, 6),
]
_LARGE = Stage("large", 0, 1)
_AIMED_IN_A_ROUND = 4
# A slow reference may take a second for each medium input, so large ones do not wait for them all.
_ROUND = [
    Stage("tiny", SMALL, 64),
    Stage("values", SMALL, 64),
    Stage("medium", 14, 32),
    Stage("medium", 25, 32),
    Stage("medium", 60, 24),
    Stage("medium", 300, 7),
    Stage("medium", 1200, 3),
    *[_LARGE] * 4,
    Stage("medium", 300, 7),
    Stage("medium", 1200, 3),
    Stage("medium", 5000, 2),
    Stage("aimed", 5000, _AIMED_IN_A_ROUND),
    *[_LARGE] * 4,
    Stage("steps", 1, 12),
    *[Stage("every", SMALL, 128)] * 4,
]
_FOR_A_SET = [
    *_OPENING,
    *[Stage("every", SMALL, 64)] * 3,
    *[Stage("tiny", SMALL, 64)] * 4,
    *[Stage("values", SMALL, 64)] * 2,
    *[Stage("tiny", 5, 64)] * 2,
    Stage("steps", 1, 12),
    *[Stage("medium", 14, 48)] * 2,
    Stage("medium", 25, 48),
    Stage("medium", 60, 32),
    Stage("medium", 300, 12),
]
_NOT_FOR_TINY_INPUTS = ("sizes", "cases", "parts", "density", "weights")
_TINY_MAGNITUDES = (1, 2, 3, 5, 10, 30)
_INPUTS_WITH_AN_EDGE_SHAPE, _LATER_SHARE_OF_PLAIN_ONES = 200, 0.6
"""An edge shape has few small inputs, and after so many of a stage most have been tried."""
_ONE_IN_WITH_EDGE_SIZES = 8
_SHARE_OF_ANY_SIZE, _SHARE_OF_MIXED = 0.3, 0.4
"""Of the medium inputs, and of all the medium and large ones, once the leading ones are done."""

# The first large inputs matter most, so these are the shapes that break the most solutions.
# Each column is one input.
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
_LEADING_INPUTS = len(_LEADING["sizes"].split())
_LEADING_CASES = {1: "many-cases", 5: "one-huge-case", 8: "full-cases"}
"""These come between the inputs of one case, since tiny cases would waste the other shapes."""


def stages(largest: int, left_out: Collection[str] = ()) -> Iterator[Stage]:
    """`largest` is the largest size there is. No stage goes beyond it."""
    plan = [each for each in _ROUND if each.kind != "medium" or each.size < largest]
    if largest <= CHEAP:
        small = (each for each in plan if each.kind in ("tiny", "values", "medium"))
        last = (each for each in plan if each.kind in ("steps", "every"))
        plan = [*dict.fromkeys(small), _LARGE._replace(inputs=CHEAP), *last]
    return _numbered(chain(_OPENING, cycle(plan)), left_out)


def stages_to_choose_from(largest: int, left_out: Collection[str] = ()) -> Iterator[Stage]:
    """The inputs among which the small and the medium tests of a set are chosen."""
    plan = [each for each in _FOR_A_SET if each.kind != "medium" or each.size < largest]
    if largest <= CHEAP:
        plan += [_LARGE._replace(inputs=CHEAP)] * 2
    return _numbered(plan, left_out)


def _numbered(plan: Iterable[Stage], left_out: Collection[str]) -> Iterator[Stage]:
    done = Counter[tuple[str, int]]()
    for stage in (each for each in plan if each.kind not in left_out):
        yield stage._replace(first=done[stage.kind, stage.size])
        done[stage.kind, stage.size] += stage.inputs


def blueprint_for(
    kind: str, size: int | None, number: int, analysis: NameAnalysis, rng: Random
) -> Blueprint:
    """The blueprint of the input with this number among those of its kind and size."""
    if kind == "steps":
        values = rng.choice(("random", "near-largest", "largest-values", "mixed-magnitudes"))
        return Blueprint(
            {"cases": "one-case", "values": values}, size, is_mixed=bool(number // 2 % 2)
        )
    if kind == "every":  # For when all the smallest inputs have been tried.
        kind = rng.choice(("tiny", "values"))
    if kind in ("tiny", "values"):
        return _small(kind, size, number, analysis, rng)
    if kind == "aimed":
        return _aimed(size, number, analysis)
    leading = {e: _LEADING[e].split() for e in analysis.aspects if e in _LEADING}
    with_cases = {}
    if kind == "large" and "cases" in analysis.aspects:
        with_cases = _LEADING_CASES
    place = number - sum(each < number for each in with_cases)
    if place < _LEADING_INPUTS:
        shapes = leading_shapes(analysis)[place]
        return Blueprint(shapes | {"cases": with_cases.get(number, "one-case")}, size)
    known = analysis.spec.vocabulary.shape_names
    shapes = {e: rng.choice(rng.choice((names, known[e]))) for e, names in leading.items()}
    if kind == "large":
        shapes["cases"] = rng.choice(known["cases"])
        if shapes.get("sizes") == "smallest":
            shapes["sizes"] = "largest"
    else:
        # Hundreds of cases only wear out the reference, so they are left to the largest inputs.
        shapes["cases"] = rng.choice(("one-case", "few-cases"))
        if shapes.get("sizes") == "smallest" or rng.random() < _SHARE_OF_ANY_SIZE:
            shapes["sizes"] = "any-size"
    magnitude = None
    if size and (kind != "large" or size <= CHEAP):
        # With about so many different values, items meet equal ones in a row or in a column.
        magnitude = rng.choice((None, None, 3, size, isqrt(size), isqrt(size) // 2 + 1))
    return Blueprint(shapes, size, magnitude, is_mixed=rng.random() < _SHARE_OF_MIXED)


def _small(
    kind: str, size: int | None, number: int, analysis: NameAnalysis, rng: Random
) -> Blueprint:
    """One aspect goes through its shapes in turn, and the names take others by chance."""
    known, aspect, magnitude = analysis.spec.vocabulary.shape_names, "values", None
    if kind == "tiny":
        aspects = [each for each in analysis.aspects if each not in _NOT_FOR_TINY_INPUTS]
        aspect, magnitude = rng.choice(aspects or [aspect]), rng.choice(_TINY_MAGNITUDES)
    shapes = {
        aspect: known[aspect][number % len(known[aspect])],
        "sizes": "any-size",
        "cases": rng.choice(("one-case", "few-cases")),
    }
    if number % _ONE_IN_WITH_EDGE_SIZES == 0:
        shapes["sizes"] = rng.choice(known["sizes"])
    if number >= _INPUTS_WITH_AN_EDGE_SHAPE and rng.random() < _LATER_SHARE_OF_PLAIN_ONES:
        shapes[aspect] = known[aspect][0]
        shapes["sizes"] = rng.choice(("any-size", "largest"))
    return Blueprint(shapes, size, magnitude, is_mixed=True)


def leading_shapes(analysis: NameAnalysis) -> list[dict[str, str]]:
    """The combinations that break the most solutions."""
    rows = {each: _LEADING[each].split() for each in analysis.aspects if each in _LEADING}
    return [{e: names[place] for e, names in rows.items()} for place in range(_LEADING_INPUTS)]


def shapes_that_fit(analysis: NameAnalysis, aspect: str) -> list[str]:
    """The shapes of an aspect for which the spec's bounds have room. The first is the usual one."""

    def fits(shape: Shape) -> bool:
        if not isinstance(shape, AimedShape) or not shape.is_aimed:
            return True
        size, value = analysis.largest_size, analysis.largest_value
        return size >= shape.least_size and value >= shape.least_value

    return [name for name, shape in analysis.spec.vocabulary.shapes[aspect].items() if fits(shape)]


def _aimed(size: int | None, number: int, analysis: NameAnalysis) -> Blueprint:
    """Each aimed shape in turn. Those of texts come first and often, as they change answers."""
    known = analysis.spec.vocabulary.shapes
    aimed = [
        {aspect: name}
        for aspect in analysis.aspects
        for name in shapes_that_fit(analysis, aspect)
        if is_aimed(known[aspect][name])
    ]
    if number % _AIMED_IN_A_ROUND < _AIMED_IN_A_ROUND - 1:
        aimed = [each for each in aimed if "text" in each] or aimed
    if not aimed:
        return Blueprint({}, size, is_mixed=True)
    return Blueprint(aimed[number % len(aimed)], size)
