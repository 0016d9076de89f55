"""The two ways to start a program under its limits and its Landlock rules."""

import _thread
import fcntl
import io
import os
import resource
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from harness.sandbox.protocol import SEED, Request
from harness.sandbox.system import system

WarmEntry = Callable[[Sequence[str], str], object]
"""Takes the arguments and a generator's seed, and returns an exit code or a script to run.

A series first calls it without arguments, to do what all of its runs have in common.
"""
OPEN_FILES = 512
_KILL = int(signal.SIGKILL)


class Forked(BaseException):
    """Carries a fork's work out of the server's loop, so that it starts on an empty stack."""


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


def spawn_from_a_shell(
    request: Request, streams: Sequence[int], limits: dict[int, int], rules: int
) -> int:
    """As `spawn`, but the program's peak memory is its own.

    Linux starts a program's peak at that of the process which it replaces, and a spawned one
    replaces a view of this launcher. So a shell forks, says its fork's number, and ends. The fork
    falls to this process, and becomes the program only then, lest the shell collect it first.
    """
    (gate, opener), (listener, teller) = os.pipe(), os.pipe()
    # Beyond the numbers that they are about to get, so that none is overwritten on the way.
    further = [fcntl.fcntl(e, fcntl.F_DUPFD_CLOEXEC, 6) for e in (streams[0], gate, teller)]
    script = '{ read -r _ <&4; exec "$@" <&3 3<&- 4<&- 5>&-; } & echo $! >&5'
    through_a_shell = request._replace(argv=["/bin/sh", "-c", script, "sh", *request.argv])
    os.set_blocking(listener, False)
    try:
        os.waitpid(spawn(through_a_shell, [*streams, *further], limits, rules), 0)
        return int(os.read(listener, 32))
    except (OSError, ValueError):
        return spawn(request, streams, limits, rules)
    finally:
        for descriptor in (gate, listener, teller, *further, opener):
            os.close(descriptor)


def fork(
    request: Request,
    streams: Sequence[int],
    limits: dict[int, int],
    rules: int,
    entry: Callable[[], object],
    kept: Sequence[int],
    is_warm: bool,
) -> int:
    """Calls `entry` in a copy of this process, which has its imports done.

    If `is_warm`, a user's Python code is to run there, and gets the request's variables.
    """
    if pid := os.fork():
        return pid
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
            if below + 1 < above:
                os.closerange(below + 1, above)
        if is_warm:
            for name in os.environ.keys() - request.environment.keys():
                del os.environ[name]
            os.environ.update(request.environment.items() - os.environ.items())
            _reopen_streams()
    except BaseException as error:
        os.write(2, f"could not be started: {error}".encode())
        os._exit(127)
    raise Forked(entry)


class Series:
    """Runs in a fork of the launcher, and so under limits and rules that are set only once.

    After a fork, each page that either side touches costs a fault, and even freeing an object
    touches its page. So all that the loop needs is made beforehand, and is kept here.
    """

    def __init__(
        self, request: Request, scratch: str, descriptors: Sequence[int], warm: WarmEntry | None
    ) -> None:
        self._request, self._scratch, self._warm = request, scratch, warm
        self._turns = [
            ([*request.argv, *args], seed, stdin, stdout)
            for (args, seed), stdin, stdout in zip(
                request.series, descriptors[::2], descriptors[1::2], strict=True
            )
        ]

    def __call__(self) -> object:
        warm, self._contents = self._warm, os.listdir(self._scratch)
        if warm:
            warm((), self._request.series[0][1])
        else:
            variables = self._request.environment.items()
            self._environment = {os.fsencode(k): os.fsencode(v) for k, v in variables}
        for argv, seed, stdin, stdout in self._turns:
            if not warm:
                pid = self._spawn(argv, seed, stdin, stdout)
            elif not (pid := os.fork()):
                os.setpgid(0, 0)
                os.dup2(stdin, 0)
                os.dup2(stdout, 1)
                os.closerange(3, OPEN_FILES)
                return warm(argv, seed)
            _, status, usage = os.wait4(pid, 0)
            # Each later run would have to copy these, and close them again.
            os.close(stdin)
            os.close(stdout)
            # As in a run by itself, children that are left behind write nothing more.
            try:  # noqa: SIM105  (`suppress` is written in Python, and touches more pages.)
                os.killpg(pid, _KILL)
            except (ProcessLookupError, PermissionError):
                pass
            peak = usage.ru_maxrss * system.peak_unit
            os.write(1, b"%d %d\n" % (os.waitstatus_to_exitcode(status), peak))
            if os.listdir(self._scratch) != self._contents:
                break  # The next run would not start in a clean folder.
        return 0

    def _spawn(self, argv: list[str], seed: str, stdin: int, stdout: int) -> int:
        redirections = [(os.POSIX_SPAWN_DUP2, stdin, 0), (os.POSIX_SPAWN_DUP2, stdout, 1)]
        variables = self._environment
        if seed:
            variables = variables | {SEED.encode(): seed.encode()}
        return os.posix_spawn(argv[0], argv, variables, file_actions=redirections, setpgroup=0)


def _reopen_streams() -> None:
    """The launcher's own stream objects remember the files that they were opened on."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        old = getattr(sys, name)
        is_buffered = not (number and old.write_through)
        buffer = open(number, old.mode + "b", -1 if is_buffered else 0, closefd=False)  # noqa: SIM115
        getattr(buffer, "raw", buffer).name = old.name
        by_line = not old.write_through and (number == 2 or buffer.isatty())
        new = io.TextIOWrapper(buffer, old.encoding, old.errors, "\n", by_line, old.write_through)
        vars(new)["mode"] = old.mode
        vars(sys).update({name: new, f"__{name}__": new})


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
