"""Holds a plugin's shape to what its aspect promises, so that a fault in it is named as that."""

import operator
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from random import Random
from typing import Any

from harness.errors import InputError, JudgeError, describe
from harness.inputs.arrays.columns import as_list, is_array
from harness.plugins.types import Shape


class _Broken(Exception):
    """The argument says what the shape should have returned."""


def _whole_numbers(made: Any, count: int) -> list[int]:
    numbers = list(map(operator.index, as_list(made)))
    if len(numbers) != count:
        raise _Broken(f"{count:,} numbers, and not {len(numbers):,}")
    return numbers


def _within(made: Any, low: int, high: int, count: int) -> list[int]:
    numbers = _whole_numbers(made, count)
    if numbers and not low <= min(numbers) <= max(numbers) <= high:
        raise _Broken(f"numbers from {low} to {high}")
    return numbers


def _some_of_the_items(made: Any, given: list[Any]) -> list[Any]:
    items = as_list(made)
    if len(items) != len(given) or not set(items) <= set(given):
        raise _Broken("as many items as it gets, and no others")
    return items


def _text(made: Any, letters: bytes, count: int) -> bytes:
    if isinstance(made, str):
        made = made.encode()
    text = bytes(made)
    if len(text) != count or text.translate(None, letters):
        raise _Broken(f"{count:,} of the letters that it gets")
    return text


def _parents(made: Any, size: int) -> list[int]:
    parents = _whole_numbers(made, size - 1)
    if not all(0 <= parent < vertex for vertex, parent in enumerate(parents, 1)):
        raise _Broken("an earlier vertex as the parent of each vertex from 1 on")
    return parents


_RESULTS: dict[str, Callable[..., Any]] = {
    "values": _within,
    "order": _some_of_the_items,
    "text": _text,
    "brackets": lambda made, pairs: _text(made, b"()", 2 * pairs),
    "cycles": lambda made, count: _within(made, 0, count - 1, count),
    "graph": _parents,
    "queries": lambda made, kinds, count: _within(made, 0, kinds - 1, count),
}
"""For each aspect that plugins may add to: from a result, and its arguments, to a checked one."""


def guarded(shape: Shape, plugin: str) -> Shape:
    subject = f"the shape {shape.name} of plugin {plugin}"
    if shape.aspect not in _RESULTS:
        raise InputError(f"{subject} needs one of these aspects: {', '.join(_RESULTS)}")
    if "+" in shape.name:
        raise InputError(f"{subject} needs a name without a +, as that joins shapes")

    def make(rng: Random, *arguments: Any) -> Any:
        given = list(map(_own_copy, arguments))
        try:
            with redirect_stdout(sys.stderr):
                made = shape.make(rng, *given)
                return _RESULTS[shape.aspect](made, *map(_own_copy, arguments))
        except _Broken as broken:
            raise JudgeError(f"{subject} has to return {broken}") from None
        except (Exception, SystemExit) as error:
            raise JudgeError(f"{subject} failed: {describe(error)}") from None

    return replace(shape, make=make)


def _own_copy(argument: Any) -> Any:
    """A plugin gets lists and never arrays, and may change them."""
    if is_array(argument) or isinstance(argument, list):
        return list(as_list(argument))
    return argument
