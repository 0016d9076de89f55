"""Draws a whole list or column at once, within its bounds and with the total that it must have."""

from __future__ import annotations

import math
import operator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any, Self

from harness.inputs.canvas import Grid, Stuck
from harness.inputs.drawing.narrowing import Link
from harness.inputs.drawing.sheet import Sheet
from harness.inputs.expressions import Each, Expression, Index, Operation, Sum, Width, item_by_item
from harness.inputs.rules.order import SIGNS, AllPairs, Comparison
from harness.inputs.rules.rule import items, plain
from harness.inputs.shapes.graphs import PARENTS
from harness.inputs.shapes.values import uniform

_MOST_ROWS_SOLVED = 150
"""Further rows that break a rule become copies of these, as solving one costs a thousand draws."""
_MOST_THINNINGS = 40
_SHORT_RANGES = {"single-ranges": 0, "short-ranges": 3}
"""How far apart the two ends may be."""


class Columns(Sheet):
    """This completes the `Canvas` that rules draw on."""

    def sheet(self, **changes: Any) -> Self:
        """A scratch sheet for the same block, which sees all that is known here."""
        twin = type(self)(
            self.roles, self.scope, self.rng, replace(self.shape, **changes), self.around
        )
        twin.update(self)
        twin.given, twin.rows_of, twin.number = dict(self.given), self.rows_of, self.number
        return twin

    def make(self, key: Expression) -> None:
        """Draw a name by the rule that builds it, if it has one."""
        if key in self:
            return
        if self.is_series(key) and not self.count(key):
            self[key] = []
        elif rule := self.roles.builder.get(key):
            rule.draw(self)
            self.pop(Width(key), None)
        else:
            self.fill(key)

    def fill(self, key: Expression) -> None:
        if key in self:
            return
        grid = self.grid(key)
        steps = self.steps(key, grid.low, grid.high)
        if not self.is_series(key):
            self.settle(key, self._near_its_other_end(key, steps[0], grid), grid)
            return
        if is_tied := bool(self._by_row(key)):
            steps = self._within(key, steps, *self._bounds_by_row(key, grid), grid)
        steps = self.fit_total(key, steps, grid) if self.roles.solver.sums else steps
        is_plain = (grid.offset, grid.step) == (0, 1)
        self[key] = steps if is_plain else [grid.offset + grid.step * each for each in steps]
        if is_tied:
            self._mend_rows(key)

    def _near_its_other_end(self, key: Expression, step: int, grid: Grid) -> int:
        """Single numbers such as l <= r may be a short range, which a brute force can answer."""
        for rule in (link.rule for link in self._by_row(key) if link.rule.setting[0] == "<"):
            low, high = rule.keys
            is_range = high is key and low in self and not {low, high} & self.roles.sizes
            if is_range and (style := self.style("ranges", key)) in _SHORT_RANGES:
                return grid.low + self.rng.randint(0, _SHORT_RANGES[style])
        return step

    def has_bounds_by_row(self, key: Expression) -> bool:
        return any(self._bounds_by_row(key, self.grid(key)))

    def _by_row(self, key: Expression) -> list[Link]:
        return self.roles.by_row[key]

    def _bounds_by_row(self, key: Expression, grid: Grid) -> tuple[list[int], list[int]]:
        """The least and the largest step of each item; no list where the grid's own will do."""
        lows: list[int] = []
        highs: list[int] = []
        for link in self._by_row(key):
            sign, bound = _isolated(link.rule, key)
            is_usable = bound and not isinstance(link.rule, AllPairs) and self.knows(bound)
            if not (bound and is_usable and isinstance(values := bound.value(self), list)):
                continue
            if (grid.offset, grid.step) == (0, 1) and set(map(type, values[:9])) == {int}:
                floors = ceilings = values
            else:
                floors = [(each - grid.offset) // grid.step for each in values]
                ceilings = [-((grid.offset - each) // grid.step) for each in values]
            if sign[0] in ">=":
                least = [each + 1 for each in floors] if sign == ">" else ceilings
                lows = list(map(max, least, lows or [grid.low] * len(least)))
            if sign[0] in "<=":
                most = [each - 1 for each in ceilings] if sign == "<" else floors
                highs = list(map(min, most, highs or [grid.high] * len(most)))
        return lows, highs

    def _within(
        self, key: Expression, steps: list[int], lows: list[int], highs: list[int], grid: Grid
    ) -> list[int]:
        """Move each step between the bounds of its row, in the shape of ranges or of parents."""
        links, rng, count = self._by_row(key), self.rng, len(steps)
        pairs = [e.rule.keys for e in links if e.rule.setting[0] == "<" and key in e.rule.keys]
        pairs = [each for each in pairs if self.roles.series.issuperset(each)]
        if pairs and (style := self.style("ranges", min(map(str, pairs[0])))) != "random":
            is_end = key == pairs[0][1]
            if style == "whole-ranges":
                steps = [grid.high if is_end else grid.low] * count
            elif lows or highs:
                away = uniform(rng, 0, _SHORT_RANGES[style], count)
                steps = list(map(operator.add if lows else operator.sub, lows or highs, away))
        elif highs and any(isinstance(name, Index) for link in links for name in link.names):
            parent = PARENTS[style := self.style("graph", key)]
            tops = (max(1, top - grid.low + 1) for top in highs)
            steps = steps if style == "random" else [grid.low + parent(rng, e, count) for e in tops]
        if not (lows or highs):
            return steps
        rows = zip(steps, lows or [grid.low] * count, highs or [grid.high] * count, strict=True)
        if self.style("values", key) == "random" == self.style("ranges", key):
            return [
                s if lo <= s <= hi else lo + int(rng.random() * (hi - lo)) for s, lo, hi in rows
            ]
        return [lo if s < lo else hi if s > hi else s for s, lo, hi in rows]

    def fit_total(self, key: Expression, steps: list[int], grid: Grid, more: int = 0) -> list[int]:
        if (total := Sum(key)) not in self.roles.solver.sums or not steps:
            return steps
        count, (lows, highs) = len(steps), self._bounds_by_row(key, grid)
        lows, highs = lows or [grid.low] * count, highs or [grid.high] * count
        scratch, base = self.sheet(), grid.offset * count + grid.step * more
        own = scratch.grid(total)
        least, now, most = (
            (base + grid.step * sum(each) - own.offset) / Fraction(own.step)
            for each in (lows, steps, highs)
        )
        own = own._replace(low=max(own.low, math.ceil(least)), high=min(own.high, math.floor(most)))
        if own.low > own.high:
            raise Stuck(next((link.rule for link in self.roles.solver.links_of[total]), total))
        scratch.settle(total, round(now), own)
        change = (scratch[total] - base) // grid.step - sum(steps)
        return _spread(self.rng, steps, highs if change > 0 else lows, change) if change else steps

    def _mend_rows(self, key: Expression) -> None:
        """Solve, one row at a time, the rules that bounds could not keep, such as x * y <= 100."""
        known = [e.rule for e in self._by_row(key) if all(map(self.knows, e.rule.keys))]
        broken = sorted({row for rule in known for row in _breaking_rows(rule, key, self)})
        if not broken:
            return
        tied = self._tied((key,))
        columns = {name: self[name] for name in tied}
        mended, others = [], []
        for place in broken[:_MOST_ROWS_SOLVED]:
            row = self.sheet()
            del row[key]
            for name in (
                each for each in tied if each != key and not isinstance(self[each][0], bytes)
            ):
                row.put(name, columns[name][place])

            try:
                grid = row.grid(key)
                row.settle(key, int((columns[key][place] - grid.offset) // grid.step), grid)
                columns[key][place] = row[key]
                mended.append(place)
            except Stuck:
                others.append(place)
        good = mended or sorted(set(range(len(columns[key]))) - set(broken))
        for place in [*others, *broken[_MOST_ROWS_SOLVED:]] if good else ():
            source = self.rng.choice(good)
            for values in columns.values():
                values[place] = values[source]

    def _tied(self, keys: tuple[Expression, ...]) -> list[Expression]:
        """These series, and the known ones that a rule relates to them row by row."""
        found = list(keys)
        for key in found:
            links = self._by_row(key) + self._by_row(Width(key))
            names = [e for link in links if link.rule.is_by_row for e in link.names]
            rules = (e for e in self.rules_on(key) if e.is_by_row and not isinstance(e, Comparison))
            names += [plain(each) for rule in rules for each in rule.keys if isinstance(each, Each)]
            for name in (e.of if isinstance(e, Width) and e.of in self else e for e in names):
                if name not in found and self.knows(name) and isinstance(self[name], list):
                    found.append(name)
        return found

    def fresh_rows(self, keys: tuple[Expression, ...]) -> dict[Expression, list[Any]]:
        keys = tuple(each for each in keys if each in self)
        tied = self._tied(keys) if self.is_series(keys[0]) else list(keys)
        styles = {"sizes": "any-size"}
        scratch = self.sheet(
            styles=styles, magnitude=None, is_mixed=False, size=self._room_for(keys[0])
        )
        redrawn = [each for each in self.roles.places.fields if each in tied and each in scratch]
        for each in redrawn:
            del scratch[each]
        for each in redrawn:
            scratch.make(each)
        return {each: scratch[each] for each in tied}

    def _room_for(self, key: Expression) -> int | None:
        """Distinct strings may have to be longer than the shape would like."""
        return self.shape.size and min(self.shape.size, 50) + self.count(key).bit_length()

    def reorder(self, key: Expression, order: list[int]) -> None:
        tied = self._tied((key,))
        # Two sorted columns keep their relation, and a column that is tied to its place stays.
        is_alone = any(
            isinstance(each, Index) or any(rule.word == "sorted" for rule in self.rules_on(each))
            for each in tied[1:]
        )
        for each in tied[:1] if is_alone else tied:
            values = self[each]
            self[each] = [values[place] for place in order]

    def fit_other_total(self, total: Sum) -> None:
        """Bring a total such as sum(r - l) into its range, by copying the row that helps most."""
        if not (isinstance(term := total.term, Operation) and self.knows(total)):
            return
        grid = self.grid(total)
        low, high = (grid.offset + grid.step * each for each in grid[:2])
        series = tuple(e for e in term.names() if e in self and isinstance(self[e], list))
        for _ in range(_MOST_THINNINGS if series else 0):
            if low <= sum(terms := term.value(self)) <= high or not terms:
                break
            best = terms.index(max(terms) if sum(terms) < low else min(terms))
            places = self.rng.sample(range(len(terms)), (len(terms) + 1) // 2)
            for values in map(self.__getitem__, self._tied(series)):
                for place in places:
                    values[place] = values[best]


@lru_cache(maxsize=1024)
def _isolated(rule: Comparison, key: Expression) -> tuple[str, Expression | None]:
    """Solve for a name: `l + k <= n` gives ("<=", n - k) for l. Only sums can be solved."""
    (left, right), sign = rule.keys, rule.setting
    if sign == "!=" or [*left.names(), *right.names()].count(key) != 1:
        return sign, None
    flipped = str.maketrans("<>", "><")
    if key in right.names():
        left, right, sign = right, left, sign.translate(flipped)
    while isinstance(left, Operation) and left.symbol in "+-":
        (first, second), is_sum = left.operands, left.symbol == "+"
        if key in first.names():
            left, right = first, right - second if is_sum else right + second
        elif is_sum:
            left, right = second, right - first
        else:
            left, right, sign = second, first - right, sign.translate(flipped)
    return sign, right if left == key else None


def _breaking_rows(rule: Comparison, key: Expression, view: Sheet) -> list[int]:
    if rule.holds_in(view):
        return []
    try:
        left, right = (each.value(view) for each in rule.keys)
    except (ArithmeticError, ValueError):
        return list(range(len(view[key])))
    if isinstance(rule, AllPairs):
        own, other = (left, right) if key in rule.keys[0].names() else (right, left)
        taken = set(items(other)) if rule.setting == "!=" else set()
        return [place for place, each in enumerate(own) if each in taken]
    kept = item_by_item(SIGNS[rule.setting], left, right)
    return [place for place, is_kept in enumerate(items(kept)) if not is_kept]


def _spread(rng: Random, steps: list[int], limits: list[int], change: int) -> list[int]:
    """Move the steps towards their limits, each in proportion to its room, by `change` in all."""
    sign, rooms = (
        (1 if change > 0 else -1),
        [abs(a - b) for a, b in zip(limits, steps, strict=True)],
    )
    whole, wanted = max(sum(rooms), 1), abs(change)
    moves = [room * wanted // whole for room in rooms]
    spare = [place for place, room in enumerate(rooms) if moves[place] < room]
    for place in rng.sample(spare, max(0, min(len(spare), wanted - sum(moves)))):
        moves[place] += 1
    return [step + sign * move for step, move in zip(steps, moves, strict=True)]
