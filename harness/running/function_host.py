"""Calls a user's function on one input, and prints what comes of it.

A copy of this file is the main file of each function's program. It runs confined, and perhaps
under PyPy or in another environment, so it uses only what every Python has built in.

Standard input starts with a marshalled request, after its length. The text of the input follows,
for a function that reads it by itself. The last line of stderr says how long the call took.
"""

from __future__ import annotations

import gc
import marshal
import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from types import CodeType, ModuleType
    from typing import Any, NoReturn

TIMES_MARK = "\nharness-call: "
LENGTH_BYTES = 8
MARSHAL_VERSION = 2
"""The latest that writes equal values as equal bytes. Every Python 3 reads it."""
_SHORT_CALL_SECONDS = 0.02
"""A shorter call spends much of its first time on cold caches and fresh pages."""
_SECONDS_OF_REPEATS = 0.004
_TINY_CALL_SECONDS = 1e-4
"""Asking the kernel for the CPU time would disturb the caches of a shorter call."""
_TOKENS_AT_ONCE = 4096
"""Spelling out a long list in one go would take more memory than most functions do."""


def lines_of(value: Any) -> Iterator[str]:
    """The text of a result, in pieces. A list is a line, and a list of lists has a line each."""
    items = _items_of(value)
    if items is None:
        yield f"{value!s}\n"
    elif set(map(type, items)) <= {int, float, str, bool} or not any(map(_items_of, items)):
        items = [each for each in items if type(each) is int or _items_of(each) is None]
        for start in range(0, len(items), _TOKENS_AT_ONCE):
            if start:
                yield " "
            yield " ".join(map(str, items[start : start + _TOKENS_AT_ONCE]))
        yield "\n"
    else:
        for item in items:
            yield from lines_of(item)


def _items_of(value: Any) -> list[Any] | None:
    """None for what is one token."""
    if isinstance(value, list):
        return value
    if isinstance(value, (str, bytes, int, float)):
        return None
    if isinstance(value, dict):
        return list(value.items())
    # NumPy's integers read the same as Python's, which are far quicker to spell out.
    if getattr(value, "ndim", 0) and getattr(value.dtype, "kind", "") in ("i", "u"):
        return list(value.tolist())
    try:
        iterator = iter(value)
    except TypeError:
        return None
    return list(iterator)


class Modules:
    """The user's own modules, which can be run again so that they forget all that they learned."""

    def __init__(self, modules: list[ModuleType]) -> None:
        self._names = {module: set(vars(module)) for module in modules}
        self._code: dict[ModuleType, CodeType] = {}

    def reset(self) -> None:
        for module, names in self._names.items():
            for name in vars(module).keys() - names:
                delattr(module, name)
            # The same code again, as the interpreter tunes code that it has run before.
            if module not in self._code:
                self._code[module] = _compiled(module.__file__ or "")
            exec(self._code[module], vars(module))


def _compiled(path: str) -> CodeType:
    with open(path, "rb") as file:
        return compile(file.read(), path, "exec", dont_inherit=True)


class _Call:
    """The function's arguments, and the streams that it meets."""

    def __init__(self, request: dict[str, Any]) -> None:
        self._packed: dict[str, bytes] = request["values"]
        self._by_place: tuple[str, ...] = request["by_place"]
        self._text_start, self._stdin = os.lseek(0, 0, os.SEEK_CUR), os.dup(0)
        self.values: dict[str, Any] = {}

    def renew_arguments(self) -> None:
        self.values = {}  # The old ones go first, so that memory never holds both.
        self.values = {name: marshal.loads(each) for name, each in self._packed.items()}

    def has_changed_arguments(self) -> bool:
        try:
            now = (marshal.dumps(each, MARSHAL_VERSION) for each in self.values.values())
            return any(map(bytes.__ne__, now, self._packed.values()))
        except ValueError:
            return True

    def rewind_input(self) -> None:
        os.dup2(self._stdin, 0)
        if os.lseek(0, 0, os.SEEK_CUR) != self._text_start:
            os.lseek(0, self._text_start, os.SEEK_SET)
            sys.stdin = open(0, closefd=False)  # noqa: SIM115

    def timed(
        self, function: Callable[..., Any], keeps_result: bool, is_tiny: bool = False
    ) -> tuple[Any, float, float]:
        """Its result, and its seconds by the wall clock and of the CPU.

        A result that is not kept is freed on the clock, as it is under `timeit`.
        """
        named = dict(self.values)
        placed = tuple(named.pop(name) for name in self._by_place)
        clock = cpu_clock = time.perf_counter
        if not is_tiny:
            cpu_clock = time.process_time
        cpu_started, before, started = cpu_clock(), clock(), clock()
        try:
            result = function(*placed, **named)
        except SystemExit as ending:
            if ending.code:
                raise
            result = None
        ended = clock()
        # A generator has done none of its work yet.
        is_lazy, resumed = hasattr(result, "__next__"), clock()
        if is_lazy:
            result = list(result)
        if not keeps_result:
            result = None
        seconds = clock() - resumed + ended - started
        # Each of the two spans has one reading of the clock in it.
        seconds = max(seconds - 2 * (started - before), seconds / 2)
        return result, seconds, min(cpu_clock() - cpu_started, seconds)


