"""Runs a Python script in a fork of an interpreter that has already done its imports."""

import atexit
import os
import random
import sys
import time
import traceback
import types
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import count

from harness.sandbox.launcher.draws import REPLAYED, Draws


def prepare(
    path: str, modules: Sequence[str], repeatable: bool
) -> Callable[[Sequence[str], str], int]:
    for name in modules:
        # If it fails, the script's own import will say so.
        with suppress(Exception):
            __import__(name)
    with open(path, "rb") as source:
        code = compile(source.read(), path, "exec")
    sys.path.insert(0, os.path.dirname(path))
    return partial(_run, code, repeatable)


def _run(code: types.CodeType, repeatable: bool, argv: Sequence[str], seed: str) -> int:
    # A helper that never seeds gets a stream of its own each run, and the same one next time.
    if repeatable:
        key = " ".join(argv[1:])
        random.seed(int.from_bytes(os.fsencode(key if seed in key else key + seed)))
    if legacy := sys.modules.get("numpy.random"):
        legacy.seed(random.getrandbits(32))
    if seed:
        _follow_seed(int(seed))
    draws = Draws() if seed and os.access(REPLAYED, os.F_OK) else None
    sys.argv = list(argv)
    script = sys.modules["__main__"] = types.ModuleType("__main__")
    script.__file__ = argv[0]
    status = _execute(code, vars(script))
    if draws:
        draws.save()
    if threading := sys.modules.get("threading"):
        threading._shutdown()
    atexit._run_exitfuncs()
    # As at a real exit, this flushes the files that the script left open.
    vars(script).clear()
    for stream in (sys.stdout, sys.stderr):
        with suppress(ValueError, OSError):
            stream.flush()
    return status


def _follow_seed(seed: int) -> None:
    """As building/seeded_clock.c does, for a generator that seeds itself by the time."""
    nanoseconds = count((10**9 + seed % 10**9) * 10**9 + seed * 387_420_489 % 10**9, 1000)
    vars(time).update(time_ns=nanoseconds.__next__, time=lambda: next(nanoseconds) / 1e9)


def _execute(code: types.CodeType, namespace: dict[str, object]) -> int:
    try:
        exec(code, namespace)
    except SystemExit as ending:
        if ending.code is None or isinstance(ending.code, int):
            return (ending.code or 0) & 0xFF
        print(ending.code, file=sys.stderr)
        return 1
    except BaseException as error:
        own_frames = error.__traceback__ and error.__traceback__.tb_next
        traceback.print_exception(type(error), error, own_frames)
        return 1
    return 0
