"""Turns every way of failing into a message and an exit code."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from harness.errors import HarnessError, InputError, describe
from harness.text import printable

_INTERRUPTED, _PIPE_CLOSED = 130, 141


def emit(output: str | bytes, descriptor: int = 1) -> None:
    """Writes to stdout now, so that a failure to write is ours to report."""
    if isinstance(output, str):
        output = output.encode(sys.stdout.encoding, "backslashreplace")
    left = memoryview(output)
    try:
        while left:
            left = left[os.write(descriptor, left) :]
    except BrokenPipeError:
        sys.exit(_PIPE_CLOSED)
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


@contextmanager
def guarded() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        _leave("interrupted", _INTERRUPTED)
    except HarnessError as error:
        _leave(f"error: {error}", error.exit_code)
    except Exception as error:
        if os.environ.get("HARNESS_DEBUG"):
            raise
        if isinstance(error, OSError):
            _leave(f"error: {error}", 3)
        _leave(f"error: {describe(error)}; HARNESS_DEBUG=1 shows where it came from", 3)


def _leave(message: str, code: int) -> None:
    with suppress(OSError):
        print(printable(message), file=sys.stderr)
        sys.stdout.flush()
    # What could not be written would fail again, noisily, as Python exits.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)
