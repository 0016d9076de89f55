"""Finds the inputs of a few numbers at which the reference's answer steps.

A solution that takes a root or a logarithm in floating point is wrong just beside such a step, and
right nearly everywhere else. Near 10^18 no draw comes that close by chance.
"""

from collections.abc import Callable, Iterator
from random import Random

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.layout import Field, Repeat
from harness.inputs.records import Record

_MOST_NUMBERS = 8
"""With more, one of them hardly decides the answer by itself."""
_LEAST_RANGE = 1000
"""In a narrower range, other draws meet the steps by chance."""
_STRIDE = 64
"""The distance that is tried grows by this factor, until the answer is another."""

Answer = Callable[[bytes], bytes | None]
"""That of the reference. It is None for an input that is illegal, or that goes unanswered."""


def has_few_wide_numbers(analysis: NameAnalysis) -> bool:
    """Whether each test case is a few numbers, as in `n k` and in `q` rows of `l r`."""
    places = analysis.places
    if any(each.is_list for each in places.fields) or len(places.variables) > _MOST_NUMBERS:
        return False
    return bool(_wide_numbers(analysis))


def _wide_numbers(analysis: NameAnalysis) -> list[Field]:
    spans, fields = analysis.bounds.spans, analysis.places.variables
    whole = [e for e in fields if e in spans and e not in {*analysis.sizes, *analysis.bounds.steps}]
    return [each for each in whole if spans[each][1] - spans[each][0] > _LEAST_RANGE]


def beside_a_step(analysis: NameAnalysis, start: bytes, answer: Answer, rng: Random) -> list[bytes]:
    """Inputs that differ from `start` in one number, on both sides of a step. It may find none."""
    spec, wide = analysis.spec, _wide_numbers(analysis)
    record = spec.read(start)
    slots = [(row, each) for row in _rows_in(record) for each in wide if each in row]
    if not slots or (usual := answer(start)) is None:
        return []
    row, field = rng.choice(slots)
    low, high = map(int, analysis.bounds.spans[field])

    def with_value(value: int) -> bytes:
        row[field] = value
        return spec.write(record)

    same, distance = int(row[field]), 1
    way, end = max((-1, low), (1, high), key=lambda each: abs(each[1] - same) * rng.random())
    while True:
        if same == end:
            return []
        other = same + way * min(distance, abs(end - same))
        if answer(with_value(other)) != usual:
            break
        same, distance = other, distance * _STRIDE
    while abs(other - same) > 1:
        if answer(with_value(middle := (same + other) // 2)) == usual:
            same = middle
        else:
            other = middle
    return [with_value(same), with_value(other)]


def _rows_in(record: Record) -> Iterator[Record]:
    yield record
    for key, rows in record.items():
        if isinstance(key, Repeat):
            yield from (each for row in rows for each in _rows_in(row))
