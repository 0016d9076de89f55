"""The two ways to start a program under its limits and its Landlock rules."""

import _thread
import os
import resource
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress

from harness.sandbox.protocol import Request
from harness.sandbox.system import system

WarmEntry = Callable[[Sequence[str]], int]
OPEN_FILES = 512
_OWN_VARIABLES = {"PATH", "HOME", "TMPDIR", "HARNESS_SEED"}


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
    request: Request, streams: Sequence[int], limits: dict[int, int], rules: int, entry: WarmEntry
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
        os.closerange(3, OPEN_FILES)
        os.environ.update(item for item in request.environment.items() if item[0] in _OWN_VARIABLES)
        status = entry(request.argv)
    except OSError as error:
        os.write(2, f"could not be started: {error}".encode())
    finally:
        os._exit(status)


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
