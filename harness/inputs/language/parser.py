"""The expressions of input.spec. They are parsed here, and never run as code.

Its errors have to point at a place and say what to type, and it reads what statements print, so a
parser library would cost more in import time than it would save.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from harness.errors import suggestion
from harness.inputs.arithmetic import OPERATIONS
from harness.inputs.expressions import LARGEST, Expression, Number, Operation, Text
from harness.inputs.language.pasting import TOTAL_SIGN
from harness.inputs.language.words import COMPARING, Word, Words
from harness.inputs.source_line import SourceLine
from harness.inputs.token_kinds import MOST_PLACES
from harness.inputs.vocabulary import FUNCTIONS

ARITHMETIC = ("min", "max", "abs", "gcd", "frac", "floor", "ceil")
"""The functions of single numbers."""
KEYWORDS = ("not", "and", "or", "if", "then", "in", "for")
_STRONGER_THAN_NAMES = ("min", "max", "abs", "len", "sum", "count", "index")
"""Before a bracket these are functions, even in a spec that has such a name. For the others, a
name wins, so that `rows(m - 1)` is a product where the layout has `rows`."""
_ARGUMENTS = {"min": (1, 99), "max": (1, 99), "gcd": (1, 99), "count": (1, 2), "frac": (2, 2)}
"""The least and the most of them, for the functions that do not take just one."""
_TOO_LARGE = "this number is too large; the largest allowed is 10^100"
_CLOSERS = {"(": ")", "{": "}", "|": "|"}


@dataclass(frozen=True)
class Dots(Expression):
    """The `...` of `a_1, ..., a_n`. No spec keeps it."""

    def __str__(self) -> str:
        return "..."


class Parser(Words):
    """Reads one line. `call` gives the meaning of a function such as sum, or of bars as "|"."""

    def __init__(
        self,
        line: SourceLine,
        names: Mapping[str, Expression],
        call: Callable[[str, list[Any]], Expression],
    ) -> None:
        super().__init__(line)
        self._names, self._call = names, call
        self.divides_exactly = self._commas_separate = False
        self.missing: Callable[[str], str] = lambda name: ""
        """Says why a name is not known, if there is more to it than its spelling."""

    def is_a_keyword(self, word: Word) -> bool:
        return word.text in KEYWORDS and word.text not in self._names

    def opens_a_condition(self, steps: int = 0) -> bool:
        """Whether the word so far ahead is a bracket around a rule, and not around a number."""
        return False

    def term(self) -> Expression:
        """An expression, or a text in quotes."""
        if self.next.kind == "text":
            return Text(self.take().text[1:-1].encode())
        return self.expression()

    def listed(self) -> list[Expression]:
        """One or more terms with commas between them, as a function takes."""
        with self.reading(commas_separate=True):
            found = [self.term()]
            while self.takes(","):
                found.append(self.term())
        return found

    @contextmanager
    def reading(self, commas_separate: bool = False, exactly: bool = False) -> Iterator[None]:
        before = self._commas_separate, self.divides_exactly
        self._commas_separate |= commas_separate
        self.divides_exactly |= exactly
        try:
            yield
        finally:
            self._commas_separate, self.divides_exactly = before

    def expression(self, binding: int = 1) -> Expression:
        with self.nested():
            start = self.next
            if sign := self.takes("-", "+"):
                unsigned = self.expression(OPERATIONS["^"][1])
                left = self._combined(sign, [Number(0), unsigned], start)
            else:
                left = self._operand()
            while True:
                word, is_implied = self.next, self._is_a_factor_next(start)
                symbol = word.text
                if is_implied:
                    symbol = "*"
                if (tightness := OPERATIONS.get(symbol, (None, 0))[1]) < binding:
                    return left
                if not is_implied:
                    self.take()
                if symbol != "^":  # Only powers group from the right.
                    tightness += 1
                if symbol == "/" and self.divides_exactly:
                    symbol = "frac"
                left = self._combined(symbol, [left, self.expression(tightness)], word)

    def _is_a_factor_next(self, start: Word) -> bool:
        """Statements write 2n and n(n - 1) with no sign between the factors."""
        if self.next.text == "(":
            return not self.opens_a_condition()
        is_a_name = self.next.kind == "name" and not self.is_a_keyword(self.next)
        return is_a_name and start.kind == "number"

    def _combined(self, symbol: str, operands: list[Expression], word: Word) -> Expression:
        operation = Operation(symbol, tuple(operands))
        if any(True for _ in operation.names()):
            return operation
        try:
            amount = operation.value({})
        except OverflowError:
            self.fail(_TOO_LARGE, word)
        except (ArithmeticError, ValueError, TypeError):
            self.fail("this has no value: it divides by 0, or needs a whole number", word)
        if symbol == "/" and not amount and operands[0] != Number(0):
            self.fail("`/` rounds down, so this is 0; write a half as 0.5", word)
        last = operands[-1]
        if symbol in ("+", "-") and operands[0] == Number(0) and isinstance(last, Number):
            return self._number(amount, word, last.decimals)
        if symbol == "frac":
            return self._number(amount, word)
        return self._number(amount, word, _decimals_of(amount))

    def _number(self, amount: Any, word: Word, decimals: int = 0) -> Number:
        if abs(amount) > LARGEST or Fraction(amount).denominator > LARGEST:
            self.fail(_TOO_LARGE, word)
        if amount == int(amount):
            amount = int(amount)
        return Number(amount, decimals)

    def _written_number(self, word: Word) -> Number:
        if re.match(r"0\d", word.text):
            self.fail("a number has no leading zero; write 200000 or 2*10^5", word)
        follows_a_sign, text = self.ahead(-2).text in COMPARING, word.text
        while re.fullmatch(r"\d{1,3}", word.text) and self._are_thousands_next(follows_a_sign):
            self.take()
            text += self.take().text
        if re.search(r"[eE][-+]?\d{4}", text):
            self.fail(_TOO_LARGE, word)  # Even working it out would take long.
        if plain := re.fullmatch(r"\d+\.(\d+)", text):
            return self._number(Fraction(text), word, len(plain[1]))
        return self._number(Fraction(text), word, _decimals_of(Fraction(text)))

    def _are_thousands_next(self, follows_a_sign: bool) -> bool:
        """They are in `1,000`, and are not in `min(5,100)` or in `n <= 5,100 <= m`."""
        last, comma, group = (self.ahead(steps) for steps in (-1, 0, 1))
        is_tight = comma.text == "," and last.end == comma.start == group.start - 1
        if not (is_tight and re.fullmatch(r"\d{3}(\.\d+)?", group.text)):
            return False
        starts_a_rule = follows_a_sign and self.ahead(2).text in COMPARING
        return group.text[0] == "0" or not (self._commas_separate or starts_a_rule)

    def _operand(self) -> Expression:
        word = self.take()
        if word.kind == "number":
            return self._written_number(word)
        if word.text in _CLOSERS:
            inner = self.expression()
            self.expect(_CLOSERS[word.text])
            if word.text == "|":
                return self._called("|", [inner], word)
            return inner
        if word.kind != "name":
            return self._other_operand(word)
        is_function = word.text not in self._names or word.text in _STRONGER_THAN_NAMES
        if is_function and word.text == "frac" and self.next.text == "{":
            with self.reading(exactly=True):
                return self._called("frac", [self._operand(), self._operand()], word)
        is_known = word.text in (*FUNCTIONS, *ARITHMETIC)
        if is_function and is_known and self.next.text in ("(", "{"):
            closer = _CLOSERS[self.take().text]
            with self.reading(exactly=word.text in ("frac", "floor", "ceil")):
                arguments = self.listed()
            self.expect(closer)
            return self._called(word.text, arguments, word)
        return self._name(word)

    def _other_operand(self, word: Word) -> Expression:
        self.fail("expected a number or a name here", word)

    def _called(self, name: str, arguments: list[Any], word: Word) -> Expression:
        least, most = _ARGUMENTS.get(name, (1, 1))
        if name != TOTAL_SIGN and not least <= len(arguments) <= most:
            self.fail(f"{name} cannot take so many values, or so few", word)
        numbers = arguments
        if name == "count":
            numbers = arguments[:1]
        if any(isinstance(each, Text) for each in numbers):
            self.fail(f"{name} takes no text here", word)
        try:
            found = self._call(name, arguments)
        except ValueError as error:
            self.fail(str(error) or "these names lie in lists that do not go together", word)
        if type(found) is Operation and name in (*ARITHMETIC, "|"):
            return self._combined(found.symbol, list(found.operands), word)
        return found

    def _name(self, word: Word) -> Expression:
        if word.text in self._names:
            return self._names[word.text]
        has_none_twice = len(set(word.text)) == len(word.text)  # The nn of a slip is no square.
        if has_none_twice and all(each in self._names for each in word.text):
            return self._product([self._names[each] for each in word.text])
        if self.next.text == "(" and not self.opens_a_condition():
            hint = suggestion(word.text, (*FUNCTIONS, *ARITHMETIC))
            self.fail(f"there is no function {word.text}; {hint}", word)
        why = self.missing(word.text) or suggestion(word.text, self._names)
        return self.fail(f"nothing here is named {word.text!r}; {why}", word)

    def _product(self, factors: list[Expression]) -> Expression:
        """Statements write NM for N times M. In `NM^2`, the power belongs to M."""
        if self.next.text == "^":
            word = self.take()
            factors[-1] = self._combined("^", [factors[-1], self.expression(3)], word)
        product: Expression = reduce(mul, factors)
        return product


def _decimals_of(amount: Any) -> int:
    """How many decimal places it takes to write it."""
    places = range(MOST_PLACES + 1)
    return next((each for each in places if amount * 10**each % 1 == 0), 0)
