"""The plainest lines of input.spec that allow all the values which a name has had."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from harness.inputs.expressions import Expression
from harness.inputs.layout import DECIMAL, Field, Mismatch, spelled
from harness.inputs.learning import examples_in
from harness.inputs.rules.tokens import written_letters
from harness.inputs.scopes import Examples
from harness.inputs.spec import Spec


def plain_bounds(key: Expression, words: list[bytes]) -> list[str]:
    """For example, the words 7 and 2.5 give `decimals(x, 1)` and `2.5 <= x <= 7`."""
    if _is_text(key) or not all(map(_is_a_number, words)):
        letters, lengths = written_letters(b"".join(words)), list(map(len, words))
        return [
            f'letters({key}, "{letters}")',
            f"{min(lengths)} <= len({key}) <= {max(lengths)}",
        ]
    places = max(map(_places, words))
    least, largest = min(words, key=_amount), max(words, key=_amount)
    bounds = f"{least.decode()} <= {key} <= {largest.decode()}"
    return [f"decimals({key}, {places})", bounds] if places else [bounds]


def extreme_words(
    spec: Spec, keys: list[Expression], inputs: Iterable[bytes]
) -> dict[Expression, list[bytes]]:
    """For each name, a few of its values, which have the same `plain_bounds` as all of them."""
    found: dict[Expression, list[bytes]] = defaultdict(list)
    for data in inputs:
        # An input of another layout is noticed when it is checked.
        with suppress(Mismatch):
            for seen in examples_in(spec, [data]):
                own = {*seen.scope.scalars, *(each.key for each in seen.scope.series)}
                for key in own.intersection(keys):
                    found[key] = _extremes([*found[key], *_words(seen, key)])
    return found


def _words(seen: Examples, key: Expression) -> list[bytes]:
    if _is_text(key):
        table = seen.scope.table_of.get(key)
        rows = [row for e in seen.views for row in (e.record[table] if table else [e.record])]
        return [bytes(row[key]) for row in rows if key in row]
    values = seen.values(key)
    if set(map(type, values)) == {int}:
        values = [min(values), max(values)]
    return list(map(spelled, values))


def _extremes(words: list[bytes]) -> list[bytes]:
    words = list(dict.fromkeys(words))
    if not words:
        return []
    kept = [min(words, key=len), max(words, key=len), max(words, key=_places)]
    if numbers := list(filter(_is_a_number, words)):
        kept += [min(numbers, key=_amount), max(numbers, key=_amount)]
    kept += [each for each in words if not _is_a_number(each)][:1]
    for letter in set(b"".join(words)) - set(b"".join(kept)):
        kept.append(next(each for each in words if letter in each))
    return kept


def _is_text(key: Expression) -> bool:
    return isinstance(key, Field) and key.letters


def _is_a_number(word: bytes) -> bool:
    return bool(DECIMAL.fullmatch(word)) and not re.match(rb"-?0\d", word)


def _amount(word: bytes) -> Decimal:
    return Decimal(word.decode())


def _places(word: bytes) -> int:
    return len(word.partition(b".")[2])
