"""The words and expressions of input.spec. They are parsed here, and never run as code.

The grammar is a page long and its errors have to point at a place and say what to type, so a
parser library would cost more in import time than it would save.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from harness.errors import InputError, suggestion
from harness.inputs.expressions import LARGEST, OPERATIONS, Expression, Number, Operation
from harness.inputs.source_line import SourceLine

_MOST_LINES, _LONGEST_LINE, _DEEPEST = 300, 400, 20
# What statements print, and what it means here.
_PASTED = {
    r"\$|\\(left|right|displaystyle)\b|\\[()\[\]]|[\u200b\ufeff]": "",
    r"(?<=\d)(\\[,;! ]|\{,\}|[ '_\u00a0\u2009\u202f])(?=\d{3}(?!\d))": "",
    r"\\[,;! ]|[~\u00a0\u2000-\u200a\u202f\u3000]": " ",
    r"\\leq?(slant|q)?(?![a-zA-Z])|[\u2264\u2266\u2a7d]|=<": "<=",
    r"\\geq?(slant|q)?(?![a-zA-Z])|[\u2265\u2267\u2a7e]": ">=",
    r"\\neq?(?![a-zA-Z])|\u2260": "!=",
    r"\\lt(?![a-zA-Z])": "<",
    r"\\gt(?![a-zA-Z])": ">",
    r"\\(times|cdot)(?![a-zA-Z])|[\u00d7\u22c5\u00b7\u2217]": "*",
    r"\\b?mod\b": "%",
    r"\\(?=(min|max)\b)": "",
    r"[\u2212\u2013]": "-",
    r"\*\*": "^",
    r"(?<![<>=!])=(?!=)": "==",
    r"[.,;]\s*$": "",
}
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_WORD = re.compile(
    r"""\s*(?:(?P<text>"[^"]*")|(?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[^\W\d]\w*?_\{[^}]*\}|[^\W\d]\w*)|(?P<sign>[<>=!]=|\S))""",
    re.VERBOSE,
)
_BULLET = r"[-*\u2013\u2022]\s+|\u2022"
_CLOSERS = {"(": ")", "{": "}"}


def source_lines(file: str, text: str) -> Iterator[SourceLine]:
    """The lines that say something."""
    count, are_rules = 0, False
    for number, whole in enumerate(re.sub("[\u201c\u201d]", '"', text).split("\n"), 1):
        code = re.match(r'(?:"[^"]*"|[^#])*+', whole.replace("\u00a0", " ").expandtabs(4))
        line = code[0].rstrip() if code else ""
        count += bool(line.strip())
        if len(line) > _LONGEST_LINE or count > _MOST_LINES:
            limits = f"{_MOST_LINES} lines of {_LONGEST_LINE} characters"
            raise InputError(f"{file}, line {number}: a spec may have at most {limits}")
        found = SourceLine(file, number, len(line) - len(line.lstrip()), line.strip())
        parts = re.split(r'("[^"]*")', _without_bullet(found) if are_rules else found.text)
        parts[::2] = [_plain(part, part is parts[-1]) for part in parts[::2]]
        if plain := "".join(parts).strip():
            are_rules = are_rules or plain.rstrip(":") == "where"
            yield found._replace(text=plain)


def _without_bullet(line: SourceLine) -> str:
    """A dash and a space may be Markdown's bullet, or a minus sign as a browser copies it."""
    if not (bullet := re.match(_BULLET, line.text)):
        return line.text
    rest = line.text[bullet.end() :]
    plain = _plain(rest, is_last=True).replace(" ", "")
    may_be_negated = (
        bullet[0][0] in "-\u2013" and re.match(r"[\w(|]", rest) and re.search("[<>=]", plain)
    )
    if not may_be_negated:
        return rest
    low, *others = re.split("<=?", plain)
    if len(others) > 1 and others[-1] == low:
        return line.text  # No statement says that 100 <= x <= 100.
    advice = "Delete it if it is a bullet, or else delete the space after it"
    raise line.error(f"this dash may be a bullet or a minus sign. {advice}", 0, 1)


