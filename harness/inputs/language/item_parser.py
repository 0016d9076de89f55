"""The expressions of rules, which unlike counts may name single items and the answer."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from harness.errors import suggestion
from harness.inputs.expressions import Answer, At, Expression, Letter, Number
from harness.inputs.language.parser import Dots, Parser
from harness.inputs.language.pasting import TOTAL_SIGN
from harness.inputs.language.words import Word
from harness.inputs.source_line import SourceLine

_RUNNING = "ijk"
"""The letters that statements use for any place."""
_LAST_PLACES = "nm"
_LONGEST_SUBSCRIPT = 2
"""After an underscore, more letters than in a_ij are a part of the name."""
_PICKS_ITEMS = r"[=!]=|\[|_\d|_\{[^}]*[-+]|\.\.\."


class ItemParser(Parser):
    """`row_letters` are the names of rows' numbers, such as the i of `repeat i = 1..n:`."""

    def __init__(
        self,
        line: SourceLine,
        names: Mapping[str, Expression],
        call: Callable[[str, list[Any]], Expression],
        row_letters: Collection[str],
    ) -> None:
        super().__init__(line, names, call)
        self._row_letters = row_letters
        self._is_in_a_subscript = False
        self._subscripts: set[str] = set(row_letters)
        self._other_letters: list[Word] = []
        self.remarks: list[str] = []

    def require_letters_to_be_places(self) -> None:
        """Call this at the end of the line. A letter that no subscript has is a mistyped name."""
        for word in (each for each in self._other_letters if each.text not in self._subscripts):
            hint = suggestion(word.text, self._names)
            self.fail(f"nothing here is named {word.text!r}; {hint}", word)

    def unused_letter(self) -> Letter:
        taken = {*self._names, *self._row_letters, *self._subscripts}
        spare = (letter + "_" * more for more in range(len(taken) + 1) for letter in "ijkpqr")
        return Letter(next(each for each in spare if each not in taken))

    def _other_operand(self, word: Word) -> Expression:
        if word.text == "...":
            return Dots()
        if word.text != TOTAL_SIGN:
            return super()._other_operand(word)
        places: list[Expression] = []
        if self.next.text == "_":
            self.take()
            self.expect("{")
            with self._subscript():
                places.append(self.expression())
            self.expect("==", "write the places of a total as in \\sum_{i=1}^{n}")
            places.append(self.expression())
            self.expect("}")
            self.expect("^")
            places.append(self._operand())
        elif re.fullmatch(r"_[a-z]", self.next.text):
            places.append(Letter(self.take().text[1]))
        return self._called(TOTAL_SIGN, [self.expression(2), *places], word)

    @contextmanager
    def _subscript(self) -> Iterator[None]:
        before, self._is_in_a_subscript = self._is_in_a_subscript, True
        try:
            yield
        finally:
            self._is_in_a_subscript = before

    def _name(self, word: Word) -> Expression:
        text, names = word.text, self._names
        if text in names:
            return self._with_places(names[text], [])
        if text.endswith("_") and text[:-1] in names and self.takes("{"):
            return self._with_places(names[text[:-1]], self._places_up_to("}", text[:-1]))
        name, _, subscript = text.rpartition("_")
        if name in names and (places := self._short_subscript(subscript, word)):
            return self._with_places(names[name], places)
        if text == "answer":
            return Answer()
        if text in self._row_letters or re.fullmatch(r"[^\W\d_][\d_']*", text):
            if self._is_in_a_subscript:
                return self._letter(text, word)
            if self.next.text != "(" or self.opens_a_condition() or text in _RUNNING:
                self._other_letters.append(word)
                return Letter(text)
        return super()._name(word)

    def _with_places(self, name: Expression, places: list[Expression]) -> Expression:
        while self.takes("["):
            places += self._places_up_to("]", str(name))
        if places:
            return At(name, tuple(places))
        return name

    def _places_up_to(self, closer: str, name: str) -> list[Expression]:
        start = self.next
        with self._subscript():
            places = self.listed()
        self.expect(closer)
        if closer == "]":
            return places
        return [self._as_any_place(each, f"{name}_{{...}}", start) for each in places]

    def _short_subscript(self, subscript: str, word: Word) -> list[Expression]:
        """For one without braces, as in a_1, a_n, a_2n and d_ij. It is empty if there is none."""
        if subscript.isascii() and subscript.isdigit():
            return [Number(int(subscript))]
        if found := re.fullmatch(r"([0-9]+)([^\W\d])", subscript):
            return [Number(int(found[1])) * self._place(found[2], word)]
        parts = [subscript]
        if subscript not in self._names and subscript not in self._row_letters:
            if len(subscript) > _LONGEST_SUBSCRIPT:
                return []
            parts = re.findall(r"[^\W\d][\d']*", subscript)
        return [self._as_any_place(self._place(each, word), word.text, word) for each in parts]

    def _place(self, text: str, word: Word) -> Expression:
        return self._names.get(text) or self._letter(text, word)

    def _letter(self, text: str, word: Word) -> Letter:
        is_usual = text[0] in _RUNNING or text in self._row_letters
        if not is_usual and (text in _LAST_PLACES or text.isupper() or text.upper() in self._names):
            self.fail(f"nothing here is named {text!r}; {suggestion(text, self._names)}", word)
        self._subscripts.add(text)
        return Letter(text)

    def _as_any_place(self, place: Expression, item: str, word: Word) -> Expression:
        """`1 <= a_k <= 9` bounds every item, even if the input has a number k."""
        text = str(place)
        is_declared = text in list(_RUNNING) and text in self._names
        if not is_declared or re.search(_PICKS_ITEMS, self.line.text):
            return place
        name = item.rpartition("_")[0]
        self.remarks.append(
            f"{item} is read as every item of {name}. If that is meant, write {name}; for the "
            f"item at place {text}, write {name}[{text}]"
        )
        return Letter(text + "_")
