"""Rows that depend on other rows: a query that names an earlier one, or lists of neighbours."""

from collections import defaultdict
from collections.abc import Sequence
from random import Random
from typing import Any, ClassVar

from harness.inputs.expressions import Number
from harness.inputs.layout import Field, Token
from harness.inputs.records import Record
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.constraint import Constraint, NativeRule, Repairer, SpecSoFar
from harness.inputs.views import Block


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

    The setting is the field that names, and the field of the other kind. After those come the
    naming fields of earlier rules that share the same stock, each with its `uses_up`: what one kind
    of query has removed is gone for the others too.
    """

    uses_up: ClassVar[bool] = False
    """Whether what has been named is gone."""
    stock: ClassVar[str]
    """Rules with the same stock, and the same field that puts, draw on the same things."""

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        names, puts = arguments
        table = spec.table(names)
        if table is not spec.table(puts) or not all(map(spec.places.is_on_a_choice, arguments)):
            raise ValueError("its two names belong on different lines of one `one of:`.")
        peers = [
            (each.setting[0], each.uses_up)
            for each in spec.constraints_on(table)
            if isinstance(each, _OfQueries) and each.setting[1] is puts and each.stock == cls.stock
        ]
        return [cls((table,), (names, puts, *peers))]

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        """What a row of the other kind puts there, if it has this number."""
        raise NotImplementedError

    @property
    def fields(self) -> list[Field]:
        return [*self.namers, self.setting[1]]

    @property
    def namers(self) -> dict[Field, bool]:
        """Each field that names what the other kind has put there, and whether it uses that up."""
        names, _, *peers = self.setting
        found = {names: self.uses_up}
        for field, uses_up in peers:
            found[field] = uses_up or found.get(field, False)
        return found

    def sources(self, rows: Sequence[Record]) -> dict[int, dict[Field, int | None]]:
        """For the place of each row that names something, the places of the rows that put it."""
        puts, namers, there = self.setting[1], self.namers, defaultdict(list)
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

    def holds(self, *values: Any) -> object:
        return all(None not in each.values() for each in self.sources(values[0]).values())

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
            if len(renumbered) == len(needed):
                left.append(rows[place] | renumbered)
                numbers[place] = len(left)
        return left

    def repair(self, rng: Random, block: Block) -> None:
        """A row that has nothing to name becomes one of the other kind."""
        rows, puts, namers = block.record[self.keys[0]], self.setting[1], self.namers
        spare = [row for row in rows if puts in row]
        there: list[Token] = []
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


class Present(_OfQueries):
    """A query names a value that an earlier one has added."""

    stock = "values"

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
