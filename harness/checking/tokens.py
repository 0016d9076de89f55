"""The ICPC default output validator, as the 2025-09 package format specifies it."""

import math
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count
from typing import TYPE_CHECKING, NamedTuple

from harness.checking.outcome import Mismatch
from harness.errors import InputError, suggestion
from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt

if TYPE_CHECKING:
    from fractions import Fraction

_FLOAT = re.compile(rb"[+-]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[Ee][+-]?[0-9]++)?")
_SWITCHES = ("case_sensitive", "space_change_sensitive")
_TOLERANCES = {
    "float_absolute_tolerance": ("absolute",),
    "float_relative_tolerance": ("relative",),
    "float_tolerance": ("absolute", "relative"),
}
_PIECE_BYTES = 1 << 18
_WORTH_NUMPY = 5000
_WORTH_COUNTING_WITH_NUMPY = 1 << 22
_GAP = re.compile(rb"\s")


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
        judgement = self.judge(answer, output)
        return judgement.message if judgement.verdict == "WA" else None

    def judge(self, answer: bytes, output: bytes) -> Judgement:
        if answer == output:
            return Judgement("AC")
        if mismatch := self.first_mismatch(answer, output):
            place, expected, printed, _, _ = mismatch
            wanted = f"'{excerpt(expected, 60)}'" if expected else "the end of the output"
            found = f"'{excerpt(printed, 60)}'" if printed else "nothing more"
            wrong = _WrongToken("WA", f"token {place + 1}: expected {wanted}, printed {found}")
            wrong.mismatch = mismatch
            return wrong
        if self.space_change_sensitive:
            gaps = zip(re.split(rb"\S+", answer), re.split(rb"\S+", output), strict=True)
            for place, (expected, printed) in enumerate(gaps):
                if expected != printed:
                    return Judgement(
                        "WA",
                        f"whitespace after {place} tokens: expected {repr(expected[:20])[1:]}, "
                        f"printed {repr(printed[:20])[1:]}",
                    )
        return Judgement("AC")

    def first_mismatch(self, answer: bytes, output: bytes) -> Mismatch | None:
        # Equal bytes are equal tokens, which need only be counted, and only if one is wrong.
        same = _common_start(answer, output)
        done = 0
        for expected, printed in _side_by_side(answer, output, same):
            tokens = expected.tokens, printed.tokens
            for place in () if tokens[0] == tokens[1] else self._suspects(*tokens):
                wanted, found = tokens[0][place], tokens[1][place]
                if not (wanted and found and self._match(wanted, found)):
                    offsets = expected.offset(answer, place), printed.offset(output, place)
                    before = _count_tokens(answer, same) + done
                    return Mismatch(before + place, wanted, found, *offsets)
            done += len(expected.tokens)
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


def _exact(number: bytes) -> "Fraction | None":
    """None for a number so long, or with such an exponent, that exactness would take ages."""
    from fractions import Fraction  # It is slow to import, and few comparisons come so close.

    exponent = number.lower().partition(b"e")[2].lstrip(b"+-0")
    return Fraction(number.decode()) if len(number) < 1000 and len(exponent) <= 3 else None


class _WrongToken(Judgement):
    """It carries the place along, so that showing the difference needs no second search."""

    mismatch: Mismatch


def _common_start(answer: bytes, output: bytes) -> int:
    """A place between tokens, up to which both have the same bytes."""
    same, view = 0, memoryview(answer)
    while gap := _GAP.search(answer, same + _PIECE_BYTES):
        if not output.startswith(view[same : gap.end()], same):
            break
        same = gap.end()
    return same


def _count_tokens(data: bytes, end: int) -> int:
    if end < _WORTH_COUNTING_WITH_NUMPY:
        return len(data[:end].split())
    import numpy as np

    letters, found = np.frombuffer(data, np.uint8, end), 0
    # `end` follows a gap, so each token is one step from a letter to a gap.
    for start in range(0, end, _PIECE_BYTES):
        part = letters[start : start + _PIECE_BYTES + 1]
        is_gap = (part == ord(" ")) | (part - np.uint8(ord("\t")) < len("\t\n\v\f\r"))
        found += int(np.count_nonzero(is_gap[1:] > is_gap[:-1]))
    return found


class _Piece(NamedTuple):
    """Some tokens of a text: those from the byte `start` on, after `skipped` others."""

    tokens: list[bytes]
    start: int
    end: int
    skipped: int = 0

    def offset(self, data: bytes, place: int) -> int:
        """Where the token at this place starts; for an empty one, where the last one ends."""
        if not self.tokens[place]:
            return len(data.rstrip())
        rest = data[self.start : self.end].split(maxsplit=self.skipped + place)[-1]
        return self.end - len(rest.lstrip())

    def cut(self, count: int) -> "tuple[_Piece, _Piece]":
        rest = self._replace(tokens=self.tokens[count:], skipped=self.skipped + count)
        return self._replace(tokens=self.tokens[:count]), rest


def _side_by_side(answer: bytes, output: bytes, start: int) -> Iterator[tuple[_Piece, _Piece]]:
    """Equally many tokens of each; after the last of the shorter comes an empty one."""
    answers, outputs = _pieces(answer, start), _pieces(output, start)
    expected = printed = _Piece([], 0, 0)
    while True:
        expected = expected if expected.tokens else next(answers)
        printed = printed if printed.tokens else next(outputs)
        common = min(len(expected.tokens), len(printed.tokens))
        (one, expected), (other, printed) = expected.cut(common), printed.cut(common)
        yield one, other
        if not (one.tokens[0] and other.tokens[0]):
            return


def _pieces(data: bytes, start: int) -> Iterator[_Piece]:
    """In pieces, as a list of all tokens takes many times the memory of the text."""
    while start < len(data):
        gap = _GAP.search(data, start + _PIECE_BYTES)
        end = gap.start() if gap else len(data)
        if tokens := data[start:end].split():
            yield _Piece(tokens, start, end)
        start = end
    yield _Piece([b""], start, start)


def _check(trial: Trial) -> Judgement:
    return TokenRules().with_arguments(trial.arguments).judge(trial.answer, trial.output)


CHECKER = Checker("tokens", _check, "the ICPC default validator", needs_program=False)
