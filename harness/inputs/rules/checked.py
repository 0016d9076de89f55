"""The constraints behind a `harness.Rule`, which is no more than a check and a way to draw.

They hand the rule's functions plain Python values: a string is a `str`, and a real number is a
`Fraction`. The arguments that lie in the most lists and repeats are the rule's *subjects*, which
its `draw` may change. Any other argument has one value, as x has in `contains(a, x)`.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from harness.errors import InputError, describe
from harness.inputs.expressions import Cells, Chars, Expression, Rows, item_by_item, items, plain
from harness.inputs.layout import Field, Line, Repeat
from harness.inputs.places import Path, Places
from harness.inputs.records import as_token
from harness.inputs.rules.canvas import Canvas, Stuck
from harness.inputs.rules.constraint import Constraint, Mender, Repairer, SpecSoFar
from harness.inputs.token_kinds import STRING, Real, TokenKind
from harness.inputs.views import Block
from harness.plugins.types import Column, Rule


class RuleFailed(InputError):
    """A rule's own function raised an exception, so nothing is known of the input."""


class _Use(NamedTuple):
    rule: Rule
    subjects: dict[int, TokenKind | None]
    """By their places among the keys. The tag of a `one of` has no kind, as it may be of any."""
    is_by_item: bool


def read_rule(rule: Rule, arguments: Sequence[Expression], spec: SpecSoFar) -> list[Constraint]:
    try:
        inspect.signature(rule.check).bind(*arguments)
    except TypeError:
        raise ValueError from None
    keys = list(arguments)
    named = [place for place, each in enumerate(keys) if any(each.names())]
    if not named:
        raise ValueError("it needs a name of the layout.")
    if rule.takes == "rows":
        keys[named[0]] = Rows(require_matrix(keys[named[0]], spec))
    subjects = _places_of(keys, Rows | Cells) or _places_of(keys, Chars)
    is_by_item = rule.takes == "items" or any(isinstance(each, Chars) for each in keys)
    if rule.takes == "items" and subjects:
        raise ValueError("it takes single values, and no chars or cells.")
    if not subjects:
        deepest = max(spec.places.depth(keys[place]) for place in named)
        subjects = [place for place in named if spec.places.depth(keys[place]) == deepest]
        if not is_by_item:
            for place in subjects:
                keys[place] = spec.series(keys[place], may_be_a_tag=True)
    use = _Use(rule, {place: _kind_of(keys[place], spec) for place in subjects}, is_by_item)
    if _places_of(keys, Rows | Cells):
        return [RuleOnTable(tuple(keys), use)]
    return [RuleOnValues(tuple(keys), use)]


def require_matrix(argument: Expression, spec: SpecSoFar) -> Field:
    """The name, if each row of a table has it as a list or as a string."""
    is_in_a_line = isinstance(spec.table(argument).body[0], Line)
    is_a_string = spec.token_kind(argument) is STRING
    if isinstance(argument, Field) and is_in_a_line and (argument.is_list or is_a_string):
        return argument
    raise ValueError("it needs a list or a string in each row, such as d[n] under `repeat n:`.")


def _places_of(keys: Sequence[Expression], kind: Any) -> list[int]:
    return [place for place, key in enumerate(keys) if isinstance(key, kind)]


def _name_in(key: Expression) -> Expression:
    if isinstance(key, Chars | Cells | Rows):
        return key.of
    return plain(key)


def _kind_of(key: Expression, spec: SpecSoFar) -> TokenKind | None:
    if _name_in(key) in spec.places.tags:
        return None
    return spec.token_kind(_name_in(key))


def public_value(key: Expression, value: Any) -> Any:
    """The value of a key as a rule's functions get it."""
    if isinstance(key, Rows):
        return list(map(_as_a_list, value))
    if isinstance(key, Cells | Chars):
        return _as_a_list(value)
    if isinstance(value, list):
        return _as_a_list(value)
    return _decoded(value)


def _as_a_list(value: bytes | list[Any]) -> list[Any]:
    if isinstance(value, bytes):
        return list(_decoded(value))
    if bytes in set(map(type, value)):
        return list(map(_decoded, value))
    return list(value)


