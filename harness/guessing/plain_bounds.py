"""The plainest statements that allow all the values which a name has had."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from harness.guessing.layouts import tokens_by_field
from harness.guessing.tokens import decimals, places_in, real_kind
from harness.inputs.expressions import Expression, Width
from harness.inputs.layout import Length, Repeat
from harness.inputs.records import DECIMAL, Mismatch, spelled
from harness.inputs.rules.tokens import written_letters
from harness.inputs.spec import Spec
from harness.inputs.statements import Statement, call, chain


def plain_bounds(key: Expression, words: list[bytes], is_string: bool) -> list[Statement]:
    """For example, the words 7 and 2.5 give `decimals(x, 1)` and `2.5 <= x <= 7`."""
    if not is_string and all(map(_is_a_number, words)):
        amounts = list(map(_amount, words))
        bounds = chain(min(amounts), "<=", key, "<=", max(amounts))
        if not any(map(places_in, words)):
            return [bounds]
        if kind := real_kind(words):
            return [decimals(key, kind), bounds]
    lengths = list(map(len, words))
    return [
        call("letters", key, *written_letters(b"".join(words))),
        chain(min(lengths), "<=", Width(key), "<=", max(lengths)),
    ]


def extreme_words(spec: Spec, inputs: Iterable[bytes]) -> dict[Expression, list[bytes]]:
    """For each name, a few of its values, which have the same `plain_bounds` as all of them."""
    found: dict[Expression, list[bytes]] = defaultdict(list)
    for data in inputs:
        # An input of another layout is noticed when it is checked.
        with suppress(Mismatch):
            for key, tokens in tokens_by_field([spec.read(data)]).items():
                if key not in spec.layout.token_kinds and set(map(type, tokens)) == {int}:
                    tokens = [min(tokens), max(tokens)]
                if isinstance(key, Repeat):
                    key = Length(key)
                found[key] = _extremes([*found[key], *map(spelled, tokens)])
    return found


def _extremes(words: list[bytes]) -> list[bytes]:
    words = list(dict.fromkeys(words))
    if not words:
        return []
    kept = [end(words, key=measure) for end in (min, max) for measure in (len, places_in)]
    if numbers := list(filter(_is_a_number, words)):
        kept += [min(numbers, key=_amount), max(numbers, key=_amount)]
    kept += [each for each in words if not _is_a_number(each)][:1]
    for letter in set(b"".join(words)) - set(b"".join(kept)):
        kept.append(next(each for each in words if letter in each))
    return kept


def _is_a_number(word: bytes) -> bool:
    return bool(DECIMAL.fullmatch(word)) and not re.match(rb"-?0\d|-0$", word)


def _amount(word: bytes) -> int | Fraction:
    amount = Fraction(word.decode())
    if amount.denominator == 1:
        return int(amount)
    return amount
