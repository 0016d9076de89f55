"""The passes that make values simpler: many at once, and then each by itself."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise, takewhile
from typing import Any, NamedTuple

from harness.inputs.editing.editor import Editor
from harness.inputs.layout import Field, Node, Repeat, Tagged, Token, counts_within
from harness.inputs.records import DECIMAL, Record
from harness.inputs.rules.tokens import numbers_in, with_numbers
from harness.problems.steps import lower_values, spans
from harness.shrinking.target import Target

_PAIRS_UP_TO = 8
"""The pairs among more numbers would cost more runs than all the other passes together."""
_MOST_STEPS = 64
"""Halving gets any number of 64 bits to its floor in so many steps."""
_LETTERS_TRIED = 3
"""A fault that needs letters to differ seldom needs more than three of them."""


class Slot(NamedTuple):
    holder: Any
    place: Any
    field: Field

    @property
    def value(self) -> Any:
        return self.holder[self.place]


def slots_of(editor: Editor, record: Record) -> list[Slot]:
    """Every value but the counts and the tags, in the order of the text."""
    fixed = counts_within(editor.nodes)
    found: list[Slot] = []

    def walk(block: Sequence[Node], values: Record) -> None:
        tags = [each.tag for each in block if isinstance(each, Tagged)]
        for key, value in values.items():
            if isinstance(key, Repeat):
                for row in value:
                    walk(key.body, row)
            elif key.is_list:
                found.extend(Slot(value, place, key) for place in range(len(value)))
            elif key not in fixed and key not in tags and key.literal is None:
                found.append(Slot(values, key, key))

    walk(editor.nodes, record)
    return found


def make_all_simplest(target: Target) -> None:
    """Give every value its simplest form at once, as in `7 3 9` to `1 1 1`.

    Many faults depend only on sizes, and then this one step is all that the values need.
    """
    values = _Values(target)
    values.set_simplest(values.slots)


def rank_numbers(target: Target) -> None:
    """Replace numbers by their ranks, as in `70 30 70` to `2 1 2`.

    A fault in sorting or in comparing needs only their order and their ties.
    """
    values = _Values(target)
    values.rank(values.numbers)
    for size, indices in target.editor.bounded.items():
        values.rank([each for each in values.numbers if each.field in (size, *indices)], top=size)


def simplify_each_field(target: Target) -> None:
    """Simplify one list, and then stretches of it, as in `8 9 4 5 7 6` to `1 1 1 5 7 6`.

    Usually few values matter, and this clears the others in a logarithmic number of runs.
    """
    values = _Values(target)
    for group in _grouped(values.slots, lambda slot: slot.field):
        values.set_simplest(group)
        values.rank([each for each in values.numbers if each.field is group[0].field])
        for start, end in takewhile(
            lambda span: span[1] - span[0] > 2 or span[0], spans(len(group))
        ):
            values.set_simplest(group[start:end])


def lower_equal_values(target: Target) -> None:
    """Lower all copies of a value together, as in `9 500 9` to `3 500 3`.

    A fault that needs them to be equal vanishes when only one of them changes.
    """
    values = _Values(target)
    for group in _grouped(values.slots, lambda slot: (slot.field.is_spelled_out, slot.value)):
        if len(group) > 1:
            values.lower(group)


def lower_each_value(target: Target) -> None:
    """Lower one value as far as the fault allows, as in `1 900` to `1 501`.

    This finds the threshold at which the fault starts, which is often the best clue to it.
    """
    values = _Values(target)
    for slot in reversed(values.slots):
        values.lower([slot])


def lower_pairs(target: Target) -> None:
    """Lower two numbers by the same amount, as in `40 47` to `1 8`.

    A difference survives only if both fall together.
    """
    values = _Values(target)
    if len(values.numbers) > _PAIRS_UP_TO:
        return
    for pair in combinations(values.numbers, 2):
        while (room := min(each.value - values.floor(each) for each in pair)) > 0 and any(
            values.set([(each, each.value - room + left) for each in pair])
            for left in lower_values(room)
        ):
            pass


def pour_into_neighbours(target: Target) -> None:
    """Move as much as possible of a number to the next of its list, as in `83 17` to `0 100`.

    A total survives only if one number gains what another loses. The emptied one can then go.
    """
    values = _Values(target)
    for group in _grouped(values.numbers, lambda slot: slot.field):
        for giver, taker in pairwise(group):
            room = giver.value - values.floor(giver)
            for amount in (room - left for left in lower_values(room)):
                if values.set([(giver, giver.value - amount), (taker, taker.value + amount)]):
                    break


class _Values:
    """The values of the target's input. A change to them stays only if the target keeps it."""

    def __init__(self, target: Target) -> None:
        self._target, self._record = target, target.editor.read(target.data)
        self.slots = slots_of(target.editor, self._record)
        self.numbers = [
            e for e in self.slots if isinstance(e.value, int) and not e.field.is_spelled_out
        ]

    def floor(self, slot: Slot) -> int:
        if self._target.is_bold:
            return 0
        return self._target.editor.floors.get(slot.field, 1)

    def set(self, changes: Iterable[tuple[Slot, Token]]) -> bool:
        undo = [(slot, slot.value, value) for slot, value in changes if value != slot.value]
        for slot, _, value in undo:
            slot.holder[slot.place] = value
        if undo and self._target.keep(self._target.editor.write(self._record)):
            return True
        for slot, before, _ in undo:
            slot.holder[slot.place] = before
        return False

    def set_simplest(self, slots: Sequence[Slot]) -> None:
        self.set([(each, next(self._simpler(each), each.value)) for each in slots])

    def lower(self, group: Sequence[Slot]) -> None:
        for _ in range(_MOST_STEPS):
            if not any(self.set((e, value) for e in group) for value in self._simpler(group[0])):
                break

    def rank(self, slots: Sequence[Slot], top: object = None) -> None:
        """The field `top` is a bound on the others, and falls to the highest of them."""
        below = [each for each in slots if each.field is not top and each.value >= 0]
        first = max(0, min(map(self.floor, below), default=0))
        ranks = {value: at for at, value in enumerate(sorted({e.value for e in below}), first)}
        bounds = [(each, len(ranks)) for each in slots if each.field is top]
        self.set([*((each, ranks[each.value]) for each in below), *bounds])

    def _simpler(self, slot: Slot) -> Iterator[Token]:
        value = slot.value
        if slot.field.is_spelled_out:
            alphabet = self._target.editor.alphabets.get(slot.field, ())
            yield from [each for each in alphabet if each < value][:_LETTERS_TRIED]
        elif isinstance(value, int):
            floor = self.floor(slot)
            sign = 1
            if value < floor:
                sign = -1
            yield from (floor + sign * step for step in lower_values(abs(value - floor)))
        elif DECIMAL.fullmatch(value) and b"." in value:
            yield from _simpler_decimals(value)
        else:
            yield from _simpler_words(value)


