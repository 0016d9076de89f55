"""One run that is wanted, and the variables that it gets."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from harness.building.build import Build
from harness.limits import Limits
from harness.running.solvers import Solver, call_of
from harness.sandbox.confinement import PYTHON_SITE
from harness.sandbox.handle import ONE_THREAD, python_environment
from harness.sandbox.protocol import MOVED_FOLDERS, SEED
from harness.sandbox.system import system


class Mode(Enum):
    """What a run is for."""

    JUDGED = auto()
    """A solver runs as it would on an online judge."""
    WEIGHED = auto()
    """The same, but it starts from a tiny process, so that a small peak of memory shows."""
    WARM = auto()
    """A solver may skip Python's start-up, so its time says little."""
    LIVE = auto()
    """A person is at the other end, so there is no wall limit, and a third stream gets stderr."""
    HELPER = auto()
    """A program on the judge's side. It may skip Python's start-up, and is seeded."""


@dataclass(frozen=True)
class Invocation:
    solver: Solver
    limits: Limits
    args: Sequence[str] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Put in the working folder."""
    collect: Sequence[str] = ()
    """The files and folders there that are wanted afterwards; "" is all."""
    mode: Mode = Mode.JUDGED
    seed: str = ""
    """For a generator, whose clock follows it."""
    heap_mb: int | None = None
    """For a runtime that collects garbage, in place of its usual share of the limit."""

    @property
    def is_helper(self) -> bool:
        return self.mode is Mode.HELPER

    @property
    def may_start_warm(self) -> bool:
        """The time of a function's call has no start-up in it anyway."""
        call = call_of(self.solver)
        return self.mode in (Mode.HELPER, Mode.WARM) or bool(call and call.may_repeat)


def environment_for(call: Invocation, build: Build, scratch: str, confined: bool) -> dict[str, str]:
    variables = {
        "TMPDIR": scratch,
        # The leak check needs ptrace. Neither a leak nor `delete` for `delete[]` fails on a judge.
        "ASAN_OPTIONS": (
            "detect_leaks=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0"
            ":handle_abort=1:print_legend=0"
        ),
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        "GOMEMLIMIT": f"{call.limits.memory_mb * 4 // 5}MiB",
        "GOMAXPROCS": "2",
        # Mono writes its own remarks to stdout unless it is told otherwise.
        "MONO_DISABLE_SHARED_AREA": "1",
        "MONO_LOG_DEST": "/dev/null",
        "MONO_CRASH_NOFILE": "1",
        "RUBY_THREAD_VM_STACK_SIZE": str(min(call.limits.memory_mb, 512) << 19),
    }
    modules = list(build.module_folders)
    if confined:
        folders = [
            os.path.dirname(tool.path) for tool in build.tools if tool.path != "/usr/bin/env"
        ]
        folders += [os.path.dirname(sys.executable), "/usr/local/bin", "/usr/bin", "/bin"]
        path = ":".join(dict.fromkeys(folders))
        variables |= python_environment() | {"PATH": path, "HOME": scratch, "CCACHE_DISABLE": "1"}
        if build.uses_multiprocessing and system.mechanisms:
            variables["HARNESS_POOLS"] = "1"
    else:
        variables |= os.environ | ONE_THREAD
    variables |= build.access.variables
    if call.seed or (call.is_helper and build.is_python3):
        variables[SEED] = call.seed
    # A warm fork is seeded by its launcher.
    seeds_itself = call.is_helper and build.is_python3 and not build.may_fork_warm
    if seeds_itself or variables.keys() & {"HARNESS_POOLS", MOVED_FOLDERS}:
        modules.append(PYTHON_SITE)
    if modules:
        variables["PYTHONPATH"] = ":".join(filter(None, [*modules, variables.get("PYTHONPATH")]))
    return variables | build.heap_variables(call.heap_mb)


class Turn(NamedTuple):
    """What differs between runs of one invocation."""

    stdin: bytes = b""
    args: Sequence[str] = ()
    seed: str = ""
