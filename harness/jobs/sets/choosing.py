"""Chooses the tests of a set from a pool, so that they differ in as many ways as they can."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from harness.jobs.sets.pool import Candidate
from harness.jobs.sets.traits import Trait, answer_kind, answer_traits, input_traits
from harness.plugins.registry import Registry
from harness.sources.source import InputSource

_WEIGHT_OF_A_KIND = 8
"""Against one other trait. A set in which nearly every answer is "No" tests little."""
_RARE_KINDS = 12
"""With more kinds than this, answers are free text, and no kind of them is a special case."""
_SHARE_OF_PACKS = 0.5
"""Of the chosen tests. The others stay small, so that a failure on one is easy to read."""
_MOST_IN_A_PACK = 100
"""Inputs. A right solution may take some time for each case, as the statement allows few."""


def in_order_of_merit(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """Each next one has the most traits that those before it lack, or have only seldom."""
    kinds = [answer_kind(each.answer) for each in candidates]
    if len(set(kinds)) > _RARE_KINDS:
        kinds = [tuple(map(_without_words, each)) for each in kinds]
    traits = [_weighted(*each) for each in zip(candidates, kinds, strict=True)]
    seen = Counter[Trait]()

    def rank(place: int) -> tuple[float, int]:
        # Whole numbers, since a sum of floats would depend on the order of a set.
        merit = sum((weight << 20) // (1 + seen[e]) ** 2 for e, weight in traits[place].items())
        return -merit, place

    # A merit only falls as more is seen, so only the best one has to be worked out again.
    waiting = sorted(map(rank, range(len(candidates))))
    while waiting:
        _, place = heapq.heappop(waiting)
        if waiting and rank(place) > waiting[0]:
            heapq.heappush(waiting, rank(place))
            continue
        seen.update(traits[place].keys())
        yield candidates[place]


def _without_words(kind: object) -> object:
    if kind in ("-1", "0", "number"):
        return kind
    return "text"


def _weighted(candidate: Candidate, kind: Trait) -> dict[Trait, int]:
    own = input_traits(candidate.data, candidate.answer)
    found = dict.fromkeys([*own, *answer_traits(candidate.answer)], 1)
    found |= {("with", kind, each): 1 for each in own}
    found["source", candidate.source] = found["kind", kind] = _WEIGHT_OF_A_KIND
    return found


def packs(
    registry: Registry, source: InputSource, ranked: Sequence[Candidate], room: int
) -> Iterator[Candidate]:
    """The inputs in turn, each pack with as many as are legal together.

    A pack's answer is those of its parts in a row, which is right only if they are test cases.
    """
    for _ in range(int(room * _SHARE_OF_PACKS)):
        count, data = min(len(ranked), _MOST_IN_A_PACK), None
        while count > 1 and not (data := source.packed(registry, [e.data for e in ranked[:count]])):
            count = count * 2 // 3
        if data:
            answer = b"\n".join(each.answer for each in islice(ranked, count))
            yield Candidate(data, answer, "many-small-cases")
        ranked = ranked[max(count, 1) :]
