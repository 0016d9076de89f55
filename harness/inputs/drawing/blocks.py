"""Draws one block of an input: its sizes, then its other numbers, its series, and its rows."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from harness.inputs.analysis.links import Link
from harness.inputs.drawing.choices import choose_tags
from harness.inputs.drawing.measures import Measures
from harness.inputs.drawing.outline import Outline, outline
from harness.inputs.drawing.printing import printed, without_end_lines
from harness.inputs.drawing.series import SeriesDrawer
from harness.inputs.drawing.sizes import FEW, choose_sizes
from harness.inputs.drawing.totals import SharedTotal
from harness.inputs.expressions import Each, Expression, Index, Sum, items, names_in
from harness.inputs.intervals import Span, span_of
from harness.inputs.layout import Field, Repeat, Tagged, fields_of, lists_within
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Builder, Constraint, Mender

_FRESH_ROWS, _FRESH_SHORT_ROWS, _SHORT_ROW_BYTES = 1500, 200, 100
"""Further rows of a block are copies of these, or 100,000 tiny cases would take seconds."""
_TRIES_IN_ITS_SHARE, _TRIES_FOR_A_ROW = 2, 4
"""A row is first drawn within its fair share of each total, and then with all that is left."""
_SHARE_WITH_OWN_SHAPES = 0.5
"""Of test cases. The rows of a matrix all share their shapes."""


class _Row(NamedTuple):
    text: bytes
    terms: dict[Expression, Any]
    """Its values of the terms that rules take as a series."""
    values: BlockDrawer


class _RowPlan(NamedTuple):
    place: int
    known: dict[Expression, Any]
    """What the block around it has drawn for it."""
    shares: dict[Expression, Span]
    rooms: dict[Expression, Span]
    """For each term of a total: the row's fair share of it, and all that the row may take."""
    is_tiny: bool


