"""The edge cases of a spec that a test set has: its bounds, and its shapes at the largest size.

There are more shapes than a set has room for. But the shape of a graph and that of its weights do
not disturb each other, so one test takes a shape of the numbers and one of the structure.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.shapes.aimed import is_aimed
from harness.sources.source import EdgeCase, Variation
from harness.sources.spec_stages import CHEAP, leading_shapes
from harness.sources.spec_variations import tidied, usual_halves, worth_trying

_Words = tuple[str, ...]

_OF_NUMBERS = ("values", "order")
_SELDOM_TELLING = ("just-inside", "near-smallest", "midway", "parabola", "round-numbers", "coprime")
"""Each is much like another shape, so these get a large test only if there is room."""


def edge_cases(analysis: NameAnalysis, has_shapes: bool) -> list[EdgeCase]:
    """Without `has_shapes` the user has named the shapes, and only the size is left to choose."""
    if not has_shapes:
        return [EdgeCase("largest", Variation(), is_large=True)]
    bounds: list[_Words] = [()]
    if "values" in analysis.aspects:
        bounds = [("smallest-values",), ("largest-values",)]
    if not analysis.sizes:
        return [EdgeCase("".join(each) or "random", Variation(each), False) for each in bounds]
    found = [
        EdgeCase("_".join(["smallest", *each]), Variation(("smallest", *each)), is_large=False)
        for each in bounds
    ]
    for number, words in enumerate(dict.fromkeys(_large_shapes(analysis))):
        name = "_".join(["largest", *(words or ["random"])])
        found.append(EdgeCase(name, Variation(words, seed=number), is_large=True))
    return found


def _large_shapes(analysis: NameAnalysis) -> Iterator[_Words]:
    aspects = [each for each in analysis.aspects if each != "cases"]
    if len(analysis.sizes - analysis.case_counts) < 2:
        aspects = [each for each in aspects if each != "sizes"]
    rows: list[_Words] = [()]
    rows += [tuple(row[e] for e in row if e in aspects) for row in leading_shapes(analysis)]
    if "cases" in analysis.aspects:
        rows += [("many-cases",), ("one-huge-case",), ("full-cases",)]
    # Where the largest size is small, such inputs are among those that the set chooses from.
    if analysis.largest_size > CHEAP:
        rows += _other_shapes(analysis, aspects, covered=set(chain(*rows)))
    return (tidied(analysis, each) for each in rows)


def _other_shapes(
    analysis: NameAnalysis, aspects: Sequence[str], covered: set[str]
) -> Iterator[_Words]:
    numbers = _in_turn(analysis, [each for each in aspects if each in _OF_NUMBERS], covered)
    structure = _in_turn(analysis, [each for each in aspects if each not in _OF_NUMBERS], covered)
    halves = tuple(each for each in usual_halves(analysis) if "=" not in each)
    for of_numbers, of_structure in zip_longest(numbers, structure, fillvalue=()):
        yield (*halves, *of_structure, *of_numbers)


def _in_turn(analysis: NameAnalysis, aspects: Sequence[str], covered: set[str]) -> list[_Words]:
    """Ordinary shapes of several aspects go together, and a shape that is aimed stays alone."""
    shapes = analysis.spec.vocabulary.by_name
    ordinary, aimed, last = [], [], list[_Words]()
    for aspect in aspects:
        names = [each for each in worth_trying(analysis, aspect) if each not in covered]
        last += [(each,) for each in names if each in _SELDOM_TELLING]
        names = [each for each in names if each not in _SELDOM_TELLING]
        ordinary.append([each for each in names if not is_aimed(shapes[each])])
        aimed += [(each,) for each in names if is_aimed(shapes[each])]
    together = [tuple(filter(None, row)) for row in zip_longest(*ordinary)]
    return [*filter(None, chain(*zip_longest(aimed, together))), *last]
