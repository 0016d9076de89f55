"""Every input of the smallest sizes in turn, for as long as there are few of them.

A fault that only the string `abbab` shows is found at once this way, and by chance hardly ever.
The inputs come in *rungs*: all those whose sizes are at most so much over their least, and whose
values are among the so many simplest ones. The rungs with the fewest inputs come first.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, islice, product
from typing import Any, NamedTuple

from harness.inputs.analysis.links import Link
from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.expressions import Expression, Index, Width
from harness.inputs.intervals import Spans
from harness.inputs.layout import Field, Length, Node, Repeat, Tagged, Token
from harness.inputs.records import Record, count_in
from harness.inputs.rules.matching import Matches
from harness.inputs.rules.tokens import Among, Balanced, MadeOf
from harness.inputs.shapes.values import simplest
from harness.inputs.token_kinds import STRING

_WIDTHS = (2, 3, 4, 6, 10, 26, 100, 400)
"""How many values, or letters, each name takes."""
_MOST_STEPS = 6000
"""Of one rung. It then has about as many inputs as a search can run in a second or two."""
_LONGEST = 30
"""Of a list or a string. One that has to be longer has too many values to try them all."""


class _TooMany(Exception):
    pass


class _Partial(NamedTuple):
    record: Record
    given: Spans
    """The single numbers so far, also those of the blocks around."""


def smallest_inputs(analysis: NameAnalysis) -> Iterator[bytes]:
    """Each one is legal, and comes once."""
    spec, seen = analysis.spec, set[bytes]()
    waiting, known = [(0, 0, 0)], {(0, 0)}
    while waiting:
        before, extra, width = heapq.heappop(waiting)
        try:
            found = list(map(spec.write, _Rung(analysis, extra, _WIDTHS[width]).records()))
        except _TooMany:
            continue
        new = [each for each in dict.fromkeys(found) if each not in seen]
        seen.update(new)
        yield from (each for each in sorted(new, key=len) if not spec.breach(each))
        # A step that gives nothing new has met a bound, unless no input is that small.
        if len(found) > before or (not found and extra + width < len(_WIDTHS)):
            for rung in ((extra + 1, width), (extra, width + 1)):
                if rung not in known and rung[1] < len(_WIDTHS):
                    known.add(rung)
                    heapq.heappush(waiting, (len(found), *rung))


class _Rung:
    def __init__(self, analysis: NameAnalysis, extra: int, width: int) -> None:
        self._analysis, self._extra, self._width = analysis, extra, width
        self._steps = count()

    def records(self) -> list[Record]:
        return [each.record for each in self._blocks(self._analysis.spec.layout.nodes, {})]

    def _counted(self, choices: Iterator[Any]) -> list[Any]:
        found = []
        for each in choices:
            if next(self._steps) > _MOST_STEPS:
                raise _TooMany
            found.append(each)
        return found

    def _blocks(self, nodes: Sequence[Node], given: Spans) -> list[_Partial]:
        found = [_Partial({}, given)]
        for node in nodes:
            found = [longer for each in found for longer in self._with_node(each, node)]
        return found

    def _with_node(self, start: _Partial, node: Node) -> list[_Partial]:
        if isinstance(node, Repeat):
            return self._with_rows(start, node)
        if not isinstance(node, Tagged):
            return self._with_fields(start, node.fields)
        found = []
        for tag, line in node.lines.items():
            tagged = start._replace(record=start.record | {node.tag: tag})
            found += self._with_fields(tagged, line.fields)
        return found

    def _with_rows(self, start: _Partial, repeat: Repeat) -> list[_Partial]:
        found = []
        for length in self._lengths(repeat, start.given):
            numbers = ({Index(repeat): (each, each)} for each in range(1, length + 1))
            rows = [self._blocks(repeat.body, start.given | each) for each in numbers]
            for chosen in self._counted(product(*rows)):
                record = start.record | {repeat: [each.record for each in chosen]}
                found.append(start._replace(record=record))
        return found

    def _with_fields(self, start: _Partial, fields: Sequence[Field]) -> list[_Partial]:
        found = [start]
        for field in fields:
            found = self._counted(e for each in found for e in self._with_field(each, field))
        return found

    def _with_field(self, start: _Partial, field: Field) -> Iterator[_Partial]:
        record, given = start
        kind = self._analysis.spec.token_kind(field)
        if field.literal is not None:
            values = tokens = [field.literal]
        elif kind is STRING:
            values = tokens = self._strings(field, given)
        else:
            values = self._numbers(field, given)
            tokens = list(map(kind.write, values))
        if field.is_list:
            for length in self._lengths(field, given):
                lists = product(tokens, repeat=length)
                yield from (_Partial(record | {field: list(each)}, given) for each in lists)
            return
        for value, token in zip(values, tokens, strict=True):
            known: Spans = {field: (value, value)}
            if isinstance(value, bytes):
                known = {Width(field): (len(value), len(value))}
            yield _Partial(record | {field: token}, given | known)

    def _lengths(self, holder: Field | Repeat, given: Spans) -> Sequence[int]:
        if not holder.count:
            return self._sizes(Length(holder), given)
        length = count_in(holder.count, {name: low for name, (low, _) in given.items()})
        if length > _LONGEST:
            raise _TooMany
        return [length][: length >= 0]

    def _sizes(self, name: Expression, given: Spans) -> Sequence[int]:
        if isinstance(span := self._analysis.bounds.span(name, given), Link):
            return []
        extra = self._extra * (name not in self._analysis.case_counts)
        sizes = range(int(span[0]), int(min(span[1], span[0] + extra)) + 1)
        if not isinstance(name, Field) and sizes.stop > _LONGEST:
            raise _TooMany
        return sizes

    def _numbers(self, name: Field, given: Spans) -> list[Any]:
        analysis = self._analysis
        if name in analysis.sizes:
            return list(self._sizes(name, given))
        if isinstance(span := analysis.bounds.span(name, given), Link):
            return []
        step, most = analysis.bounds.steps.get(name, 1), self._width
        if name in analysis.indices:
            most = _LONGEST
        low, high = -(-span[0] // step), span[1] // step
        base = simplest(low, high)
        near = (base + way * away for away in range(most) for way in (1, -1))
        inside = dict.fromkeys(each for each in near if low <= each <= high)
        return [each * step for each in islice(inside, most)]

    def _strings(self, name: Field, given: Spans) -> list[Token]:
        builder = self._analysis.builder_of.get(name)
        if isinstance(builder, Among):
            return list(builder.setting)
        if isinstance(builder, Matches):
            letters = bytes(dict.fromkeys(builder.setting.letters))
        elif isinstance(builder, MadeOf | Balanced):
            letters = builder.setting
        else:
            raise _TooMany
        lengths = self._sizes(Width(name), given)
        strings = (product(letters[: self._width], repeat=each) for each in lengths)
        return self._counted(bytes(each) for own in strings for each in own)
