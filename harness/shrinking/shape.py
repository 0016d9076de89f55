"""Guesses which numbers in a text are counts, and what each one announces.

Of all the ways to read the lines as headers, arrays, strings and blocks of rows, the one that
leaves the least unexplained wins.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

Part = tuple[int, ...]
"""A line, a (line, token) or a (line, token, character)."""
Lines = list[list[bytes]]

_READINGS_KEPT_PER_LINE = 24
_MOST_STEPS = 20_000
_WIDEST_HEADER = 6


@dataclass
class Dimension:
    """Items that can be left out, if `count` is lowered to match."""

    count: Part | None
    items: list[list[Part]]
    first_stays: bool = False
    """It announces n - 1 of something, as a tree's n does."""
    doubtful: bool = False
    """The match could be chance."""


class _Step(NamedTuple):
    kind: str
    start: int
    end: int
    counter: Part | None = None
    columns: Part | None = None


class _Reading(NamedTuple):
    """The cost is about the number of steps plus the number of tokens left unexplained."""

    cost: float
    tests_left: int = -1
    """If the first line is taken as the number of tests."""
    counts: tuple[Part, ...] = ()
    """The numbers in this test's headers."""
    used: frozenset[Part] = frozenset()
    kinds: tuple[str, ...] = ()
    """Of the steps in this test, each with the place of the count that announces it."""
    pattern: tuple[str, ...] = ()
    """Of the steps in the first test."""
    last: _Step | None = None
    before: _Reading | None = None

    def cost_at_best(self) -> float:
        """If every number in the headers turns out to be a count."""
        return self.cost - len(set(self.counts) - self.used)

    def then(self, cost: float, step: _Step) -> _Reading:
        newly_used = {part for part in (step.counter, step.columns) if part in self.counts}
        newly_used -= self.used
        roles = [place for place, part in enumerate(self.counts) if part == step.counter]
        kinds = (*self.kinds, f"{step.kind} {roles} {bool(step.columns)}")
        # A counted test that repeats the first one is nothing new to explain.
        repeats = self.tests_left >= 0 and kinds == self.pattern[: len(kinds)]
        if repeats and step.kind != "plain" and cost < 2:
            cost /= 10
        return self._replace(
            cost=self.cost + cost + (0.01 if repeats else 1) - len(newly_used),
            used=self.used | {part for part in newly_used if part},
            kinds=kinds,
            last=step,
            before=self,
        )

    def next_test(self, line: int) -> _Reading:
        return _Reading(
            self.cost + (len(self.kinds) < len(self.pattern)),
            self.tests_left - (self.tests_left > 0),
            pattern=self.pattern or self.kinds,
            last=_Step("test", line, line),
            before=self,
        )


def whole_number(token: bytes) -> int | None:
    """Only in its plainest spelling: 0011 is a string."""
    if len(token) < 20 and token.removeprefix(b"-").isdigit() and b"%d" % int(token) == token:
        return int(token)
    return None


def dimensions(lines: Lines) -> list[Dimension] | None:
    """Outermost first. None if the text is too irregular to make a guess."""
    shape = _Shape(lines)
    steps = shape.best_steps()
    if not steps:
        return None
    starts = [step.start for step in steps if step.kind == "test"]
    if starts:
        tests = [
            _whole_lines(*span) for span in zip(starts, [*starts[1:], len(lines)], strict=True)
        ]
        counted = steps[0].kind == "tests"
        shape.found[None] = Dimension((0, 0) if counted else None, tests, doubtful=not counted)
    for step in steps:
        shape.record(step)
    return list(shape.found.values())


def _whole_lines(start: int, end: int) -> list[Part]:
    return [(line,) for line in range(start, end)]


