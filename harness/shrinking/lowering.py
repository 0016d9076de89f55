"""Makes the values in an input simpler: many at once, then each by itself."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, takewhile
from typing import Any, NamedTuple

from harness.problems.steps import lower_values, spans
from harness.shrinking.layout import (
    DECIMAL,
    Field,
    Node,
    Record,
    Repeat,
    Tagged,
    Token,
    lists_within,
    render,
)
from harness.shrinking.learning import Learned
from harness.shrinking.moves import Keep

_PAIRS_UP_TO = 8
_MOST_STEPS = 64


class Slot(NamedTuple):
    holder: Any
    place: Any
    field: Field

    @property
    def value(self) -> Any:
        return self.holder[self.place]


def slots_of(nodes: Sequence[Node], record: Record) -> list[Slot]:
    """Every value but the counts and the tags, in the order of the text."""
    fixed = {each.count.field for each in lists_within(nodes) if each.count}
    found: list[Slot] = []

    def walk(block: Sequence[Node], values: Record) -> None:
        tags = [each.tag for each in block if isinstance(each, Tagged)]
        for key, value in values.items():
            if isinstance(key, Repeat):
                for row in value:
                    walk(key.body, row)
            elif key.is_list:
                found.extend(Slot(value, place, key) for place in range(len(value)))
            elif key not in fixed and key not in tags:
                found.append(Slot(values, key, key))

    walk(nodes, record)
    return found


class Lowering:
    """Changes `record` in place. With `bold`, numbers may fall below those of the samples."""

    def __init__(self, learned: Learned, record: Record, keep: Keep, bold: bool) -> None:
        self._learned, self._record, self._keep, self._bold = learned, record, keep, bold
        self._slots = slots_of(learned.nodes, record)

    def run(self) -> None:
        numbers = [
            each for each in self._slots if isinstance(each.value, int) and not each.field.letters
        ]
        by_field = _grouped(self._slots, lambda slot: slot.field)
        self._set_simplest(self._slots)
        self._rank(numbers)
        for size, indices in self._learned.bounded.items():
            self._rank(
                [each for each in numbers if each.field is size or each.field in indices], top=size
            )
        for group in by_field:
            self._set_simplest(group)
            self._rank([each for each in numbers if each.field is group[0].field])
            for start, end in takewhile(
                lambda span: span[1] - span[0] > 2 or span[0], spans(len(group))
            ):
                self._set_simplest(group[start:end])
        # A fault may need equal values to stay equal.
        equal = _grouped(self._slots, lambda slot: (slot.field.letters, slot.value))
        for group in [
            *(each for each in equal if len(each) > 1),
            *([each] for each in self._slots[::-1]),
        ]:
            for _ in range(_MOST_STEPS):
                if not any(
                    self._set((each, value) for each in group) for value in self._simpler(group[0])
                ):
                    break
        for pair in combinations(numbers, 2) if len(numbers) <= _PAIRS_UP_TO else ():
            # A sum or a tie survives only if two numbers fall together.
            while (room := min(each.value - self._floor(each) for each in pair)) > 0 and any(
                self._set([(each, each.value - room + left) for each in pair])
                for left in lower_values(room)
            ):
                pass

    def _floor(self, slot: Slot) -> int:
        return 0 if self._bold else self._learned.floors.get(slot.field, 1)

    def _set(self, changes: Iterable[tuple[Slot, Token]]) -> bool:
        undo = [(slot, slot.value, value) for slot, value in changes if value != slot.value]
        for slot, _, value in undo:
            slot.holder[slot.place] = value
        if undo and self._keep(render(self._learned.nodes, self._record)):
            return True
        for slot, before, _ in undo:
            slot.holder[slot.place] = before
        return False

    def _set_simplest(self, slots: Sequence[Slot]) -> None:
        self._set([(each, next(self._simpler(each), each.value)) for each in slots])

    def _rank(self, slots: Sequence[Slot], top: object = None) -> None:
        """Keeps the order and the ties. `top` is a bound, which falls to the highest of the
        rest."""
        below = [each for each in slots if each.field is not top and each.value >= 0]
        first = max(0, min(map(self._floor, below), default=0))
        ranks = {
            value: rank for rank, value in enumerate(sorted({each.value for each in below}), first)
        }
        bounds = [(each, len(ranks)) for each in slots if each.field is top]
        self._set([*((each, ranks[each.value]) for each in below), *bounds])

    def _simpler(self, slot: Slot) -> Iterator[Token]:
        value = slot.value
        if slot.field.letters:
            yield from [
                each for each in self._learned.alphabets.get(slot.field, ()) if each < value
            ][:3]
        elif isinstance(value, int):
            floor = self._floor(slot)
            sign = -1 if value < floor else 1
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
    sign = b"-" * value.startswith(b"-")
    whole, _, fraction = value.removeprefix(sign).partition(b".")
    if int(whole) or int(fraction):
        yield b"0." + b"0" * len(fraction)
    yield from [value[1:]] if sign else []
    yield from (b"%b%d.%b" % (sign, each, fraction) for each in lower_values(int(whole)))
    yield from (value[:-cut] for cut in reversed(range(1, len(fraction))))
    for each in lower_values(int(fraction), 0 if int(whole) else 1):
        yield b"%b%b.%0*d" % (sign, whole, len(fraction), each)


def _simpler_words(word: bytes) -> Iterator[bytes]:
    yield from [word[:1]] if len(word) > 1 else []
    yield from (word[:start] + word[end:] for start, end in spans(len(word)))
    for place, letter in enumerate(word):
        for first, last in (b"az", b"AZ", b"09"):
            yield from (
                [word[:place] + bytes([first]) + word[place + 1 :]]
                if first < letter <= last
                else []
            )
