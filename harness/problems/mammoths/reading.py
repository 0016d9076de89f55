"""The forgiving reader: any layout, and limits well beyond the statement's."""

from collections.abc import Iterator
from itertools import count
from typing import BinaryIO

from harness.errors import InputError
from harness.problems.mammoths.case import READABLE_PLANETS, READABLE_VALUE, Case
from harness.problems.mammoths.number_reader import NumberReader
from harness.text import note

_HUMANS = "the number of human planets"
_ALIENS = "the number of alien planets"


def read_cases(stream: BinaryIO) -> Iterator[Case]:
    numbers = NumberReader(stream)
    if numbers.at_end():
        raise InputError(f"case 1, line 1: expected {_HUMANS}, but the input is empty")
    for position in count(1):
        try:
            case = _read_case(numbers)
        except InputError as error:
            raise InputError(f"case {position}, {error}") from None
        if case is None:
            break
        yield case
        if numbers.at_end():
            return
    # Whoever types '0 0' at a terminal has finished.
    if not stream.isatty() and not numbers.at_end():
        note(f"ignored the text after the final '0 0', from line {numbers.line} on")


def _read_case(numbers: NumberReader) -> Case | None:
    humans = numbers.take(1, 0, READABLE_PLANETS, lambda _: _HUMANS).item()
    if humans == 0:
        numbers.take(1, 0, 0, lambda _: "the end of the final '0 0' (a case needs a human planet)")
        return None
    aliens = numbers.take(1, 1, READABLE_PLANETS, lambda _: _ALIENS).item()
    fleets = numbers.take(2 * humans, 0, READABLE_VALUE, _human_number)
    herds = numbers.take(2 * aliens, 0, READABLE_VALUE, _alien_number)
    travel = numbers.take(
        humans * aliens, 0, READABLE_VALUE, lambda index: _travel_number(*divmod(index, aliens))
    )
    return Case(fleets.reshape(-1, 2), herds.reshape(-1, 2), travel.reshape(humans, aliens))


def _human_number(index: int) -> str:
    return f"the {('ships', 'growth rate')[index % 2]} of human planet {index // 2 + 1}"


def _alien_number(index: int) -> str:
    return f"the {('mammoths', 'growth rate')[index % 2]} of alien planet {index // 2 + 1}"


def _travel_number(human: int, alien: int) -> str:
    return f"the travel time from human planet {human + 1} to alien planet {alien + 1}"