def _plain(text: str, is_last: bool) -> str:
    # A line of the layout such as `1 100` holds two tokens, and no number with a space in it.
    is_rule = re.search(r"[<>=\\\u2260-\u2267\u2a7d\u2a7e]", text)
    for pattern, meaning in _PASTED.items():
        if (is_last or pattern[-1] != "$") and (is_rule or not pattern.startswith("(?<=")):
            text = re.sub(pattern, meaning, text)
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda found: "^" + found[0].translate(digits), text)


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

    value: Any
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
        is_left = self._at < len(self._words)
        return self._words[self._at] if is_left else Word("end", "", len(self.line.text))

    def take(self) -> Word:
        word, self._at = self.next, self._at + 1
        return word

    def takes(self, *texts: str) -> str:
        """Take the next word if it is one of these."""
        return self.take().text if self.next.text in texts else ""

    def expect(self, text: str, advice: str = "") -> None:
        if self.next.text != text:
            self.fail(advice or f"expected {repr(text) if text else 'the end of the line'} here")
        self.take()

    def fail(self, message: str, word: Word | None = None) -> NoReturn:
        word = word or self.next
        raise self.line.error(message, word.start, max(1, len(word.text)))

    def expressions(self) -> list[Any]:
        """One or more, with commas between them. A text in quotes is given as bytes."""
        return [each.value for each in self.terms()]

    def terms(self) -> list[Term]:
        found: list[Term] = []
        while not found or self.takes(","):
            start, items, roundings = self.next.start, len(self._compared), len(self._roundings)
            is_text = self.next.kind == "text"
            value = self.take().text[1:-1].encode() if is_text else self.expression()
            text = self.line.text[start : self.next.start].strip()
            found.append(Term(value, text, self._compared[items:], self._roundings[roundings:]))
        return found

    def expression(self, binding: int = 1) -> Expression:
        self._depth += 1
        if self._depth > _DEEPEST:
            self.fail("this is nested too deeply")
        start = self.next
        if sign := self.takes("-", "+"):
            left = self._combined(sign, [Number(0), self.expression(3)], start)
        else:
            left = self._operand()
        while True:
            word = self.next
            # Statements write 2n and n(n - 1) with no sign between the factors.
            is_implied = word.text == "(" or (word.kind == "name" and start.kind == "number")
            symbol = "*" if is_implied else word.text if word.kind == "sign" else ""
            if (tightness := OPERATIONS.get(symbol, (None, 0))[1]) < binding:
                break
            self._at += not is_implied
            right = self.expression(tightness + (symbol != "^"))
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
            self.fail("this number is too large; the largest allowed is 10^100", word)
        except (ArithmeticError, ValueError):
            self.fail("this has no value: it divides by 0, or its exponent is not whole", word)

    def _number(self, amount: Any, word: Word) -> Number:
        if abs(amount) > LARGEST or Fraction(amount).denominator > LARGEST:
            self.fail("this number is too large; the largest allowed is 10^100", word)
        return Number(int(amount) if amount == int(amount) else amount)

    def _operand(self) -> Expression:
        word = self.take()
        if word.kind == "number":
            if re.match(r"0\d", word.text):
                self.fail("a number has no comma or leading zero; write 200000 or 2*10^5", word)
            is_huge = re.search(r"[eE][-+]?\d{4}", word.text)
            return self._number(LARGEST + 1 if is_huge else Fraction(word.text), word)
        if word.text in ("(", "{", "|"):
            inner = self.expression()
            self.expect(_CLOSERS.get(word.text, "|"))
            return self._called("|", [inner], word) if word.text == "|" else inner
        if word.kind != "name":
            self.fail("expected a number or a name here", word)
        is_function = word.text not in self._names or word.text in _FUNCTIONS
        if self.next.text == "(" and is_function and "_" not in word.text:
            if word.text not in _FUNCTIONS:
                self.fail(
                    f"there is no function {word.text}; {suggestion(word.text, _FUNCTIONS)}", word
                )
            self.take()
            compared, arguments = len(self._compared), self.expressions()
            self.expect(")")
            if word.text in ("sum", "count"):
                del self._compared[compared:]
            return self._called(word.text, arguments, word)
        return self._name(word)

    def _called(self, name: str, arguments: list[Any], word: Word) -> Expression:
        is_many = name in ("min", "max")
        if is_many != (len(arguments) > 1) or any(isinstance(e, bytes) for e in arguments):
            self.fail(f"{name} takes {'two or more numbers' if is_many else 'one value'}", word)
        try:
            found = self._call(name, arguments)
        except ValueError as error:
            self.fail(str(error) or "these names lie in lists that do not go together", word)
        if isinstance(found, Operation) and name in ("min", "max", "abs", "|"):
            return self._combined(found.symbol, list(found.operands), word)
        return found

    def _name(self, word: Word) -> Expression:
        spelling = re.sub(r"_\{(\w+)\}", r"_\1", word.text)
        name, _, subscript = (
            spelling.partition("_{") if "{" in spelling else spelling.rpartition("_")
        )
        if spelling in self._names:
            return self._names[spelling]
        if name in self._names and not re.fullmatch(r"[^\W\d]\w*( *, *[^\W\d]\w*)*}?", subscript):
            self.fail(f"a rule holds for every item, so write {name} or {name}_i here", word)
        if name not in self._names or not ("{" in word.text or len(subscript) <= 2):
            why = self.missing(spelling) or suggestion(spelling, self._names)
            self.fail(f"nothing here is named {spelling!r}; {why}", word)
        # Statements write both a_{i,j} and a_{ij}.
        indices = re.findall(r"\w+" if "," in subscript else r"\w\d*", subscript)
        self.items.append(item := Item(self._names[name], tuple(indices), word))
        self._compared.append(item)
        return item.name


_FUNCTIONS = ("min", "max", "abs", "len", "sum", "count", "index")
