"""What kind of token each name is, where it is no plain whole number."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from harness.guessing.refining import Strings, are_keywords
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Expression, Width, combined, is_quotable
from harness.inputs.layout import Field, Token
from harness.inputs.records import DECIMAL, as_token, spelled
from harness.inputs.rules.tokens import (
    form_of,
    numbers_in,
    with_numbers,
    written_letters,
)
from harness.inputs.statements import Statement, call, chain
from harness.inputs.token_kinds import MOST_PLACES, Real

_LONG_NUMBER = re.compile(rb"0|-?[1-9]\d{0,29}")
_LONGEST_QUOTED = 20
"""Twelve such words still fit on a line of input.spec."""


class Range(NamedTuple):
    statement: Statement
    is_a_limit: bool
    """Whether its upper end is a limit, and not merely the largest value that was seen."""


class TokenStatements(NamedTuple):
    words: list[Statement]
    """What says that the name is a string or a real number."""
    ranges: list[Range]


def token_rules(
    field: Field, tokens: list[Token], strings: Strings, is_guess: bool
) -> TokenStatements:
    if field not in strings and all(type(each) is int for each in tokens):
        return TokenStatements([], [])
    words = list(map(spelled, tokens))
    different = sorted(set(words))
    letters = call("letters", field, *written_letters(b"".join(different)))
    if field in strings:
        if count := strings[field]:
            return TokenStatements(
                [letters], [Range(chain(Width(field), "==", count), is_a_limit=True)]
            )
        return TokenStatements([letters], [])
    if are_keywords(words, is_guess) and all(map(_may_be_quoted, different)):
        return TokenStatements([call("among", field, *different)], [])
    if all(map(_LONG_NUMBER.fullmatch, different)):
        largest = max(abs(int(each)) for each in different)
        return TokenStatements([], [Range(chain(combined("abs", field), "<=", largest), False)])
    if kind := real_kind(different):
        return TokenStatements(
            [decimals(field, kind)], [Range(_range_of_reals(field, words), False)]
        )
    lengths = Range(_range_of_lengths(field, words), is_a_limit=False)
    return TokenStatements([letters, *_form(field, different)], [lengths])


def _may_be_quoted(word: bytes) -> bool:
    return len(word) <= _LONGEST_QUOTED and is_quotable(word)


def places_in(word: bytes) -> int:
    return len(word.partition(b".")[2])


def real_kind(words: list[bytes]) -> Real | None:
    """The narrowest kind of real number that all the words are, if they are."""
    places = list(map(places_in, words))
    if not (all(map(DECIMAL.fullmatch, words)) and 0 < max(places) <= MOST_PLACES):
        return None
    kind = Real(max(places), min(places))
    if any(isinstance(kind.read(as_token(each)), bytes) for each in words):
        return None
    return kind


def decimals(field: Expression, kind: Real) -> Statement:
    """A program may rely on exactly 2 places, so the least number of them is kept too."""
    if kind.least_places:
        return call("decimals", field, kind.least_places, kind.most_places)
    return call("decimals", field, kind.most_places)


def _range_of_reals(field: Field, words: list[bytes]) -> Statement:
    values = [Fraction(each.decode()) for each in set(words)]
    low, high = min(values), max(values)
    may_have_missed_zero = low <= Evidence.MISSED_LOW_VALUES * (high - low) / len(words)
    if low > 0 and (may_have_missed_zero or len(words) < Evidence.VALUES_FOR_A_RANGE):
        return chain(0, "<", field, "<=", high)
    return chain(low, "<=", field, "<=", high)


def _range_of_lengths(field: Field, words: list[bytes]) -> Statement:
    lengths, least = set(map(len, words)), 1
    is_fixed = len(lengths) == 1 and len(words) > 1
    if is_fixed or min(lengths) < Evidence.MEANT_AS_A_LIMIT:
        least = min(lengths)
    return chain(least, "<=", Width(field), "<=", max(lengths))


def _form(field: Field, words: list[bytes]) -> Iterator[Statement]:
    """Tokens such as 08:40 keep their form, and each part keeps its range."""
    form, *others = set(map(form_of, words))
    has_parts = b"9" in form and not form.isdigit() and _may_be_quoted(form)
    if has_parts and not others and len(words) > 1:
        parts = list(zip(*map(numbers_in, words), strict=True))
        yield call("parts", field, *(with_numbers(form, map(end, parts)) for end in (min, max)))
