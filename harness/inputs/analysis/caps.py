"""Keeps drawn inputs to a size that fits in memory, where a spec allows far larger ones."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from harness.inputs.expressions import (
    Expression,
    Index,
    Number,
    Operation,
    Sum,
    Width,
    combined,
    names_in,
    substituted,
)
from harness.inputs.intervals import Spans, span_of
from harness.inputs.layout import Field, Line, Repeat
from harness.inputs.places import Places
from harness.inputs.rules.comparisons import Comparison

MOST_ITEMS, MOST_LETTERS = 4_000_000, 10_000_000
"""Of one name. Judges keep inputs below this, as reading them would take the whole time limit."""


@dataclass(frozen=True)
class SizeCaps:
    places: Places
    numbers: Sequence[Expression]
    comparisons: Sequence[Comparison]
    spans: Spans

    def needed(self) -> Iterator[Comparison]:
        """A comparison for each name whose items or letters could otherwise be too many."""
        for name in [*self.numbers, *self.places.fields]:
            size: Expression = Number(1)
            most, unit = MOST_ITEMS, "items"
            if isinstance(name, Width):
                size, most, unit = self._equal(name), MOST_LETTERS, "letters"
            for container in reversed(self.places.path(name)):
                if not isinstance(container, Line):
                    size = self._total(size, container)
            if self._most(size) > most:
                yield Comparison.of(size, "<=", most, f"that an input has at most {most:,} {unit}")

    def _total(self, each: Expression, container: Field | Repeat) -> Expression:
        own = {name for name in each.names() if container in self.places.path(name)}
        if own == {number := Index(container)}:
            # No row of a triangle is longer than both the first and the last one.
            size = self.places.size(container)
            rows: list[dict[Expression, Expression]] = [{number: Number(1)}, {number: size}]
            return size * combined("max", *(substituted(each, row.get) for row in rows))
        if own:
            return Sum(each)
        if each == Number(1):
            return self.places.size(container)
        return self.places.size(container) * each

    def _equal(self, width: Expression) -> Expression:
        """What a length always equals, as 2 * m does in `len(row) == 2 * m`; or else itself."""
        numbers = set(self.numbers) - {width}
        for comparison in self.comparisons:
            if comparison.sign == "==" and width in comparison.keys:
                for side in comparison.keys:
                    if (names := names_in(side)) and numbers.issuperset(names):
                        return side
        return width

    def _most(self, size: Expression) -> Any:
        """An upper bound that also heeds rules such as `n * m <= 10^6`, which spans cannot hold."""
        spans = dict(self.spans)
        for total in size.names():
            if isinstance(total, Sum) and total not in spans:
                spans[total] = 0, self._most_of_a_total(total)
        bounds = [
            each.keys[1]
            for each in self.comparisons
            if each.is_an_order and _factors(each.keys[0]) == _factors(size)
        ]
        return min(span_of(each, spans)[1] for each in (size, *bounds))

    def _most_of_a_total(self, total: Sum) -> Any:
        holder = self.places.holder(total.term)
        assert holder
        most = self._most(self.places.size(holder)) * self._most(total.term)
        # A bound on sum(n) is one on sum(n - 1) and on sum(2 * n) too.
        part, *others = total.term.names()
        if not others and Sum(part) in self.spans and _is_linear(total.term):
            return min(most, span_of(total.term, {part: self.spans[Sum(part)]})[1])
        return most


def _factors(product: Expression) -> Counter[Expression]:
    if isinstance(product, Operation) and product.symbol == "*":
        return sum(map(_factors, product.operands), Counter())
    return Counter([product])


def _is_linear(term: Expression) -> bool:
    """Whether it is a multiple of its one name, or less."""
    if not isinstance(term, Operation):
        return True
    one, other = term.operands[0], term.operands[-1]
    if term.symbol == "*" and isinstance(one, Number):
        one, other = other, one
    is_scaled = term.symbol in ("-", "*", "/") and isinstance(other, Number) and other.amount >= 0
    return is_scaled and _is_linear(one)
