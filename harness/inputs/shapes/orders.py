"""Shapes of lists and strings. Each arranges some items that have been drawn, at least two."""

from collections.abc import Callable
from random import Random
from typing import Any

Order = Callable[[Random, list[Any]], list[Any]]


def _cycled(period: list[Any], count: int) -> list[Any]:
    return (period * (count // len(period) + 1))[:count]


def _nearly_sorted(rng: Random, items: list[Any]) -> list[Any]:
    items = sorted(items)
    for _ in range(rng.randint(1, 3)):
        one, other = rng.randrange(len(items)), rng.randrange(len(items))
        items[one], items[other] = items[other], items[one]
    return items


def _one_odd(rng: Random, items: list[Any]) -> list[Any]:
    usual, odd = rng.sample((min(items), max(items)), 2)
    made = [usual] * len(items)
    made[rng.choice((0, -1, rng.randrange(len(items))))] = odd
    return made


def _mountain(rng: Random, items: list[Any]) -> list[Any]:
    items = sorted(items)
    return items[::2] + items[1::2][::-1]


# These keep every item, so they also serve where the items have to be distinct.
ARRANGEMENTS: dict[str, Order] = {
    "random": lambda rng, items: items,
    "descending": lambda rng, items: sorted(items, reverse=True),
    "ascending": lambda rng, items: sorted(items),
    "nearly-sorted": _nearly_sorted,
    "mountain": _mountain,
}
ORDERS: dict[str, Order] = ARRANGEMENTS | {
    "all-equal": lambda rng, items: items[:1] * len(items),
    "few-distinct": lambda rng, items: rng.choices(items[: rng.randint(2, 3)], k=len(items)),
    "periodic": lambda rng, items: _cycled(items[: rng.randint(2, 5)], len(items)),
    "one-odd": _one_odd,
}


def _two_letters(rng: Random, letters: bytes, count: int) -> bytes:
    return _random_text(rng, letters[:2], count)


def _random_text(rng: Random, letters: bytes, count: int) -> bytes:
    return rng.randbytes(count).translate((letters * 256)[:256])


def _mostly_one_letter(rng: Random, letters: bytes, count: int) -> bytes:
    return _random_text(rng, (rng.choice(letters).to_bytes() * 4 * len(letters) + letters), count)


def _fibonacci_word(rng: Random, letters: bytes, count: int) -> bytes:
    shorter, longer = letters[-1:], letters[:1]
    while len(longer) < count:
        shorter, longer = longer, longer + shorter
    return longer[:count]


def _palindrome(rng: Random, letters: bytes, count: int) -> bytes:
    half = _random_text(rng, letters, (count + 1) // 2)
    return half + half[: count // 2][::-1]


def _one_odd_letter(rng: Random, letters: bytes, count: int) -> bytes:
    return bytes(_one_odd(rng, [letters[0], letters[-1], *letters[:1] * (count - 2)])[:count])


# A grid is filled from one such text, so first-letter and last-letter are its full and empty ones.
TEXTS: dict[str, Callable[[Random, bytes, int], bytes]] = {
    "random": _random_text,
    "first-letter": lambda rng, letters, count: letters[:1] * count,
    "last-letter": lambda rng, letters, count: letters[-1:] * count,
    "two-letters": _two_letters,
    "periodic-text": lambda rng, letters, count: (letters[: rng.randint(2, 5)] * count)[:count],
    "mostly-one-letter": _mostly_one_letter,
    "one-odd-letter": _one_odd_letter,
    "fibonacci-word": _fibonacci_word,
    "palindrome": _palindrome,
}


def _random_brackets(rng: Random, pairs: int) -> bytes:
    """Any shuffle of the brackets is balanced once it starts at its lowest point."""
    letters = bytearray(b"()" * pairs)
    rng.shuffle(letters)
    height = lowest = start = 0
    for place, letter in enumerate(letters, 1):
        height += 1 if letter == ord("(") else -1
        if height < lowest:
            lowest, start = height, place
    return bytes(letters[start:] + letters[:start])


BRACKETS: dict[str, Callable[[Random, int], bytes]] = {
    "random": _random_brackets,
    "deep-brackets": lambda rng, pairs: b"(" * pairs + b")" * pairs,
    "flat-brackets": lambda rng, pairs: b"()" * pairs,
}


def _one_cycle(rng: Random, count: int) -> list[int]:
    ring, after = rng.sample(range(count), count), [0] * count
    for place, each in enumerate(ring):
        after[ring[place - 1]] = each
    return after


# Each gives a permutation of range(count).
CYCLES: dict[str, Callable[[Random, int], list[int]]] = {
    "random": lambda rng, count: rng.sample(range(count), count),
    "one-cycle": _one_cycle,
    "many-cycles": lambda rng, count: [min(each ^ 1, count - 1) for each in range(count)],
}


def _skewed(rng: Random, kinds: int, count: int) -> list[int]:
    return rng.choices(range(kinds), rng.sample([10 * kinds, *[1] * (kinds - 1)], kinds), k=count)


# Each says which line of a `one of` every row takes.
MIXES: dict[str, Callable[[Random, int, int], list[int]]] = {
    "random": lambda rng, kinds, count: rng.choices(range(kinds), k=count),
    "kinds-in-turn": lambda rng, kinds, count: [n * kinds // count for n in range(count)],
    "last-kind-only": lambda rng, kinds, count: [kinds - 1] * count,
    "first-kind-only": lambda rng, kinds, count: [0] * count,
    "skewed-kinds": _skewed,
    "one-kind-only": lambda rng, kinds, count: [rng.randrange(kinds)] * count,
    "first-then-last": lambda rng, kinds, count: [
        (kinds - 1) * (2 * n >= count) for n in range(count)
    ],
    "kinds-backwards": lambda rng, kinds, count: [n * kinds // count for n in range(count)][::-1],
}
