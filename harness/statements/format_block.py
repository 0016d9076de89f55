"""Reads a picture of the input, as AtCoder prints one: lines of names, with dots for what repeats.

N M                    N M
A_1 A_2 ... A_N   ->   A[N]
u_1 v_1                repeat M:
...                        u v
u_M v_M
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from harness.statements.choices import Choices
from harness.statements.formulas import DOTS, NAMED, plain_formula, subscripts_of
from harness.statements.markup.blocks import MARKS
from harness.statements.outline import Extent, Kinds, Line, Name, NotUnderstood, Part, Rows

_SHORTEST_PLACEHOLDER = 4
"""A name such as `query_i` or `case_i` stands for lines that a later picture shows."""
_LONGEST_ROW = 4
"""So many lines of a picture may repeat together."""


class Atom(NamedTuple):
    """A name, or else an exact token."""

    base: str
    subscripts: tuple[str, ...] = ()
    is_exact: bool = False
    run: Extent | None = None
    """For the items of a list together: its places. `subscripts` then lacks theirs."""
    is_joined: bool = False


Picture = list[list[Atom]]
"""An empty line stands for vertical dots."""


def picture_of(text: str) -> Picture:
    """Raises NotUnderstood if the text is no such picture."""
    lines = [plain_formula(re.sub(f"[${MARKS}]", " ", line)) for line in text.split("\n")]
    return [_atoms(line) for line in lines if line]


def _atoms(line: str) -> list[Atom]:
    if re.fullmatch(r"(?:[:. ]|\\vdots)+", line):
        return []
    atoms = []
    for found in re.finditer(rf'{NAMED.pattern}|\.\.\.|-?\d+|"[^"]*"|[^\s,{{}}]', line):
        if found[1]:
            atoms.append(Atom(found[1], tuple(subscripts_of(found))))
        else:
            atoms.append(Atom(found[0].strip('"'), is_exact=True))
    return atoms


class PictureReader:
    def __init__(
        self,
        choices: Choices,
        later: Sequence[Picture] = (),
        said_at: int = 0,
        kinds: Picture | None = None,
    ) -> None:
        """`later` has the pictures of a test case or of each kind of query.

        `kinds` has the kinds of query that the story lists, in case none is drawn.
        """
        self._kinds_in_the_story = kinds
        self._choices, self._later, self._said_at = choices, list(later), said_at

    def whole_input(self, picture: Picture) -> list[Part]:
        """A later picture that no name stands for shows a test case, or just further lines."""
        parts = self.parts(picture)
        while self._later:
            ways = ["cases", "further lines"]
            counts = [name for line in parts[:1] if isinstance(line, Line) for name in line.names]
            way = self._choices.pick(ways[len(parts) > 1 or not counts :])
            if way == "cases":
                parts.append(rows := Rows(Extent(counts[0].base)))
                self._fill_placeholder(rows)
            else:
                parts += self.parts(self._later.pop(0))
        return parts

    def parts(self, picture: Picture) -> list[Part]:
        lines = [self._with_lists(line) for line in picture]
        lines = [line for line, _ in groupby(lines)]  # Dots may be drawn on several lines.
        parts: list[Part] = []
        while [] in lines:
            dots = lines.index([])
            height = _height_of_a_row(lines, dots)
            start = dots - height
            while start >= height and _are_alike(
                lines[start - height :], lines[start:dots], height
            ):
                start -= height
            end = dots + 1 + height
            while _are_alike(lines[end - height :], lines[end:], height) and _goes_on(lines, end):
                end += height
            parts += [self.line(each) for each in lines[:start]]
            parts.append(self._rows(lines[start : start + height], lines[end - height : end]))
            lines = lines[end:]
        return parts + [self.line(each) for each in lines]

    def line(self, atoms: Sequence[Atom]) -> Line:
        return Line([self._item(each) for each in atoms])

    def _item(self, atom: Atom) -> Name | str:
        if atom.is_exact:
            return atom.base
        mark = re.sub(r"\W", "", "".join(atom.subscripts))
        name = Name(atom.base, mark, atom.run, is_joined=atom.is_joined, said_at=self._said_at)
        if atom.run and self._choices.pick([False, True], ("is spelled out", atom.base)):
            name.extent, name.is_text = None, True
            name.length = count_in(atom.run)
        return name

    def _with_lists(self, atoms: list[Atom]) -> list[Atom]:
        atoms = [atom for atom, _ in groupby(atoms)] if Atom(DOTS, (), True) in atoms else atoms
        while (dots := Atom(DOTS, is_exact=True)) in atoms:
            at = atoms.index(dots)
            atoms = _with_one_list(atoms[:at], atoms[at + 1 :])
        is_one_name = len(atoms) > 2 and len({each.base for each in atoms}) == 1
        may_be_a_list = is_one_name and not atoms[0].run and bool(atoms[0].subscripts)
        if may_be_a_list and self._choices.pick([False, True], ("is one list", atoms[0].base)):
            return _with_one_list(atoms[:-1], atoms[-1:])
        return atoms

    def _rows(self, first: Picture, last: Picture) -> Rows:
        place, extent = _place_that_varies(first[0][0], last[0][0], first, last)
        rows = Rows(extent, said_at=self._said_at)
        atom = first[0][0]
        is_alone = len(first) == 1 and len(first[0]) == 1 and not atom.run
        if is_alone and (self._later or self._kinds_in_the_story):
            is_a_placeholder = len(atom.base) >= _SHORTEST_PLACEHOLDER
            if self._choices.pick([is_a_placeholder, not is_a_placeholder]):
                self._fill_placeholder(rows)
                return rows
        if is_alone and re.fullmatch("(?i)query|case|test.*|event|operation", atom.base):
            raise NotUnderstood(f"no picture shows what {atom.base} stands for")
        for line, last_line in zip(first, last, strict=True):
            atoms = [self._in_any_row(atom, last_line, rows, place) for atom in line]
            rows.body.append(self.line(atoms))
        return rows

    def _in_any_row(self, atom: Atom, last_line: list[Atom], rows: Rows, place: int) -> Atom:
        """From an atom of the first row to what it is in each of them."""
        first = rows.extent.first
        subscripts = list(atom.subscripts)
        if place < len(subscripts) and subscripts[place] == first:
            del subscripts[place]
        elif first in subscripts:
            subscripts.remove(first)
        elif subscripts and subscripts[0].startswith(first):
            subscripts[0] = subscripts[0].removeprefix(first)
        final = next((each for each in last_line if each.base == atom.base), atom)
        if not atom.run and final.run:
            # The first row of a triangle has one item, and so no dots.
            return Atom(atom.base, run=self._changing_run(Extent(*[final.run.first] * 2), rows))
        if not atom.run:
            return atom._replace(subscripts=tuple(subscripts))
        run = Extent(*(re.sub(rf"_(?:{first}|\{{{first}\}})(?!\d)", "_i", e) for e in atom.run))
        if run == atom.run and final.run != atom.run:
            run = self._changing_run(atom.run, rows)
        return atom._replace(subscripts=tuple(subscripts), run=run)

    def _changing_run(self, run: Extent, rows: Rows) -> Extent:
        """The rows of a triangle grow or shrink by one item each."""
        rows.letter = "i"
        step = f"i - {rows.extent.first}"
        options = [
            Extent(run.last, _simplified(f"{run.first} + {step}")),
            Extent(_simplified(f"{run.last} + {step}"), run.first),
            Extent(f"{run.last} - i + {rows.extent.first}", run.first),
            run,
        ]
        return self._choices.pick(options)

    def _fill_placeholder(self, rows: Rows) -> None:
        if all(map(is_a_kind, self._later)):
            lines = [line for picture in self._later for line in picture]
            lines, self._later = lines or self._kinds_in_the_story or [], []
            rows.body.append(self.kinds(lines))
        else:
            rows.are_cases = True
            rows.body = self.parts(self._later.pop(0))

    def kinds(self, lines: Picture) -> Kinds:
        kinds = Kinds({})
        for tag, *atoms in lines:
            atoms = [each._replace(subscripts=_without_places(each)) for each in atoms]
            kinds.lines.setdefault(tag.base, self.line(self._with_lists(atoms)))
        return kinds


def is_a_kind(picture: Picture) -> bool:
    return bool(picture) and all(line and line[0].is_exact for line in picture)


def count_in(extent: Extent) -> str:
    if extent.first == "1":
        return extent.last
    if extent.first == "0" and re.search(r"- ?1$", extent.last):
        return re.sub(r" ?- ?1$", "", extent.last)
    return f"{extent.last} - ({extent.first}) + 1"


def list_in(text: str) -> list[Atom]:
    """For a formula such as `a_1, a_2, ..., a_n`: an atom for each name that alternates in it."""
    atoms = [each for each in _atoms(text) if each.base not in "()"]
    at = atoms.index(Atom(DOTS, is_exact=True))
    return _with_one_list(atoms[:at], [each for each in atoms[at + 1 :] if each.base != DOTS])


def _without_places(atom: Atom) -> tuple[str, ...]:
    return tuple(each for each in atom.subscripts if each not in "ij")


def _simplified(text: str) -> str:
    if found := re.fullmatch(r"(\d+) \+ i - (\d+)", text):
        return f"i + {int(found[1]) - int(found[2])}".removesuffix(" + 0").replace("+ -", "- ")
    return text


def _with_one_list(before: list[Atom], after: list[Atom]) -> list[Atom]:
    """Make one list of the atoms on both sides of some dots."""
    if not before or not after:
        raise NotUnderstood("some dots have no item before or after them")
    bases = [each.base for each in after[:_LONGEST_ROW]]
    if before[-1].base not in bases or before[-1].is_exact:
        raise NotUnderstood("some dots stand between different names")
    bases = bases[: bases.index(before[-1].base) + 1]
    width = len(bases)

    def are_items(atoms: list[Atom]) -> bool:
        return [each.base for each in atoms if each.subscripts and not each.run] == bases

    start, end = len(before), 0
    while start >= width and are_items(before[start - width : start]):
        start -= width
    while are_items(after[end : end + width]):
        end += width
    if start == len(before) or not end:
        raise NotUnderstood("the items around some dots have no subscripts")
    lists = []
    for number in range(width):
        first, last = _with_equal_subscripts(before[start + number], after[end - width + number])
        place = _last_difference(first, last)
        run = Extent(last.subscripts[place], first.subscripts[place])
        rest = first.subscripts[:place] + first.subscripts[place + 1 :]
        lists.append(Atom(first.base, rest, run=run, is_joined=bool(number)))
    return before[:start] + lists + after[end:]


def _with_equal_subscripts(first: Atom, last: Atom) -> tuple[Atom, Atom]:
    """Statements write `a_{1W}` for `a_{1,W}`. The first item, `a_{11}`, shows that they do."""
    text = "".join(first.subscripts)
    if len(first.subscripts) == 1 and re.fullmatch(r"[\dA-Za-z][012]", text) and text != "10":
        first = first._replace(subscripts=tuple(text))
    if len(first.subscripts) == 2 and len(last.subscripts) == 1 and len(last.subscripts[0]) > 1:
        last = last._replace(subscripts=(last.subscripts[0][0], last.subscripts[0][1:]))
    if len(first.subscripts) != len(last.subscripts):
        raise NotUnderstood("the first and the last item of a list have unlike subscripts")
    return first, last


def _last_difference(first: Atom, last: Atom) -> int:
    pairs = list(zip(first.subscripts, last.subscripts, strict=True))
    places = [place for place, (one, other) in enumerate(pairs) if one != other]
    if not places:
        raise NotUnderstood("the first and the last item of a list are the same")
    return places[-1]


def _place_that_varies(
    atom: Atom, last_atom: Atom, first: Picture, last: Picture
) -> tuple[int, Extent]:
    """Which subscript numbers the rows, and from where to where."""
    named = [[each for line in row for each in line if each.subscripts] for row in (first, last)]
    if not all(named):
        raise NotUnderstood("the lines around some dots have no subscripts")
    one, other = named[0][0], named[1][0]
    if len(one.subscripts) == len(other.subscripts) == 1 and len(one.subscripts[0]) == 2:
        one, other = _with_equal_subscripts(one, other)
    for place, (start, end) in enumerate(zip(one.subscripts, other.subscripts, strict=False)):
        if start != end:
            return place, Extent(end, start)
    raise NotUnderstood("the first and the last of some rows are the same")


def _bases(line: list[Atom]) -> list[str]:
    return [base for base, _ in groupby(each.base for each in line)]


def _are_alike(one: Picture, other: Picture, height: int) -> bool:
    """Whether the first lines of both have the same names."""
    if len(other) < height or [] in one[:height] or [] in other[:height]:
        return False
    return list(map(_bases, one[:height])) == list(map(_bases, other[:height]))


def _goes_on(lines: Picture, end: int) -> bool:
    """Whether the line at `end` is a later row, and not the first one of other rows."""
    return not all(each.isdigit() for each in lines[end][0].subscripts)


def _height_of_a_row(lines: Picture, dots: int) -> int:
    for height in range(1, min(dots, _LONGEST_ROW) + 1):
        if _are_alike(lines[dots - height :], lines[dots + 1 :], height):
            return height
    raise NotUnderstood("the lines before and after some dots are not alike")
