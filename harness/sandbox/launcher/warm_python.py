"""Runs a Python script in a fork of an interpreter that has already started.

The script must not be able to tell. The launcher's own modules are hidden from it, only its first
imports are made ahead, and it is called from the top of the interpreter, which then ends as usual.
"""

import _thread
import ast
import atexit
import builtins
import ctypes
import gc
import io
import os
import re
import signal
import sys
import types
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.machinery import SourceFileLoader

from harness.sandbox.protocol import SEED
from harness.sandbox.python_site.harness_seeding import Seeding

# These are imported before the program is confined, so each is known to do nothing but load.
_SAFE_TO_IMPORT = """
    __future__ abc argparse array bisect checktestdata.pyctd cmath collections collections.abc copy
    dataclasses datetime decimal enum fractions functools graphlib heapq io itertools json math
    numpy numpy.random operator os os.path pathlib pprint queue random re secrets statistics string
    struct sys textwrap threading time types typing
"""
# Statements that often stand among the imports, and that cannot see which modules are loaded.
_BLIND_STATEMENT = r"\w+ = sys\.stdin[\w.]*|sys\.setrecursionlimit\([\d *+<]+\)|\w+ = [\d *+<]+"
# Freeing one of these runs no code. They are all that most small scripts leave behind.
_HARMLESS_KINDS = frozenset(
    {dict, list, set, tuple, types.FunctionType, types.CellType, types.MethodType}
    | {types.BuiltinFunctionType, io.BytesIO, io.StringIO}
)


def prepare(path: str, is_helper: bool, users_file: str) -> "Script":
    """`users_file` is the script, or else the file from which the script calls a function."""
    with open(path, "rb") as file:
        source = file.read()
    script = Script(path, compile(source, path, "exec", dont_inherit=True), is_helper)
    with open(users_file, "rb") as file:
        source = file.read()
    imports = list(_first_imports(ast.parse(source)))
    # NumPy loads this on first use, which takes longer than most generators do.
    if "numpy" in imports and re.search(rb"(np|py)\.random", source):
        imports.append("numpy.random")
    hidden = _hide_the_launcher()
    for name in imports:
        # If it fails, the script's own import will say so.
        with suppress(Exception):
            __import__(name)
    # The launcher's own calls look these up again, so only its forks can be rid of them.
    script.unwanted = hidden.keys() & {"resource", "psutil"}
    sys.modules.update((name, hidden[name]) for name in script.unwanted)
    sys.path.insert(0, os.path.dirname(path))
    # The call from the top of the interpreter is one frame that a plain script does not have.
    ctypes.pythonapi.Py_LeaveRecursiveCall()
    return script


def _first_imports(tree: ast.Module) -> Iterator[str]:
    """The modules that the script imports before it does anything else."""
    for statement in tree.body[ast.get_docstring(tree) is not None :]:
        if isinstance(statement, ast.Import):
            names = [each.name for each in statement.names]
        elif isinstance(statement, ast.ImportFrom) and not statement.level:
            names = [statement.module or ""]
        elif isinstance(statement, ast.Assign | ast.Expr) and re.fullmatch(
            _BLIND_STATEMENT, ast.unparse(statement)
        ):
            continue
        else:
            return
        for name in names:
            if name not in _SAFE_TO_IMPORT.split():
                return
            yield name


def _hide_the_launcher() -> dict[str, types.ModuleType]:
    """Put the import system back as it was when the interpreter had just started."""
    boot = sys.modules["__main__"]
    hidden = {name: sys.modules.pop(name) for name in set(sys.modules) - boot.PLAIN_MODULES}
    for name in hidden:
        package, _, child = name.rpartition(".")
        if package in sys.modules:
            vars(sys.modules[package]).pop(child, None)
    sys.path[:] = boot.PLAIN_PATH
    # They are never freed: a socket of the launcher's would close a descriptor of the script's.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object((boot, hidden)))
    return hidden


class Script:
    """What a warm launcher's forks run. `handle._BOOT` shows how it is called."""

    def __init__(self, path: str, code: types.CodeType, is_helper: bool) -> None:
        self._path, self._code, self._is_helper = path, code, is_helper
        self._is_set_up = False
        self.unwanted: set[str] = set()

    def __call__(self, argv: Sequence[str], seed: str) -> "Script | int":
        """Set this fork up for one run. Without `argv`, set up what a series of runs shares.

        Each page that a fork touches costs a fault, so a run does as little as it can by itself.
        """
        if not self._is_set_up:
            self._set_up(is_generator=bool(seed))
        if not argv:
            return 0
        for name in self.unwanted:
            del sys.modules[name]
        sys.argv[:] = sys.orig_argv[1:] = argv
        if self._seeding:
            if seed:
                os.environ[SEED] = seed
            self._seeding.follow(argv[1:], seed)
        elif self._numpy_random:
            self._numpy_random.seed()
        return self

    def _set_up(self, is_generator: bool) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        sys.argv, sys.orig_argv = [], [sys.executable]
        self._seeding = Seeding(is_generator) if self._is_helper else None
        self._numpy_random = sys.modules.get("numpy.random")
        self._streams = (sys.stdout, sys.stderr)
        self._module_count = len(sys.modules) - len(self.unwanted)
        main = sys.modules["__main__"] = types.ModuleType("__main__")
        vars(main).update(
            __loader__=SourceFileLoader("__main__", self._path),
            __annotations__={},
            __builtins__=builtins,
            __file__=self._path,
            __cached__=None,
        )
        # It is handed out and not kept, so that the script's globals are freed at the usual time.
        self.take_function = [types.FunctionType(self._code, vars(main))].pop
        self._is_set_up = True
        gc.freeze()

    def finish(self, error: BaseException | None) -> None:
        """Return, so that the interpreter ends by itself, unless that could change nothing.

        Taking the interpreter apart costs five times as much as the rest of a small run.
        """
        is_flushed = True
        # Python does this much after running a file, and not after a command such as ours.
        for name in ("stderr", "stdout"):
            try:
                getattr(sys, name).flush()
            except Exception:
                is_flushed = False
        is_success = error is None or (
            isinstance(error, SystemExit) and repr(error.code) in ("None", "0")
        )
        if is_success and is_flushed and self._is_idle():
            os._exit(0)
        if error and error.__traceback__:
            error.__traceback__ = error.__traceback__.tb_next
        # A stream that was replaced is flushed only as it is freed.
        del self._streams
        gc.unfreeze()

    def _is_idle(self) -> bool:
        """Whether the script left nothing that would act as the interpreter ends."""
        if (
            sys.stdout is not self._streams[0]
            or sys.stderr is not self._streams[1]
            # A later import may have brought C code, or a way to hide objects from us.
            or len(sys.modules) != self._module_count
            or _thread._count()
            or atexit._ncallbacks()
        ):
            return False
        # All that is older than the script is frozen, and is not listed.
        objects = gc.get_objects()
        if _HARMLESS_KINDS.issuperset(map(type, objects)):
            return True
        kinds = set(map(type, objects)) - _HARMLESS_KINDS
        if any(hasattr(kind, "__del__") or kind in weakref.ProxyTypes for kind in kinds):
            return False
        references = tuple(kind for kind in kinds if issubclass(kind, weakref.ref))
        return not any(type(each) in references and each.__callback__ for each in objects)
