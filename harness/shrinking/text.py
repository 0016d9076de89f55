"""Shrinks an input by its learned layout, until no step is left."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from harness.shrinking.dropping import Dimension, dimensions, drop_items, with_only
from harness.shrinking.layout import Node, Record, Repeat, render, repeats_of
from harness.shrinking.learning import Learned
from harness.shrinking.lowering import Lowering, slots_of

_SHAKEN_UP_TO_TOKENS = 40
_SHAKES_OFFERED, _SHAKES_MADE = 192, 1500


class Target(Protocol):
    """The failure that is being shrunk."""

    @property
    def data(self) -> bytes: ...

    def admits(self, data: bytes) -> bool:
        """Whether the input is simpler, new and legal. This runs nothing."""

    def keep(self, data: bytes) -> bool: ...

    def keep_any(self, inputs: Sequence[bytes]) -> bool: ...


def simplify_text(learned: Learned, target: Target, bold: bool = False) -> None:
    """`bold` means that a validator stands behind the target, in place of the rules."""

    def offer(record: Record) -> bool:
        return target.keep(render(learned.nodes, record))

    def drop(thorough: bool) -> None:
        drop_items(learned.nodes, learned.read(target.data), offer, learned, thorough)

    steps: list[Callable[[], object]] = [
        partial(drop, False),
        lambda: Lowering(learned, learned.read(target.data), target.keep, bold).run(),
        partial(drop, True),
        lambda: target.keep_any(_shaken(learned, target)),
    ]
    # A costlier step is taken only when all cheaper ones are stuck.
    place = 0
    while place < len(steps) - bold:
        before = target.data
        steps[place]()
        place = place + 1 if target.data == before else 0


def _shaken(learned: Learned, target: Target) -> list[bytes]:
    """Smaller inputs that no single step reaches: an item goes, and a few values change too."""
    data = target.data
    if len(data.split()) > _SHAKEN_UP_TO_TOKENS or len(data) > 10 * _SHAKEN_UP_TO_TOKENS:
        return []
    rng, found = random.Random(data), dict[bytes, None]()
    for _ in range(_SHAKES_MADE):
        record = learned.read(data)
        _disturb(learned, record, rng)
        if (smaller := _without_an_item(learned, learned.nodes, record, rng)) is None:
            continue
        if (text := render(learned.nodes, smaller)) not in found and target.admits(text):
            found[text] = None
        if len(found) == _SHAKES_OFFERED:
            break
    return list(found)


def _disturb(learned: Learned, record: Record, rng: random.Random) -> None:
    slots = [each for each in slots_of(learned.nodes, record) if isinstance(each.value, int)]
    for slot in rng.choices(slots, k=rng.randint(1, 4)) if slots else ():
        other = rng.choice([each for each in slots if each.field is slot.field])
        if rng.random() < 0.3:
            slot.holder[slot.place], other.holder[other.place] = other.value, slot.value
        elif slot.field.letters:
            slot.holder[slot.place] = rng.choice(learned.alphabets[slot.field][:4])
        else:
            step = rng.randint(0, rng.choice((1, 2, len(slots))))
            slot.holder[slot.place] = rng.choice(
                (learned.floors.get(slot.field, 1) + step, other.value + rng.choice((-step, step)))
            )


def _without_an_item(
    learned: Learned, nodes: Sequence[Node], record: Record, rng: random.Random
) -> Record | None:
    inner = [each for each in repeats_of(nodes) if record[each] and dimensions(each.body, learned)]
    own = [each for each in dimensions(nodes, learned) if each.length(record) > 1]
    if not (inner or own):
        return None
    choices: list[Repeat | Dimension] = [*inner, *own]
    if isinstance(chosen := rng.choice(choices), Dimension):
        size = chosen.length(record)
        kept = sorted(rng.sample(range(size), max(1, size - rng.randint(1, 2))))
        return rng.choice(list(with_only(record, chosen, kept, learned)))
    rows, place = record[chosen], rng.randrange(len(record[chosen]))
    rows[place] = _without_an_item(learned, chosen.body, rows[place], rng)
    return record if rows[place] else None
