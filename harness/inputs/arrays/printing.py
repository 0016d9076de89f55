"""Writes arrays of whole numbers as the rows of a table, or as one list."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from harness.inputs.arrays.columns import Column

_GROUP = 10_000
"""A number is written four digits at a time, as these fill one cell of 32 bits."""
_ROWS_AT_ONCE = 1 << 14
"""The cells of so many rows stay in the processor's cache."""


def printed_rows(columns: Sequence[Column], end: bytes) -> bytes:
    """Each row has spaces between its numbers, and the one character `end` after them.

    The text is first laid out in cells of equal width, with zero bytes wherever a number is
    shorter than the longest. Deleting those bytes leaves the text.
    """
    import numpy as np

    pieces = []
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        cells = []
        for column in columns:
            values = column[start : start + _ROWS_AT_ONCE]
            cells += _cells(values)
            cells.append(np.full(len(values), ord(" "), "<u4"))
        cells[-1][:] = ord(end)
        pieces.append(np.stack(cells, axis=1).tobytes().translate(None, b"\0"))
    return b"".join(pieces)


def _cells(values: Column) -> list[Column]:
    """The sign, if any value has one, and then the groups of digits from the highest down."""
    last, others = _digit_tables()
    rest, table = abs(values), last
    cells: list[Column] = []
    while not cells or rest.any():
        higher = rest // _GROUP
        cells.append(table[rest - higher * _GROUP + (higher == 0) * _GROUP])
        rest, table = higher, others
    if values.min() < 0:
        cells.append((values < 0).astype("<u4") * ord("-"))
    return cells[::-1]


@cache
def _digit_tables() -> tuple[Any, Any]:
    """The cell of each group: first with its leading zeros, and then without them.

    The two tables differ in a leading group of 0, which is written only if it is the last one.
    """
    import numpy as np

    groups, units = np.arange(_GROUP)[:, None], np.array([1000, 100, 10, 1])
    padded = (groups // units % 10 + ord("0")).astype(np.uint8)
    others = np.concatenate([padded, padded * (groups >= units)])
    last = others.copy()
    last[_GROUP, -1] = ord("0")
    return last.view("<u4").ravel(), others.view("<u4").ravel()
