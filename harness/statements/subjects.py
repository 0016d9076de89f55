"""What a sentence is about: some names, their letters, their lengths or their sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from harness.statements import formulas
from harness.statements.claims import Context
from harness.statements.formulas import DOTS, NAMED, Formula
from harness.statements.names import Setting, Use
from harness.statements.outline import Name, NotUnderstood
from harness.statements.phrasebook import Phrase
from harness.statements.sentences import Sentence


class Term(NamedTuple):
    text: str
    """In the spec's names."""
    name: Name | None = None
    """The name that it is about, if it is about one."""
    part: Literal["items", "letters", "one letter", "length", "sum", "row", "other"] = "items"
    """A "row" is several columns together, such as the x and y of a point."""
    is_all_cells: bool = False
    """Whether it is about all the items of a matrix, and not about each of its rows."""


def items_of(names: Sequence[Name]) -> list[Term]:
    return [Term(each.in_spec, each) for each in names]


def length_of(term: Term) -> Term:
    if not term.name or term.part not in ("items", "length"):
        raise NotUnderstood
    if term.part == "length":
        return term
    if term.name.extent and not term.name.is_text:
        return Term(f"count({term.text})", term.name, "length")
    term.name.is_text = True
    return Term(f"len({term.text})", term.name, "length")


