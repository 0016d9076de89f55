"""The two ways to start a program under its limits and its Landlock rules."""

import _thread
import os
import resource
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from harness.sandbox.system import system

Result = TypeVar("Result")
WarmEntry = Callable[[Sequence[str]], int]
OPEN_FILES = 512
_OWN_VARIABLES = {"PATH", "HOME", "TMPDIR", "HARNESS_SEED", "HARNESS_WARM"}


def spawn(argv: list[str], environment: dict[str, str], streams: Sequence[int]) -> int:
    """Starts it without a fork, whose page faults would cost more than a small program does."""
    redirections = [(os.POSIX_SPAWN_DUP2, fd, number) for number, fd in enumerate(streams)]
    return os.posix_spawn(argv[0], argv, environment, file_actions=redirections, setpgroup=0)


def handing_down(limits: dict[int, int], rules: int, action: Callable[[], Result]) -> Result:
    """Nothing can run between a spawn and the exec, so the child has to inherit it all: the
    limits from this process, lowered meanwhile, and the rules from a thread that ends with this.
    """
    results: list[Result] = []
    errors: list[BaseException] = []
    done = _thread.allocate_lock()

    def confined_thread() -> None:
        try:
            signal.pthread_sigmask(signal.SIG_SETMASK, ())
            if rules >= 0:
                system.restrict(rules)
            results.append(action())
        except BaseException as error:
            errors.append(error)
        finally:
            done.release()

    usual = _set_soft_limits(limits)
    # Or each child's end would wake this thread too.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
    try:
        done.acquire()
        _thread.start_new_thread(confined_thread, ())
        done.acquire()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        _set_soft_limits(usual)
    if errors:
        raise errors[0]
    return results[0]


def fork(
    limits: dict[int, int],
    rules: int,
    entry: WarmEntry,
    argv: list[str],
    environment: dict[str, str],
    streams: Sequence[int],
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
        _set_soft_limits(limits)
        if rules >= 0:
            system.restrict(rules)
        os.closerange(3, OPEN_FILES)
        os.environ.update({name: environment[name] for name in _OWN_VARIABLES & environment.keys()})
        status = entry(argv)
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
