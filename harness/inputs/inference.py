"""Finds the layout that inputs share: of all that fit them, the one that explains the most.

A count that announces something costs little, and a list that nothing announces costs much.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, takewhile

from harness.inputs.counts import Counts, formulas, plain_counts
from harness.inputs.doubts import Reading, doubt
from harness.inputs.expressions import Expression
from harness.inputs.layout import (
    DECIMAL,
    Field,
    Line,
    Mismatch,
    Node,
    Reader,
    Record,
    Repeat,
    Tagged,
    Token,
    counted,
    counts_within,
    fields_of,
    lists_within,
    parse,
    repeats_of,
    spelled,
)

_SAMPLES_SEARCHED = 12
_WIDEST_HEADER = 8
_LONGEST_BLOCK = 7
_COST_BOUNDS = (7, 10, 13, 16, 20, 25, 32, 45, 70)
_MOST_WORK = 1_000_000
"""In lines read, or what takes as long."""
_NODE = 1.5
_NESTED = 2.0
"""For each further node in a block within a block, which inputs seldom have."""
_COUNTED, _TAGGED, _UNTIL_THE_END, _UNCOUNTED = 0.5, 5.0, 7.0, 18.0

_ENOUGH_FOR_A_FORMULA = 6
_USUAL_TAGS = [set(range(first, first + count)) for first in (0, 1) for count in (2, 3, 4)]

Lines = list[list[Token]]


class _OutOfWork(Exception):
    pass


def infer(samples: Sequence[Lines], is_guess: bool = False) -> tuple[list[Node], list[Record]]:
    """The layout, and each sample in it. `is_guess` says that these are a few small samples."""
    nodes = _fitting_all(samples, is_guess, plain_counts)
    if looseness(nodes) and len(samples) >= _ENOUGH_FOR_A_FORMULA:
        # There are so many formulas that they are tried only where plain counts explain too little.
        nodes = min(nodes, _fitting_all(samples, is_guess, formulas), key=looseness)
    _refine(nodes, [(parse(nodes, each), {}) for each in samples], counts_within(nodes), is_guess)
    try:
        return nodes, [parse(nodes, each, add_tags=True) for each in samples]
    except Mismatch:
        nodes = _any_text()
        return nodes, [parse(nodes, each) for each in samples]


def _fitting_all(samples: Sequence[Lines], is_guess: bool, counts: Counts) -> list[Node]:
    searched = list(samples[:_SAMPLES_SEARCHED])
    while len(searched) <= 2 * _SAMPLES_SEARCHED + 1:
        nodes = _Search(searched, is_guess, counts).best()
        misfit = next((each for each in samples if not _fits(nodes, each)), None)
        if misfit is None:
            return nodes
        searched.append(misfit)
    return _any_text()


def looseness(nodes: Sequence[Node]) -> int:
    """How much a layout leaves unexplained: its lists and repeats that nothing announces."""
    return sum(not (each.count or getattr(each, "letters", False)) for each in lists_within(nodes))


def _fits(nodes: list[Node], lines: Lines) -> bool:
    try:
        parse(nodes, lines, add_tags=True)
    except Mismatch:
        return False
    return True


def is_any_text(nodes: Sequence[Node]) -> bool:
    """Whether this is the layout that every text has."""
    lists = list(lists_within(nodes))
    return (
        len(nodes) == 1
        and len(lists) == 2
        and not any(each.count or getattr(each, "letters", False) for each in lists)
    )


def _any_text() -> list[Node]:
    return [Repeat("the lines", None, [Line([Field("a line", is_list=True)])])]


class _Search:
    def __init__(self, samples: Sequence[Lines], is_guess: bool, counts: Counts) -> None:
        self._samples, self._is_guess, self._counts = samples, is_guess, counts
        ends = {tuple(each[-1]) for each in samples}
        self._has_end_mark = is_guess and len(ends) == 1 and set(ends.pop()) in ({0}, {-1})
        self._work, self._bound = 0, 0.0

    def best(self) -> list[Node]:
        found: list[Node] = []
        with suppress(_OutOfWork):
            for self._bound in _COST_BOUNDS:
                for reading in self._blocks(
                    Reading([], 0, [Reader(each, True) for each in self._samples]), [], 0
                ):
                    if reading.cost < self._bound and all(
                        each.left <= 0 for each in reading.readers
                    ):
                        found, self._bound = reading.nodes, reading.cost
                if found:
                    break
        return found or _any_text()

    def _blocks(self, so_far: Reading, outer: list[Field], depth: int) -> Iterator[Reading]:
        """Each way to read on, by one node or more."""
        readers = so_far.readers
        self._spend(30)
        if so_far.cost + _NODE >= self._bound:
            return
        if all(each.left <= 0 for each in readers) or (
            depth and len(so_far.nodes) == _LONGEST_BLOCK
        ):
            return
        visible = [*outer, *(each for each in fields_of(so_far.nodes) if not each.is_list)]
        for node, cost in chain(
            self._repeats(so_far, visible, depth),
            _lines(readers, visible, self._counts, is_row=depth > 0 and not so_far.nodes),
        ):
            cost += doubt(node, so_far, depth, self._has_end_mark) if self._is_guess else 0
            cost += so_far.cost + _NODE + _NESTED * (depth > 1 and bool(so_far.nodes))
            if cost < self._bound and (after := self._after(node, readers)):
                yield (longer := Reading([*so_far.nodes, node], cost, after, so_far.used))
                yield from self._blocks(longer, outer, depth)

    def _repeats(
        self, so_far: Reading, visible: list[Field], depth: int
    ) -> Iterator[tuple[Node, float]]:
        readers = so_far.readers
        name = f"the rows from line {readers[0].at + 1}"
        choices: list[tuple[Expression | None, float]] = [
            (count, _COUNTED + extra)
            for count, extra in self._counts(visible if depth < 2 else [])
            if all(0 <= counted(count, each.known) <= each.left for each in readers)
            and (depth or any(counted(count, each.known) > 1 for each in readers))
        ]
        for count, cost in choices + [(None, _UNTIL_THE_END * (not self._has_end_mark))] * (
            not depth
        ):
            inside = [
                each
                for each in readers
                if each.left > 0 and (not count or counted(count, each.known))
            ]
            used = so_far.used.union(counts_within(so_far.nodes), count.names() if count else ())
            start = Reading([], so_far.cost + cost + _NODE, inside, used)
            for body in self._blocks(start, visible, depth + 1):
                for tail in (0,) if count else (0, 1):
                    yield (
                        Repeat(name, count, body.nodes, tail),
                        body.cost - so_far.cost - _NODE + tail,
                    )

    def _after(self, node: Node, readers: list[Reader]) -> list[Reader]:
        """Empty if the node does not fit."""
        moved = []
        for each in readers:
            moved.append(reader := Reader(each.lines, True, each.at, each.known))
            try:
                reader.read([node])
            except Mismatch:
                return []
            finally:
                self._spend(5 + reader.at - each.at)
            if isinstance(node, Repeat) and node.tail and reader.left < node.tail:
                return []  # Its last row has taken the line that should end it.
        return moved

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise _OutOfWork


def _lines(
    readers: list[Reader], visible: list[Field], counts: Counts, is_row: bool
) -> Iterator[tuple[Node, float]]:
    rows = [each.lines[each.at] if each.left > 0 else [] for each in readers]
    widths, line = set(map(len, rows)), f"line {readers[0].at + 1}"

    def header(width: int) -> list[Field]:
        return [Field(f"value {place + 1} of {line}") for place in range(width)]

    for before in range(min(*widths, 3) + 1):
        own = header(before)
        known = [
            each.known | dict(zip(own, row, strict=False))
            for each, row in zip(readers, rows, strict=True)
        ]
        # Of equal counts, the later is the likelier to be a width.
        for count, extra in counts(own or visible[::-1]):
            if all(
                counted(count, values) == len(row) - before
                for values, row in zip(known, rows, strict=True)
            ):
                # Two numbers that always come together are more often a pair than a list.
                doubt = 2.0 if is_row and len(widths) == 1 and max(widths) - before <= 2 else 0
                items = Field(f"the list on {line}", True, count)
                yield Line([*own, items]), before + _COUNTED + extra + doubt
    if len(widths) == 1 and max(widths) <= _WIDEST_HEADER:
        yield Line(header(max(widths))), max(*widths, 0.1)
    if min(widths) > 0 and max(widths) <= _WIDEST_HEADER:
        yield Tagged(Field(f"the first value of {line}")), max(_TAGGED, max(widths) + 2)
    yield Line([Field(f"the list on {line}", True)]), _UNCOUNTED


def _refine(
    nodes: list[Node],
    blocks: list[tuple[Record, Record]],
    counts: set[Expression],
    is_guess: bool,
    is_row: bool = False,
) -> None:
    """Tells strings from numbers, and queries from other rows. Each block has its outer values."""
    for repeat in repeats_of(nodes):
        inner = [
            (row, known)
            for record, outer in blocks
            for known in [outer | _before(repeat, record)]
            for row in record[repeat]
        ]
        _refine(repeat.body, inner, counts, is_guess, repeat.is_table)
    for place, node in enumerate(nodes):
        if not isinstance(node, Line) or not blocks:
            continue
        follows_a_list = is_guess and any(getattr(each, "is_list", False) for each in blocks[0][1])
        rows = [record for record, _ in blocks]
        if is_row and _are_queries(node, rows, is_guess, follows_a_list):
            nodes[place] = Tagged(node.fields[0])
            continue
        earlier = [
            key for key in blocks[0][1] | blocks[0][0] if isinstance(key, Field) and not key.is_list
        ]
        for each in (each for each in node.fields if not each.is_list and each not in counts):
            _find_letters(each, earlier[: earlier.index(each)], blocks, is_guess)


def _before(repeat: Repeat, record: Record) -> Record:
    return dict(takewhile(lambda item: item[0] is not repeat, record.items()))


def _are_queries(line: Line, rows: list[Record], is_guess: bool, follows_a_list: bool) -> bool:
    if len(line.fields) < 2 or line.fields[-1].is_list or len(rows) < (2 if is_guess else 10):
        return False
    tags, seconds = ({row[each] for row in rows} for each in line.fields[:2])
    if is_guess and all(type(each) is int for each in tags):
        if tags not in _USUAL_TAGS:
            return False
        if follows_a_list and len(line.fields) > 2 and len(tags) == 2:
            return True
    # A few rows may be the edges of a graph with few first ends.
    distinct = {tuple(row.values()) for row in rows}
    pairs = {frozenset(row[:2]) for row in distinct if row[0] != row[1]}
    if len(pairs) == len(distinct) < 10 and all(type(e) is int for pair in pairs for e in pair):
        return False
    is_ascending = all(type(a) is int is type(b) and a <= b for a, b, *_ in distinct)
    if is_guess and is_ascending and (len(line.fields) == 2 or len(tags) > 2):
        return False  # They are more likely ranges.
    numbers = [[each for each in side if isinstance(each, int)] for side in (tags, seconds)]
    # Not the two ends of an edge in a tiny graph.
    return (
        1 < len(tags) <= 4
        and len(rows) > 2
        and (not all(numbers) or max(numbers[1]) > max(numbers[0]) + 2)
    )


def _find_letters(
    token: Field, earlier: list[Field], blocks: list[tuple[Record, Record]], is_guess: bool
) -> None:
    values = [record[token] for record, _ in blocks]
    words = list(map(spelled, values))
    lengths = list(map(len, words))
    numeric = all(isinstance(each, int) for each in values) or (
        all(map(DECIMAL.fullmatch, words)) and b"." in b"".join(words)
    )
    counts = (
        count
        for count, _ in (formulas if len(set(lengths)) > 3 and not is_guess else plain_counts)(
            earlier[::-1]
        )
        if all(
            counted(count, outer | record) == length
            for (record, outer), length in zip(blocks, lengths, strict=True)
        )
    )
    # The length of a number may match by chance, unless it does so often or is long.
    convincing = len(set(lengths)) > 2 or max(lengths) > ((2 if is_guess else 9) if numeric else 1)
    numeric &= not (is_guess and max(lengths) > 3 and set(b"".join(words)) <= set(b"01"))
    count = next(counts, None) if convincing else None
    is_keyword = len(set(words)) * 5 <= len(words) and len(set(words)) <= 12 and max(lengths) < 10
    if count or not (numeric or is_keyword or max(lengths) == 1):
        token.is_list = token.letters = True
        token.count = count
