"""What the sentences of a statement claim about its input, before the samples have been asked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.statements.names import Names
from harness.statements.outline import Extent, Name
from harness.statements.phrasebook import Phrasebook

Wordings = tuple[str, ...]
"""One rule of a spec, or several that a sentence may mean. The first that the samples keep wins."""


@dataclass
class Claim:
    """What one sentence says."""

    words: str = ""
    rules: list[Wordings] = field(default_factory=list)
    alphabets: list[tuple[Name, frozenset[str]]] = field(default_factory=list)
    is_whole: bool = True
    """Whether those say all that it does. If not, it becomes a promise too."""

    def add(self, other: Claim) -> None:
        self.rules += other.rules
        self.alphabets += other.alphabets
        self.is_whole &= other.is_whole


@dataclass
class Context:
    """What all the sentences of one reading share."""

    names: Names
    book: Phrasebook
    directions: set[str]
    """Which of "directed" and "undirected" the statement says of some edges."""
    ceilings: dict[Name, str] = field(default_factory=dict)
    """The upper bound of each name, as far as it is known. Equal ones show the ends of an edge."""

    def edges(self, said_at: int) -> list[tuple[Name, Name]]:
        """The pairs of names that may be the ends of a graph's edges, the likeliest first."""
        found = []
        for rows in self.names.rows:
            for one, other in zip(rows.columns, rows.columns[1:], strict=False):
                ceiling = self.ceilings.get(one, "")
                is_a_size = any(map(str.isalpha, ceiling))
                if is_a_size and ceiling == self.ceilings.get(other):
                    found.append((one, other))
        # A sentence is mostly about the rows before it, and queries come after the edges.
        return sorted(found, key=lambda pair: pair[0].said_at > said_at)

    def parent_lists(self) -> list[Name]:
        """The lists that have an item for each vertex but the root."""
        found = []
        for name in self.names.all:
            extent = name.extent or next((each.extent for each in name.tables), None)
            if name.depth != 1 or name.is_text or not extent:
                continue
            if is_one_short(extent):
                found.append(name)
        return found


def is_one_short(extent: Extent) -> bool:
    """Whether it has one place less than some number, as 2..n and 1..n-1 have."""
    ends_early = extent.last.replace(" ", "").endswith("-1")
    return extent.first == "2" or (extent.first == "1" and ends_early)


def letters_rule(name: str, letters: frozenset[str]) -> str:
    """For example, `letters(s, "0-9a-z")`."""
    text, rest = "", set(letters)
    for first, last in ("az", "AZ", "09"):
        run = "".join(each for each in map(chr, range(ord(first), ord(last) + 1)) if each in rest)
        if len(run) > len("a-z") and ord(run[-1]) - ord(run[0]) == len(run) - 1:
            text += f"{run[0]}-{run[-1]}"
            rest -= set(run)
    # A dash is no range at the start, and a quotation mark is given by its number.
    text = "-" * ("-" in rest) + text + "".join(sorted(rest - {"-", '"'}))
    arguments = [f'"{text}"'] * bool(text) + [str(ord('"'))] * ('"' in rest)
    return f"letters({name}, {', '.join(arguments)})"


def numbers_rule(subject: str, values: Sequence[str]) -> str:
    numbers = sorted(map(int, values))
    if len(numbers) == 1:
        return f"{subject} = {numbers[0]}"
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{numbers[0]} <= {subject} <= {numbers[-1]}"
    return f"{subject} in {{{', '.join(map(str, numbers))}}}"
