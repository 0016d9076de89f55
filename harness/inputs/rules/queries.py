"""Rows that depend on other rows: a query that names an earlier one, or lists of neighbours."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Any, ClassVar

from harness.inputs.expressions import Number
from harness.inputs.layout import Field, Token
from harness.inputs.places import Path, Places
from harness.inputs.records import Record, as_token
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.checked import read_rule
from harness.inputs.rules.constraint import Constraint, NativeRule, Repairer, SpecSoFar
from harness.inputs.views import Block
from harness.plugins.types import Column, Rule


class LinkedRows(Repairer):
    """Its key is a table whose rows cannot be dropped one by one, as others depend on them."""

    @property
    def fields(self) -> list[Field]:
        """The fields by which its rows are linked."""
        raise NotImplementedError

    def survivors(self, rows: list[Record], kept: Sequence[int]) -> list[Record]:
        """For shrinking: the rows that are left if only those at some places are kept."""
        raise NotImplementedError


class _OfQueries(LinkedRows):
    """One kind of query names only what another kind has put there.

    Its second key, if it has one, is a list of what is there from the start. The setting is the
    field that names, and the field of the other kind if there is one. After those come the
    naming fields of earlier rules that share the same stock, each with its `uses_up`: what one kind
    of query has removed is gone for the others too.
    """

    uses_up: ClassVar[bool] = False
    """Whether what has been named is gone."""
    stock: ClassVar[str]
    """Rules with the same stock, and the same field that puts, draw on the same things."""
    most_lists: ClassVar[int] = 0
    ties_rows = False

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        names, *others = arguments
        places, table = spec.places, spec.table(names)
        (puts,) = [each for each in others if places.holder(each) is table] or [None]
        start = tuple(spec.series(each) for each in others if each is not puts)
        if not others or len(start) > cls.most_lists or names.is_list:
            raise ValueError
        if places.path(table, *start) != places.path(table):
            raise ValueError("the list at the start stands before the rows.")
        if puts and not all(map(places.is_on_a_choice, (names, puts))):
            raise ValueError("its two names belong on different lines of one `one of:`.")
        peers = [
            (each.setting[0], each.uses_up)
            for each in spec.constraints_on(table)
            if isinstance(each, _OfQueries)
            and (each.setting[1], each.stock, each.keys[1:]) == (puts, cls.stock, start)
        ]
        return [cls((table, *start), (names, puts, *peers))]

    def path(self, places: Places) -> Path:
        return places.path(*self.keys)

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        """What a row of the other kind puts there, if it has this number."""
        raise NotImplementedError

    @property
    def fields(self) -> list[Field]:
        return [*self.namers, *filter(None, self.setting[1:2])]

    @property
    def namers(self) -> dict[Field, bool]:
        """Each field that names what the other kind has put there, and whether it uses that up."""
        names, _, *peers = self.setting
        found = {names: self.uses_up}
        for field, uses_up in peers:
            found[field] = uses_up or found.get(field, False)
        return found

    def sources(
        self, rows: Sequence[Record], start: Sequence[Any] = ()
    ) -> dict[int, dict[Field, int | None]]:
        """For the place of each row that names something, the places of the rows that put it."""
        puts, namers, there = self.setting[1], self.namers, defaultdict(list)
        for value in start:
            there[_as_a_token(value)].append(-1)
        found: dict[int, dict[Field, int | None]] = {}
        for place, row in enumerate(rows):
            if puts in row:
                there[self.offered(row, puts, place + 1)].append(place)
                continue
            for field in (each for each in namers if each in row):
                places, source = there[row[field]], None
                if places and namers[field]:
                    source = places.pop()
                elif places:
                    source = places[0]
                found.setdefault(place, {})[field] = source
        return found

    def holds_so_far(self, *values: Any) -> object:
        """The list at the start has been cut short with the rows, and cannot tell."""
        return len(values) > 1 or self.holds(*values)

    def holds(self, *values: Any) -> object:
        return all(None not in each.values() for each in self.sources(*values).values())

    def survivors(self, rows: list[Record], kept: Sequence[int]) -> list[Record]:
        """A row goes if the one that it depends on does, and is renumbered if that one moves."""
        puts, sources, left = self.setting[1], self.sources(rows), []
        numbers: dict[int, int] = {}
        for place in kept:
            needed = sources.get(place, {})
            renumbered = {
                field: self.offered(rows[source], puts, numbers[source])
                for field, source in needed.items()
                if source is not None and source in numbers
            }
            # What no row has put there is from the list at the start.
            if len(renumbered) == sum(each is not None for each in needed.values()):
                left.append(rows[place] | renumbered)
                numbers[place] = len(left)
        return left

    def repair(self, rng: Random, block: Block) -> None:
        """A row that has nothing to name becomes one of the other kind."""
        rows, puts, namers = block.record[self.keys[0]], self.setting[1], self.namers
        spare = [row for row in rows if puts in row]
        there = [_as_a_token(value) for key in self.keys[1:] for value in block[key]]
        for place in range(len(rows)):
            fields = [each for each in namers if each in rows[place]]
            if len(there) < len(fields):
                if not spare:
                    raise Stuck(self)
                rows[place] = dict(rng.choice(spare))
            if puts in rows[place]:
                there.append(self.offered(rows[place], puts, place + 1))
                continue
            for field in fields:
                chosen = rng.randrange(len(there))
                there[chosen], there[-1] = there[-1], there[chosen]
                rows[place][field] = there[-1]
                if namers[field]:
                    there.pop()


def _as_a_token(value: Any) -> Any:
    if isinstance(value, bytes):
        return as_token(value)
    return value


def _is_taken(taken: list[Any], given: list[Any], *, uses_up: bool) -> bool:
    if uses_up:
        return not Counter(taken) - Counter(given)
    return set(taken) <= set(given)


def _draw_taken(rng: Random, taken: Column, given: Column, *, uses_up: bool) -> None:
    if uses_up and len(taken.values) <= len(given.values):
        taken.values = rng.sample(given.values, len(taken.values))
    elif given.values:
        taken.values = rng.choices(given.values, k=len(taken.values))


class Present(_OfQueries):
    """A query names a value that an earlier one has added."""

    stock, most_lists = "values", 1

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        if not getattr(arguments[0], "is_list", False):
            return super().read(arguments, spec)
        check = partial(_is_taken, uses_up=cls.uses_up)
        draw = partial(_draw_taken, uses_up=cls.uses_up)
        return read_rule(Rule(cls.__name__.lower(), check, draw), arguments, spec)

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        value: Token = row[field]
        return value


class Removes(Present):
    """A query removes a value that has been added, and is still there."""

    uses_up = True


class Earlier(_OfQueries):
    """A query names the number of an earlier row of the other kind."""

    stock = "all rows"

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        return number


class Cancels(Earlier):
    """A query names the number of an earlier row of the other kind, and no row is named twice."""

    stock, uses_up = "rows that are not cancelled", True


class Mirrored(LinkedRows):
    """Each row lists the neighbours of one vertex, and each of those lists that vertex.

    The setting is the list, and the number of the first vertex.
    """

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        (field,) = arguments
        table, first = spec.table(field), spec.bounds(field)[0]
        if not (field.is_list and isinstance(first, Number)):
            raise ValueError("it needs a list whose vertices have a range, as in `1 <= a <= n`.")
        return [cls((table,), (field, first.amount))]

    @property
    def fields(self) -> list[Field]:
        return [self.setting[0]]

    def _arcs(self, rows: list[Record]) -> list[tuple[int, int]]:
        field, first = self.setting
        return [(start, end) for start, row in enumerate(rows, first) for end in row[field]]

    def _with_arcs(self, rows: list[Record], arcs: list[tuple[int, int]]) -> list[Record]:
        (field, first), neighbours = self.setting, defaultdict(list)
        for start, end in arcs:
            neighbours[start].append(end)
        filled = []
        for start, row in enumerate(rows, first):
            filled.append(row | {field: neighbours[start]})
            if field.count in row:
                filled[-1][field.count] = len(neighbours[start])
        return filled

    def holds(self, *values: Any) -> object:
        arcs = self._arcs(values[0])
        has_loops = any(start == end for start, end in arcs)
        return sorted(arcs) == sorted(each[::-1] for each in arcs) and not has_loops

    def survivors(self, rows: list[Record], kept: Sequence[int]) -> list[Record]:
        """A vertex goes from its neighbours' lists too, and the others are renumbered."""
        first = self.setting[1]
        new = {place + first: number for number, place in enumerate(kept, first)}
        arcs = [(new[u], new[v]) for u, v in self._arcs(rows) if u in new and v in new]
        return self._with_arcs([rows[place] for place in kept], arcs)

    def repair(self, rng: Random, block: Block) -> None:
        """Each edge is taken from the list of its smaller end."""
        rows = block.record[self.keys[0]]
        edges = {(start, end) for start, end in self._arcs(rows) if start < end}
        rows[:] = self._with_arcs(rows, sorted(edges | {each[::-1] for each in edges}))


RULES = [
    NativeRule("present", Present.read, "present(y, x)", "y is a value that an earlier x added"),
    NativeRule("removes", Removes.read, "removes(y, x)", "the same, and the value is then gone"),
    NativeRule("earlier", Earlier.read, "earlier(i, x)", "i is an earlier row with an x"),
    NativeRule("cancels", Cancels.read, "cancels(i, x)", "the same, and no row is named twice"),
    NativeRule("mirrored", Mirrored.read, "mirrored(a)", "the rows list each other as neighbours"),
]
