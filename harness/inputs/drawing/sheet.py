"""The values of one block while it is being drawn, and how a single number is chosen."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from random import Random
from typing import Any

from harness.inputs.canvas import Grid, Stuck
from harness.inputs.drawing.narrowing import Link, Span
from harness.inputs.drawing.roles import Roles
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Operation,
    Sum,
    Tally,
    Width,
    item_by_item,
)
from harness.inputs.layout import Line
from harness.inputs.rules.order import AllPairs
from harness.inputs.rules.rule import Rule
from harness.inputs.scopes import Scope
from harness.inputs.shapes.orders import ORDERS
from harness.inputs.shapes.shape import ASPECTS, Shape
from harness.inputs.shapes.values import VALUES, simplest, uniform

_NEIGHBOURS, _RANDOM_TRIES = 8, 24
_SHARE_OF_THE_LEAD = 0.75
"""In a mixed shape, so many of the names take the style that the shape is named after."""


class Sheet(dict[Any, Any]):
    """A view of the block: it maps each name that has been drawn to its value or its values."""

    def __init__(
        self, roles: Roles, scope: Scope, rng: Random, shape: Shape, around: Sheet | None = None
    ) -> None:
        self.roles, self.scope, self.rng, self.shape, self.around = roles, scope, rng, shape, around
        self.given: dict[Expression, Span] = dict(around.given) if around is not None else {}
        """What the solver is told: the single numbers that are known, and the room for sums."""
        self.styles: dict[tuple[str, object], str] = around.styles if around is not None else {}
        self.number = 1
        self.rows_of: dict[object, list[int]] = {}
        """For each line of a table's `one of`, the rows that have it, from 1."""

    def __missing__(self, key: Expression) -> Any:
        if isinstance(key, Width) and key.of in self:
            return item_by_item(len, self[key.of])
        if isinstance(key, Index) and self.roles.scope_of[key.of] is self.scope:
            return self._index(key.of)
        if isinstance(key, (Sum, Tally, Each)) and self.roles.home(key) is self.scope:
            if isinstance(key, Each):
                return self._known_series(key.term)
            return (sum if isinstance(key, Sum) else len)(self[Each(key.term)])
        if self.around is None:
            raise KeyError(key)
        return self.around[key]

    def _known_series(self, term: Expression) -> list[Any]:
        if not isinstance(values := term.value(self), list):
            raise KeyError(term)
        return values

    def _index(self, of: Expression) -> Any:
        if of not in self.roles.series:
            return self.number
        last = self.roles.solver.path(of)[-1]
        return self.rows_of[id(last)] if isinstance(last, Line) else [*range(1, self.count(of) + 1)]

    def knows(self, expression: Expression) -> bool:
        try:
            for name in expression.names():
                self[name]
        except KeyError:
            return False
        return True

    def put(self, key: Expression, value: Any) -> None:
        """Set a single number."""
        self[key], self.given[key] = value, (value, value)

    def is_series(self, key: Expression) -> bool:
        return (
            key in self.roles.series or self.roles.scope_of.get(key, self.scope) is not self.scope
        )

    def rules_on(self, key: Expression) -> list[Rule]:
        return self.roles.rules_on[key]

    def style(self, aspect: str, key: object) -> str:
        lead = self.shape.styles.get(aspect)
        if not self.shape.is_mixed or (lead and aspect in ("sizes", "cases")):
            return lead or ASPECTS[aspect][0]
        if (aspect, key) not in self.styles:
            usual = lead or ASPECTS[aspect][0]
            is_usual = self.rng.random() < (_SHARE_OF_THE_LEAD if lead else 0.5)
            self.styles[aspect, key] = usual if is_usual else self.rng.choice(ASPECTS[aspect])
        return self.styles[aspect, key]

    def count(self, key: Expression) -> int:
        if not self.is_series(key):
            return 1
        last = self.roles.solver.path(key)[-1]
        if isinstance(last, Line):
            return len(self.rows_of[id(last)])
        return self.size(self.roles.places.size(last))

    def size(self, count: Expression) -> int:
        if not isinstance(value := count.value(self), int) or value < 0:
            raise Stuck(f"that the count {count} is a whole number from 0 on")
        return value

    def grid(self, key: Expression) -> Grid:
        solver = self.roles.solver
        if isinstance(span := solver.span(key, self.given), Link):
            raise Stuck(span.rule)
        (low, high), offset, step = span, 0, solver.steps.get(key, 1)
        for rule, own, other in _beyond_the_solver(self.roles, key):
            if own != key:
                assert isinstance(own, Operation)
                if self.knows(divisor := own.operands[1]) and self.knows(other):
                    wanted = other.value(self), divisor.value(self)
                    if all(type(each) is int for each in wanted) and wanted[1] > step:
                        offset, step = wanted
            elif isinstance(rule, AllPairs) or not self.is_series(key):
                ends = other.value(self) if self.knows(other) else None
                if isinstance(ends, list) and ends:
                    gap = solver.steps.get(key, 1) * (rule.setting == "<")
                    is_below = own is rule.keys[0]
                    high = min(high, min(ends) - gap) if is_below else high
                    low = low if is_below else max(low, max(ends) + gap)
        grid = Grid(-((offset - low) // step), (high - offset) // step, offset, step)
        if grid.low > grid.high:
            raise Stuck(next((each.rule for each in solver.links_of.get(key, ())), key))
        return grid

    def top(self, key: Expression, grid: Grid) -> int:
        """The largest step that the shape's size leaves to a size."""
        if (size := self.shape.size) is None:
            return grid.high
        size = size.bit_length() - 1 if key in self.roles.exponents else size
        return int(max(grid.low, min(grid.high, (size - grid.offset) // grid.step)))

    def steps(self, key: Expression, low: int, high: int) -> list[int]:
        count, roles = self.count(key), self.roles
        if key in roles.sizes:
            high = min(high, max(low, self.top(key, self.grid(key))))
            style = self.style("sizes", self.scope)
            is_large = style in ("largest", "last-large", "tall", "wide")
            return uniform(
                self.rng, high if is_large else low, low if style == "smallest" else high, count
            )
        is_index = key in roles.indices
        if (reach := self.shape.magnitude) is not None and not is_index:
            if key in roles.solver.steps and self.rng.random() < 0.5:
                reach = math.ceil(reach / roles.solver.steps[key])
            base = simplest(low, high)
            low, high = max(low, base - reach), min(high, base + reach)
        # Beside an array, queries that all name one place would hide more than they show.
        is_query = is_index and key in self.scope.table_of and not self.shape.is_mixed
        if is_query and roles.has_values_in_series:
            return uniform(self.rng, low, high, count)
        values = VALUES[self.style("values", key)](self.rng, low, high, count)
        return ORDERS[self.style("order", key)](self.rng, values) if count > 1 else values

    def settle(self, key: Expression, wanted: int, grid: Grid) -> None:
        """Give a single number the wanted step, or else one that leaves the others a value."""
        solver, obstacle = self.roles.solver, None
        for step in self._candidates(wanted, grid):
            self.put(key, grid.offset + grid.step * step)
            if isinstance(found := solver.narrowed(key, self.given), Link):
                obstacle = found.rule
                continue
            # The solver knows nothing of series that have been drawn.
            for link in solver.links_of.get(key, ()):
                rule = link.rule
                is_known = rule.setting == "!=" and all(map(self.knows, rule.keys))
                if is_known and not rule.holds_in(self):
                    obstacle = rule
                    break
            else:
                return
        del self[key], self.given[key]
        raise Stuck(obstacle)

    def _candidates(self, wanted: int, grid: Grid) -> Iterator[int]:
        yield (wanted := max(grid.low, min(grid.high, wanted)))
        near = [wanted + sign * away for away in range(1, _NEIGHBOURS) for sign in (-1, 1)]
        ends = [
            end + away for away in range(_NEIGHBOURS) for end in (grid.low, grid.high - 2 * away)
        ]
        others = [*near, *uniform(self.rng, grid.low, grid.high, _RANDOM_TRIES), *ends]
        yield from (each for each in dict.fromkeys(others) if grid.low <= each <= grid.high)


@lru_cache(maxsize=1024)
def _beyond_the_solver(roles: Roles, key: Expression) -> list[tuple[Rule, Expression, Expression]]:
    """The rules on a name that spans cannot keep, each with the name's side and the other side.

    They are remainders such as `n % 2 == 0`, and orders whose other side may be a series.
    """
    found: list[tuple[Rule, Expression, Expression]] = []
    for rule in (link.rule for link in roles.solver.links_of.get(key, ())):
        for own, other in (rule.keys, rule.keys[::-1]):
            if isinstance(own, Operation):
                is_hidden = (own.symbol, rule.setting, own.operands[0]) == ("%", "==", key)
            else:
                names = other.names()
                has_series = any(isinstance(e, Each) or roles.places.is_series(e) for e in names)
                is_hidden = own == key and rule.setting[0] == "<" and has_series
            found += [(rule, own, other)] * is_hidden
    return found
