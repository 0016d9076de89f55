"""Which shapes of a spec a comparison tries, and how a search for the worst case varies them."""

from collections.abc import Iterator
from itertools import pairwise
from random import Random

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.rules.tokens import MadeOf
from harness.inputs.shapes.aimed import AimedShape
from harness.inputs.shapes.blueprint import shape_word
from harness.sources.source import Variation
from harness.sources.spec_stages import leading_shapes, shapes_that_fit

_NOT_COMPARED = ("any-size", "one-large", "smallest")
"""A time on these says little, as their sizes are small or are left to chance."""
_TELLING_ASPECTS = ("graph", "order", "text", "weights", "density", "ranges", "queries")
"""These decide how much work an algorithm does more often than the others, so they come first."""
_MOST_OWN_SHAPES = 60
"""Of the first guesses. With many names, the others are left to the climb."""


def shapes_to_compare(analysis: NameAnalysis) -> list[str]:
    """One name for each shape that makes a difference, for a table that compares solutions."""
    names = ["random"]
    has_one_size = len(analysis.sizes - analysis.case_counts) < 2
    telling = [each for each in _TELLING_ASPECTS if each in analysis.aspects]
    for aspect in dict.fromkeys([*telling, *analysis.aspects]):
        if not (aspect == "sizes" and has_one_size):
            names += worth_trying(analysis, aspect)
    return names


def worth_trying(analysis: NameAnalysis, aspect: str) -> list[str]:
    """Without the usual shape, and those that the bounds turn into `smallest-values`."""
    values = (each for each in analysis.bounds.numbers if each not in analysis.sizes)
    least = min((analysis.bounds.spans[each][0] for each in values), default=0)
    left_out = list(_NOT_COMPARED)
    if least >= 0:
        left_out.append("negative")
    if least > 0:
        left_out.append("zeros")
    return [each for each in shapes_that_fit(analysis, aspect)[1:] if each not in left_out]


def first_guesses(analysis: NameAnalysis) -> list[Variation]:
    """Each shape by itself, then combinations that are often slow, then shapes for single names."""
    halves = usual_halves(analysis)
    guesses: list[tuple[str, ...]] = [()]
    for name in shapes_to_compare(analysis):
        guesses.append((name, *halves))
    for shapes in leading_shapes(analysis):
        guesses.append(tuple(shape_word(*each) for each in shapes.items()))
    for x, y in pairwise(_value_names(analysis)):
        if "parabola" in shapes_that_fit(analysis, "values"):
            guesses.append((f"{x}=consecutive", f"{y}=parabola"))
    guesses += [(word, *halves) for word in _own_shapes(analysis)[:_MOST_OWN_SHAPES]]
    return list(dict.fromkeys(Variation(tidied(analysis, each)) for each in guesses))


def usual_halves(analysis: NameAnalysis) -> tuple[str, ...]:
    """A pattern or a window that is as long as its text leaves no work, whatever their shapes."""
    words = []
    if analysis.parts:
        words.append("half-parts")
    windows = analysis.indices - analysis.series
    if len(windows) == 1 and "midway" in shapes_that_fit(analysis, "values"):
        words += [f"{each}=midway" for each in windows]
    return tuple(words)


def _value_names(analysis: NameAnalysis) -> list[str]:
    values = (each for each in analysis.places.variables if each in analysis.bounds.numbers)
    return [str(each) for each in values if each not in analysis.sizes]


def _own_shapes(analysis: NameAnalysis) -> list[str]:
    """Words such as `b=descending`, for the aspects that several names have."""
    names = _value_names(analysis)
    ruled = {str(end) for e in analysis.edge_lists if e.is_ruled for end in (e.start, e.end)}
    free = [each for each in names if each not in ruled]
    owners = {
        "order": [each for each in free if each in map(str, analysis.series)],
        "text": [str(key) for key, e in analysis.builder_of.items() if isinstance(e, MadeOf)],
        "values": free,
    }
    owners = {aspect: own for aspect, own in owners.items() if len(own) > 1}
    owners["graph"] = [str(e.start) for e in analysis.edge_lists[1:] if not e.may_be_ranges]

    def words() -> Iterator[tuple[int, str]]:
        for aspect, own in owners.items():
            for place, shape in enumerate(worth_trying(analysis, aspect)):
                yield from ((place, f"{name}={shape}") for name in own)

    # The first shapes of each aspect are its plainest extremes.
    return [word for _, word in sorted(words(), key=lambda each: each[0])]


def neighbour(
    analysis: NameAnalysis, parent: Variation, other: Variation, rng: Random
) -> Variation:
    """A variation that is one step from `parent`. `other` is another one that was slow."""
    shapes, general = list(parent.shapes), shapes_to_compare(analysis)
    step = rng.choice(("fresh", "cross", "add", "add", "own", "drop", "change", "change"))
    if step == "fresh":
        aspects = [each for each in analysis.aspects if rng.getrandbits(1)]
        shapes = [rng.choice(shapes_that_fit(analysis, each)) for each in aspects]
        return Variation(tidied(analysis, [each for each in shapes if each in general]))
    if step == "cross":
        shapes += [each for each in other.shapes if rng.getrandbits(1)] or other.shapes
    elif step == "add":
        shapes.append(rng.choice(general))
    elif step == "own" and (own := _own_shapes(analysis)):
        shapes.append(rng.choice(own))
    elif step == "drop" and shapes:
        shapes.remove(rng.choice(shapes))
    else:
        return parent._replace(changes=(*parent.changes, rng.getrandbits(32)))
    return parent._replace(shapes=tidied(analysis, shapes))


def tidied(analysis: NameAnalysis, words: list[str] | tuple[str, ...]) -> tuple[str, ...]:
    """The last word of each aspect, without those that say only what would be so anyway."""
    vocabulary = analysis.spec.vocabulary
    shapes = vocabulary.shapes_named(words)
    bringers = (vocabulary.by_name[name] for name in shapes.values())
    brought = {name for each in bringers if isinstance(each, AimedShape) for name in each.brings}
    overruled = {vocabulary.by_name[name].aspect for name in brought}
    kept = []
    for key, name in shapes.items():
        is_usual = key in vocabulary.shapes and name == vocabulary.shape_names[key][0]
        if name not in brought and (not is_usual or key in overruled):
            kept.append(shape_word(key, name))
    return tuple(kept)
