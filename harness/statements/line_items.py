"""Finds the items of one line in prose: "two integers n and k", "a string s of n letters"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.statements import formulas
from harness.statements.choices import Choices
from harness.statements.format_block import list_in
from harness.statements.formulas import NAMED, Formula, subscripts_of
from harness.statements.names import WORDS_OF_FORMULAS, marks_in
from harness.statements.outline import PLACE_LETTERS, Extent, Name, NotUnderstood
from harness.statements.phrasebook import Phrase, Phrasebook
from harness.statements.sentences import LONGEST_FORMULA, Sentence

GAP = "~"
"""In place of a bracket, it keeps a phrase from reaching across that."""
_MOST_SINGLE_NAMES = 8
"""More unnamed numbers than this on a line are a list."""


@dataclass
class Group:
    """Items that one phrase brings in."""

    start: int
    end: int
    kind: str = "numbers"
    """A meaning under [items]."""
    count: str = ""
    described: str = ""
    """Its adjectives and its noun, which may say more about the items."""
    said: list[Formula] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)

    @property
    def missing(self) -> int:
        """How many more names its count leads one to expect."""
        if self.kind == "letters" or not self.count.isdigit():
            return 0
        if any(each.kind == formulas.LIST for each in self.said):
            return 0
        return int(self.count) - sum(len(_spellings(each)) for each in self.said)


class ItemFinder:
    def __init__(self, book: Phrasebook, choices: Choices, known: list[Name]) -> None:
        """`known` has the names so far, and gets the new ones."""
        self._book, self._choices, self._known = book, choices, known

    def groups(self, sentence: Sentence, start: int, end: int) -> list[Group]:
        """Those that a stretch of the sentence brings in, as yet without their `names`."""
        code = blank_brackets(sentence.code[:end], GAP)
        if description := self._book.search("prose", "description", code[start:]):
            main_end = start + description.found.start()
        else:
            main_end = end
        groups: list[Group] = []
        at = start
        while at < end:
            group = self._group_at(sentence, code, at)
            if group and self._belongs(sentence, code, group, groups, at < main_end):
                self._add(groups, group, code)
            if group:
                at = group.end
            else:
                at += 1
        return groups

    def _group_at(self, sentence: Sentence, code: str, at: int) -> Group | None:
        phrase = self._book.match("items", code, at)
        if not phrase:
            return None
        group = Group(at, phrase.end, phrase.meaning)
        if phrase.meaning == "number":
            group.kind, group.count = "numbers", "1"
        if phrase.slot("count"):
            group.count = sentence.value(phrase.slot("count"), self._book)
        group.said = sentence.formulas_in(phrase.slot("names") or phrase.slot("name"))
        is_a_measure = any(
            e.end == phrase.end for e in self._book.find_all("prose", "measure", code)
        )
        if phrase.meaning == "names" and (is_a_measure or all(map(self._is_a_place, group.said))):
            return None
        group.described = _without_slots(phrase)
        return group

    def _is_a_place(self, formula: Formula) -> bool:
        return formula.text in ("i", "j")

    def _belongs(
        self, sentence: Sentence, code: str, group: Group, groups: list[Group], is_main: bool
    ) -> bool:
        are_new = bool(group.said) and all(map(self._is_new, group.said))
        is_bounded = _is_bounded(sentence, group)
        if not groups:
            if group.kind == "names":
                has_a_list = any(each.kind == formulas.LIST for each in group.said)
                return is_bounded or (is_main and (are_new or has_a_list))
            return is_main or bool(group.count) or (are_new and group.kind == "strings")
        last = groups[-1]
        is_told = any(_is_among(each, groups) for each in group.said)
        lacks_names = last.missing > 0 or (not last.said and last.kind != "letters")
        if lacks_names and group.kind == "names" and not is_told and (are_new or is_bounded):
            return True
        between = " ".join(code[last.end : group.start].replace(GAP, "").split())
        if self._book.means("prose", "and_then", between) and not is_told:
            is_unnamed = group.kind in ("numbers", "strings") and not group.said
            # "..., the number to be found" explains an item, and "... and a string" adds one.
            is_unnamed &= not self._book.search("prose", "definite", group.described)
            return are_new or is_bounded or (is_unnamed and is_main and ":" not in between)
        if _refines(group, last):
            return True
        return are_new and is_bounded and last.count in ("", "1") and not is_told

    def _add(self, groups: list[Group], group: Group, code: str) -> None:
        last = next(reversed(groups), None)
        if last and _refines(group, last):
            group.said = group.said or last.said
            group.count = group.count or last.count
            if group.kind == "names":
                group.kind = last.kind
            groups[-1] = group
        elif last and group.kind == "names" and (last.missing > 0 or not last.said):
            # It goes on with the names of the phrase before: "two integers n (...) and m".
            group.kind, group.count = last.kind, last.count
            if last.missing > 0 and last.said:
                group.count, last.count = str(last.missing), ""
                group.described = last.described
                groups.append(group)
            else:
                group.described = last.described
                if not code[last.end : group.start].strip(" ,:"):
                    group.start = last.start
                    groups[-1] = group
                else:
                    last.said = group.said
        else:
            groups.append(group)

    def _is_new(self, formula: Formula) -> bool:
        return not any(self._is_known(each) for each in _spellings(formula))

    def _is_known(self, text: str) -> bool:
        if not (found := NAMED.fullmatch(text)):
            return False
        subscripts = subscripts_of(found)
        for name in self._known:
            if name.base == found[1] and name.mark and name.mark in marks_in(subscripts):
                return True
            has_items = bool(name.extent or name.around or name.is_text)
            if name.base == found[1] and not name.mark and (has_items or not subscripts):
                return True
        return False

    def name_the_items(
        self, group: Group, later: Sequence[Formula], is_in_rows: bool, said_at: int
    ) -> None:
        """`later` has the formulas after it, where its names may be that it does not give."""
        is_a_list = bool(group.count) and not group.count.isdigit()
        if group.count not in ("", "1") and group.missing > 0 and len(group.said) <= 1:
            is_a_list = int(group.count) > _MOST_SINGLE_NAMES or self._is_an_item(group, later)
        said = list(group.said)
        if is_a_list or group.kind == "letters":
            said = said[:1] or self._adopted(later, 1, group)
        elif group.missing > 0 or not said:
            said += self._adopted(later, max(1, group.missing), group)
        for formula in said:
            group.names += self._names_of(formula, group, is_a_list, is_in_rows)
        for name in group.names:
            name.said_at = said_at
            name.is_text |= group.kind == "strings"
            if group.kind == "letters" and not self._choices.pick([False, True], "spaced letters"):
                name.is_text = True
                name.length = group.count or (name.extent or Extent("")).last
                name.extent = None
            elif group.kind == "letters":
                name.is_text, name.length = True, "1"
            self._known.append(name)

    def _is_an_item(self, group: Group, later: Sequence[Formula]) -> bool:
        """Whether "3 integers" are the items of a list, as `a_i` would say."""
        said = group.said or self._adopted(later, int(group.count), group)
        texts = [each.text for each in said if each.text]
        return len(texts) <= 1

    def _adopted(self, later: Sequence[Formula], wanted: int, group: Group) -> list[Formula]:
        if wanted > LONGEST_FORMULA:
            raise NotUnderstood  # No line of a spec has room for so many names.
        found: dict[str, str] = {}
        own = {each.text.partition("_")[0] for each in group.said}
        for formula in later:
            if formula.kind == formulas.LITERAL:
                continue
            for name in NAMED.finditer(re.sub(r'"[^"]*"', "", " ".join(_spellings(formula)))):
                is_a_word = name[0] in WORDS_OF_FORMULAS or name[0] in ("i", "j")
                if not is_a_word and not self._is_known(name[0]) and name[1] not in own:
                    found.setdefault(name[1] + _mark_of(name, True), name[0])
        texts = [*found.values(), *[""] * wanted][:wanted]
        return [Formula(formulas.NAME, each) for each in texts]

    def _names_of(
        self, formula: Formula, group: Group, is_a_list: bool, is_in_rows: bool
    ) -> list[Name]:
        if formula.kind == formulas.LIST:
            return self._lists(formula, group, is_in_rows)
        names: list[Name] = []
        for text in _spellings(formula):
            name = Name("")
            if found := NAMED.fullmatch(text):
                name = Name(found[1], _mark_of(found, is_in_rows or is_a_list))
            if is_a_list:
                name.extent, name.mark = Extent(group.count), ""
                name.is_joined = bool(names)
            elif group.kind == "list":
                name.extent = Extent(self.blind_count("the length of a list"))
            names.append(name)
        return names

    def _lists(self, formula: Formula, group: Group, is_in_rows: bool) -> list[Name]:
        try:
            atoms = list_in(formula.text)
        except NotUnderstood:
            if not group.count:
                raise
            return [Name(formula.text.partition("_")[0], extent=Extent(group.count))]
        names = []
        for atom in atoms:
            if not atom.run:
                raise NotUnderstood
            extent = atom.run
            is_told = group.count and group.count.replace(" ", "") != extent.last
            if is_told and extent.first == "1":
                # The count and the last subscript disagree, so one of them is mistyped.
                extent = self._choices.pick([Extent(group.count), extent])
            mark = "".join(each for each in atom.subscripts if each not in PLACE_LETTERS)
            names.append(Name(atom.base, re.sub(r"\W", "", mark), extent, is_joined=atom.is_joined))
        return names

    def blind_count(self, question: str) -> str:
        """One of the single numbers so far, where the statement does not say which one counts."""
        single = [e for e in self._known if e.base and not e.extent and not e.is_text]
        texts = [f"{each.base}_{each.mark}".rstrip("_") for each in single]
        return self._choices.pick_blindly(list(dict.fromkeys(reversed(texts))), question)


def blank_brackets(code: str, blank: str = " ") -> str:
    """The same text, with spaces in place of each bracket and what it holds."""
    kept, depth = [], 0
    for sign in code:
        depth += sign == "("
        kept.append(blank if depth else sign)
        depth = max(0, depth - (sign == ")"))
    return "".join(kept)


def _refines(group: Group, last: Group) -> bool:
    """Whether it says again, and better, what the group before it has named: "a: n numbers a_i"."""
    if last.kind in ("list", "names") and not last.count and not last.said:
        return group.kind != "names" or not last.said
    bases = [{e.text.partition("_")[0] for e in each.said} for each in (group, last)]
    has_a_list = any(each.kind == formulas.LIST for each in group.said)
    had_a_list = any(each.kind == formulas.LIST for each in last.said)
    if last.kind in ("list", "names") and not last.count and not had_a_list and len(bases[1]) == 1:
        is_counted = group.kind == "numbers" and not group.count.isdigit() and bool(group.count)
        return (is_counted and bases[0] <= bases[1]) or (has_a_list and bases[0] == bases[1])
    return False


def _is_among(formula: Formula, groups: Sequence[Group]) -> bool:
    told = {text for group in groups for each in group.said for text in _spellings(each)}
    is_an_item = formula.text.partition("_")[0] + "_i" in told and formula.kind != formulas.LIST
    return (is_an_item and "_" in formula.text) or not told.isdisjoint(_spellings(formula))


def _is_bounded(sentence: Sentence, group: Group) -> bool:
    """Whether a bracket with a rule on one of its names comes right after it."""
    bracket = re.match(r" (?:, )?\( (R\d+)", sentence.code[group.end :])
    if not bracket:
        return False
    in_the_rule = {each[1] for each in NAMED.finditer(sentence.formula(bracket[1]).text)}
    return any(each.text.partition("_")[0] in in_the_rule for each in group.said)


def _spellings(formula: Formula) -> list[str]:
    if formula.kind == formulas.TUPLE:
        return formula.text.split(", ")
    if formula.kind == formulas.LIST:
        return [formula.text.partition("_")[0] + "_i"]
    return [formula.text]


def _mark_of(name: re.Match[str], has_places: bool) -> str:
    whole, without_the_row = marks_in(subscripts_of(name))
    if set(whole) <= set(PLACE_LETTERS):
        return ""
    if has_places:
        return without_the_row
    return whole


def _without_slots(phrase: Phrase) -> str:
    text, start = phrase.found[0], phrase.found.start()
    for slot in ("count", "names", "name"):
        if phrase.slot(slot):
            begin, end = (each - start for each in phrase.found.span(slot))
            text = text[:begin] + " " * (end - begin) + text[end:]
    return " ".join(text.split())
