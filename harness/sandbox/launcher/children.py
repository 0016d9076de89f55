"""The two ways to start a program under its limits and its Landlock rules."""

import _thread
import os
import resource
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from harness.sandbox.protocol import SEED, Request
from harness.sandbox.system import system

WarmEntry = Callable[[Sequence[str], str], int]
"""Takes the arguments, and the seed of a generator. Without arguments it only reads what a
series has on its own stdin, for all of the runs."""
OPEN_FILES = 512
_OWN_VARIABLES = {"PATH", "HOME", "TMPDIR"}


def spawn(request: Request, streams: Sequence[int], limits: dict[int, int], rules: int) -> int:
    """Starts it without a fork, whose page faults would cost more than a small program does.

    Nothing can run between such a spawn and the exec, so the child has to inherit it all: the
    limits from this process, lowered for a moment, and the rules from a short-lived thread.
    """
    outcome: list[int | BaseException] = []
    done = _thread.allocate_lock()

    def confined_thread() -> None:
        try:
            if rules >= 0:
                system.restrict(rules)
            redirections = [(os.POSIX_SPAWN_DUP2, fd, number) for number, fd in enumerate(streams)]
            argv, environment = list(request.argv), request.environment
            pid = os.posix_spawn(argv[0], argv, environment, file_actions=redirections, setpgroup=0)
            outcome.append(pid)
        except BaseException as error:
            outcome.append(error)
        finally:
            done.release()

    os.chdir(request.folder)
    usual = _set_soft_limits(limits)
    try:
        done.acquire()
        _thread.start_new_thread(confined_thread, ())
        done.acquire()
    finally:
        _set_soft_limits(usual)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


def fork(
    request: Request,
    streams: Sequence[int],
    limits: dict[int, int],
    rules: int,
    entry: Callable[[], int],
    kept: Sequence[int],
) -> int:
    """Calls `entry` in a copy of this process, which has its imports done."""
    if pid := os.fork():
        return pid
    status = 127
    try:
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for handled in (signal.SIGCHLD, signal.SIGXCPU):
            signal.signal(handled, signal.SIG_DFL)
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(request.folder)
        _set_soft_limits(limits)
        if rules >= 0:
            system.restrict(rules)
        for below, above in pairwise([2, *sorted(kept), OPEN_FILES]):
            os.closerange(below + 1, above)
        os.environ.update(item for item in request.environment.items() if item[0] in _OWN_VARIABLES)
        _reopen_streams()
        status = entry()
    except OSError as error:
        os.write(2, f"could not be started: {error}".encode())
    finally:
        os._exit(status)


def run_series(
    request: Request, scratch: str, descriptors: Sequence[int], warm: WarmEntry | None
) -> int:
    """In a fork of the launcher, and so under limits and rules that are set only once.

    The loop is bare because each page that it touches after a fork costs a fault.
    """
    contents = os.listdir(scratch)
    if warm and os.fstat(0).st_size:
        warm((), "")
    for (args, seed), stdin, stdout in zip(
        request.series, descriptors[::2], descriptors[1::2], strict=True
    ):
        argv = [*request.argv, *args]
        if not warm:
            redirections = [(os.POSIX_SPAWN_DUP2, stdin, 0), (os.POSIX_SPAWN_DUP2, stdout, 1)]
            pid = os.posix_spawn(
                argv[0], argv, request.environment | {SEED: seed}, file_actions=redirections
            )
        elif not (pid := os.fork()):
            os.dup2(stdin, 0)
            os.dup2(stdout, 1)
            os.closerange(3, OPEN_FILES)
            os._exit(warm(argv, seed))
        _, status, usage = os.wait4(pid, 0)
        os.write(
            1, b"%d %d\n" % (os.waitstatus_to_exitcode(status), usage.ru_maxrss * system.peak_unit)
        )
        if os.listdir(scratch) != contents:
            break  # The next run would not start in a clean folder.
    return 0


def _reopen_streams() -> None:
    """The launcher's own stream objects remember the files that they were opened on."""
    sys.stdin = sys.__stdin__ = os.fdopen(0, errors="surrogateescape", closefd=False)  # type: ignore[misc]
    sys.stdout = sys.__stdout__ = os.fdopen(1, "w", errors="surrogateescape", closefd=False)  # type: ignore[misc]
    sys.stderr = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)


def _set_soft_limits(limits: dict[int, int]) -> dict[int, int]:
    """Returns what they were. A program may raise them, but the watcher holds it to them."""
    before = {}
    for kind, wanted in limits.items():
        before[kind], ceiling = resource.getrlimit(kind)
        allowed = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
        # macOS refuses some values that its own ceilings seem to allow.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (allowed, ceiling))
    return before


def cap(kind: int, most: int) -> None:
    """Lowers a limit for good, for this process and all its children."""
    ceiling = resource.getrlimit(kind)[1]
    allowed = most if ceiling == resource.RLIM_INFINITY else min(most, ceiling)
    resource.setrlimit(kind, (allowed, allowed))
