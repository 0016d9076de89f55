"""The rules that say what kind of token a name stands for: a real number or a string."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any, ClassVar

from harness.inputs.arrays.columns import as_list
from harness.inputs.expressions import Expression, Number, Text, Width, items
from harness.inputs.layout import Field
from harness.inputs.rules.canvas import Canvas
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import (
    ArrayView,
    Builder,
    Constraint,
    NativeRule,
    Priority,
    SpecSoFar,
)
from harness.inputs.shapes.aimed import AimedShape
from harness.inputs.shapes.orders import arranged
from harness.inputs.token_kinds import MOST_PLACES, STRING, Real

_BYTE_VALUES = range(256)
_ONLY_ASCII = "the letters are ASCII ones in quotes, with no tab or line end among them."


class IsWhole(Constraint):
    """Every name is a whole number, unless a rule says what else it is."""

    def __str__(self) -> str:
        return f"that {self.keys[0]} is a whole number, with no + and no leading zero"

    def holds(self, *values: Any) -> object:
        return set(map(type, items(values[0]))) <= {int}

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        if view.array(self.keys[0]) is None:
            return None
        return True


class IsNotEmpty(Constraint):
    """A string that is the rest of its line may be empty only if its bounds say so."""

    def __str__(self) -> str:
        return f"that {self.keys[0]} is not empty"

    def holds(self, *values: Any) -> object:
        return all(items(values[0]))


class IsReal(Constraint):
    """A token that is spelled as no such number reaches it as bytes."""

    def holds(self, *values: Any) -> object:
        return not any(isinstance(each, bytes) for each in items(values[0]))


def names_and_constants(arguments: Sequence[Any]) -> tuple[list[Field], list[Any]]:
    """The names with which the arguments start, and the values of the constants after them."""
    fields = [each for each in arguments if isinstance(each, Field)]
    constants = arguments[len(fields) :]
    if not fields or not all(isinstance(each, Number | Text) for each in constants):
        raise ValueError
    return fields, [each.value({}) for each in constants]


def _read_decimals(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
    fields, places = names_and_constants(arguments)
    if len(places) == 1:
        places.insert(0, 0)
    least, most = places
    if not (type(least) is int is type(most) and 0 <= least <= most <= MOST_PLACES):
        raise ValueError
    return [IsReal((spec.declare(each, Real(most, least)),)) for each in fields]


def _read_real(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
    fields, (places,) = names_and_constants(arguments)
    if not (type(places) is int and 1 <= places <= MOST_PLACES):
        raise ValueError
    return [IsReal((spec.declare(each, Real(places, accepts_more=True)),)) for each in fields]


class StringBuilder(Builder):
    """It says what a string is made of, and so draws it."""

    allows_shorter: ClassVar[bool] = True
    """Whether a string may still keep it when some of its letters are dropped."""

    def builds(self) -> tuple[Expression, ...]:
        return self.keys

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        raise NotImplementedError

    def draw(self, canvas: Canvas) -> None:
        (key,) = self.keys
        canvas.fill(Width(key))
        widths = canvas[Width(key)]
        made = self.strings(canvas, items(widths))
        if isinstance(widths, list):
            canvas[key] = made
        else:
            canvas[key] = made[0]


class MadeOf(StringBuilder):
    """The setting is the letters, in the order in which they were written."""

    priority = Priority.LETTERS
    aspects: ClassVar[tuple[str, ...]] = ("text",)

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        fields, written = names_and_constants(arguments)
        letters = _letters_in(written)
        return [cls((spec.declare(each, STRING, b" " in letters),), letters) for each in fields]

    def holds(self, *values: Any) -> object:
        return not b"".join(items(values[0])).translate(None, self.setting)

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        shape = canvas.shape("text", self.keys[0])
        if isinstance(shape, AimedShape) and shape.makes_each_string:
            return [shape.make(canvas.rng, self.setting, each) for each in widths]
        text = shape.make(canvas.rng, self.setting, sum(widths))
        return [text[start:end] for start, end in pairwise(accumulate(widths, initial=0))]


def _letters_in(arguments: list[Any]) -> bytes:
    """Texts with letters and ranges, and numbers for the bytes that no text can hold."""
    written = b""
    for each in arguments or [b""]:
        if type(each) is int and each in _BYTE_VALUES:
            written += bytes([each])
        elif isinstance(each, bytes) and re.fullmatch(rb"[ -~]+", each):
            written += each
        else:
            raise ValueError(_ONLY_ASCII)
    ranges = [(each[0], each[-1]) for each in re.findall(rb"(?s).-.|.", written)]
    if any(first > last for first, last in ranges):
        raise ValueError("a range of letters runs backwards; a plain - goes first or last.")
    letters = bytes(dict.fromkeys(e for first, last in ranges for e in range(first, last + 1)))
    if re.search(rb"[^\S ]", letters):
        raise ValueError(_ONLY_ASCII)
    return letters


def written_letters(letters: Iterable[int]) -> list[bytes | int]:
    """The arguments of `letters` for an alphabet, such as "a-ex" for a, b, c, d, e and x."""
    alphabet = bytes(sorted(set(letters)))
    codes = re.sub(rb"[!#-~]", b"", alphabet)
    arguments: list[bytes | int] = []
    for run in _runs(codes, lambda pair: True):
        if len(run) > 2:
            arguments += [run[0], b"-", run[-1]]
        else:
            arguments += run
    runs = _runs(alphabet.translate(None, codes + b"-"), bytes.isalnum)
    text = b"".join(re.sub(rb"(?<=.).+(?=.)", b"-", run) for run in runs)
    if b"-" in alphabet:
        text += b"-"
    if text:
        arguments.append(text)
    return arguments


def _runs(letters: bytes, may_join: Callable[[bytes], bool]) -> list[bytes]:
    """The stretches of consecutive letters."""
    runs: list[bytes] = []
    for letter in letters:
        if runs and runs[-1][-1] + 1 == letter and may_join(bytes([letter - 1, letter])):
            runs[-1] += bytes([letter])
        else:
            runs.append(bytes([letter]))
    return runs


class Anagram(MadeOf):
    """A string has each letter of the setting once."""

    priority, aspects, allows_shorter = Priority.WHOLE_TOKEN, ("order",), False

    def holds(self, *values: Any) -> object:
        return all(sorted(each) == sorted(self.setting) for each in items(values[0]))

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        return [Comparison.of(Width(self.keys[0]), "==", len(self.setting))]

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        shape, rng = canvas.shape("order", self.keys[0]), canvas.rng
        made = (rng.sample(self.setting, len(self.setting)) for _ in widths)
        return [bytes(arranged(shape, rng, each)) for each in made]


class Parts(StringBuilder):
    """A token such as 08:40. The setting is the tokens with the least and the largest parts."""

    priority, aspects, allows_shorter = Priority.WHOLE_TOKEN, ("values",), False

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        fields, (low, high) = names_and_constants(arguments)
        if form_of(low) != form_of(high) or not re.fullmatch(rb"\S*\d\S*", low):
            raise ValueError
        if any(map(int.__gt__, numbers_in(low), numbers_in(high))):
            raise ValueError("each part of the first token is the least that it may be.")
        return [cls((spec.declare(each, STRING),), (low, high)) for each in fields]

    def _ranges(self) -> list[tuple[int, int]]:
        return list(zip(*map(numbers_in, self.setting), strict=True))

    def holds(self, *values: Any) -> object:
        form, ranges = form_of(self.setting[0]), self._ranges()
        for word in items(values[0]):
            if form_of(word) != form:
                return False
            for part, (low, high) in zip(numbers_in(word), ranges, strict=True):
                if not low <= part <= high:
                    return False
        return True

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        return [Comparison.of(Width(self.keys[0]), "==", len(self.setting[0]))]

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        make = canvas.shape("values", self.keys[0]).make
        parts = (as_list(make(canvas.rng, low, high, len(widths))) for low, high in self._ranges())
        return [with_numbers(self.setting[0], row) for row in zip(*parts, strict=True)]


def form_of(word: bytes) -> bytes:
    """For 08:40 this is 99:99."""
    return re.sub(rb"\d", b"9", word)


def numbers_in(word: bytes) -> list[int]:
    return list(map(int, re.findall(rb"\d+", word)))


def with_numbers(word: bytes, numbers: Iterable[int]) -> bytes:
    """The word with other numbers in its parts, each as wide as before."""
    left = iter(numbers)
    return re.sub(rb"\d+", lambda part: b"%0*d" % (len(part[0]), next(left)), word)


class Balanced(StringBuilder):
    """The setting is the pairs of brackets, such as "()[]". Other letters may stand anywhere."""

    priority, aspects = Priority.BRACKETS, ("brackets",)

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        fields, written = names_and_constants(arguments)
        (pairs,) = written or [b"()"]
        if not re.fullmatch(rb"([!-~]{2})+", pairs) or len(set(pairs)) < len(pairs):
            raise ValueError('each kind of bracket comes with its partner, as in "()[]".')
        return [cls((spec.declare(each, STRING),), pairs) for each in fields]

    def holds(self, *values: Any) -> object:
        return all(map(self._is_balanced, items(values[0])))

    def _is_balanced(self, text: bytes) -> bool:
        closer_of = dict(zip(self.setting[::2], self.setting[1::2], strict=True))
        awaited = []
        for letter in text:
            if letter in closer_of:
                awaited.append(closer_of[letter])
            elif letter in self.setting and (not awaited or awaited.pop() != letter):
                return False
        return not awaited

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        if self._other_letters(spec.constraints_on(self.keys[0])):
            return []
        return [Comparison.of(Width(self.keys[0]) % 2, "==", 0)]

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        shape, rng = canvas.shape("brackets", self.keys[0]), canvas.rng
        others, made = self._other_letters(canvas.constraints_on(self.keys[0])), []
        for width in widths:
            pairs = width // 2
            if others:
                pairs = rng.choice((pairs, rng.randint(0, pairs)))
            text = bytearray(rng.choices(others or self.setting, k=width))
            places = sorted(rng.sample(range(width), 2 * pairs))
            awaited = []
            for place, bracket in zip(places, shape.make(rng, pairs), strict=True):
                if bracket == ord("("):
                    kind = rng.randrange(0, len(self.setting), 2)
                    text[place] = self.setting[kind]
                    awaited.append(self.setting[kind + 1])
                elif awaited:
                    text[place] = awaited.pop()
            made.append(bytes(text))
        return made

    def _other_letters(self, constraints: list[Constraint]) -> bytes:
        letters = b"".join(each.setting for each in constraints if isinstance(each, MadeOf))
        return letters.translate(None, self.setting)


class Among(StringBuilder):
    """A token is one of the words of the setting."""

    priority, allows_shorter = Priority.WHOLE_TOKEN, False

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        (field,), words = names_and_constants(arguments)
        if not words or not all(re.fullmatch(rb"[\S ]+", each) for each in words):
            raise ValueError
        return [cls((spec.declare(field, STRING, b" " in b"".join(words)),), tuple(words))]

    def holds(self, *values: Any) -> object:
        return set(items(values[0])) <= set(self.setting)

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        width, lengths = Width(self.keys[0]), list(map(len, self.setting))
        return [Comparison.of(min(lengths), "<=", width), Comparison.of(width, "<=", max(lengths))]

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        words = canvas.rng.choices(self.setting, k=len(widths))
        if len(words) > 1:
            words = canvas.shape("order", self.keys[0]).make(canvas.rng, words)
        return words


def declaring(name: str, read: Any, usage: str, description: str) -> NativeRule:
    return NativeRule(name, read, usage, description, declares_tokens=True)


RULES = [
    declaring("decimals", _read_decimals, "decimals(x, 3)", "a real number with so many places"),
    declaring("real", _read_real, "real(x, 3)", "a real number, drawn with so many places"),
    declaring("letters", MadeOf.read, 'letters(s, "a-z")', "a string over these letters"),
    declaring("anagram", Anagram.read, 'anagram(s, "a-z")', "a string with each letter once"),
    declaring("parts", Parts.read, 'parts(t, "00:00", "23:59")', "a token of this form"),
    declaring("balanced", Balanced.read, "balanced(s)", "a string of balanced brackets"),
    declaring("among", Among.read, 'among(s, "left", "right")', "one of these words"),
]
