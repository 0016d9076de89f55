"""Rows that depend on other rows: a query that names an earlier one, or lists of neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from random import Random
from typing import Any, Self

from harness.inputs.canvas import Stuck
from harness.inputs.expressions import Number
from harness.inputs.layout import Field, Record, Tagged, Token, fields_of
from harness.inputs.rules.rule import Hints, Names, Rule
from harness.inputs.scopes import Examples

_CONVINCING = 8


class _OfQueries(Rule, is_kind=False):
    """One kind of query names only what another kind has put there.

    The key is their table. The setting is the field that names, and the field of the other kind.
    After those come the naming fields of earlier rules that share the same stock, each with its
    `uses_up`: what one kind of query has removed is gone for the others too.
    """

    uses_up = False
    """Whether what has been named is gone."""
    stock = ""
    """Rules with the same stock, and the same field that puts, draw on the same things."""

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        """What a row of the other kind puts there, if it has this number."""
        raise NotImplementedError

    def __str__(self) -> str:
        return f"{self.word}({self.setting[0]}, {self.setting[1]})"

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
            for field, uses_up in namers.items():
                if field in row:
                    places, source = there[row[field]], None
                    if places:
                        source = places.pop() if uses_up else places[0]
                    found.setdefault(place, {})[field] = source
        return found

    def holds(self, *values: Any) -> object:
        return all(None not in each.values() for each in self.sources(values[0]).values())

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for table in seen.scope.tables:
            if isinstance(node := table.body[0], Tagged):
                lines = [line for line in node.lines.values() if line.fields]
                for one, other in permutations(lines, 2):
                    for names in (e for e in one.fields if len(seen.values(e)) >= _CONVINCING):
                        yield cls((table,), (names, other.fields[0]))

    @classmethod
    def read(cls, arguments: list[Any], names: Names) -> list[Rule]:
        one, other = arguments
        if names.table(one) is not names.table(other) or not all(map(names.is_a_query, arguments)):
            raise ValueError("its two names belong on different lines of one `one of:`.")
        peers = [
            (rule.setting[0], rule.uses_up)
            for rule in names.rules_on(names.table(one))
            if isinstance(rule, _OfQueries) and rule.setting[1] is other and rule.stock == cls.stock
        ]
        return [cls((names.table(one),), (one, other, *peers))]

    def advise(self, hints: Hints) -> None:
        hints.survivors[self.keys[0]].append(self.survivors)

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
            if len(renumbered) < len(needed):
                continue
            left.append(rows[place] | renumbered if needed else rows[place])
            numbers[place] = len(left)
        return left

    def repair(self, rng: Random, rows: list[Record]) -> None:
        """A row that has nothing to name becomes one of the other kind."""
        puts, namers, there = self.setting[1], self.namers, list[Token]()
        spare = [row for row in rows if puts in row]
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
                rows[place][field] = there.pop() if namers[field] else there[-1]


class Present(_OfQueries):
    """A query names a value that an earlier one has added."""

    word, example, is_worth_a_guess = "present", "present(y, x)", True
    stock = "values"

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        value: Token = row[field]
        return value


class Removes(Present):
    """A query removes a value that has been added, and is still there."""

    word, example, uses_up = "removes", "removes(y, x)", True


class Earlier(_OfQueries):
    """A query names the number of an earlier row of the other kind."""

    word, example = "earlier", "earlier(i, x)"
    stock = "all rows"

    @staticmethod
    def offered(row: Record, field: Field, number: int) -> Token:
        return number


class Cancels(Earlier):
    """A query names the number of an earlier row of the other kind, and no row is named twice."""

    word, example, uses_up = "cancels", "cancels(i, x)", True
    stock = "rows that are not cancelled"


class Mirrored(Rule):
    """Each row lists the neighbours of one vertex, and each of those lists that vertex.

    The key is the table. The setting is the list, and the number of the first vertex.
    """

    word, example, wording = "mirrored", "mirrored(a)", "mirrored({setting[0]})"

    def _arcs(self, rows: list[Record]) -> list[tuple[int, int]]:
        field, first = self.setting
        return [(start, end) for start, row in enumerate(rows, first) for end in row[field]]

    def _fill(self, rows: list[Record], arcs: list[tuple[int, int]]) -> list[Record]:
        (field, first), lists = self.setting, defaultdict(list)
        for start, end in arcs:
            lists[start].append(end)
        is_counted = bool(rows) and field.count in rows[0]
        return [
            row | {field: lists[start]} | ({field.count: len(lists[start])} if is_counted else {})
            for start, row in enumerate(rows, first)
        ]

    def holds(self, *values: Any) -> object:
        arcs = self._arcs(values[0])
        has_loops = any(start == end for start, end in arcs)
        return sorted(arcs) == sorted(each[::-1] for each in arcs) and not has_loops

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for table in seen.scope.tables:
            for field in (each for each in fields_of(table.body) if each.is_list):
                if len(seen.values(field)) >= _CONVINCING and seen.is_whole(field):
                    yield from (cls((table,), (field, first)) for first in (0, 1))

    @classmethod
    def read(cls, arguments: list[Any], names: Names) -> list[Rule]:
        (field,) = arguments
        table, first = names.table(field), names.bounds(field)[0]
        if not (field.is_list and isinstance(first, Number)):
            raise ValueError("it needs a list whose vertices have a range, as in `1 <= a <= n`.")
        return [cls((table,), (field, first.amount))]

    def advise(self, hints: Hints) -> None:
        hints.survivors[self.keys[0]].append(self.survivors)

    def survivors(self, rows: list[Record], kept: Sequence[int]) -> list[Record]:
        """A vertex goes from its neighbours' lists too, and the others are renumbered."""
        first = self.setting[1]
        new = {place + first: number for number, place in enumerate(kept, first)}
        arcs = [(new[u], new[v]) for u, v in self._arcs(rows) if u in new and v in new]
        return self._fill([rows[place] for place in kept], arcs)

    def repair(self, rng: Random, rows: list[Record]) -> None:
        """Each edge is taken from the list of its smaller end."""
        edges = {(start, end) for start, end in self._arcs(rows) if start < end}
        rows[:] = self._fill(rows, sorted(edges | {each[::-1] for each in edges}))