def _decoded(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    return value


def _own_value(kind: TokenKind | None, value: Any) -> Any:
    """The inverse of `public_value`, for one item. Raises TypeError if it is of another kind."""
    if kind is None:
        return as_token(STRING.read(STRING.write(str(value))))
    if isinstance(kind, Real):
        return round(Fraction(value) / kind.step) * kind.step
    return kind.write(value)


def _column(values: list[Any], bounds: tuple[Any, Any] | None) -> Column:
    """Where a name has no bounds, as a letter has none, those of its values stand in."""
    if bounds is None:
        ordered = sorted(set(values), key=lambda each: (isinstance(each, str), each)) or [None]
        bounds = ordered[0], ordered[-1]
    return Column(values, *bounds)


class _Checked(Constraint):
    setting: _Use

    def __hash__(self) -> int:
        return hash((self.keys, self.setting.rule.name))

    def path(self, places: Places) -> Path:
        return places.path(*self.keys)

    def holds(self, *values: Any) -> object:
        if self.setting.is_by_item:
            return self._guarded(lambda: all(items(item_by_item(self._check, *values))))
        return self._guarded(lambda: bool(self._check(*values)))

    def holds_so_far(self, *values: Any) -> object:
        """Only a rule on single items can tell which of them breaks it."""
        return not self.setting.is_by_item or self.holds(*values)

    def _check(self, *values: Any) -> bool:
        return bool(self.setting.rule.check(*map(public_value, self.keys, values)))

    def _guarded(self, work: Callable[[], Any]) -> Any:
        try:
            # What a plugin prints must not end up in an input.
            with redirect_stdout(sys.stderr):
                return work()
        except (Exception, SystemExit) as error:
            raise RuleFailed(f"the rule {self} failed: {describe(error)}") from None

    def _redrawn(
        self, rng: Random, values: Sequence[Any], columns: dict[int, Column]
    ) -> dict[int, list[Any]]:
        """Let the rule draw. `columns` stand in for the `values` of its subjects."""
        arguments = list(map(public_value, self.keys, values))
        for place, column in columns.items():
            arguments[place] = column
        counts = {place: len(column.values) for place, column in columns.items()}

        def draw() -> dict[int, list[Any]]:
            assert self.setting.rule.draw
            self.setting.rule.draw(rng, *arguments)
            drawn = {}
            for place, column in columns.items():
                drawn[place] = [self._checked_item(place, each) for each in column.values]
                if len(drawn[place]) != counts[place]:
                    raise ValueError(f"it made {len(drawn[place])} values, and not {counts[place]}")
            return drawn

        drawn: dict[int, list[Any]] = self._guarded(draw)
        return drawn

    def _checked_item(self, place: int, item: Any) -> Any:
        kind = self.setting.subjects[place]
        if isinstance(self.keys[place], Rows):
            return [_own_value(kind, each) for each in item]
        return _own_value(kind, item)


class RuleOnValues(_Checked, Mender):
    turn = 0

    @property
    def subjects(self) -> list[Expression]:
        return [_name_in(self.keys[place]) for place in self.setting.subjects]

    @property
    def is_on_one_name(self) -> bool:
        """Whether it asks something of each value of one name, and of nothing else."""
        names = [name for key in self.keys for name in key.names()]
        return self.setting.is_by_item and len(names) == 1 and names == self.subjects

    def nearest(self, rng: Random, value: Any, bounds: tuple[Any, Any]) -> Any:
        """For a rule that `is_on_one_name`: a number to try in place of one that was drawn."""
        ((place, _),) = self.setting.subjects.items()
        values = [key.value({self.keys[place]: value}) for key in self.keys]
        if not self.setting.rule.draw or self.holds(*values):
            return value
        return self._redrawn(rng, values, {place: Column([value], *bounds)})[place][0]

    def mend(self, canvas: Canvas) -> None:
        if self.holds_in(canvas) or not all(isinstance(each, Field) for each in self.subjects):
            return
        values = [key.value(canvas) for key in self.keys]
        if not self.setting.rule.draw:
            self._copy_good_rows(canvas, values)
        elif any(isinstance(key, Chars) for key in self.keys):
            self._redraw_letters(canvas, values)
        else:
            self._redraw(canvas, values)

    def _redraw(self, canvas: Canvas, values: list[Any]) -> None:
        columns = {}
        for place, bounds in zip(self.setting.subjects, canvas.bounds(self.subjects), strict=True):
            columns[place] = _column(_as_a_list(items(values[place])), bounds)
        for place, drawn in self._redrawn(canvas.rng, values, columns).items():
            self._store(canvas, place, values[place], drawn)

    def _redraw_letters(self, canvas: Canvas, values: list[Any]) -> None:
        """Each string is a list of its own."""
        places = list(self.setting.subjects)

        def strings(*row: Any) -> tuple[bytes, ...]:
            if self.holds(*row):
                return tuple(row[place] for place in places)
            columns = {place: _column(_as_a_list(row[place]), None) for place in places}
            return tuple(map(b"".join, self._redrawn(canvas.rng, row, columns).values()))

        rows = items(item_by_item(strings, *values))
        for place, drawn in zip(places, zip(*rows, strict=True), strict=True):
            self._store(canvas, place, values[place], list(drawn))

    def _copy_good_rows(self, canvas: Canvas, values: list[Any]) -> None:
        """A row that breaks a rule on single items takes the values of one that keeps it."""
        if not self.setting.is_by_item:
            return
        is_good = items(item_by_item(self.holds, *values))
        if not (good := [row for row, kept in enumerate(is_good) if kept]):
            return
        sources = list(range(len(is_good)))
        for row in (row for row, kept in enumerate(is_good) if not kept):
            sources[row] = canvas.rng.choice(good)
        for place in self.setting.subjects:
            if isinstance(old := values[place], list):
                self._store(canvas, place, old, [old[row] for row in sources])

    def _store(self, canvas: Canvas, place: int, old: Any, drawn: list[Any]) -> None:
        name = _name_in(self.keys[place])
        if isinstance(old, list):
            canvas.store(name, drawn)
        else:
            canvas.store(name, drawn[0])


class RuleOnTable(_Checked, Repairer):
    def holds_so_far(self, *values: Any) -> object:
        return True

    def repair(self, rng: Random, block: Block) -> None:
        if self.holds_in(block):
            return
        if not self.setting.rule.draw:
            raise Stuck(self)
        values = [key.value(block) for key in self.keys]
        columns = {}
        for place in self.setting.subjects:
            key = self.keys[place]
            cells = _column(_as_a_list(block[Cells(_name_in(key))]), None)
            columns[place] = Column(public_value(key, values[place]), cells.low, cells.high)
        for place, drawn in self._redrawn(rng, values, columns).items():
            self._write(block, place, drawn)

    def _write(self, block: Block, place: int, drawn: list[Any]) -> None:
        field, kind = _name_in(self.keys[place]), self.setting.subjects[place]
        assert isinstance(field, Field) and kind
        table: Repeat = block.scope.table_of[field]
        if isinstance(self.keys[place], Cells):
            cells = iter(drawn)
            drawn = [list(islice(cells, len(_as_a_list(row)))) for row in block[field]]
        for row, values in zip(block.record[table], drawn, strict=True):
            if field.is_list:
                row[field] = list(map(kind.write, values))
            else:
                row[field] = b"".join(values)
