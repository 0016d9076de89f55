"""What tells one small test from another: the traits of its input and of its answer.

Faults hide in special cases, such as n = 1, two equal values or the answer -1. A trait names such a
case, going by the text alone, so that it serves a generator's inputs as it does a spec's.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

Trait = tuple[object, ...]
_Token = int | bytes

_BYTES_LOOKED_AT = 4000
"""The start of a long input or answer shows what it is like."""
_LEADING_TOKENS = 6
"""An input starts with its sizes and its other single numbers, which seldom are more."""
_LONGEST_WORD = 12
"""A longer token of an answer is a result, and no word such as IMPOSSIBLE."""
_SMALL_NUMBERS = range(-1, 4)
"""Each of these is a special case by itself."""


def answer_kind(answer: bytes) -> Trait:
    """The coarse kind of an answer, such as a positive number, or the word "No"."""
    tokens = [each for line in _lines(answer) for each in line]
    return tuple(sorted(set(map(_coarse_kind, tokens))))


def answer_traits(answer: bytes) -> set[Trait]:
    tokens = [each for line in _lines(answer) for each in line]
    found: set[Trait] = {("tokens", _scale(len(tokens)))}
    for place, token in enumerate(tokens[:1] + tokens[-1:]):
        found |= {("token", place, each) for each in _of_a_token(token)}
    return found


def input_traits(data: bytes, answer: bytes) -> set[Trait]:
    first, *rest = _lines(data) or [[]]
    leading = first[:_LEADING_TOKENS]
    found: set[Trait] = {("bytes", _scale(len(data)))}
    for place, token in enumerate(leading):
        found |= {("leading", place, each) for each in _of_a_token(token)}
    numbers = [(place, each) for place, each in enumerate(leading) if isinstance(each, int)]
    results = [each for line in _lines(answer)[:1] for each in line[:1] if isinstance(each, int)]
    for (one, left), (other, right) in combinations([*numbers, *((-1, e) for e in results)], 2):
        found.add(("between", one, other, _relation(left, right)))
    for place, series in enumerate(_series(rest)):
        found |= {("series", place, each) for each in _of_a_series(series, numbers)}
    return found


def _lines(text: bytes) -> list[list[_Token]]:
    def token(word: bytes) -> _Token:
        if re.fullmatch(rb"0|-?[1-9]\d{0,18}", word):
            return int(word)
        return word

    return [list(map(token, line.split())) for line in text[:_BYTES_LOOKED_AT].splitlines()]


def _series(lines: Sequence[Sequence[_Token]]) -> list[Sequence[_Token]]:
    """The first lines as lists, and the first and the last tokens of all lines as columns."""
    rows = [each for each in lines if each]
    found: list[Sequence[_Token]] = [*rows[:2], [], []][:2]
    if len(rows) > 1:
        found += [[each[0] for each in rows], [each[-1] for each in rows]]
    return found


def _coarse_kind(token: _Token) -> str:
    if isinstance(token, bytes):
        if len(token) <= _LONGEST_WORD and re.fullmatch(rb"[A-Z][A-Za-z]+|yes|no", token):
            return token.decode()
        return "text"
    if token in (-1, 0):
        return str(token)
    return "number"


def _scale(amount: int) -> int:
    """It grows by one as the amount doubles, and from 16 on ever more slowly."""
    bits = abs(amount).bit_length()
    if bits <= 4:
        return bits
    return 2 + bits.bit_length() + (bits > 53)


def _relation(left: int, right: int) -> str:
    if abs(left - right) <= 1:
        return f"{left - right} more"
    if right > 1 and left % right == 0:
        return "multiple"
    if left > 1 and right % left == 0:
        return "divisor"
    return str(left < right)


def _of_a_token(token: _Token) -> Iterator[object]:
    if isinstance(token, bytes):
        yield "length", _scale(len(token))
        yield "letters", min(len(set(token)), 3)
        yield "ends alike", token[0] == token[-1]
        yield "starts with its least", token[0] == min(token)
        yield "ends with its least", token[-1] == min(token)
    elif token in _SMALL_NUMBERS:
        yield token
    else:
        yield "scale", _scale(token), token < 0
        yield "parity", token % 2


def _of_a_series(series: Sequence[_Token], leading: list[tuple[int, int]]) -> Iterator[object]:
    if len(series) < 2:
        yield from (each for token in series for each in _of_a_token(token))
        return
    yield "different", min(len(set(series)), 3), len(set(series)) == len(series)
    if not (numbers := [each for each in series if isinstance(each, int)]):
        return
    low, high = min(numbers), max(numbers)
    yield "steps", frozenset((left > right) - (left < right) for left, right in pairwise(numbers))
    yield "signs", frozenset((each > 0) - (each < 0) for each in numbers)
    yield "scale", _scale(max(high, -low))
    yield "first", numbers[0] == low, numbers[0] == high
    yield "last", numbers[-1] == low, numbers[-1] == high
    for place, number in leading:
        yield "holds", place, number in numbers, low <= number <= high
