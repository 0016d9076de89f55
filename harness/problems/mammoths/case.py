"""One case, and the text of an input file."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Integers = NDArray[np.int64]

# What the reader accepts beyond the statement. Years then stay below 2**53.
READABLE_PLANETS = 5_000
READABLE_VALUE = 1_000_000


class Case:
    """Three read-only int64 arrays.

    `humans[i]` is (ships, ships a year), `aliens[j]` is (mammoths, mammoths a year),
    and `travel[i, j]` is the years from human planet i to alien planet j.
    """

    __slots__ = ("aliens", "humans", "travel")

    def __init__(self, humans: ArrayLike, aliens: ArrayLike, travel: ArrayLike) -> None:
        self.humans, self.aliens, self.travel = map(_read_only, (humans, aliens, travel))
        shape = self.travel.shape
        if (
            len(shape) != 2
            or 0 in shape
            or (self.humans.shape, self.aliens.shape) != ((shape[0], 2), (shape[1], 2))
        ):
            raise ValueError(
                "a case needs arrays of shape (H, 2), (A, 2) and (H, A) with H, A >= 1, not "
                f"{self.humans.shape}, {self.aliens.shape} and {shape}"
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and all(
            np.array_equal(getattr(self, name), getattr(other, name)) for name in self.__slots__
        )

    def __repr__(self) -> str:
        return f"Case({self.humans.tolist()}, {self.aliens.tolist()}, {self.travel.tolist()})"

    def select(self, humans: Integers, aliens: Integers) -> Case:
        """The case with only these planets, in this order."""
        return Case(self.humans[humans], self.aliens[aliens], self.travel[humans][:, aliens])


def _read_only(values: ArrayLike) -> Integers:
    array = np.asarray(values).astype(np.int64, casting="same_kind", copy=False).view()
    array.flags.writeable = False
    return array


def write_cases(cases: Iterable[Case]) -> bytes:
    parts: list[ArrayLike] = []
    line_lengths = []
    for case in cases:
        humans, aliens = case.travel.shape
        parts += [(humans, aliens), case.humans.ravel(), case.aliens.ravel(), case.travel.ravel()]
        line_lengths += [2, 2 * humans, 2 * aliens, *[aliens] * humans]
    numbers = np.concatenate([*parts, (0, 0)])
    if numbers.min() < 0 or numbers.max() > READABLE_VALUE:
        raise ValueError(f"every number must be from 0 to {READABLE_VALUE:,}")
    text = _spellings(int(numbers.max()).bit_length())[numbers].view(np.uint8).reshape(-1, 8)
    text[np.cumsum([*line_lengths, 2]) - 1, -1] = ord("\n")
    padded: bytes = text.tobytes()
    return padded.translate(None, b"\0")


@cache
def _spellings(bits: int) -> NDArray[np.uint64]:
    """Each number of up to `bits` bits as 8 bytes: padding of NULs, its digits, and a space."""
    numbers = np.arange(1 << bits, dtype=np.uint32)
    table = np.full((len(numbers), 8), ord(" "), np.uint8)
    for place in range(7):
        table[:, 6 - place] = numbers // 10**place % 10 + ord("0")
        table[: 10**place if place else 0, 6 - place] = 0
    return table.view(np.uint64).ravel()
