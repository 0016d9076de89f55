"""The launcher's loop: take a request, start the program, watch it, reply."""

import errno
import os
import resource
import signal
import socket
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NoReturn

from harness.sandbox.launcher import children, scratch
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.watching import Watch
from harness.sandbox.protocol import Reply, Request, receive, send
from harness.sandbox.system import system

_MOST_THREADS = 2048
_NOT_RUNNABLE = (errno.ENOEXEC, errno.ENOENT, errno.EACCES)


Start = Callable[[list[str], dict[str, str], Sequence[int]], int]
_BYTES_BEFORE_HANDING_OVER = 32 << 20


class Server:
    def __init__(
        self,
        channel: socket.socket,
        folder: str,
        active: list[str],
        warm: children.WarmEntry | None,
    ) -> None:
        self._channel = channel
        self._folder = folder
        self._scratch = os.open(folder, os.O_RDONLY)
        self._active = active
        self._warm = warm
        self._rules_for: object = None
        self._rules = -1
        self._strangers: set[int] = set()
        # Without either, the limit would count everything that the user is running.
        self._counts_own_processes = "namespaces" in active or "own user" in active
        if self._counts_own_processes:
            children.cap(resource.RLIMIT_NPROC, _MOST_THREADS)
        if active:
            children.cap(resource.RLIMIT_NOFILE, children.OPEN_FILES)
        self._child_ended, wake = os.pipe()
        os.set_blocking(wake, False)
        # SIGXCPU may arrive in the moment for which this process carries a child's limits.
        for handled in (signal.SIGCHLD, signal.SIGXCPU):
            signal.signal(handled, lambda *_: None)
        signal.set_wakeup_fd(wake, warn_on_full_buffer=False)

    def serve(self) -> NoReturn:
        while True:
            message, descriptors = receive(self._channel)
            # None asks a run to stop, and may arrive after that run has ended by itself.
            if message is not None:
                for descriptor in descriptors:
                    os.set_inheritable(descriptor, False)
                send(self._channel, self._take_turns(Request(*message), descriptors))

    def _take_turns(self, request: Request, descriptors: list[int]) -> list[tuple[object, ...]]:
        self._prepare_rules(request)
        os.chdir(request.folder)
        limits, rules = self._limits(request), self._rules

        def run_all(start: Start) -> list[tuple[object, ...]]:
            replies: list[tuple[object, ...]] = []
            printed = 0
            for turn in request.turns:
                stdin, stdout = descriptors.pop(0), descriptors.pop(0)
                reply, size = self._run(request, turn, start, stdin, stdout)
                replies.append(tuple(reply))
                printed += size
                if not descriptors or reply.exceeded or printed > _BYTES_BEFORE_HANDING_OVER:
                    break
                if request.writable:
                    scratch.empty(self._scratch)
                    scratch.link(self._scratch, request.links)
            return replies

        def spawn_confined(
            argv: list[str], environment: dict[str, str], streams: Sequence[int]
        ) -> int:
            return children.handing_down(
                limits, rules, lambda: children.spawn(argv, environment, streams)
            )

        try:
            if self._warm:
                return run_all(partial(children.fork, limits, rules, self._warm))
            if "namespaces" in self._active and len(request.turns) > 1:
                # One thread serves all runs. Programs cannot harm it, as it belongs to process 1.
                return children.handing_down(limits, rules, lambda: run_all(children.spawn))
            return run_all(spawn_confined)
        finally:
            for unused in descriptors:
                os.close(unused)

    def _run(
        self,
        request: Request,
        turn: tuple[Sequence[str], dict[str, str]],
        start: Start,
        stdin: int,
        stdout: int,
    ) -> tuple[Reply, int]:
        """The reply, and the size of the output."""
        errors, stderr = os.pipe()
        # An output file stays open, to be measured. A pipe's reader must see the program close it.
        kept = [errors] if request.output_bytes is None else [errors, stdout]
        watch = Watch(request, Family(self._strangers), self._folder, self._active, stdout)
        streams = (stdin, stdout, stderr)
        try:
            try:
                pid = start([*request.argv, *turn[0]], request.environment | turn[1], streams)
            except (OSError, ValueError) as error:
                stage = "exec" if getattr(error, "errno", 0) in _NOT_RUNNABLE else "setup"
                return Reply(None, 127, 0, 0, 0, time.monotonic(), b"", f"{stage}: {error}"), 0
            finally:
                for stream in streams:
                    if stream not in kept:
                        os.close(stream)
            return watch.until_done(pid, errors, self._channel, self._child_ended), watch.printed
        finally:
            for descriptor in kept:
                os.close(descriptor)

    def _prepare_rules(self, request: Request) -> None:
        # The cache may rebuild a program's folder, which is then another inode at the same path.
        identity = None
        with suppress(OSError, IndexError):
            status = os.stat(request.readable[-1])
            identity = (status.st_ino, status.st_ctime_ns)
        wanted = (request.readable, request.listable, request.writable, identity)
        if "landlock" in self._active and wanted != self._rules_for:
            if self._rules >= 0:
                os.close(self._rules)
            readable = (*request.readable, self._folder)
            self._rules = system.file_rules(readable, request.listable, request.writable)
            self._rules_for = wanted

    def _limits(self, request: Request) -> dict[int, int]:
        """No limit on address space: the JVM and sanitizers reserve far more than they use."""
        limits = {resource.RLIMIT_STACK: request.memory_bytes}
        if "namespaces" not in self._active:
            # In case the launcher itself is killed; otherwise the watcher counts CPU time.
            limits[resource.RLIMIT_CPU] = int(request.cpu_seconds) + 2
        if self._active:
            limits[resource.RLIMIT_FSIZE] = max(
                request.scratch_bytes, (request.output_bytes or 0) + 1
            )
        if self._counts_own_processes:
            limits[resource.RLIMIT_NPROC] = request.threads
        return limits
