"""The patterns of `matches`: reading one, matching a string, and drawing one that fits.

Python's `re` can take exponential time, and a spec may be a stranger's. So a match here follows all
ways through the pattern at once: the places that they have reached are the bits of one number.
"""

from __future__ import annotations

import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random

_PRINTABLE = bytes(range(ord(" "), ord("~") + 1))
_VISIBLE = _PRINTABLE[1:]
_ESCAPES = {
    b"d": string.digits.encode(),
    b"w": (string.ascii_letters + string.digits + "_").encode(),
}
_DEEPEST = 20
_LONGEST = 10_000_000
"""No drawn input has more letters."""
_MOST_STEPS, _LETTERS_IN_A_STEP = 1_000_000, 4000
"""Of one match, which then takes about a second. A step on so many letters costs as much again."""
_TRIES_FOR_A_LENGTH = 20

Fitting = Callable[[bytes], int]
"""For some letters, the places of the string that have one of them, as bits."""


class Pattern:
    shortest: int
    longest: int
    letters: bytes
    steps: int
    """The most that `after` can take."""

    def after(self, places: int, fitting: Fitting) -> int:
        """The places at which it can end, if it starts at one of these."""
        raise NotImplementedError

    def drawn(self, rng: Random, length: int, variety: int) -> bytes:
        """A string that fits, of about this length, with the first `variety` letters of a class."""
        raise NotImplementedError

    def drawn_exactly(self, rng: Random, length: int, variety: int) -> bytes:
        """The length is still missed if few strings have it, or none."""
        for _ in range(_TRIES_FOR_A_LENGTH):
            if len(text := self.drawn(rng, length, variety)) == length:
                break
        return text

    def matches(self, text: bytes) -> bool:
        if not self.shortest <= len(text) <= self.longest:
            return False
        backwards = text[::-1]

        def fitting(letters: bytes) -> int:
            return int(b"0" + backwards.translate(_as_bits(letters)), 2)

        if len(text) > _LETTERS_IN_A_STEP:
            fitting = cache(fitting)
        return bool(self.after(1, fitting) >> len(text) & 1)


@cache
def _as_bits(letters: bytes) -> bytes:
    return bytes(ord("0") + (each in letters) for each in range(256))


@dataclass(frozen=True)
class _Run(Pattern):
    """Letters of one class, such as `[a-z]{1,9}`."""

    letters: bytes
    shortest: int = 1
    longest: int = 1

    @property
    def steps(self) -> int:  # type: ignore[override]
        return 2 * self.longest.bit_length() + 1

    def after(self, places: int, fitting: Fitting) -> int:
        """It moves by 1, 2, 4 and more letters at once, so a long run costs few steps."""
        starts = [fitting(self.letters)]
        for power in range(self.longest.bit_length()):
            starts.append(starts[-1] & starts[-1] >> 2**power)

        def moved(places: int, length: int) -> int:
            for power in range(length.bit_length()):
                if length >> power & 1:
                    places = (places & starts[power]) << 2**power
            return places

        places, spare, stride = moved(places, self.shortest), self.longest - self.shortest, 1
        while spare:
            stride = min(stride, spare)
            places |= moved(places, stride)
            spare, stride = spare - stride, 2 * stride
        return places

    def drawn(self, rng: Random, length: int, variety: int) -> bytes:
        length = max(self.shortest, min(self.longest, length))
        return bytes(rng.choices(self.letters[:variety], k=length))


class _InARow(Pattern):
    def __init__(self, parts: Sequence[Pattern]) -> None:
        self._parts = parts
        self.shortest = sum(each.shortest for each in parts)
        self.longest = sum(each.longest for each in parts)
        self.steps = 1 + sum(each.steps for each in parts)

    @cached_property
    def letters(self) -> bytes:  # type: ignore[override]
        return b"".join(each.letters for each in self._parts)

    def after(self, places: int, fitting: Fitting) -> int:
        for each in self._parts:
            places = places and each.after(places, fitting)
        return places

    def drawn(self, rng: Random, length: int, variety: int) -> bytes:
        pieces, least, most = [], self.shortest, self.longest
        for each in self._parts:
            least, most = least - each.shortest, most - each.longest
            high = max(each.shortest, min(each.longest, length - least))
            low = min(high, max(each.shortest, length - most))
            pieces.append(each.drawn(rng, rng.randint(low, high), variety))
            length -= len(pieces[-1])
        return b"".join(pieces)


class _Either(Pattern):
    def __init__(self, parts: Sequence[Pattern]) -> None:
        self._parts, self.letters = parts, b"".join(each.letters for each in parts)
        self.shortest = min(each.shortest for each in parts)
        self.longest = max(each.longest for each in parts)
        self.steps = 1 + sum(each.steps for each in parts)

    def after(self, places: int, fitting: Fitting) -> int:
        reached = 0
        for each in self._parts:
            reached |= each.after(places, fitting)
        return reached

    def drawn(self, rng: Random, length: int, variety: int) -> bytes:
        suitable = [each for each in self._parts if each.shortest <= length <= each.longest]
        return rng.choice(suitable or self._parts).drawn(rng, length, variety)


