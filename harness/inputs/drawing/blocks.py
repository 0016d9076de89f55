"""Draws one block of an input: its sizes, then its other numbers, its series, and its rows."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from harness.inputs.canvas import Stuck
from harness.inputs.drawing.columns import Columns
from harness.inputs.drawing.narrowing import Link, Span, span_of
from harness.inputs.drawing.outline import Outline, outline
from harness.inputs.drawing.printing import printed, without_end_lines
from harness.inputs.expressions import Each, Expression, Index, Sum, Tally, Width
from harness.inputs.layout import Repeat, Tagged, fields_of
from harness.inputs.rules.rule import items
from harness.inputs.shapes.orders import MIXES

_FRESH_ROWS, _FRESH_SHORT_ROWS, _SHORT_ROW_BYTES = 1500, 200, 100
"""Further rows of a block are copies of these, or 100,000 tiny cases would take seconds."""
_TINY = 4
_TRIES_FOR_A_ROW = 4


@dataclass
class Reach:
    """How large an input is."""

    size: int = 0
    """Its largest count or length."""
    value: Any = 0
    """The largest absolute value of its other numbers."""
    letters: int = 0
    ends: tuple[Any, ...] = ()
    """The least and the largest of those other numbers."""


class _Row(NamedTuple):
    text: bytes
    terms: dict[Expression, Any]
    """Its values of the terms that are summed."""


class BlockSheet(Columns):
    def draw(self, reach: Reach) -> bytes:
        """Return the text of the block. Raises Stuck if these choices lead to no legal one."""
        scope, chosen = self.scope, list[Expression]()
        for node in (each for each in scope.nodes if isinstance(each, Tagged)):
            self[node.tag] = self.rng.choice(list(node.lines))
            chosen += [e for e in node.lines[self[node.tag]].fields if e.literal is None]
        work = outline(self.roles, scope, tuple(chosen))
        self._choose_sizes([each for each in work.sizes if each not in self])
        for name in work.singles:
            self.make(name)
        for table, node in work.choices:
            self._choose_kinds(table, node)
        self._draw_series(work)
        texts = {repeat: self._draw_rows(repeat, reach) for repeat in scope.inner}
        self._verify()
        self._measure(work.names, reach)
        return printed(self, texts)

    def _choose_sizes(self, sizes: list[Expression]) -> None:
        for count in (each for each in sizes if each in self.roles.case_counts):
            grid, style = self.grid(count), self.style("cases", count)
            wanted = {"one-case": 1, "few-cases": self.rng.randint(2, _TINY)}.get(style)
            top = self.top(count, grid)
            self.settle(count, top if wanted is None else min(wanted, max(top, 2)), grid)
        sizes = [each for each in sizes if each not in self]
        style = self.style("sizes", self.scope) if sizes else ""
        if style == "largest" and len(sizes) > 1:
            self._share_fairly(sizes)
        elif style in ("one-large", "any-size"):
            self.rng.shuffle(sizes)
        is_from_last = style in ("last-large", "wide")
        for place, size in enumerate(sizes[::-1] if is_from_last else sizes):
            self.given.pop(size, None)
            grid = self.grid(size)
            top = self.top(size, grid)
            if style == "any-size":
                wanted = self.rng.randint(grid.low, top)
            elif style == "smallest" or (is_from_last and size in self.roles.outer_sizes):
                wanted = grid.low
            else:
                # In a tall or a wide input, each size takes all that those before it have left.
                wanted = top if style in ("largest", "tall", "wide") or not place else grid.low
            # Work such as k * (n - k) is greatest in the middle.
            if size in self.roles.parts and self.style("parts", size) == "half-parts":
                wanted //= 2
            self.settle(size, wanted, grid)

    def _share_fairly(self, sizes: list[Expression]) -> None:
        """Keep room for each size, so that `n * m <= 100` gives 10 by 10 and not 100 by 1."""
        grids = {each: self.grid(each) for each in sizes}
        ends = {
            each: [
                grid.offset + grid.step * at for at in (grid.low, self.top(each, grid), grid.high)
            ]
            for each, grid in grids.items()
        }

        def raised(level: int) -> dict[Expression, Span]:
            return {e: (max(low, min(level, top)), high) for e, (low, top, high) in ends.items()}

        def is_too_much(level: int) -> bool:
            given = self.given | raised(level)
            return any(isinstance(self.roles.solver.narrowed(e, given), Link) for e in sizes)

        level = min(max(each[1] for each in ends.values()), 1 << 60)
        if is_too_much(level):
            level = bisect_left(range(level), True, key=is_too_much) - 1
        self.given |= raised(level)

    def _choose_kinds(self, table: Repeat, node: Tagged) -> None:
        """Choose the line of each row of a `one of`, among those that these sizes allow."""
        count, lines, solver = self.size(self.roles.places.size(table)), [], self.roles.solver
        for tag, line in node.lines.items():
            names = (name for each in line.fields for name in (each, Width(each)))
            if not any(isinstance(solver.span(name, self.given), Link) for name in names):
                lines.append((tag, line))
        if count and not lines:
            raise Stuck(f"that one of the lines of {table} is possible")
        mix = MIXES[self.style("queries", table)]
        tags = [lines[each][0] for each in mix(self.rng, len(lines), count)] if count else []
        for tag, line in lines:
            for tally in (Tally(each) for each in line.fields if Tally(each) in solver.spans):
                grid, have = self.grid(tally), tags.count(tag)
                change = max(grid.low, min(grid.high, have)) - have
                others = [each for each, _ in lines if each != tag] or [tag]
                places = [at for at, each in enumerate(tags) if (each == tag) == (change < 0)]
                for place in self.rng.sample(places, min(abs(change), len(places))):
                    tags[place] = tag if change > 0 else self.rng.choice(others)
        self[node.tag] = tags
        for tag, line in node.lines.items():
            self.rows_of[id(line)] = [
                at for at, each in enumerate(self[node.tag], 1) if each == tag
            ]

    def _draw_series(self, work: Outline) -> None:
        for name in work.series:
            self.make(name)
        for total in work.totals:
            self.fit_other_total(total)
        for rule, needed in work.mending:
            if all(name in self for name in needed) and rule.applies_to(self, self.scope):
                rule.mend(self)
        for total in work.totals:
            with suppress(KeyError):
                self.given[total] = (self[total],) * 2

    def _draw_rows(self, repeat: Repeat, reach: Reach) -> bytes:
        roles, count = self.roles, self.size(size := self.roles.places.size(repeat))
        sums = [each for each in roles.solver.sums if roles.places.holder(each.term) is repeat]
        terms = [each for each, holder in self.scope.holders.items() if holder is repeat]
        terms = list(dict.fromkeys([*terms, *(each.term for each in sums)]))
        handed = [*repeat.alongside, *roles.across(self.scope, repeat)]
        # The index of a list is the place in that list, and not that of its row.
        singles = (each for each in fields_of(repeat.body) if not each.is_list)
        indices = [each for each in map(Index, singles) if each in roles.solver.spans]
        budgets = [self._budget(each, count) for each in sums if count]
        style = self.style("cases", size) if size in roles.case_counts else ""
        huge = self.rng.randrange(count) if style == "one-huge-case" and count else -1
        rows: list[_Row] = []
        fresh: list[_Row] = []
        while (place := len(rows)) < count:
            after = count - place - 1
            rooms = {e.term: e.room(after, place == huge) for e in budgets}
            more: list[_Row] = []
            if place != huge and not (handed or indices):
                # A total that has to be reached is looked at again after every row.
                wanted = (huge if place < huge else count) - place
                more = self._copies(
                    fresh, rooms, 1 if any(e.is_short(after) for e in budgets) else wanted
                )
            if not more:
                is_tiny = style in ("many-cases", "one-huge-case") and place != huge
                known = {each: self[each][place] for each in handed}
                known |= dict.fromkeys(indices, place + 1)
                whole = {e.term: e.room(after, True) for e in budgets}
                more = [self._draw_row(repeat, place, known, [rooms, whole], terms, is_tiny, reach)]
                fresh += more
            rows += more
            for budget in budgets:
                budget.used += sum(row.terms.get(budget.term, 0) for row in more)
        for term in terms:
            self[Each(term)] = [values[term] for _, values in rows if term in values]
        return b"".join([text for text, _ in rows])

    def _copies(self, fresh: list[_Row], rooms: dict[Expression, Span], count: int) -> list[_Row]:
        """Rows that have been drawn and fit the rooms; none while fresh ones are worth the time."""
        is_short = len(fresh) >= _FRESH_SHORT_ROWS and len(fresh[-1].text) < _SHORT_ROW_BYTES
        if not is_short and len(fresh) < _FRESH_ROWS:
            return []
        fitting = [
            row
            for row in (fresh if count > 1 else [self.rng.choice(fresh), fresh[-1]])
            if all(low <= row.terms.get(term, 0) <= high for term, (low, high) in rooms.items())
        ]
        return self.rng.choices(fitting, k=count) if fitting else []

    def _budget(self, total: Sum, count: int) -> _Budget:
        if isinstance(spans := self.roles.solver.narrowed(total, self.given), Link):
            raise Stuck(spans.rule)
        least, most = span_of(total.term, spans)
        if any(
            name in self.roles.scope_of.get(name, self.scope).optional
            for name in total.term.names()
        ):
            least, most = min(least, 0), max(most, 0)
        return _Budget(total.term, spans[total], (least, most))

    def _draw_row(
        self,
        repeat: Repeat,
        place: int,
        known: dict[Any, Any],
        rooms: list[dict[Expression, Span]],
        terms: list[Expression],
        is_tiny: bool,
        reach: Reach,
    ) -> _Row:
        shape = self.shape
        if is_tiny:
            styles = {**shape.styles, "sizes": "any-size"}
            shape = replace(shape, size=min(shape.size or _TINY, _TINY), styles=styles)
        for attempt in range(_TRIES_FOR_A_ROW):
            row = BlockSheet(self.roles, self.scope.inner[repeat], self.rng, shape, self)
            row.number = place + 1
            # Test cases may differ in their styles, and the rows of a matrix share theirs.
            if attempt or (not repeat.is_table and self.rng.random() < 0.5):
                row.styles = {}
            row.given.update((Each(term), room) for term, room in rooms[attempt > 1].items())
            for key, value in known.items():
                row.__setitem__(key, value) if isinstance(value, bytes) else row.put(key, value)
            try:
                text = row.draw(reach)
                if repeat.until and not without_end_lines(text[: text.find(b"\n") + 1], repeat):
                    raise Stuck(f"that no row is `{repeat.until.text}`")
            except Stuck:
                if attempt + 1 == _TRIES_FOR_A_ROW:
                    raise
                shape = replace(shape, is_mixed=True)
                continue
            break
        values = {}
        for term in terms:
            with suppress(KeyError):
                values[term] = term.value(row)
        return _Row(text, values)

    def _verify(self) -> None:
        """Whatever the steps before have done, no illegal block leaves here."""
        for rule in self.roles.spec.rules.get(self.scope, ()):
            if rule.is_certain(self) or not rule.applies_to(self, self.scope):
                continue
            if not rule.holds_in(self):
                raise Stuck(rule)

    def _measure(self, names: list[Expression], reach: Reach) -> None:
        for name in names:
            if (values := items(self[name])) and not isinstance(values[0], bytes):
                if name in self.roles.sizes:
                    reach.size = max(reach.size, max(values))
                    reach.letters += sum(values) * isinstance(name, Width)
                else:
                    seen = (min(values), max(values), *reach.ends)
                    reach.ends = min(seen), max(seen)
                    reach.value = max(map(abs, reach.ends))


@dataclass
class _Budget:
    """Shares a total out among the rows of a repeat."""

    term: Expression
    total: Span
    each: Span
    used: Any = 0

    def is_short(self, rows_after: int) -> bool:
        """Whether the total would stay too small if all further rows added their least."""
        return bool(self.used + (rows_after + 1) * self.each[0] < self.total[0])

    def room(self, rows_after: int, may_take_all: bool) -> Span:
        """What the next row may add, so that those after it can still complete the total."""
        (least, most), left = self.each, [end - self.used for end in self.total]
        low, high = max(least, left[0] - rows_after * most), min(most, left[1] - rows_after * least)
        if not may_take_all:
            high = min(high, max(low, left[1] // (rows_after + 1)))
            low = max(low, min(high, left[0] // (rows_after + 1))) if left[0] > 0 else low
        # Small inputs then ask the solver the same few questions.
        if rows_after and isinstance(high, int) and high > 1000 and low < high // 2:
            high = high >> (high.bit_length() - 4) << (high.bit_length() - 4)
        return low, high