class SubjectReader:
    def __init__(self, context: Context, sentence: Sentence, setting: Setting) -> None:
        self._context, self._names = context, context.names
        self._sentence, self.setting = sentence, setting

    def terms(self, phrase: Phrase) -> list[Term]:
        """For a phrase under [subjects]."""
        meaning, terms = phrase.meaning, self.named(phrase)
        if meaning == "named":
            return terms
        if meaning in ("answer", "graph"):
            return [Term(meaning, part="other")]
        if meaning == "rows":
            return [self.row()]
        if meaning == "cases":
            return [self._cases()]
        if meaning == "sum":
            return [Term(f"sum({each.text})", each.name, "sum") for each in terms]
        if meaning in ("they", "numbers"):
            return items_of(self._latest(only_numbers=meaning == "numbers"))
        strings = terms or items_of(self._strings(are_all=meaning != "string"))
        for each in strings:
            if not each.name or each.part not in ("items", "letters"):
                raise NotUnderstood
            each.name.is_text |= not each.name.extent
        return self._of_strings(meaning, strings)

    def named(self, phrase: Phrase) -> list[Term]:
        said = self._sentence.formulas_in(phrase.slot("said"))
        return [term for formula in said for term in self._terms_of(formula)]

    def _of_strings(self, meaning: str, strings: list[Term]) -> list[Term]:
        if meaning == "length":
            return list(map(length_of, strings))
        if meaning == "letters":
            return [each._replace(part="letters") for each in strings]
        if meaning == "total_length":
            return [self._total_length(strings)]
        if meaning == "first_letter":
            return [Term(f"{_every(e)}[1]", e.name, "one letter") for e in strings]
        if meaning == "last_letter":
            return [Term(f"{_every(e)}[len({_every(e)})]", e.name, "one letter") for e in strings]
        return strings

    def _total_length(self, strings: list[Term]) -> Term:
        lengths = []
        for each in strings:
            lengths.append(f"len({each.text})")
            if each.name and each.name.depth:
                lengths[-1] = f"sum({lengths[-1]})"
        total = " + ".join(lengths)
        name = strings[0].name
        if name and name.is_in_a_case and not name.depth:
            return Term(f"sum({total})", name, "sum")
        return Term(total, name, "sum")

    def _terms_of(self, formula: Formula) -> list[Term]:
        if formula.kind == formulas.TUPLE:
            parts = [self._uses(each) for each in formula.text.split(", ")]
            columns = [uses[0].name for uses in parts if len(uses) == 1 and uses[0].name.depth]
            if len(set(columns)) == len(parts):
                return [Term(", ".join(each.in_spec for each in columns), columns[0], "row")]
            if len(set(columns)) != 1:
                raise NotUnderstood
            return items_of(columns[:1])
        if formula.kind == formulas.LIST:
            return self._whole_list(formula.text)
        uses = self._names.uses(formula.text, self.setting)
        if uses and all(self._names.is_a_place(each) for use in uses for each in use.subscripts):
            return [_term_of(use) for use in uses]
        texts = self._names.translated(formula.text, self.setting)
        uses = self._names.mentioned(formula.text, self.setting)
        if formula.kind == formulas.NAME and uses and uses[0].is_a_letter:
            return [Term(each, uses[0].name, "one letter") for each in texts]
        name = max((use.name for use in uses), key=lambda each: each.depth, default=None)
        return [Term(each, name, "other") for each in texts]

    def _uses(self, text: str) -> list[Use]:
        if not (uses := self._names.uses(text, self.setting)):
            raise NotUnderstood
        return uses

    def _whole_list(self, text: str) -> list[Term]:
        """`a_1, ..., a_n` stands for `a`, unless it has only some of its items."""
        last = formulas.split_outside_brackets(text, ",")[-1]
        if last[0] == "(":
            return self._terms_of(Formula(formulas.TUPLE, ", ".join(_each_item(last[1:-1]))))
        found = NAMED.fullmatch(last)
        if not found or DOTS not in text:
            raise NotUnderstood
        uses = self._uses(f"{found[1]}_i")
        ends = {end.replace(" ", "") for use in uses for end in _last_places(use.name)}
        if len(uses) == 1 and not ends & set(formulas.subscripts_of(found)):
            raise NotUnderstood
        return [Term(use.name.in_spec, use.name) for use in uses]

    def _before(self) -> list[Name]:
        return [each for each in self._names.all if each.said_at <= self.setting.said_at]

    def _latest(self, only_numbers: bool) -> list[Name]:
        names = [each for each in self._before() if not (only_numbers and each.is_text)]
        last = max((each.said_at for each in names), default=0)
        latest = [each for each in names if each.said_at == last]
        # Of "n, and then n numbers", the numbers are meant.
        latest = [each for each in latest if each.extent] or latest
        if not latest or len({(each.around, bool(each.extent)) for each in latest}) > 1:
            raise NotUnderstood
        return latest

    def _strings(self, are_all: bool) -> list[Name]:
        strings = [each for each in self._before() if each.is_text]
        if not strings:
            raise NotUnderstood
        # Right after a line with strings, a sentence is about that line alone.
        latest = [each for each in strings if each.said_at == strings[-1].said_at]
        is_about_all = self._context.book.search("prose", "all_of_them", self._sentence.code)
        if are_all and is_about_all:
            return strings
        return latest

    def _cases(self) -> Term:
        columns = [name for rows in self._names.rows if rows.are_cases for name in rows.columns]
        if not columns:
            raise NotUnderstood
        return Term(", ".join(each.in_spec for each in columns), columns[0], "row")

    def row(self) -> Term:
        """The points or pairs: rows that hold nothing else."""
        tables = [each.columns for each in self._names.rows if each.columns and not each.are_cases]
        tables = [each for each in tables if each[0].said_at <= self.setting.said_at]
        if not tables:
            raise NotUnderstood
        columns = tables[-1]
        if len(tables) > 1 and columns[0].said_at == tables[0][0].said_at:
            raise NotUnderstood  # Nothing tells which of them are meant.
        coordinates = [each for each in columns if each.base.lower() in ("x", "y", "z")]
        if len(columns) != 2:
            columns = coordinates
        if len(columns) < 2 or len({each.base for each in columns}) < len(columns):
            raise NotUnderstood
        return Term(", ".join(each.in_spec for each in columns), columns[0], "row")


def _term_of(use: Use) -> Term:
    if use.is_a_letter:
        return Term(use.name.in_spec, use.name, "letters")
    return Term(use.name.in_spec, use.name, is_all_cells=len(use.subscripts) > 1)


def _each_item(names: str) -> list[str]:
    return [f"{each.partition('_')[0]}_i" for each in formulas.split_outside_brackets(names, ",")]


def _every(term: Term) -> str:
    """Each string, in a form that takes a further subscript."""
    if term.name and term.name.depth:
        return f"{term.text}[i]"
    return term.text


def _last_places(name: Name) -> list[str]:
    ends = [each.extent.last for each in name.around]
    if name.extent:
        ends.append(name.extent.last)
    return [*ends, name.length, f"{name.length}-1"]
