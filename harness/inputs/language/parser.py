"""The words and expressions of input.spec. They are parsed here, and never run as code.

The grammar is a page long and its errors have to point at a place and say what to type, so a
parser library would cost more in import time than it would save.
"""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from harness.errors import suggestion
from harness.inputs.expressions import LARGEST, OPERATIONS, Expression, Number, Operation, Text
from harness.inputs.source_line import SourceLine
from harness.inputs.vocabulary import FUNCTIONS

_DEEPEST = 20
"""Of brackets and operations. No formula of a statement comes near it, and Python's stack holds."""
_LONGEST_SUBSCRIPT = 2
"""After an underscore, more letters than in a_ij are a part of the name."""
_WORD = re.compile(
    r"""\s*(?:(?P<text>"[^"]*")|(?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[^\W\d]\w*?_\{[^}]*\}|[^\W\d]\w*)|(?P<sign>[<>=!]=|\S))""",
    re.VERBOSE,
)
_STRONGER_THAN_NAMES = ("min", "max", "abs", "len", "sum", "count", "index")
"""Before a bracket these are functions, even in a spec that has such a name. For the others, a
name wins, so that `rows(m - 1)` is a product where the layout has `rows`."""
_TOO_LARGE = "this number is too large; the largest allowed is 10^100"
_CLOSERS = {"(": ")", "{": "}", "|": "|"}


class Word(NamedTuple):
    kind: str
    text: str
    start: int


class Item(NamedTuple):
    """A name with a subscript, such as d_{i,j}."""

    name: Expression
    indices: tuple[str, ...]
    word: Word


class Term(NamedTuple):
    """One of the expressions between two signs, with what its `Expression` no longer shows."""

    value: Expression
    text: str
    items: list[Item]
    """Without those inside a total, which are not compared one by one."""
    roundings: list[Word]
    """Each `/` that may round."""


