"""Two columns as edges, one list as parents, and rows as a matrix."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, pairwise, product
from typing import Any

from harness.shrinking.layout import Field, Repeat, fields_of
from harness.shrinking.moves import unite
from harness.shrinking.scopes import Rule, Scope


def propose(scope: Scope) -> Iterator[Rule]:
    columns = [each for each in scope.series if scope.is_whole(each.key)]
    numbers = [key for key in scope.outer + scope.scalars if scope.is_whole(key)]
    for one, other in combinations(columns, 2):
        if one.along != other.along or len(scope.values(one.key)) < 8:
            continue
        ends, edges = (one.key, other.key), f"the pairs of {one.key.name} and {other.key.name}"
        yield Rule(
            f"{edges} are distinct",
            lambda us, vs: len(set(zip(us, vs, strict=True))) == len(us),
            ends,
        )
        yield Rule(
            f"{edges} are a simple graph",
            lambda us, vs: len(set(map(frozenset, zip(us, vs, strict=True)))) == len(us),
            ends,
        )
        yield Rule(f"{edges} are a forest", lambda us, vs: _joins(us, vs) == len(us), ends)
        yield Rule(f"{edges} have no directed cycle", _is_acyclic, ends)
        yield Rule(
            f"{edges} do not overlap",
            lambda ls, rs: all(a[1] <= b[0] for a, b in pairwise(sorted(zip(ls, rs, strict=True)))),
            ends,
        )
        for size in numbers:
            yield Rule(
                f"{edges} connect {size.name}",
                lambda us, vs, n: _joins(us, vs) == n - 1,
                (*ends, size),
            )
    alone = [each for each in columns if not each.table or len(fields_of(each.table.body)) == 1]
    for each, first in product(
        (each for each in alone if len(scope.values(each.key)) >= 8), (0, 1, 2)
    ):
        yield Rule(
            f"{each.key.name} are parents in a tree", partial(_are_parents, first), (each.key,)
        )
    for table in scope.tables:
        for cells in (each for each in fields_of(table.body) if each.is_list):
            yield from _of_matrix(scope, table, cells)


def _joins(starts: list[int], ends: list[int]) -> int:
    """How many of the edges join two components."""
    parent: dict[int, int] = {}
    return sum(unite(parent, u, v) for u, v in zip(starts, ends, strict=True))


def _is_acyclic(starts: Iterable[int], ends: Iterable[int]) -> bool:
    after: dict[int, list[int]] = defaultdict(list)
    waiting: Counter[int] = Counter()
    for start, end in zip(starts, ends, strict=True):
        after[start].append(end)
        waiting[end] += 1
    ready = [each for each in after if not waiting[each]]
    for vertex in ready:
        for end in after[vertex]:
            waiting[end] -= 1
            ready += [] if waiting[end] else [end]
    return not +waiting


def _are_parents(first: int, parents: list[int]) -> bool:
    """Of the vertices from `first` on, with one root."""
    children = range(first, first + len(parents))
    return (
        len(set(parents).difference(children)) <= 1
        and max(parents, default=0) <= children.stop
        and _is_acyclic(children, parents)
    )


def _of_matrix(scope: Scope, table: Repeat, cells: Field) -> Iterator[Rule]:
    def rule(text: str, test: Callable[[list[list[Any]]], object]) -> Rule:
        return Rule(
            f"{table.name} {text}",
            lambda rows: not rows or test([row[cells] for row in rows]),
            (table,),
        )

    def columns(matrix: list[list[Any]]) -> list[list[Any]]:
        return list(map(list, zip(*matrix, strict=True)))

    def diagonal(matrix: list[list[Any]]) -> set[Any]:
        return {row[place] for place, row in enumerate(matrix)}

    def border(matrix: list[list[Any]]) -> set[Any]:
        return {*matrix[0], *matrix[-1], *(row[end] for row in matrix for end in (0, -1))}

    samples = [[row[cells] for row in view[table]] for view in scope.views if len(view[table]) > 2]
    if not samples:
        return
    yield rule("are symmetric", lambda matrix: matrix == columns(matrix))
    yield rule(
        "have sorted columns", lambda matrix: all(each == sorted(each) for each in columns(matrix))
    )
    if len(samples) < 5 and len(samples[0]) < 6:
        return
    corner = set(samples[0][0][:1])
    yield rule("have a fixed diagonal", lambda matrix: diagonal(matrix) == corner)
    yield rule(
        "have the diagonal's value nowhere else",
        lambda matrix: all(sum(each in corner for each in row) == 1 for row in matrix),
    )
    yield rule("have a fixed border", lambda matrix: border(matrix) == corner)
