"""Shapes of strings. Each gives `count` of the letters, which come in the order of the spec.

A grid is filled from one such text, so `first-letter` and `last-letter` are its full and its
empty one.
"""

from random import Random

from harness.inputs.arrays.columns import as_list
from harness.inputs.shapes.aimed import AimedShape
from harness.inputs.shapes.orders import one_odd
from harness.plugins.types import Shape

_BYTE_VALUES = 256
_LONGEST_PERIOD = 5
_THUE_MORSE_LETTERS = 1024
"""So long a word and its complement have one polynomial hash modulo 2^64, for every odd base."""
_SKEW = 4
"""How much likelier the common letter is than all the others together."""


def _random_text(rng: Random, letters: bytes, count: int) -> bytes:
    return rng.randbytes(count).translate((letters * _BYTE_VALUES)[:_BYTE_VALUES])


def _first_letter(rng: Random, letters: bytes, count: int) -> bytes:
    return letters[:1] * count


def _last_letter(rng: Random, letters: bytes, count: int) -> bytes:
    return letters[-1:] * count


def _two_letters(rng: Random, letters: bytes, count: int) -> bytes:
    return _random_text(rng, letters[:2], count)


def _periodic(rng: Random, letters: bytes, count: int) -> bytes:
    return (letters[: rng.randint(2, _LONGEST_PERIOD)] * count)[:count]


def _mostly_one_letter(rng: Random, letters: bytes, count: int) -> bytes:
    common = bytes([rng.choice(letters)])
    return _random_text(rng, common * _SKEW * len(letters) + letters, count)


def _one_odd_letter(rng: Random, letters: bytes, count: int) -> bytes:
    ends = letters[:1] + letters[-1:]
    codes = one_odd(rng, list(ends.ljust(count, letters[:1])))
    return bytes(as_list(codes[:count]))


def _fibonacci_word(rng: Random, letters: bytes, count: int) -> bytes:
    shorter, longer = letters[-1:], letters[:1]
    while len(longer) < count:
        shorter, longer = longer, longer + shorter
    return longer[:count]


def _palindrome(rng: Random, letters: bytes, count: int) -> bytes:
    half = _random_text(rng, letters, (count + 1) // 2)
    return half + half[: count // 2][::-1]


def _odd_last_letter(rng: Random, letters: bytes, count: int) -> bytes:
    return (letters[:1] * (count - 1) + letters[-1:])[:count]


def _thue_morse(rng: Random, letters: bytes, count: int) -> bytes:
    """Each whole block is the word or its complement, so all such texts of a length collide."""
    word, complement = letters[:1], letters[:2][-1:]
    while len(word) < min(count, _THUE_MORSE_LETTERS):
        word, complement = word + complement, complement + word
    blocks, rest = divmod(count, len(word))
    return b"".join(rng.choices((word, complement), k=blocks)) + word[:rest]


def _random_brackets(rng: Random, pairs: int) -> bytes:
    """Any shuffle of the brackets is balanced once it starts at its lowest point."""
    letters = bytearray(b"()" * pairs)
    rng.shuffle(letters)
    height = lowest = start = 0
    for place, letter in enumerate(letters, 1):
        if letter == ord("("):
            height += 1
        else:
            height -= 1
        if height < lowest:
            lowest, start = height, place
    return bytes(letters[start:] + letters[:start])


def _deep_brackets(rng: Random, pairs: int) -> bytes:
    return b"(" * pairs + b")" * pairs


def _flat_brackets(rng: Random, pairs: int) -> bytes:
    return b"()" * pairs


SHAPES = [
    Shape("random", "text", _random_text, "any letters"),
    Shape("first-letter", "text", _first_letter, "only the first letter"),
    Shape("last-letter", "text", _last_letter, "only the last letter"),
    Shape("two-letters", "text", _two_letters, "only the first two letters"),
    Shape("periodic-text", "text", _periodic, "a few letters in turn"),
    Shape("mostly-one-letter", "text", _mostly_one_letter, "one letter, with a few others"),
    Shape("one-odd-letter", "text", _one_odd_letter, "all letters equal but one"),
    Shape("fibonacci-word", "text", _fibonacci_word, "a word with many repeats and no period"),
    Shape("palindrome", "text", _palindrome, "the same when read backwards"),
    AimedShape(
        "thue-morse",
        "text",
        _thue_morse,
        "words whose hashes modulo 2^64 collide",
        brings=("few-long-rows", "half-parts"),
        least_size=_THUE_MORSE_LETTERS,
        makes_each_string=True,
    ),
    AimedShape(
        "odd-last-letter",
        "text",
        _odd_last_letter,
        "all letters equal but the last",
        makes_each_string=True,
    ),
    Shape("random", "brackets", _random_brackets, "any balanced brackets"),
    Shape("deep-brackets", "brackets", _deep_brackets, "each pair inside the one before"),
    Shape("flat-brackets", "brackets", _flat_brackets, "no pair inside another"),
]
