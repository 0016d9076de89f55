"""What tokens other than whole numbers look like: letters, keywords, decimals and times."""

from collections.abc import Iterator
from typing import Any, Self

from harness.inputs.expressions import Expression
from harness.inputs.layout import DECIMAL, Field, fields_of, spelled
from harness.inputs.rules.rule import Hints, Rule, items
from harness.inputs.rules.tokens import form_of, numbers_in, with_numbers
from harness.inputs.scopes import Examples

_MOST_KEYWORDS = 12


class Alphabet(Rule):
    """A string that is read letter by letter has only the letters of the setting."""

    wording, is_of_one_token = "{0} keeps to its alphabet", True

    def holds(self, *values: Any) -> object:
        return self.setting.issuperset(values[0])

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for each in (each for each in fields_of(seen.scope.nodes) if each.letters):
            yield cls((each,), frozenset(seen.values(each)))

    def advise(self, hints: Hints) -> None:
        hints.alphabets[self.keys[0]] = sorted(self.setting)


class _OfWords(Rule, is_kind=False):
    """A rule for each token of a field whose tokens are of one `sort`."""

    sort, is_of_one_token = "text", True

    def holds(self, *values: Any) -> object:
        return all(map(self.fits, map(spelled, set(items(values[0])))))

    def fits(self, word: bytes) -> object:
        raise NotImplementedError

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        """None if these words suggest no such rule."""
        raise NotImplementedError

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        keys: list[Expression] = [*seen.scope.scalars, *(each.key for each in seen.scope.series)]
        for key in keys:
            if isinstance(key, Field) and not key.letters and not seen.is_whole(key):
                words = list(map(spelled, seen.values(key)))
                if words and _sort_of(words) == cls.sort and (setting := cls.setting_for(words)):
                    yield cls((key,), setting)


def _sort_of(words: list[bytes]) -> str:
    distinct = set(words)
    if len(distinct) <= _MOST_KEYWORDS and len(words) >= 5 * len(distinct):
        return "keyword"
    return "decimal" if all(map(DECIMAL.fullmatch, distinct)) else "text"


class Keywords(_OfWords):
    wording, sort = "{0} is one of its keywords", "keyword"

    def fits(self, word: bytes) -> object:
        return word in self.setting

    def as_token(self) -> list[str]:
        if all(map(DECIMAL.fullmatch, self.setting)):
            return []
        words = (f'"{each.decode(errors="replace")}"' for each in sorted(self.setting))
        return [f"among({self.keys[0]}, {', '.join(words)})"]

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        return frozenset(words)


class DecimalPlaces(_OfWords):
    """A draft can only say "at most 2 places", and a program may rely on exactly 2."""

    wording, sort, is_of_one_token = "{0} keeps its decimal places", "decimal", False

    def fits(self, word: bytes) -> object:
        return len(word.partition(b".")[2]) in self.setting

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        return frozenset(len(each.partition(b".")[2]) for each in words)


class DecimalRange(_OfWords):
    """The setting is the least and the largest value, and whether any above 0 will do."""

    wording, sort = "{0} stays in its range", "decimal"

    def fits(self, word: bytes) -> object:
        low, _, is_near_zero = self.setting
        return float(word) >= low or (is_near_zero and float(word) > 0)

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        low, high = min(map(float, words)), max(map(float, words))
        return low, high, low <= 10 * (high - low) / len(words) or len(words) < 3


class Letters(_OfWords):
    wording = "{0} keeps to its alphabet"

    def fits(self, word: bytes) -> object:
        return not word.translate(None, self.setting)

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        return bytes(sorted(set(b"".join(words))))


class WordLength(_OfWords):
    """The setting is the least length, and the largest that was seen."""

    wording = "{0} has at least {setting[0]} letters"

    def fits(self, word: bytes) -> object:
        return len(word) >= self.setting[0]

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        lengths = set(map(len, words))
        is_meant = len(lengths) == 1 < len(words) or min(lengths) <= 2
        return min(lengths) if is_meant else 1, max(lengths)


class Form(_OfWords):
    """A token such as 08:40. The setting is its form, 99:99, and the range of each of its parts."""

    is_worth_a_guess = True
    wording = "{0} keeps its form"

    def fits(self, word: bytes) -> object:
        form, ranges = self.setting
        parts = zip(ranges, numbers_in(word), strict=True)
        return form_of(word) == form and all(low <= part <= high for (low, high), part in parts)

    def as_token(self) -> list[str]:
        ends = (with_numbers(self.setting[0], each) for each in zip(*self.setting[1], strict=True))
        low, high = (each.decode(errors="replace") for each in ends)
        return [f'parts({self.keys[0]}, "{low}", "{high}")']

    @classmethod
    def setting_for(cls, words: list[bytes]) -> object:
        form, *others = set(map(form_of, words))
        if others or len(set(words)) == 1 or b"9" not in form or form.isdigit():
            return None
        parts = zip(*map(numbers_in, words), strict=True)
        return form, tuple((min(each), max(each)) for each in parts)
