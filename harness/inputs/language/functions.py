"""What the functions in a rule stand for, such as `sum`, `len` and `count`."""

from dataclasses import dataclass

from harness.inputs.builder import SpecBuilder
from harness.inputs.conditions.lowering import without_subscripts
from harness.inputs.conditions.subscripts import items_in, letters_in
from harness.inputs.expressions import (
    At,
    Cells,
    Chars,
    Expression,
    Index,
    Sum,
    Summary,
    Width,
    combined,
    parts_of,
)
from harness.inputs.language.parser import ARITHMETIC, Dots
from harness.inputs.language.pasting import TOTAL_SIGN
from harness.inputs.layout import Field, last_place
from harness.inputs.linear import gap
from harness.inputs.rules.checked import require_matrix
from harness.inputs.statements import call
from harness.inputs.token_kinds import STRING


@dataclass(frozen=True)
class Functions:
    spec: SpecBuilder

    def __call__(self, name: str, arguments: list[Expression]) -> Expression:
        """Bars are the function "|". Raises ValueError for arguments that do not suit."""
        first = arguments[0]
        if any(Dots() in parts_of(each) for each in arguments):
            raise ValueError(f"{name} takes a list by its name, with no dots")
        if name in ("len", "chars") and not self._is_a_string(first):
            advice = f'say what {first} holds: letters({first}, "a-z")'
            raise ValueError(f"{name} is for strings; {advice}")
        if name == "len" or (name == "|" and self._is_a_string(first)):
            return Width(first)
        if name == "count" and len(arguments) > 1:
            return self._count_of(first, arguments[1])
        if name in ("min", "max", "gcd") and len(arguments) == 1:
            return Summary(name, self._name_in_a_list(name, self._for_all(first)))
        if name in (*ARITHMETIC, "|"):
            return combined(name.replace("|", "abs"), *arguments)
        if name in ("sum", TOTAL_SIGN):
            return self._total(*arguments)
        return self._of_a_name(name, self._for_all(first))

    def _is_a_string(self, term: Expression) -> bool:
        if isinstance(term, At):
            return self._is_a_string(term.of) and len(term.places) <= self.spec.places.depth(
                term.of
            )
        return self.spec.token_kind(term) is STRING

    def _for_all(self, term: Expression) -> Expression:
        if not (plain := without_subscripts(call("", term), self.spec.places)):
            raise ValueError(f"this takes all the items of a list, and {term} is only some")
        return plain.arguments[0]

    def _name_in_a_list(self, function: str, term: Expression) -> Expression:
        if not isinstance(term, Field) or self.spec.places.holder(term) is None:
            raise ValueError(f"{function} needs a name that is in a list or a repeat")
        return term

    def _count_of(self, term: Expression, counted: Expression) -> Summary:
        if isinstance(term, Chars):
            raise ValueError(f"the letters of each string are counted by count({term.of}_i, ...)")
        if isinstance(term, Cells):
            if not self._is_a_string(term.of):
                raise ValueError(f"write it as times({term}, {counted}, ...)")
            term = term.of
        if not self._is_a_string(term):
            term = self._name_in_a_list("count", self._for_all(term))
        return Summary("count", term, counted)

    def _of_a_name(self, name: str, term: Expression) -> Expression:
        spec = self.spec
        if name == "chars":
            return Chars(term)
        if name == "cells":
            return Cells(require_matrix(term, spec))
        term = self._name_in_a_list(name, term)
        if name == "count":
            return spec.count(term)
        if name == "index":
            return Index(term)
        if not (repeat := spec.places.repeat_around(term)):
            raise ValueError("rows needs a name that is in a repeat")
        return spec.places.size(repeat)

    def _total(self, written: Expression, *places: Expression) -> Sum:
        """`places` may have the letter that runs, and then its first and its last value."""
        term = self._for_all(written)
        if letters_in(term) or any(isinstance(each, Summary) for each in parts_of(term)):
            raise ValueError(f"a total cannot be taken of {written}")
        if not (holder := self.spec.places.holder(term)):
            raise ValueError("sum needs a name that is in a list or a repeat")
        if any(self.spec.token_kind(each) is STRING for each in term.names()):
            raise ValueError(f"{term} holds a string; the total of the lengths is sum(len(s))")
        items = items_in(written)
        runs_innermost = not (places and items) or any(e.places[-1] == places[0] for e in items)
        ends = zip(places[1:], (holder.first, last_place(holder)), strict=False)
        if not runs_innermost or any(gap(*each) != 0 for each in ends):
            raise ValueError(
                f"a total is over all the places of the innermost list, which run from "
                f"{holder.first} to {last_place(holder)}"
            )
        return Sum(term)
