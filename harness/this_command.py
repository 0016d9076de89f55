"""What a command remembers. It is forgotten if another command runs in the same process."""

import os
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_forgetters: list[Callable[[], None]] = []


def remembered(function: Function) -> Function:
    """As `functools.cache`, for a result that rests on settings or on the environment."""
    cached = cache(function)
    _forgetters.append(cached.cache_clear)
    return cast(Function, cached)


@remembered
def identity() -> str:
    """No other command has the same, and the forked workers of this one share it."""
    return os.urandom(8).hex()


def begin() -> None:
    for forget in _forgetters:
        forget()
    identity()  # It has to exist before any worker is forked.