class _Repeated(Pattern):
    def __init__(self, part: Pattern, least: int, most: int) -> None:
        self._part, self._least, self._most, self.letters = part, least, most, part.letters
        self.shortest, self.longest = least * part.shortest, most * part.longest
        self.steps = 1 + most * part.steps

    def after(self, places: int, fitting: Fitting) -> int:
        for _ in range(self._least):
            before, places = places, self._part.after(places, fitting)
            if places == before:
                break
        # A place that has been reached with fewer repeats has nothing new to give.
        new = places
        for _ in range(self._most - self._least):
            if not (new := self._part.after(new, fitting) & ~places):
                break
            places |= new
        return places

    def drawn(self, rng: Random, length: int, variety: int) -> bytes:
        most = max(self._least, min(self._most, length // max(1, self._part.shortest)))
        least = min(most, max(self._least, -(-length // max(1, self._part.longest))))
        return _InARow([self._part] * rng.randint(least, most)).drawn(rng, length, variety)


def read_pattern(written: bytes) -> Pattern:
    """Raises ValueError, whose message says what is wrong."""
    if written.translate(None, _PRINTABLE):
        raise ValueError("a pattern has only ASCII letters.")
    reader = _Reader(re.sub(rb"^\^|(?<!\\)\$$", b"", written))
    pattern = reader.choices(0)
    if reader.rest:
        raise ValueError("the pattern has a `)` that nothing opened.")
    steps = pattern.steps * (1 + pattern.longest // _LETTERS_IN_A_STEP)
    if pattern.longest > _LONGEST or steps > _MOST_STEPS:
        raise ValueError("the pattern has too many repeats to be checked quickly.")
    return pattern


class _Reader:
    def __init__(self, written: bytes) -> None:
        self.rest = written

    def _takes(self, pattern: bytes) -> re.Match[bytes] | None:
        if found := re.match(pattern, self.rest):
            self.rest = self.rest[found.end() :]
        return found

    def choices(self, depth: int) -> Pattern:
        if depth > _DEEPEST:
            raise ValueError("the pattern is nested too deeply.")
        rows: list[list[Pattern]] = [[]]
        while self.rest[:1] not in (b"", b")"):
            if self._takes(rb"\|"):
                rows.append([])
            else:
                rows[-1].append(self._with_its_repeats(self._part(depth)))
        return _Either(list(map(_InARow, rows)))

    def _part(self, depth: int) -> Pattern:
        if self._takes(rb"\((\?:)?"):
            inner = self.choices(depth + 1)
            if not self._takes(rb"\)"):
                raise ValueError("the pattern has a `(` that is not closed.")
            return inner
        if found := self._takes(rb"\[(\^?)((?:\\.|[^\]\\])+)\]"):
            letters = _class_of(found[2])
            if found[1]:
                letters = _VISIBLE.translate(None, letters)
            if not letters:
                raise ValueError("a class of the pattern has no letter.")
            return _Run(letters)
        if self._takes(rb"\."):
            return _Run(_VISIBLE)
        if found := self._takes(rb"\\.|[^\\\[{*+?^$]"):
            return _Run(_class_of(found[0]))
        sign = self.rest[:1].decode()
        raise ValueError(f"`{sign}` is out of place in the pattern; the letter is `\\{sign}`.")

    def _with_its_repeats(self, part: Pattern) -> Pattern:
        if self._takes(rb"[*+]|\{\d+,\}"):
            raise ValueError("a repeat needs an upper bound, as in {0,100} or {1,100}.")
        if self._takes(rb"\?"):
            least, most = 0, 1
        elif found := self._takes(rb"\{(\d{1,9})(?:, ?(\d{1,9}))?\}"):
            least, most = int(found[1]), int(found[2] or found[1])
        else:
            return part
        if least > most:
            raise ValueError("a repeat has its lower bound first.")
        if isinstance(part, _Run):
            return _Run(part.letters, least, most)
        return _Repeated(part, least, most)


def _class_of(written: bytes) -> bytes:
    """The letters of what stands between square brackets, such as `a-z_`."""
    letters = b""
    for first, last in re.findall(rb"(\\.|.)(?:-(\\.|.))?", written):
        is_escape = len(first) > 1 and first[1:].isalnum()
        if is_escape and not last and first[1:] in _ESCAPES:
            letters += _ESCAPES[first[1:]]
        elif is_escape or last[1:].isalnum():
            raise ValueError("a pattern knows \\d and \\w, and no other escaped letter.")
        elif first[-1] > (last or first)[-1]:
            raise ValueError("a range of letters runs backwards; a plain - goes first or last.")
        else:
            letters += bytes(range(first[-1], (last or first)[-1] + 1))
    return bytes(dict.fromkeys(letters))