def _grouped(slots: Iterable[Slot], key: Callable[[Slot], object]) -> list[list[Slot]]:
    groups: dict[object, list[Slot]] = defaultdict(list)
    for slot in slots:
        groups[key(slot)].append(slot)
    return list(groups.values())


def _simpler_decimals(value: bytes) -> Iterator[bytes]:
    unsigned = value.removeprefix(b"-")
    sign = value.removesuffix(unsigned)
    whole, _, fraction = unsigned.partition(b".")
    if int(whole) or int(fraction):
        yield b"0." + b"0" * len(fraction)
    if sign:
        yield unsigned
    yield from (b"%b%d.%b" % (sign, each, fraction) for each in lower_values(int(whole)))
    yield from (value[:-cut] for cut in reversed(range(1, len(fraction))))
    least_fraction = 0
    if not int(whole):
        least_fraction = 1  # Zero itself has been tried.
    for each in lower_values(int(fraction), least_fraction):
        yield b"%b%b.%0*d" % (sign, whole, len(fraction), each)


def _simpler_words(word: bytes) -> Iterator[bytes]:
    if len(word) < _MOST_STEPS:
        parts = numbers_in(word)
        for place, part in enumerate(parts):
            lowered = ([*parts[:place], each, *parts[place + 1 :]] for each in lower_values(part))
            yield from (with_numbers(word, each) for each in lowered)
    if len(word) > 1:
        yield word[:1]
    yield from (word[:start] + word[end:] for start, end in spans(len(word)))
    for place, letter in enumerate(word):
        for first, last in (b"az", b"AZ", b"09"):
            if first < letter <= last:
                yield word[:place] + bytes([first]) + word[place + 1 :]
