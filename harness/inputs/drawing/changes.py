"""Local changes to an input, each of which leaves the rest of it as it was.

A change is told by one number. It names places and amounts as shares, such as "reverse the last
third of a". So one that was found in a small input means the same in a large one.
"""

from __future__ import annotations

from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.arrays.columns import as_list, uniform
from harness.inputs.expressions import Expression
from harness.inputs.rules.canvas import Canvas, Grid
from harness.inputs.rules.tokens import MadeOf

_MOVES = ("reverse", "rotate", "swap", "sort")
"""These keep the items of a list, and so keep rules such as `distinct`."""
_OVERWRITES = ("fill", "copy", "redraw")


class Change(NamedTuple):
    name: Expression
    move: str
    overwrite: str | None
    """What it does in place of its move, where values are free to change."""
    start: float
    """Where its stretch lies, from 0 at the front to 1 at the back."""
    length: float
    """The stretch's share of the items. It has at least one."""
    level: float
    """A value, from 0 at its lower bound to 1 at its upper one; or a second place."""
    seed: int

    def stretch(self, count: int, place: float | None = None) -> slice:
        if place is None:
            place = self.start
        length = max(1, round(count * self.length))
        first = round((count - length) * place)
        return slice(first, first + length)


@lru_cache(maxsize=64)
def changes_by_name(
    analysis: NameAnalysis, seeds: tuple[int, ...]
) -> dict[Expression, list[Change]]:
    names = list(dict.fromkeys([*analysis.places.variables, *analysis.numbers]))
    names = [each for each in names if each not in analysis.case_counts]
    # One size that is made smaller only makes the input easier.
    if len(analysis.sizes - analysis.case_counts) < 2:
        names = [each for each in names if each not in analysis.sizes] or names
    found: dict[Expression, list[Change]] = {}
    for seed in seeds:
        if names:
            change = _change(Random(seed), names, seed)
            found.setdefault(change.name, []).append(change)
    return found


def _change(rng: Random, names: list[Expression], seed: int) -> Change:
    def share() -> float:
        """The two ends are as likely as all that lies between them."""
        return rng.choice((0, 1, rng.random(), rng.random()))

    overwrite = rng.choice((None, rng.choice(_OVERWRITES)))
    return Change(rng.choice(names), rng.choice(_MOVES), overwrite, share(), share(), share(), seed)


def changed_size(changes: list[Change], size: int) -> int:
    """A share of it, or else a power under 1, such as its square root."""
    for change in changes:
        share = Random(change.seed).random()
        if change.overwrite:
            size = round(size * share)
        else:
            size = round(size**share)
    return size


def changed_number(change: Change, step: int, grid: Grid) -> int:
    """Any other step of the grid, or else one that is near by some number of digits."""
    rng, room = Random(change.seed), grid.high - grid.low
    if change.overwrite:
        return rng.choice((grid.low, grid.high, rng.randint(grid.low, grid.high)))
    return step + rng.choice((-1, 1)) * (1 + rng.getrandbits(rng.randint(0, room.bit_length())))


def change_series(canvas: Canvas, analysis: NameAnalysis, change: Change) -> None:
    """Change a list, a column or a string."""
    key, builder = change.name, analysis.builder_of.get(change.name)
    if not (values := canvas[key]):
        return
    letters = b""
    if isinstance(builder, MadeOf):
        letters = builder.setting
    if isinstance(values, bytes):
        canvas[key] = _changed_text(change, values, letters)
    elif letters and change.overwrite:
        rows = change.stretch(len(values), Random(change.seed).random())
        values[rows] = [_changed_text(change, each, letters) for each in values[rows]]
    elif change.overwrite and not builder:
        grid = canvas.grid(key)
        steps = _overwritten(change, values, grid.low, grid.high)
        if steps:
            values[change.stretch(len(values))] = map(grid.value, steps)
    else:
        canvas.reorder(key, _moved(change, values))


def _changed_text(change: Change, text: bytes, letters: bytes) -> bytes:
    if not (letters and change.overwrite):
        return bytes(map(text.__getitem__, _moved(change, text)))
    changed = bytearray(text)
    if steps := _overwritten(change, changed, 0, len(letters) - 1):
        changed[change.stretch(len(text))] = bytes(map(letters.__getitem__, steps))
    return bytes(changed)


def _overwritten(change: Change, values: Any, low: int, high: int) -> list[int]:
    """The new steps of the stretch. A copy is made in place, and then there are none."""
    stretch = change.stretch(len(values))
    count = stretch.stop - stretch.start
    if change.overwrite == "fill":
        return [min(high, low + int((high - low + 1) * change.level))] * count
    if change.overwrite == "redraw":
        return as_list(uniform(Random(change.seed), low, high, count))
    values[stretch] = values[change.stretch(len(values), change.level)]
    return []


def _moved(change: Change, values: Any) -> list[int]:
    """The places from which the items are taken."""
    order, stretch = list(range(len(values))), change.stretch(len(values))
    part = order[stretch]
    if change.move == "swap" or len(part) == 1:
        other = round((len(order) - 1) * change.level)
        order[part[0]], order[other] = other, part[0]
    elif change.move == "reverse":
        order[stretch] = part[::-1]
    elif change.move == "sort":
        order[stretch] = sorted(part, key=values.__getitem__, reverse=change.level < 0.5)
    else:
        cut = 1 + round((len(part) - 2) * change.level)
        order[stretch] = part[cut:] + part[:cut]
    return order