@dataclass
class _Shape:
    lines: Lines
    found: dict[object, Dimension] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # For each line, where the run of lines that are just as wide ends.
        self._alike_until = list(range(1, len(self.lines) + 1))
        for line in reversed(range(len(self.lines) - 1)):
            if len(self.lines[line]) == len(self.lines[line + 1]):
                self._alike_until[line] = self._alike_until[line + 1]

    def value(self, part: Part) -> int:
        return whole_number(self.lines[part[0]][part[1]]) or 0

    def best_steps(self) -> list[_Step]:
        """Empty if the search gives up."""
        best = _Reading(float("inf"))
        if len(self.lines[0]) == 1 and 0 < (tests := self.value((0, 0))) < len(self.lines):
            best = self._search(_Reading(1, tests, last=_Step("tests", 0, 1)), 1, best)
        steps = []
        each: _Reading | None = self._search(_Reading(0), 0, best)
        while each and each.last:
            steps.append(each.last)
            each = each.before
        return steps[::-1]

    def _search(self, start: _Reading, first_line: int, best: _Reading) -> _Reading:
        """A beam search, line by line, for something cheaper than `best`."""
        waiting: dict[int, list[_Reading]] = defaultdict(list, {first_line: [start]})
        effort = 0
        for line in range(first_line, len(self.lines)):
            cheapest = sorted(waiting.pop(line, ()), key=_Reading.cost_at_best)
            for reading in cheapest[:_READINGS_KEPT_PER_LINE]:
                effort += 1
                if reading.cost_at_best() >= best.cost or effort > _MOST_STEPS:
                    continue
                for end, longer in self._extensions(reading, line):
                    if end < len(self.lines):
                        waiting[end].append(longer)
                    elif longer.tests_left <= 0 and longer.cost < best.cost:
                        best = longer
        return best

    def _extensions(self, reading: _Reading, line: int) -> Iterator[tuple[int, _Reading]]:
        """Each way to read on from this line, with the line at which it ends."""
        tokens = self.lines[line]
        bases = [reading] if reading.kinds else []
        bases += [reading.next_test(line)] if reading.tests_left else []
        for base in bases:
            plain = base.then(len(tokens), _Step("plain", line, line + 1))
            if len(tokens) <= _WIDEST_HEADER:
                numbers = [(line, place) for place in range(len(tokens))]
                counts = (*base.counts, *(part for part in numbers if self.value(part) > 0))
                plain = plain._replace(counts=counts[-2 * _WIDEST_HEADER :])
            yield line + 1, plain
            if self._counts_itself(line):
                yield line + 1, base.then(0.5, _Step("itself", line, line + 1, (line, 0)))
        if reading.tests_left < 0 and self._alike_until[line] == len(self.lines) > line + 1:
            yield len(self.lines), reading.then(2.5, _Step("rows", line, len(self.lines)))
        for count in reading.counts:
            for cost, step in self._announced(count, line, reading.counts):
                yield step.end, reading.then(cost, step)

    def _counts_itself(self, line: int) -> bool:
        return len(self.lines[line]) > 1 and self.value((line, 0)) == len(self.lines[line]) - 1

    def _announced(
        self, count: Part, line: int, counts: tuple[Part, ...]
    ) -> Iterator[tuple[float, _Step]]:
        size, tokens = self.value(count), self.lines[line]
        for extra, length in ((0.0, size), (0.3, 2 * size), (0.4, size - 1)):
            if len(tokens) == length > 0:
                yield extra, _Step("array", line, line + 1, count)
        if len(tokens) == 1 and len(tokens[0]) == size > 1:
            yield 0.2, _Step("string", line, line + 1, count)
        for extra, rows in ((0.1, size), (0.5, size - 1)):
            end = line + rows
            if rows < 1 or end > len(self.lines):
                continue
            if self._alike_until[line] < end:
                # Ragged rows, such as queries, match anything; they must explain little else.
                yield extra + 2.5 + rows / 2, _Step("rows", line, end, count)
                continue
            # Lone numbers in a single row are explained no better than in a header.
            yield extra + (len(tokens) - 1) * (rows == 1), _Step("rows", line, end, count)
            width = len(tokens[0]) if len(tokens) == 1 else len(tokens)
            for columns in counts:
                if self.value(columns) == width > 1 and self._all_as_wide(line, end):
                    yield extra - 0.05, _Step("rows", line, end, count, columns)

    def _all_as_wide(self, start: int, end: int) -> bool:
        rows = self.lines[start:end]
        return len(rows[0]) > 1 or all(len(row[0]) == len(rows[0][0]) for row in rows)

    def record(self, step: _Step) -> None:
        line, rows = step.start, range(step.start, step.end)
        tokens = self.lines[line]
        cells: list[list[Part]] = [[(line, place)] for place in range(len(tokens))]
        letters: list[list[Part]] = []
        if len(tokens) == 1:
            letters = [[(row, 0, place) for row in rows] for place in range(len(tokens[0]))]
        if step.kind == "itself":
            self._add(step.counter, cells[1:])
        elif step.kind == "array":
            paired = step.counter and len(cells) == 2 * self.value(step.counter)
            pairs = [left + right for left, right in zip(cells[::2], cells[1::2], strict=False)]
            self._add(step.counter, pairs if paired else cells)
        elif step.kind == "string":
            self._add(step.counter, letters)
        elif step.kind == "rows":
            self._add(step.counter, [[(row,)] for row in rows])
            if step.columns:
                columns: list[list[Part]] = [
                    [(row, place) for row in rows] for place in range(len(tokens))
                ]
                # Rows of two or three are more often pairs and triples than a matrix.
                self._add(step.columns, letters or columns, len(letters or columns) <= 3)
            elif self._alike_until[line] < step.end and all(map(self._counts_itself, rows)):
                for row in rows:
                    self.record(_Step("itself", row, row + 1, (row, 0)))
        elif step.kind == "plain" and letters and tokens[0].isalpha():
            self.found[line] = Dimension(None, letters, doubtful=len(letters) < 8)
        elif step.kind == "plain" and len(cells) > 1:
            self.found[line] = Dimension(None, cells, doubtful=True)

    def _add(self, count: Part | None, items: list[list[Part]], doubtful: bool = False) -> None:
        if count is None:
            self.found[items[0][0]] = Dimension(None, items, doubtful=True)
            return
        size = self.value(count)
        # A header is not a list to drop from, once it is known to hold a count.
        self.found.pop(count[0], None)
        dimension = self.found.setdefault(count, Dimension(count, [[] for _ in range(size)]))
        for item, parts in zip(reversed(dimension.items), reversed(items), strict=False):
            item += parts
        dimension.first_stays |= len(items) < size
        dimension.doubtful |= doubtful or (size <= 2 and len(self.lines[count[0]]) > 1)
