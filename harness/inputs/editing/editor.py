"""How the passes take an input apart, and what its spec tells them about keeping it legal."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from harness.errors import InputError
from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.expressions import Expression, Index, Width, names_in
from harness.inputs.layout import Field, Line, Node, Tagged
from harness.inputs.records import Record, lines_for, parse, render
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.matching import Matches
from harness.inputs.rules.queries import LinkedRows
from harness.inputs.rules.tokens import Balanced, MadeOf, StringBuilder
from harness.inputs.shapes.values import simplest
from harness.inputs.spec import Spec
from harness.inputs.token_kinds import STRING

Survivors = Callable[[list[Record], Sequence[int]], list[Record]]


class Editor:
    """Its layout has strings spelled out, so that their letters can be dropped like items."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._equalities = [
            each.keys
            for each in [*spec.all_constraints, *spec.implied]
            if isinstance(each, Comparison) and each.sign == "=="
        ]
        self._own: dict[Expression, Expression] = {}
        """For each string and repeat of the spec, the one that stands for it in `nodes`."""
        self.nodes = list(map(self._spelled_out, spec.layout.nodes))
        self.floors: dict[Expression, int] = {}
        """The simplest value of each whole number."""
        self.bounded: dict[Expression, list[Expression]] = defaultdict(list)
        """For each size, the indices into it and the numbers that are a part of it."""
        self.ties: dict[Expression, list[Expression]] = defaultdict(list)
        """For each size, the sizes that always equal it."""
        self.alphabets: dict[Expression, list[int]] = {}
        self.survivors: dict[Expression, list[Survivors]] = defaultdict(list)
        """For a table whose rows depend on each other: what is left if only some are kept."""
        self._take_advice()
        # Without bounds the passes only propose more steps that the spec then refuses.
        with suppress(InputError):
            self._take_bounds(NameAnalysis(spec))

    def read(self, data: bytes) -> Record:
        return parse(self.nodes, lines_for(self.nodes, data))

    def write(self, record: Record) -> bytes:
        return render(self.nodes, record)

    def _spelled_out(self, node: Node) -> Node:
        if isinstance(node, Tagged):
            return Tagged(node.tag, {tag: self._line(line) for tag, line in node.lines.items()})
        if isinstance(node, Line):
            return self._line(node)
        body = list(map(self._spelled_out, node.body))
        repeat = self._own[node] = replace(node, body=body, original=node)
        return repeat

    def _line(self, line: Line) -> Line:
        fields = []
        for field in line.fields:
            if self._may_lose_letters(field):
                count = self._length_of(field)
                spelled_out = replace(field, is_list=True, count=count, is_spelled_out=True)
                field = cast(Field, self._own.setdefault(field, spelled_out))
            fields.append(field)
        return Line(fields)

    def _may_lose_letters(self, field: Field) -> bool:
        if field.is_list or self._spec.token_kind(field) is not STRING:
            return False
        for each in self._spec.all_constraints:
            if isinstance(each, StringBuilder) and field in each.keys and not each.allows_shorter:
                return False
            if isinstance(each, LinkedRows) and field in each.fields:
                return False
        return True

    def _length_of(self, string: Field) -> Expression | None:
        """What the string's length always equals, if earlier numbers tell that."""
        fields = self._spec.places.fields
        earlier: set[Expression] = {e for e in fields[: fields.index(string)] if not e.is_list}
        earlier |= {Index(each) for each in self._spec.places.repeats if each.letter}
        for sides in self._equalities:
            if Width(string) in sides:
                counts = (side for side in sides if earlier.issuperset(side.names()))
                if count := next(counts, None):
                    return count
        return None

    def _take_advice(self) -> None:
        for each in self._spec.all_constraints:
            key = self._own.get(each.keys[0], each.keys[0])
            if isinstance(each, MadeOf):
                self.alphabets[key] = sorted(each.setting)
            elif isinstance(each, Matches):
                self.alphabets.setdefault(key, sorted(set(each.setting.letters)))
            elif isinstance(each, Balanced):
                self.alphabets.setdefault(key, sorted(each.setting))
            elif isinstance(each, LinkedRows):
                self.survivors[key].append(each.survivors)
        for sides in self._equalities:
            if all(isinstance(each, Field) for each in sides):
                for one, other in (sides, sides[::-1]):
                    _add_once(self.ties[one], other)

    def _take_bounds(self, analysis: NameAnalysis) -> None:
        for name, span in analysis.bounds.spans.items():
            self.floors[name] = int(simplest(*span))
        implied = (
            e.keys for e in self._spec.implied if isinstance(e, Comparison) and e.is_an_order
        )
        orders = [*analysis.orders, *implied]
        indices = [(low, names_in(high)) for low, high in orders if low in analysis.indices]
        # In `l <= r <= n`, l is found to point into n only after r is.
        for _ in analysis.indices:
            for index, tops in indices:
                sizes = [each for each in tops if each in analysis.sizes]
                sizes = sizes or [
                    size for size, own in self.bounded.items() if set(own) & set(tops)
                ]
                for size in sizes:
                    if isinstance(index, Field):
                        _add_once(self.bounded[size], index)


def _add_once(names: list[Expression], name: Expression) -> None:
    if name not in names:
        names.append(name)
