"""The last resort of shrinking: random steps that no orderly pass would take."""

import random
from collections.abc import Sequence

from harness.inputs.editing.dimensions import Dimension, dimensions, with_only
from harness.inputs.editing.editor import Editor
from harness.inputs.layout import Node, Repeat, repeats_of
from harness.inputs.records import Record
from harness.shrinking.lowering import slots_of
from harness.shrinking.target import Target

_SHAKEN_UP_TO_TOKENS, _SHAKEN_UP_TO_BYTES = 40, 400
"""In a longer input, a few random changes hardly ever hit the values that matter."""
_SHAKES_OFFERED, _SHAKES_MADE = 192, 1500
"""Three series of runs are spent on them. Most shakes break a rule, so many more are made."""
_MOST_CHANGES, _CHANCE_OF_A_SWAP, _FIRST_LETTERS = 4, 0.3, 4
"""A shake stays near the input: a few changes, most of them to small values or early letters."""


def shake(target: Target) -> None:
    """Drop an item and change a few values at once, as in `3 / 1 2 3` to `2 / 1 5`.

    A fault that needs a total of 6 survives neither of these steps alone.
    """
    data, editor = target.data, target.editor
    is_small = len(data.split()) <= _SHAKEN_UP_TO_TOKENS and len(data) <= _SHAKEN_UP_TO_BYTES
    # Without the rules to sift them, these steps would only keep a validator busy.
    if not is_small or target.is_bold:
        return
    rng, found = random.Random(data), dict[bytes, None]()
    for _ in range(_SHAKES_MADE):
        record = editor.read(data)
        _disturb(editor, record, rng)
        smaller = _without_an_item(editor, editor.nodes, record, rng)
        if smaller and (text := editor.write(smaller)) not in found and target.admits(text):
            found[text] = None
        if len(found) == _SHAKES_OFFERED:
            break
    target.keep_any(list(found))


def _disturb(editor: Editor, record: Record, rng: random.Random) -> None:
    slots = [each for each in slots_of(editor, record) if isinstance(each.value, int)]
    if not slots:
        return
    for slot in rng.choices(slots, k=rng.randint(1, _MOST_CHANGES)):
        other = rng.choice([each for each in slots if each.field is slot.field])
        if rng.random() < _CHANCE_OF_A_SWAP:
            slot.holder[slot.place], other.holder[other.place] = other.value, slot.value
        elif slot.field.is_spelled_out:
            slot.holder[slot.place] = rng.choice(editor.alphabets[slot.field][:_FIRST_LETTERS])
        else:
            step = rng.randint(0, rng.choice((1, 2, len(slots))))
            slot.holder[slot.place] = rng.choice(
                (
                    editor.floors.get(slot.field, 1) + step,
                    other.value + rng.choice((-step, step)),
                )
            )


def _without_an_item(
    editor: Editor, nodes: Sequence[Node], record: Record, rng: random.Random
) -> Record | None:
    inner = [each for each in repeats_of(nodes) if record[each] and dimensions(each.body, editor)]
    own = [each for each in dimensions(nodes, editor) if each.length(record) > 1]
    if not (inner or own):
        return None
    choices: list[Repeat | Dimension] = [*inner, *own]
    if isinstance(chosen := rng.choice(choices), Dimension):
        size = chosen.length(record)
        kept = sorted(rng.sample(range(size), max(1, size - rng.randint(1, 2))))
        return rng.choice(list(with_only(record, chosen, kept, editor)))
    rows, place = record[chosen], rng.randrange(len(record[chosen]))
    rows[place] = _without_an_item(editor, chosen.body, rows[place], rng)
    if not rows[place]:
        return None
    return record