class Parser:
    """Reads one line. `call` gives the meaning of a function such as sum, or of bars as "|"."""

    def __init__(
        self,
        line: SourceLine,
        names: Mapping[str, Expression],
        call: Callable[[str, list[Any]], Expression],
    ) -> None:
        self.line, self._names, self._call = line, names, call
        self._words = [
            Word(kind := each.lastgroup or "", each[kind], each.start(kind))
            for each in _WORD.finditer(line.text)
        ]
        self._at = self._depth = 0
        self.items: list[Item] = []
        self._compared: list[Item] = []
        self._roundings: list[Word] = []
        self.missing: Callable[[str], str] = lambda name: ""
        """Says why a name is not known, if there is more to it than its spelling."""

    @property
    def next(self) -> Word:
        if self._at < len(self._words):
            return self._words[self._at]
        return Word("end", "", len(self.line.text))

    def take(self) -> Word:
        word, self._at = self.next, self._at + 1
        return word

    def takes(self, *texts: str) -> str:
        """Take the next word if it is one of these."""
        if self.next.text in texts:
            return self.take().text
        return ""

    def expect(self, text: str, advice: str = "") -> None:
        if self.next.text != text:
            self.fail(advice or f"expected {text!r} here")
        self.take()

    def expect_the_end(self, advice: str = "expected the end of the line here") -> None:
        self.expect("", advice)

    def fail(self, message: str, word: Word | None = None) -> NoReturn:
        word = word or self.next
        raise self.line.error(message, word.start, max(1, len(word.text)))

    def expressions(self) -> list[Expression]:
        """One or more, with commas between them. Each may also be a text in quotes."""
        return [each.value for each in self.terms()]

    def terms(self) -> list[Term]:
        found: list[Term] = []
        while not found or self.takes(","):
            start, items, roundings = self.next.start, len(self._compared), len(self._roundings)
            value: Expression
            if self.next.kind == "text":
                value = Text(self.take().text[1:-1].encode())
            else:
                value = self.expression()
            text = self.line.text[start : self.next.start].strip()
            found.append(Term(value, text, self._compared[items:], self._roundings[roundings:]))
        return found

    def expression(self, binding: int = 1) -> Expression:
        self._depth += 1
        if self._depth > _DEEPEST:
            self.fail("this is nested too deeply")
        start = self.next
        if sign := self.takes("-", "+"):
            left = self._combined(sign, [Number(0), self.expression(OPERATIONS["^"][1])], start)
        else:
            left = self._operand()
        while True:
            word = self.next
            # Statements write 2n and n(n - 1) with no sign between the factors.
            is_implied = word.text == "(" or (word.kind == "name" and start.kind == "number")
            symbol = word.text
            if is_implied:
                symbol = "*"
            if (tightness := OPERATIONS.get(symbol, (None, 0))[1]) < binding:
                break
            if not is_implied:
                self.take()
            if symbol != "^":  # Only powers group from the right.
                tightness += 1
            right = self.expression(tightness)
            left = self._combined(symbol, [left, right], word)
        self._depth -= 1
        return left

    def _combined(self, symbol: str, operands: list[Expression], word: Word) -> Expression:
        operation = Operation(symbol, tuple(operands))
        if any(True for _ in operation.names()):
            if symbol == "/":
                self._roundings.append(word)
            return operation
        try:
            number = self._number(operation.value({}), word)
            if symbol == "/" and operands[0].value({}) % operands[1].value({}):
                self._roundings.append(word)
                if not number.amount:
                    self.fail("`/` rounds down, so this is 0; write a half as 0.5", word)
            return number
        except OverflowError:
            self.fail(_TOO_LARGE, word)
        except (ArithmeticError, ValueError):
            self.fail("this has no value: it divides by 0, or its exponent is not whole", word)

    def _number(self, amount: Any, word: Word) -> Number:
        if abs(amount) > LARGEST or Fraction(amount).denominator > LARGEST:
            self.fail(_TOO_LARGE, word)
        if amount == int(amount):
            return Number(int(amount))
        return Number(amount)

    def _operand(self) -> Expression:
        word = self.take()
        if word.kind == "number":
            if re.match(r"0\d", word.text):
                self.fail("a number has no comma or leading zero; write 200000 or 2*10^5", word)
            if re.search(r"[eE][-+]?\d{4}", word.text):
                self.fail(_TOO_LARGE, word)  # Even working it out would take long.
            return self._number(Fraction(word.text), word)
        if word.text in _CLOSERS:
            inner = self.expression()
            self.expect(_CLOSERS[word.text])
            if word.text == "|":
                return self._called("|", [inner], word)
            return inner
        if word.kind != "name":
            self.fail("expected a number or a name here", word)
        is_function = word.text not in self._names or word.text in _STRONGER_THAN_NAMES
        if self.next.text == "(" and is_function and "_" not in word.text:
            if word.text not in FUNCTIONS:
                self.fail(
                    f"there is no function {word.text}; {suggestion(word.text, FUNCTIONS)}", word
                )
            self.take()
            compared, arguments = len(self._compared), self.expressions()
            self.expect(")")
            if word.text in ("sum", "count"):
                del self._compared[compared:]
            return self._called(word.text, arguments, word)
        return self._name(word)

    def _called(self, name: str, arguments: list[Any], word: Word) -> Expression:
        has_text = any(isinstance(each, Text) for each in arguments)
        if name in ("min", "max"):
            if len(arguments) < 2 or has_text:
                self.fail(f"{name} takes two or more numbers", word)
        elif len(arguments) > 1 or has_text:
            self.fail(f"{name} takes one value", word)
        try:
            found = self._call(name, arguments)
        except ValueError as error:
            self.fail(str(error) or "these names lie in lists that do not go together", word)
        if isinstance(found, Operation) and name in ("min", "max", "abs", "|"):
            return self._combined(found.symbol, list(found.operands), word)
        return found

    def _name(self, word: Word) -> Expression:
        spelling = re.sub(r"_\{(\w+)\}", r"_\1", word.text)
        name, _, subscript = spelling.rpartition("_")
        if "{" in spelling:
            name, _, subscript = spelling.partition("_{")
        if spelling in self._names:
            return self._names[spelling]
        if name in self._names and not re.fullmatch(r"[^\W\d]\w*( *, *[^\W\d]\w*)*}?", subscript):
            self.fail(f"a rule holds for every item, so write {name} or {name}_i here", word)
        if name not in self._names or not (
            "{" in word.text or len(subscript) <= _LONGEST_SUBSCRIPT
        ):
            why = self.missing(spelling) or suggestion(spelling, self._names)
            self.fail(f"nothing here is named {spelling!r}; {why}", word)
        # Statements write both a_{i,j} and a_{ij}.
        indices = re.findall(r"\w\d*", subscript)
        if "," in subscript:
            indices = re.findall(r"\w+", subscript)
        self.items.append(item := Item(self._names[name], tuple(indices), word))
        self._compared.append(item)
        return item.name
