"""What a constraint may use while it draws or mends the values of one block."""

from random import Random
from typing import Any, NamedTuple, Protocol

from harness.inputs.arrays.columns import Column
from harness.inputs.expressions import Expression
from harness.plugins.types import Shape


class Stuck(Exception):
    """These sizes and shapes leave no legal values. The argument is the rule that is in the way."""


class Grid(NamedTuple):
    """The values that a number may take: offset + step * k, for each k from `low` to `high`."""

    low: int
    high: int
    offset: Any = 0
    step: Any = 1

    def value(self, k: int) -> Any:
        return self.offset + self.step * k

    @property
    def is_plain(self) -> bool:
        """Whether each k is its own value."""
        return bool(self.offset == 0 and self.step == 1)


class Canvas(Protocol):
    rng: Random
    edges: dict[Expression, tuple[Column, Column]]
    """For the first column of each graph that is drawn: its edges, as its shape numbers them."""

    def __getitem__(self, key: Expression, /) -> Any: ...

    def __setitem__(self, key: Expression, value: Any, /) -> None: ...

    def store(self, key: Expression, value: Any) -> None:
        """Set a single number, a string or a series. A series may be an array."""

    def shape(self, aspect: str, key: Expression) -> Shape:
        """The shape that this name has, in an aspect such as "graph"."""

    def keeps_values_apart(self, key: Expression) -> bool:
        """Whether the shape of its values makes them differ, as far as its bounds allow."""

    def constraints_on(self, key: Expression) -> list[Any]:
        """Those of the spec that name it."""

    def count(self, key: Expression) -> int:
        """How many items a series has."""

    def grid(self, key: Expression) -> Grid: ...

    def steps(self, key: Expression, low: int, high: int) -> Column:
        """Whole numbers from `low` to `high` in the name's shape, one for each of its items."""

    def fit_total(self, key: Expression, steps: list[int], grid: Grid, more: int = 0) -> list[int]:
        """Change steps on the grid so that, with `more` steps added, rules on their sum hold."""

    def fill(self, key: Expression) -> None:
        """Draw a number or a series as if no rule but comparisons applied to it."""

    def bounds(self, keys: list[Expression]) -> list[tuple[Any, Any] | None]:
        """What each of these numbers could be in place of its value; None for any other name."""

    def forbidden(self, key: Expression) -> list[Any]:
        """The single values that a rule such as `a != 0` lets none of its items have."""

    def has_bounds_by_row(self, key: Expression) -> bool:
        """Whether its bounds differ from item to item, as those of r do in l <= r."""

    def fresh_rows(self, keys: tuple[Expression, ...]) -> dict[Expression, list[Any]]:
        """Other random values for these series, and for those that are tied to them."""

    def reorder(self, key: Expression, order: list[int]) -> None:
        """Put a series in this order, and those that are tied to it too."""
