"""Errors that end a command with a message and an exit code instead of a traceback."""

from collections.abc import Iterable


class HarnessError(Exception):
    exit_code = 2


class InputError(HarnessError):
    """Bad usage or bad input. The message names the cause and the place."""


class SolverError(HarnessError):
    """A solver failed where there is no verdict to carry the failure."""

    exit_code = 1


class JudgeError(HarnessError):
    """The judge's own side failed: a checker, generator, reference or answer file."""

    exit_code = 3


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped name."""
    import difflib

    choices = sorted(known)
    if close := difflib.get_close_matches(name, choices, n=1):
        return f"did you mean {close[0]!r}?"
    return f"choose from: {', '.join(choices)}" if choices else "there are none"


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    return InputError(f"no {kind} is named {name!r}; {suggestion(name, known)}")


def describe(error: BaseException) -> str:
    """One line for an exception out of a user's code, with the place that raised it."""
    import traceback

    summary = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)
    if not frames or isinstance(error, SyntaxError):
        return summary
    return f"{summary} ({frames[-1].filename}, line {frames[-1].lineno})"