def serve(
    request: dict[str, Any], find: Callable[[], Callable[..., Any]], modules: Modules | None
) -> NoReturn:
    """Make the call, and end the process. Without `modules`, a short call is not repeated."""
    call, output = _Call(request), os.dup(1)
    call.renew_arguments()
    if hasattr(gc, "freeze"):
        gc.freeze()  # Collections then look only at what the function itself has made.
    try:
        result, seconds, cpu_seconds = call.timed(find(), keeps_result=True)
        _print(result, call.values, output)
    except SystemExit:
        raise
    except BaseException as error:
        _fail(error)
    del result
    errors = os.dup(2)
    # Repeats take about as long as all the work so far, and must not bring it near the limit.
    if modules and seconds < _SHORT_CALL_SECONDS and time.process_time() < request["spare"]:
        seconds, cpu_seconds = _typical_call(call, find, modules) or (seconds, cpu_seconds)
    os.write(errors, f"{TIMES_MARK}{seconds} {cpu_seconds}\n".encode())
    os._exit(0)


def _print(result: Any, values: dict[str, Any], output: int) -> None:
    """The output is the result; or else what was printed; or else the arguments."""
    _flush()
    printed = os.fstat(output).st_size
    if result is None and printed:
        return
    if printed:
        os.write(2, os.pread(output, printed, 0))
        os.ftruncate(output, 0)
        os.lseek(output, 0, os.SEEK_SET)
    if result is None:
        result = list(values.values())
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    with open(output, "w", encoding="utf-8", errors="surrogateescape", closefd=False) as stream:
        stream.writelines(lines_of(result))


def _typical_call(
    call: _Call, find: Callable[[], Callable[..., Any]], modules: Modules
) -> tuple[float, float] | None:
    """The median of further calls. None of them finds what an earlier one has left behind."""
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    needs_copies = call.has_changed_arguments()
    times: list[tuple[float, float]] = []
    deadline = time.perf_counter() + _SECONDS_OF_REPEATS
    try:
        # Cores may differ in speed from moment to moment, so all short calls meet the same one.
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        while True:
            call.rewind_input()
            modules.reset()
            function = find()
            if needs_copies:
                call.renew_arguments()
            is_tiny = bool(times) and times[-1][0] < _TINY_CALL_SECONDS
            times.append(call.timed(function, False, is_tiny)[1:])
            if time.perf_counter() > deadline:
                return sorted(times)[(len(times) - 1) // 2]
    except BaseException:
        return None  # The first call, which went well, is the one that is judged.


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__):
        if stream and not getattr(stream, "closed", False):
            stream.flush()


def _fail(error: BaseException) -> NoReturn:
    """Show the traceback as Python would, from the user's first frame on."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    sys.__excepthook__(type(error), error.with_traceback(frames), frames)
    _flush()
    os._exit(1)


def read_request() -> dict[str, Any]:
    length = int.from_bytes(os.read(0, LENGTH_BYTES), "big")
    request: dict[str, Any] = marshal.loads(os.read(0, length))
    return request


def _imported(path: str) -> ModuleType:
    """What the file prints as it is imported is no part of any output."""
    name = os.path.splitext(os.path.basename(path))[0]
    if name in sys.modules:
        name = f"{name}_of_the_user"
    module = sys.modules[name] = type(sys)(name)
    module.__file__, output = path, os.dup(1)
    os.dup2(2, 1)
    try:
        exec(_compiled(path), vars(module))
    except BaseException as error:
        _fail(error)
    _flush()
    os.dup2(output, 1)
    return module


def _describe(path: str) -> None:
    """Print each callable name of the file, whether the file defines it, and its parameters."""
    own_folder = sys.path.pop(0)  # The user's file may be named like a module that is needed here.
    import inspect
    import json

    sys.path.insert(0, own_folder)
    module, found = _imported(path), []
    for name, value in list(vars(module).items()):
        if not callable(value):
            continue
        try:
            parameters = inspect.signature(value).parameters.values()
        except (ValueError, TypeError):
            continue
        # A partial, or what a decorator has made, belongs where the function inside it does.
        inner = inspect.unwrap(getattr(value, "func", value))
        is_own = inspect.isfunction(inner) and inner.__module__ == module.__name__
        described = [(e.name, e.kind.name, e.default is not e.empty) for e in parameters]
        found.append((name, is_own, described))
    os.write(1, json.dumps(found).encode())
    os._exit(0)


def _main() -> None:
    request, folder = read_request(), os.path.dirname(__file__)
    path, known = os.path.join(folder, request["file"]), set(sys.modules)
    if not request["function"]:
        _describe(path)
    module = _imported(path)
    home = os.path.normpath(os.path.join(folder, request["home"]))
    own = [
        each
        for name, each in sys.modules.items()
        if name not in known and (getattr(each, "__file__", None) or "").startswith(home)
    ]
    modules = Modules([*(each for each in own if each is not module), module])
    serve(request, lambda: getattr(module, request["function"]), modules)


if __name__ == "__main__":
    _main()
