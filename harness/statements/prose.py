"""Reads the lines of an input from prose: "The first line contains n. Then n lines follow"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.statements.choices import Choices
from harness.statements.format_block import Picture, PictureReader
from harness.statements.formulas import LIST, NAME, Formula
from harness.statements.kinds_of_query import kinds_named_in
from harness.statements.line_items import GAP, Group, ItemFinder, blank_brackets
from harness.statements.outline import (
    Extent,
    Kinds,
    Line,
    Name,
    NotUnderstood,
    Part,
    Rows,
    placed_names,
)
from harness.statements.phrasebook import Phrase, Phrasebook
from harness.statements.sentences import LONGEST_SENTENCE, Sentence

_COUNTS = ("count", "low", "high")
"""Rows are announced by their count, or by the numbers of their first and last line."""
_SENTENCES_THAT_MAY_NAME = 2
"""Items without names get those that the next sentences use: "... two integers. Here 1 <= u"."""


@dataclass
class Told:
    """A sentence, and what of it was about the layout."""

    sentence: Sentence
    said_at: int
    groups: list[Group] = field(default_factory=list)
    is_about_lines: bool = False


class ProseReader:
    def __init__(self, book: Phrasebook, choices: Choices, kinds_elsewhere: Picture) -> None:
        """`kinds_elsewhere` has the kinds of query that the rest of the statement lists."""
        self._book, self._choices, self._kinds_elsewhere = book, choices, kinds_elsewhere
        self.parts: list[Part] = []
        self.told: list[Told] = []
        self._known: list[Name] = []
        self._finder = ItemFinder(book, choices, self._known)
        self._open: list[Rows] = []
        """The rows whose lines are being described, from the outermost on."""
        self._waiting: Rows | None = None
        """Rows that were announced, and of which nothing more has been said."""
        self._last_line: Line | None = None
        self._has_looked_for_cases = False
        self._speaks_of_cases = False

    def read(self, sentences: Sequence[Sentence]) -> None:
        self.told = [Told(sentence, number) for number, sentence in enumerate(sentences)]
        codes = [each.code for each in sentences]
        self._speaks_of_cases = any(self._book.search("prose", "cases", each) for each in codes)
        for told in (each for each in self.told if len(each.sentence.code) <= LONGEST_SENTENCE):
            self._read(told)
            self._read_kinds(told)
        self._fill_the_waiting_rows()
        if not self.parts or any(not each.body for each in self._open):
            raise NotUnderstood("no sentence says what a line of the input holds")
        for rows in self._open[:1]:
            has_a_gap = any(self._book.search("prose", "empty_line", each) for each in codes)
            if has_a_gap and rows.are_cases and self._choices.pick([True, False]):
                rows.body.insert(0, Line([]))

    def _read(self, told: Told) -> None:
        kinds = list(kinds_named_in(told.sentence, self._book))
        if any(each.opens_the_block for each in kinds) or (self._waiting and len(kinds) > 1):
            return
        anchors = self._anchors(told.sentence)
        ends = [*(each.found.start() for each in anchors[1:]), len(told.sentence.code)]
        for anchor, end in zip(anchors, ends, strict=False):
            told.is_about_lines = True
            if anchor.meaning == "rows":
                self._announce_rows(anchor, told)
            if anchor.meaning == "announcement" or self._has_described_the_line(told, anchor):
                continue
            end = min([end, *(e.start for e in kinds if self._waiting and e.start >= anchor.end)])
            groups = self._finder.groups(told.sentence, anchor.end, end)
            is_vague = not any(each.said or each.count or each.kind != "list" for each in groups)
            if groups and not (is_vague and anchor is not anchors[-1]):
                self._place(anchor, groups, told)

    def _has_described_the_line(self, told: Told, anchor: Phrase) -> bool:
        """What follows a line's items mostly explains them: "..., where the i-th line is"."""
        if not told.groups or anchor.meaning not in ("row", "case"):
            return False
        return not self._waiting

    def _anchors(self, sentence: Sentence) -> list[Phrase]:
        """The phrases that turn to a line or to some rows."""
        code, anchors, at = blank_brackets(sentence.code, GAP), [], 0
        while at < len(code):
            if anchor := self._book.match("lines", code, at):
                anchors.append(anchor)
                at = anchor.end
            else:
                at += 1
        return anchors

    def _announce_rows(self, anchor: Phrase, told: Told) -> None:
        count, first, last_line = (told.sentence.value(anchor.slot(e), self._book) for e in _COUNTS)
        count = count or _lines_between(first, last_line)
        self._look_for_cases()
        if any(each.extent.last == count and each.are_cases for each in self._open):
            return
        if self._waiting and self._waiting.extent.last == count:
            return
        if self._open and not self._open[-1].body and self._choices.pick([False, True]):
            return  # The test cases are announced by a wrong count, or by that of all their lines.
        last = next(reversed(self._block), None)
        is_again = isinstance(last, Rows) and last.extent.last == count and not self._waiting
        if is_again and self._choices.pick([False, True]):
            return
        self._make_room(anchor, told)
        self._waiting = Rows(Extent(count), said_at=told.said_at)
        self._block.append(self._waiting)

    @property
    def _block(self) -> list[Part]:
        if self._open:
            return self._open[-1].body
        return self.parts

    def _look_for_cases(self) -> None:
        """After the first line, all the rest may be a test case that comes many times."""
        if self._has_looked_for_cases or not self.parts or not isinstance(self.parts[0], Line):
            return
        self._has_looked_for_cases = True
        counts = [each.base for each in self.parts[0].names if each.base and not each.extent]
        options: list[str | None] = [*counts, None]
        if not self._speaks_of_cases:
            options = [None, *counts[: len(counts) == 1]]
        if count := self._choices.pick(options):
            self._open.append(Rows(Extent(count), are_cases=True))
            self.parts.append(self._open[-1])

    def _make_room(self, anchor: Phrase, told: Told) -> None:
        """Decide whether what comes next is part of the rows that have been announced."""
        is_first = self._book.search("prose", "first_of_each", told.sentence.code) is not None
        if rows := self._waiting:
            options = ["after", "inside", "instead"]
            if is_first:
                options = ["inside", "instead", "after"]
            if is_first and rows.extent.last.isdigit():
                options = ["instead", "inside", "after"]
            choice = self._choices.pick(options)
            if choice == "after":
                self._fill_the_waiting_rows()
            elif choice == "inside":
                self._open.append(rows)
            else:
                self._block.remove(rows)
            self._waiting = None
        elif self._open and self._open[-1].body and not self._open[-1].are_cases:
            are_over = self._choices.pick([False, True])
            if are_over:
                self._open.pop()

    def _fill_the_waiting_rows(self) -> None:
        """Nothing says what they hold: "The next n lines describe the grid"."""
        if not (rows := self._waiting):
            return
        self._waiting = None
        options = ["string", "list", "nothing"]
        if self._kinds_elsewhere:
            options.insert(0, "kinds")
        choice = self._choices.pick(options)
        if choice == "nothing":
            self._block.remove(rows)
        elif choice == "kinds":
            reader = PictureReader(self._choices, [], rows.said_at)
            rows.body.append(reader.kinds(self._kinds_elsewhere))
        else:
            group = Group(0, 0, {"string": "strings", "list": "list"}[choice])
            self._finder.name_the_items(group, self._later(rows.said_at, 0), True, rows.said_at)
            rows.body.append(Line([*group.names]))

    def _place(self, anchor: Phrase, groups: list[Group], told: Told) -> None:
        waiting = self._waiting
        line = self._line_for(anchor, groups, told)
        if line is None:
            return
        self._last_line = line
        list(placed_names(self.parts))
        is_in_rows = bool(self._open) or line not in self._block
        for group in groups:
            later = self._later(told.said_at, group.end)
            self._finder.name_the_items(group, later, is_in_rows, told.said_at)
            line.items += group.names
        if waiting and waiting.body == [line]:
            self._deal_out(waiting, line)
        list(placed_names(self.parts))
        told.groups += groups

    def _deal_out(self, rows: Rows, line: Line) -> None:
        """In "the next two lines contain the strings a and b", each may have a line of its own."""
        are_as_many = len(line.items) > 1 and rows.extent.last == str(len(line.items))
        if are_as_many and rows in self._block[-1:] and self._choices.pick([False, True]):
            self._block[-1:] = [Line([each]) for each in line.items]
            self._last_line = None

    def _line_for(self, anchor: Phrase, groups: list[Group], told: Told) -> Line | None:
        """The line that gets the items. It is None if they have been described before."""
        may_go_on = anchor.meaning == "same_line" and self._last_line and not self._waiting
        if may_go_on and self._choices.pick([True, False]):
            return self._last_line
        self._look_for_cases()
        line = Line([])
        is_in_a_new_case = bool(self._open) and not self._open[-1].body
        if self._waiting and anchor.meaning != "line":
            self._fill(self._waiting, line, groups)
        elif anchor.meaning in ("row", "rows", "case") and self.parts and not is_in_a_new_case:
            return self._line_of_unannounced_rows(line, groups, told)
        else:
            self._make_room(anchor, told)
            self._block.append(line)
        return line

    def _fill(self, rows: Rows, line: Line, groups: list[Group]) -> None:
        self._waiting = None
        rows.body.append(line)
        only = groups[0]
        # "The next n lines contain n integers" may well mean one on each.
        is_a_list = any(each.kind == LIST for each in only.said) and not only.count
        is_as_many = len(groups) == 1 and (only.count == rows.extent.last or is_a_list)
        if is_as_many and self._choices.pick([False, True]):
            only.count, only.kind = "1", only.kind.replace("list", "numbers")
            only.said = [Formula(NAME, each.text.partition("_")[0] + "_i") for each in only.said]

    def _line_of_unannounced_rows(self, line: Line, groups: list[Group], told: Told) -> Line | None:
        follows_rows = bool(self._block) and isinstance(self._block[-1], Rows)
        options = ["rows", "again", "line"]
        if follows_rows or not any(each.said for each in groups):
            options = ["again", "rows", "line"]
        choice = self._choices.pick(options)
        if choice == "again":
            return None
        if choice == "line":
            self._block.append(line)
        else:
            count = self._finder.blind_count("the number of some rows")
            self._block.append(Rows(Extent(count), [line], said_at=told.said_at))
        return line

    def _later(self, said_at: int, start: int) -> list[Formula]:
        sentence = self.told[said_at].sentence
        found = sentence.formulas_in(sentence.code[start:])
        measures = self._book.find_all("prose", "measure", sentence.code)
        lengths = {e.text for each in measures for e in sentence.formulas_in(each.found[0])}
        for told in self.told[said_at + 1 :][:_SENTENCES_THAT_MAY_NAME]:
            if any(each.meaning in ("line", "rows") for each in self._anchors(told.sentence)):
                break
            found += told.sentence.formulas_in(told.sentence.code)
        return [each for each in found if lengths.isdisjoint(re.findall(r"\w+", each.text))]

    def _read_kinds(self, told: Told) -> None:
        """Take what the sentence has of the form "1 l r (1 <= l <= r <= n): add one"."""
        last = next(reversed(self._block), None)
        if told.groups or not isinstance(last, Rows):
            return
        for kind in kinds_named_in(told.sentence, self._book):
            if last is self._waiting:
                last.body.append(Kinds({}))
                self._waiting = None
            kinds = last.body[-1]
            new = PictureReader(self._choices, said_at=told.said_at).kinds([kind.line])
            if isinstance(kinds, Kinds) and not new.lines.keys() <= kinds.lines.keys():
                kinds.lines |= new.lines
                (line,) = new.lines.values()
                self._known += line.names
                told.groups.append(Group(kind.start, kind.end, names=line.names))
                told.is_about_lines = True


def _lines_between(first: str, last: str) -> str:
    """Lines 2 to n+1 are n lines."""
    found = re.fullmatch(r"(.*?) ?\+ ?(\d{1,3})", last)
    if found and first == str(int(found[2]) + 1):
        return found[1]
    return f"{last} - ({first}) + 1"
