"""Searches for the cheapest layout of lines, lists and repeats that fits some samples."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from harness.guessing.counts import Counts
from harness.guessing.oddness import PartialLayout, has_own_sizes, oddness
from harness.guessing.weights import Cost, Layouts
from harness.inputs.expressions import Expression, Index, Number
from harness.inputs.layout import Field, Line, Node, Repeat, Tagged, counts_within, fields_of
from harness.inputs.linear import tidied
from harness.inputs.records import Lines, Mismatch, Reader, count_in

_Step = tuple[Node, float]
"""A node that may come next, with its cost."""
_END_MARKS = ({0}, {-1})
_PAIR = 2


class _OutOfWork(Exception):
    pass


class LayoutSearch:
    """`is_guess` says that these are a few small samples, so that odd layouts cost more."""

    def __init__(self, samples: Sequence[Lines], is_guess: bool, counts: Counts) -> None:
        self._samples, self._is_guess, self._counts = samples, is_guess, counts
        last_lines = {tuple(each[-1]) for each in samples}
        self._has_end_mark = is_guess and len(last_lines) == 1 and set(*last_lines) in _END_MARKS
        self._work, self._bound, self._has_cases = 0, 0.0, False

    def best(self, has_cases: bool = False) -> list[Node]:
        """It is empty if none was found. With `has_cases`, open repeats have their own sizes."""
        self._has_cases = has_cases
        found: list[Node] = []
        with suppress(_OutOfWork):
            for self._bound in Layouts.COST_BOUNDS:
                start = PartialLayout([], 0, [Reader(e, add_tags=True) for e in self._samples])
                for layout in self._longer(start, []):
                    if layout.cost < self._bound and _are_at_the_end(layout.readers):
                        found, self._bound = layout.nodes, layout.cost
                if found:
                    break
        return found

    def _longer(self, so_far: PartialLayout, outer: list[Field]) -> Iterator[PartialLayout]:
        """Each way to read on, by one node or more. `outer` are the numbers around the block."""
        self._spend(Layouts.WORK_OF_A_STEP)
        if so_far.cost + Cost.NODE >= self._bound or _are_at_the_end(so_far.readers):
            return
        if so_far.depth and len(so_far.nodes) == Layouts.LONGEST_BLOCK:
            return
        visible = [*outer, *(each for each in fields_of(so_far.nodes) if not each.is_list)]
        for node, cost in chain(self._repeats(so_far, visible), self._lines(so_far, visible)):
            if self._is_guess:
                cost += oddness(node, so_far, self._has_end_mark)
            cost += so_far.cost + Cost.NODE
            if so_far.depth > 1 and so_far.nodes:
                cost += Cost.DEEP_NODE
            if cost < self._bound and (readers := self._after(node, so_far.readers)):
                longer = so_far._replace(nodes=[*so_far.nodes, node], cost=cost, readers=readers)
                yield longer
                yield from self._longer(longer, outer)

    def _repeats(self, so_far: PartialLayout, visible: list[Field]) -> Iterator[_Step]:
        name = f"the rows from line {so_far.readers[0].at + 1}"
        used = so_far.used.union(counts_within(so_far.nodes))
        for count, cost in self._counts_of_rows(so_far, visible):
            inside = [each for each in so_far.readers if each.left > 0]
            start = PartialLayout(
                [], so_far.cost + cost + Cost.NODE, inside, so_far.depth + 1, used
            )
            if count:
                yield from (
                    (each, cost + Cost.TRIANGLE) for each in _triangles(name, count, inside)
                )
                inside = [each for each in inside if count_in(count, each.known)]
                start = start._replace(readers=inside, used=used.union(count.names()))
            for body in self._longer(start, visible):
                own_cost = body.cost - so_far.cost - Cost.NODE
                repeat = Repeat(name, count, body.nodes)
                if self._has_cases and not count and not has_own_sizes(repeat):
                    continue
                yield repeat, own_cost
                if not count:
                    yield Repeat(name, None, body.nodes, tail=1), own_cost + Cost.LAST_LINE

    def _counts_of_rows(
        self, so_far: PartialLayout, visible: list[Field]
    ) -> Iterator[tuple[Expression | None, float]]:
        last = so_far.nodes[-1:]
        is_the_last_line = any(isinstance(each, Repeat) and not each.count for each in last)
        if so_far.depth >= Layouts.DEEPEST_REPEAT or is_the_last_line:
            return
        for count, cost in self._counts(visible):
            rows = [count_in(count, each.known) for each in so_far.readers]
            fits = all(0 <= n <= each.left for n, each in zip(rows, so_far.readers, strict=True))
            if fits and (so_far.depth or max(rows) > 1):
                yield count, Cost.COUNTED + cost
        if so_far.depth:
            return
        if self._has_end_mark:
            yield None, 0
        else:
            yield None, Cost.UNTIL_THE_END

    def _lines(self, so_far: PartialLayout, visible: list[Field]) -> Iterator[_Step]:
        lines = list(map(_next_line, so_far.readers))
        widths = set(map(len, lines))
        for before in range(min(*widths, Layouts.MOST_BEFORE_A_LIST) + 1):
            own = _unnamed(before)
            known = [
                each.known | dict(zip(own, line, strict=False))
                for each, line in zip(so_far.readers, lines, strict=True)
            ]
            cost = before * Cost.TOKEN + Cost.COUNTED
            if so_far.starts_a_row and len(widths) == 1 and max(widths) - before <= _PAIR:
                cost += Cost.PAIR_AS_A_LIST
            # Of equal counts, the later is the likelier to be a width.
            for count, extra in self._counts(own or visible[::-1]):
                pairs = zip(known, lines, strict=True)
                if all(count_in(count, values) == len(line) - before for values, line in pairs):
                    yield Line([*own, Field("", is_list=True, count=count)]), cost + extra
        if (width := max(widths)) <= Layouts.WIDEST_HEADER:
            if len(widths) == 1:
                yield Line(_unnamed(width)), max(width * Cost.TOKEN, Cost.EMPTY_LINE)
            if min(widths) > 0:
                cost = max(Cost.TAGGED, width * Cost.TOKEN + Cost.TAGGED_OVER_A_LINE)
                yield Tagged(Field("")), cost
        yield Line([Field("", is_list=True)]), Cost.UNCOUNTED

    def _after(self, node: Node, readers: list[Reader]) -> list[Reader]:
        """The readers once they have read the node. It is empty if the node does not fit."""
        moved = []
        for each in readers:
            moved.append(reader := Reader(each.lines, True, each.at, each.known))
            try:
                reader.read([node])
            except Mismatch:
                return []
            finally:
                self._spend(Layouts.WORK_OF_A_READER + reader.at - each.at)
            if isinstance(node, Repeat) and node.tail and reader.left < node.tail:
                return []  # Its last row has taken the line that should end it.
        return moved

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > Layouts.MOST_WORK:
            raise _OutOfWork


def _triangles(name: str, rows: Expression, readers: list[Reader]) -> Iterator[Repeat]:
    """Repeats in which each row is one list, whose count follows the row's number."""
    longest = max(readers, key=lambda each: count_in(rows, each.known), default=None)
    if not longest or count_in(rows, longest.known) < Layouts.ROWS_OF_A_TRIANGLE:
        return
    if len(set(map(len, longest.lines[longest.at : longest.at + Layouts.ROWS_OF_A_TRIANGLE]))) == 1:
        return
    for factor, rest in ((1, Number(0)), (-1, rows + 1), (2, Number(-1))):
        repeat = Repeat(name, rows, [], letter="i")
        count = tidied(Index(repeat) * factor + rest)
        repeat.body = [Line([Field("", is_list=True, count=count)])]
        yield repeat


def _are_at_the_end(readers: list[Reader]) -> bool:
    return all(each.left <= 0 for each in readers)


def _next_line(reader: Reader) -> Sequence[object]:
    if reader.left > 0:
        return reader.lines[reader.at]
    return []


def _unnamed(count: int) -> list[Field]:
    """Fields get their names last, once it is known what they are for."""
    return [Field("") for _ in range(count)]
