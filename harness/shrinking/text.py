"""Shrinks an input of unknown format: drops items with their counts, then lowers numbers."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from harness.problems.steps import lower_values
from harness.shrinking.moves import Keep, drop_pieces
from harness.shrinking.shape import Dimension, Lines, Part, dimensions, whole_number


def simplify_text(data: bytes, keep: Keep, bold: bool) -> None:
    """`bold` means that a validator stands behind `keep`, so doubtful steps may be tried."""
    lines = [line.split() for line in data.splitlines()]
    shape = dimensions(lines) if data.split() else None
    if shape is None and not bold:
        return
    text = _Text(lines, shape or [], keep, bold)
    kept_before = -1
    while kept_before != text.kept:
        kept_before = text.kept
        for dimension in text.dimensions:
            if bold or not dimension.doubtful:
                text.drop_from(dimension)
        text.lower_numbers()


class _Text:
    def __init__(self, lines: Lines, shape: list[Dimension], keep: Keep, bold: bool) -> None:
        self._keep = keep
        self._bold = bold
        self._lines = lines
        self.dimensions = shape
        self._counts = {each.count for each in self.dimensions if each.count}
        self._dropped: set[Part] = set()
        self._numbers: dict[Part, int] = {
            (line, place): value
            for line, tokens in enumerate(self._lines)
            for place, token in enumerate(tokens)
            if (value := whole_number(token)) is not None
        }
        # Digits that are the letters of a string or a grid are not a number.
        for dimension in self.dimensions:
            for part in (part for item in dimension.items for part in item if len(part) == 3):
                self._numbers.pop(part[:2], None)
        # An input without a 0 may be one that forbids it.
        self._floor = 0 if bold or min(self._numbers.values(), default=0) <= 0 else 1
        self.kept = 0

    def drop_from(self, dimension: Dimension) -> None:
        if dimension.count and not self._alive(dimension.count):
            return
        fixed = int(dimension.first_stays)
        present = [
            index
            for index, item in enumerate(dimension.items)
            if index >= fixed and not self._dropped.issuperset(item)
        ]
        if dimension.count:
            # Items may also be gone with the rows that held them; the count knows best.
            present = present[: self._numbers[dimension.count] - fixed]
        drop_pieces(present, partial(self._keep_items, dimension, present))

    def _keep_items(self, dimension: Dimension, present: list[int], fewer: list[int]) -> bool:
        leaving = set(present) - set(fewer)
        dropped = {part for index in leaving for part in dimension.items[index]}
        if dimension.count is None:
            return self._offer({}, dropped)
        size = len(fewer) + dimension.first_stays
        changes = {dimension.count: size}
        staying = self._values_in(part for index in fewer for part in dimension.items[index])
        staying = {part: value for part, value in staying.items() if self._alive(part, dropped)}
        values = sorted(set(staying.values()))
        # Numbers that lay within the count may be indices or a permutation: renumber them.
        if values and values[0] >= 0 and size < values[-1] <= self._numbers[dimension.count]:
            rank = {value: place for place, value in enumerate(values, min(values[0], 1))}
            renumbered = {part: rank[value] for part, value in staying.items()}
            if self._offer(changes | renumbered, dropped):
                return True
        return self._offer(changes, dropped)

    def _values_in(self, parts: Iterable[Part]) -> dict[Part, int]:
        found = {}
        for part in parts:
            whole_line = [(part[0], place) for place in range(len(self._lines[part[0]]))]
            for cell in whole_line if len(part) == 1 else [part]:
                if cell in self._numbers and cell not in self._counts:
                    found[cell] = self._numbers[cell]
        return found

    def lower_numbers(self) -> None:
        """Equal numbers together, as a fault may need them equal; then each by itself."""
        free = [part for part in self._numbers if part not in self._counts and self._alive(part)]
        equal = defaultdict(list)
        for part in free:
            equal[self._numbers[part]].append(part)
        groups = [group for _, group in sorted(equal.items()) if len(group) > 1]
        for group in groups + [[part] for part in reversed(free)]:
            while self._lower(group, free):
                pass

    def _lower(self, group: list[Part], free: list[Part]) -> bool:
        value, floor = self._numbers[group[0]], self._floor
        if not self._bold and any(count[0] == group[0][0] for count in self._counts):
            # Beside a count may stand a bound on what follows, such as a graph's vertices.
            later = [self._numbers[part] for part in free if part[0] > group[0][0]]
            if later and max(later) <= value:
                floor = max(floor, *later)
        sign = -1 if value < 0 else 1
        return any(
            self._offer(dict.fromkeys(group, sign * lower), set())
            for lower in lower_values(abs(value), floor if value > 0 else 0)
        )

    def _alive(self, part: Part, also_dropped: Iterable[Part] = ()) -> bool:
        return not any(each in self._dropped or each in also_dropped for each in (part, part[:1]))

    def _offer(self, changes: dict[Part, int], dropped: set[Part]) -> bool:
        numbers, gone = self._numbers | changes, self._dropped | dropped
        cut = {part[:2] for part in gone if len(part) == 3}

        def spell(part: Part, token: bytes) -> bytes:
            if part in cut:
                return bytes(byte for at, byte in enumerate(token) if (*part, at) not in gone)
            return b"%d" % numbers[part] if part in numbers else token

        rendered = b"".join(
            b" ".join(
                spell((line, place), token)
                for place, token in enumerate(tokens)
                if (line, place) not in gone
            )
            + b"\n"
            for line, tokens in enumerate(self._lines)
            if (line,) not in gone
        )
        if not self._keep(rendered):
            return False
        self._numbers, self._dropped = numbers, gone
        self.kept += 1
        return True
