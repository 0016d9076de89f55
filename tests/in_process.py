"""Calls the command line in this interpreter, which spares a test the start of Python.

`call` suits a command that only prints a message. One that runs programs may also load plugins,
set signal handlers or hold locks, so `call_in_a_fork` throws all of that away afterwards.
"""

import gc
import os
import signal
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import ExitStack, chdir, contextmanager
from functools import cache
from importlib import import_module
from unittest.mock import patch

from harness.cli import run_command
from harness.cli.app import COMMANDS

LONGEST_SECONDS = 300
STREAMS = {"stdin": "r", "stdout": "w", "stderr": "w"}
SET_AT_ANY_TIME = ("HARNESS_CACHE", "HARNESS_WITHOUT", "XDG_CONFIG_HOME", "SECRET")
"""The starts of the names of variables that neither Python nor any import reads."""
LOADED_LATE = (
    "harness.built_in harness.building.languages harness.formats.icpc.package "
    "harness.formats.polygon.package harness.problems.mammoths.problem harness.shrinking.loop "
    "harness.sources.guesses harness.inputs.rules.built_in harness.inputs.shapes.built_in "
    "harness.guessing.likeness mammoth_strategies mammoth_generators numpy.random"
)


def allows(environment):
    """Whether a command with these variables does here what it would do in a new process."""
    current = {"HARNESS_BACKEND": "linux"} | os.environ
    changed = [name for name, value in environment.items() if value != current.get(name)]
    return all(name.startswith(SET_AT_ANY_TIME) for name in changed)


def call(arguments, folder, environment, stdin):
    """Return the exit code, and the bytes of stdout and of stderr."""
    with _files(stdin) as files:
        return _run(arguments, folder, environment, files), *map(_content, files[1:])


def call_in_a_fork(arguments, folder, environment, stdin):
    _import_everything()
    with _files(stdin) as files:
        with warnings.catch_warnings():
            # The other thread is that of pytest-xdist, and the fork uses nothing of it.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child == 0:
            code = 1
            try:
                gc.freeze()
                code = _run(arguments, folder, environment, files)
            finally:
                os._exit(code)
        return _wait_for(child), *map(_content, files[1:])


@cache
def _import_everything():
    for name in COMMANDS:
        import_module(f"harness.cli.commands.{name}")
    for name in LOADED_LATE.split():
        import_module(name)


def _wait_for(child):
    deadline = time.monotonic() + LONGEST_SECONDS
    while (ended := os.waitpid(child, os.WNOHANG))[0] == 0:
        if time.monotonic() > deadline:
            os.kill(child, signal.SIGKILL)
        time.sleep(0.003)
    return os.waitstatus_to_exitcode(ended[1])


@contextmanager
def _files(stdin):
    with ExitStack() as stack:
        files = [stack.enter_context(tempfile.TemporaryFile(buffering=0)) for _ in STREAMS]
        files[0].write(stdin)
        files[0].seek(0)
        yield files


def _content(file):
    file.seek(0)
    return file.read()


def _run(arguments, folder, environment, files):
    with ExitStack() as stack:
        stack.enter_context(chdir(folder))
        stack.enter_context(patch.dict(os.environ, environment))
        stack.enter_context(patch.object(sys, "argv", ["harness", *arguments]))
        for descriptor, (name, file) in enumerate(zip(STREAMS, files, strict=True)):
            stack.enter_context(_redirected(name, descriptor, file))
        try:
            run_command(arguments)
        except SystemExit as leaving:
            return leaving.code or 0
        except Exception:
            traceback.print_exc()
            return 1
    return 0


@contextmanager
def _redirected(name, descriptor, file):
    before = os.dup(descriptor)
    os.dup2(file.fileno(), descriptor)
    errors = {"stderr": "backslashreplace"}.get(name, "surrogateescape")
    try:
        with (
            open(descriptor, STREAMS[name], buffering=1, errors=errors, closefd=False) as stream,
            patch.object(sys, name, stream),
        ):
            yield
    finally:
        os.dup2(before, descriptor)
        os.close(before)
