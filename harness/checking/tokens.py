"""The ICPC default output validator, as the 2025-09 package format specifies it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, zip_longest

from harness.errors import InputError, suggestion
from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt

_FLOAT = re.compile(rb"[+-]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[Ee][+-]?[0-9]++)?")
_SWITCHES = ("case_sensitive", "space_change_sensitive")
_TOLERANCES = {
    "float_absolute_tolerance": ("absolute",),
    "float_relative_tolerance": ("relative",),
    "float_tolerance": ("absolute", "relative"),
}
_PIECE_BYTES = 1 << 20


@dataclass(frozen=True)
class TokenRules:
    case_sensitive: bool = False
    space_change_sensitive: bool = False
    absolute: bytes | None = None
    relative: bytes | None = None

    def with_arguments(self, arguments: Sequence[str]) -> "TokenRules":
        rules, words = self, iter(arguments)
        for word in words:
            if word == "case_sensitive":
                rules = replace(rules, case_sensitive=True)
            elif word == "space_change_sensitive":
                rules = replace(rules, space_change_sensitive=True)
            elif word in _TOLERANCES:
                rules = rules._with_tolerance(word, next(words, ""))
            else:
                hint = suggestion(word, (*_SWITCHES, *_TOLERANCES))
                raise InputError(f"the default validator has no argument {word!r}; {hint}")
        return rules

    def _with_tolerance(self, name: str, text: str) -> "TokenRules":
        value = text.encode(errors="replace")
        if not _FLOAT.fullmatch(value) or not 0 <= float(value) < math.inf:
            raise InputError(f"{name} needs a number that is not negative, not {text!r}")
        if any(getattr(self, kind) for kind in _TOLERANCES[name]):
            raise InputError(f"{name} sets a tolerance that is already set")
        return replace(
            self,
            absolute=value if "absolute" in _TOLERANCES[name] else self.absolute,
            relative=value if "relative" in _TOLERANCES[name] else self.relative,
        )

    def difference(self, answer: bytes, output: bytes) -> str | None:
        """The first way in which the output is wrong, or None."""
        if answer == output:
            return None
        for place, (expected, printed) in zip(
            count(1), zip_longest(_tokens(answer), _tokens(output)), strict=False
        ):
            if expected == printed or (expected and printed and self._match(expected, printed)):
                continue
            wanted = f"'{excerpt(expected, 60)}'" if expected else "the end of the output"
            found = f"'{excerpt(printed, 60)}'" if printed else "nothing more"
            return f"token {place}: expected {wanted}, printed {found}"
        if self.space_change_sensitive:
            gaps = zip(re.split(rb"\S+", answer), re.split(rb"\S+", output), strict=True)
            for place, (expected, printed) in enumerate(gaps):
                if expected != printed:
                    return (
                        f"whitespace after {place} tokens: expected {repr(expected[:20])[1:]}, "
                        f"printed {repr(printed[:20])[1:]}"
                    )
        return None

    def _match(self, expected: bytes, printed: bytes) -> bool:
        if (self.absolute or self.relative) and _FLOAT.fullmatch(expected):
            return bool(_FLOAT.fullmatch(printed)) and self._close(expected, printed)
        return not self.case_sensitive and expected.lower() == printed.lower()

    def _close(self, expected: bytes, printed: bytes) -> bool:
        answer, found = float(expected), float(printed)
        allowed = max(float(self.absolute or 0), float(self.relative or 0) * abs(answer))
        error = abs(found - answer)
        if math.isfinite(error) and abs(error - allowed) > 1e-15 * (abs(answer) + abs(found)):
            return error <= allowed
        # Too near the boundary, or too large, for doubles to decide: 1.1 - 1 > 0.1 in binary.
        exact = [_exact(each or b"0") for each in (expected, printed, self.absolute, self.relative)]
        a, s, absolute, relative = exact
        if a is None or s is None or absolute is None or relative is None:
            return error <= allowed < math.inf
        return abs(s - a) <= max(absolute, relative * abs(a))


def _exact(number: bytes) -> Fraction | None:
    """None for a number so long, or with such an exponent, that exactness would take ages."""
    exponent = number.lower().partition(b"e")[2].lstrip(b"+-0")
    return Fraction(number.decode()) if len(number) < 1000 and len(exponent) <= 3 else None


def _tokens(data: bytes) -> Iterator[bytes]:
    """In pieces, as a list of all tokens takes many times the memory of the text."""
    start = 0
    while start < len(data):
        gap = re.compile(rb"\s").search(data, start + _PIECE_BYTES)
        end = gap.start() if gap else len(data)
        yield from data[start:end].split()
        start = end


def _check(trial: Trial) -> Judgement:
    difference = TokenRules().with_arguments(trial.arguments).difference(trial.answer, trial.output)
    return Judgement("WA", difference) if difference else Judgement("AC")


CHECKER = Checker("tokens", _check, "the ICPC default validator", needs_program=False)
