"""The ICPC default output validator, as the 2025-09 package format specifies it."""

import math
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress, count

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
_PIECE_BYTES = 1 << 18
_WORTH_NUMPY = 5000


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
        if mismatch := self.first_mismatch(answer, output):
            place, expected, printed = mismatch
            wanted = f"'{excerpt(expected, 60)}'" if expected else "the end of the output"
            found = f"'{excerpt(printed, 60)}'" if printed else "nothing more"
            return f"token {place + 1}: expected {wanted}, printed {found}"
        if self.space_change_sensitive:
            gaps = zip(re.split(rb"\S+", answer), re.split(rb"\S+", output), strict=True)
            for place, (expected, printed) in enumerate(gaps):
                if expected != printed:
                    return (
                        f"whitespace after {place} tokens: expected {repr(expected[:20])[1:]}, "
                        f"printed {repr(printed[:20])[1:]}"
                    )
        return None

    def first_mismatch(self, answer: bytes, output: bytes) -> tuple[int, bytes, bytes] | None:
        """The place of the first wrong token, and both tokens; one that is missing is empty."""
        if answer.rstrip() == output.rstrip():
            return None
        done = 0
        for expected, printed in _side_by_side(answer, output):
            for place in () if expected == printed else self._suspects(expected, printed):
                pair = expected[place], printed[place]
                if not (all(pair) and self._match(*pair)):
                    return done + place, *pair
            done += len(expected)
        return None

    def _suspects(self, expected: list[bytes], printed: list[bytes]) -> Iterable[int]:
        """The places at which tokens differ, less those of numbers that are plainly close."""
        differ = list(map(operator.ne, expected, printed))
        places = compress(count(), differ)
        if not (self.absolute or self.relative) or sum(differ) < _WORTH_NUMPY:
            return places
        sides = [list(compress(side, differ)) for side in (expected, printed)]
        # Over these bytes, float() takes just what _FLOAT does.
        if any(b"".join(side).translate(None, b"0123456789+-.eE") for side in sides):
            return places
        import numpy as np

        try:
            answers, found = (np.fromiter(map(float, side), float, len(side)) for side in sides)
        except ValueError:
            return places
        with np.errstate(all="ignore"):
            allowed = np.maximum(
                float(self.absolute or 0), float(self.relative or 0) * abs(answers)
            )
            close = allowed - abs(found - answers) > 2e-15 * (abs(answers) + abs(found))
        return () if close.all() else compress(places, (~close).tolist())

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


def _side_by_side(answer: bytes, output: bytes) -> Iterator[tuple[list[bytes], list[bytes]]]:
    """Equally many tokens of each; after the last of the shorter comes an empty one."""
    answers, outputs = (filter(None, token_pieces(each)) for each in (answer, output))
    expected: list[bytes] = []
    printed: list[bytes] = []
    while True:
        expected, printed = expected or next(answers, [b""]), printed or next(outputs, [b""])
        common = min(len(expected), len(printed))
        yield expected[:common], printed[:common]
        if not (expected[0] and printed[0]):
            return
        expected, printed = expected[common:], printed[common:]


def token_pieces(data: bytes) -> Iterator[list[bytes]]:
    """In pieces, as a list of all tokens takes many times the memory of the text."""
    start = 0
    while start < len(data):
        gap = re.compile(rb"\s").search(data, start + _PIECE_BYTES)
        end = gap.start() if gap else len(data)
        yield data[start:end].split()
        start = end


def _check(trial: Trial) -> Judgement:
    difference = TokenRules().with_arguments(trial.arguments).difference(trial.answer, trial.output)
    return Judgement("WA", difference) if difference else Judgement("AC")


CHECKER = Checker("tokens", _check, "the ICPC default validator", needs_program=False)