class BlockDrawer(SeriesDrawer):
    def draw(self, measures: Measures) -> bytes:
        """Return the text of the block. Raises Stuck if these choices lead to no legal one."""
        work = outline(self.analysis, self.scope, self._choose_own_lines())
        choose_sizes(self, [each for each in work.sizes if each not in self])
        for name in work.singles:
            self.make(name)
        self._mend(work.menders_of_singles)
        self._choose_lines_of_tables(work)
        self._draw_series(work)
        texts = {repeat: self._draw_rows(repeat, measures) for repeat in self.scope.inner}
        self._verify(work.verified)
        self._measure(work.names, measures)
        return printed(self, texts)

    def _choose_own_lines(self) -> tuple[Field, ...]:
        """For a `one of` that is in no table. Return the names on the lines that were taken."""
        chosen: list[Field] = []
        for node in self.scope.nodes:
            if isinstance(node, Tagged):
                tag = self[node.tag] = self.rng.choice(list(node.lines))
                chosen += [each for each in node.lines[tag].fields if each.literal is None]
        return tuple(chosen)

    def _choose_lines_of_tables(self, work: Outline) -> None:
        for table, node in work.choices:
            self[node.tag] = choose_tags(self, table, node)
        self._mend(work.menders_of_tags)
        for table, node in work.choices:
            if not node.lines.keys() >= set(tags := self[node.tag]):
                raise Stuck(f"that each of {table} is one of its lines")
            for line in (e for e, its in self.analysis.places.choice_of.items() if its is node):
                self.rows_of[line] = [at for at, tag in enumerate(tags, 1) if tag in line.tags]

    def _draw_series(self, work: Outline) -> None:
        for name in work.series:
            self.make(name)
            # A total that is known narrows the next one, as in `sum(a) = sum(b)`.
            if (total := Sum(name)) in work.totals and self.has(name):
                self.given[total] = self[total], self[total]
        for total in work.totals:
            self.given.pop(total, None)
            self.fit_other_total(total)
        self._mend(work.menders_of_series)
        for total in work.totals:
            with suppress(KeyError):
                self.given[total] = self[total], self[total]

    def _mend(self, menders: Iterable[Mender]) -> None:
        for mender in menders:
            needed = (key.term for key in mender.keys if isinstance(key, Each))
            if all(map(self.has, needed)) and mender.applies_to(self.has, self.scope):
                mender.mend(self)

    def _draw_rows(self, repeat: Repeat, measures: Measures) -> bytes:
        """The rows of a repeat that are blocks of their own, such as test cases."""
        analysis = self.analysis
        count = self.size(size := analysis.places.size(repeat))
        sums = [e for e in analysis.bounds.sums if analysis.places.holder(e.term) is repeat]
        terms = [term for term, holder in self.scope.holders.items() if holder is repeat]
        terms = list(dict.fromkeys([*terms, *(each.term for each in sums)]))
        totals = [self._shared_total(each) for each in sums if count]
        handed = [*self.scope.inner[repeat].handed, *analysis.across(self.scope, repeat)]
        # The index of a list is the place in that list, and not that of its row.
        singles = (each for each in fields_of(repeat.body) if not each.is_list)
        indices = [each for each in map(Index, [*singles, repeat]) if each in analysis.bounds.spans]
        links = (link for each in indices for link in analysis.bounds.links_of[each])
        on_indices = [each.comparison for each in links if each.comparison.statement]
        may_be_copied = not handed and _is_alike_in_any_row(repeat, indices, on_indices, terms)
        shape, huge = "", -1
        if size in analysis.case_counts:
            shape = self.shape_name("cases", size)
        if shape == "one-huge-case" and count:
            huge = self.rng.randrange(count)
        rows: list[_Row] = []
        fresh: list[_Row] = []
        while (place := len(rows)) < count:
            after = count - place - 1
            shares = {each.term: each.room(after, place == huge) for each in totals}
            more: list[_Row] = []
            if place != huge and may_be_copied:
                wanted = count - place
                if place < huge:
                    wanted = huge - place
                # A total that has to be reached is looked at again after every row.
                if any(each.is_short(after) for each in totals):
                    wanted = 1
                more = self._copies(fresh, shares, wanted)
                if indices:
                    more = _as_far_as_they_suit(more, place, indices, on_indices)
            if not more:
                known: dict[Expression, Any] = {each: self[each][place] for each in handed}
                known |= dict.fromkeys(indices, place + 1)
                rooms = {each.term: each.room(after, True) for each in totals}
                is_tiny = shape in ("many-cases", "one-huge-case") and place != huge
                plan = _RowPlan(place, known, shares, rooms, is_tiny)
                more = [self._draw_row(repeat, plan, terms, measures)]
                fresh += more
            rows += more
            for total in totals:
                total.used += sum(row.terms.get(total.term, 0) for row in more)
        for term in terms:
            self[Each(term)] = [row.terms[term] for row in rows if term in row.terms]
        return b"".join([row.text for row in rows])

    def _copies(self, fresh: list[_Row], shares: dict[Expression, Span], count: int) -> list[_Row]:
        """Earlier rows that fit the shares; none while fresh ones are still worth the time."""
        is_short = len(fresh) >= _FRESH_SHORT_ROWS and len(fresh[-1].text) < _SHORT_ROW_BYTES
        if not is_short and len(fresh) < _FRESH_ROWS:
            return []
        if count == 1:
            fresh = [self.rng.choice(fresh), fresh[-1]]
        fitting = [
            row
            for row in fresh
            if all(low <= row.terms.get(term, 0) <= high for term, (low, high) in shares.items())
        ]
        if not fitting:
            return []
        return self.rng.choices(fitting, k=count)

    def _shared_total(self, total: Sum) -> SharedTotal:
        if isinstance(spans := self.analysis.bounds.narrowed(total, self.given), Link):
            raise Stuck(spans.comparison)
        least, most = span_of(total.term, spans)
        for name in total.term.names():
            # A row that has another line of its `one of` adds nothing.
            if name in self.analysis.scope_of.get(name, self.scope).optional:
                least, most = min(least, 0), max(most, 0)
        return SharedTotal(total.term, spans[total], (least, most))

    def _draw_row(
        self, repeat: Repeat, plan: _RowPlan, terms: list[Expression], measures: Measures
    ) -> _Row:
        blueprint, attempt = self.blueprint, 0
        if plan.is_tiny:
            shapes = {**blueprint.shapes, "sizes": "any-size"}
            blueprint = replace(blueprint, size=min(blueprint.size or FEW, FEW), shapes=shapes)
        while True:
            row = BlockDrawer(self.analysis, self.scope.inner[repeat], self.rng, blueprint, self)
            if attempt or (not repeat.is_table and self.rng.random() < _SHARE_WITH_OWN_SHAPES):
                row.own_shapes = {}
            try:
                return row._draw_as_a_row(repeat, plan, attempt, terms, measures)
            except Stuck:
                blueprint, attempt = replace(blueprint, is_mixed=True), attempt + 1
                if attempt == _TRIES_FOR_A_ROW:
                    raise

    def _draw_as_a_row(
        self,
        repeat: Repeat,
        plan: _RowPlan,
        attempt: int,
        terms: list[Expression],
        measures: Measures,
    ) -> _Row:
        self.number, rooms = plan.place + 1, plan.rooms
        if attempt < _TRIES_IN_ITS_SHARE:
            rooms = plan.shares
        self.given.update((Each(term), room) for term, room in rooms.items())
        for key, value in plan.known.items():
            self.store(key, value)
        text = self.draw(measures)
        if repeat.until and not without_end_lines(text[: text.find(b"\n") + 1], repeat):
            raise Stuck(f"that no row is `{repeat.until}`")
        values = {}
        for term in terms:
            with suppress(KeyError):
                values[term] = term.value(self)
        return _Row(text, values, self)

    def _verify(self, constraints: Iterable[Constraint]) -> None:
        """Whatever the steps before have done, no illegal block leaves here."""
        for constraint in constraints:
            if not constraint.applies_to(self.has, self.scope):
                continue
            if isinstance(constraint, Builder) and constraint.is_certain(self):
                continue
            holds = None
            if self.arrays:
                holds = constraint.holds_in_arrays(self)
            if holds is None:
                holds = constraint.holds_in(self)
            if not holds:
                raise Stuck(constraint)

    def _measure(self, names: list[Expression], measures: Measures) -> None:
        for name in names:
            if (values := self.array(name)) is None:
                values = items(self[name])
            measures.note(self.analysis, name, values)


def _as_far_as_they_suit(
    copies: list[_Row], start: int, indices: list[Index], comparisons: list[Comparison]
) -> list[_Row]:
    """The copies that keep the rules on their new rows' numbers, where `start` rows come before."""
    suited: list[_Row] = []
    for row in copies:
        row.values.update(dict.fromkeys(indices, start + len(suited) + 1))
        own = (e for e in comparisons if e.applies_to(row.values.has, row.values.scope))
        if all(each.holds_in(row.values) for each in own):
            suited.append(row)
    return suited


def _is_alike_in_any_row(
    repeat: Repeat, indices: list[Index], comparisons: list[Comparison], terms: list[Expression]
) -> bool:
    """Whether a row's number at most keeps some values out, as it does in `a != index(k)`."""
    if comparisons and not (repeat.is_table and all(each.sign == "!=" for each in comparisons)):
        return False
    counts = (each.count for each in lists_within(repeat.body) if each.count)
    return set(names_in(*counts, *terms)).isdisjoint(indices)
