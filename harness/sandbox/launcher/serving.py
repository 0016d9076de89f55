"""The launcher's loop: take a request, start the program, watch it, reply."""

import errno
import os
import resource
import signal
import socket
import time
from contextlib import suppress
from functools import partial
from typing import NoReturn

from harness.sandbox.launcher import children
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.watching import Watch
from harness.sandbox.protocol import SEED, Reply, Request, receive, send
from harness.sandbox.system import system

_MOST_THREADS = 2048
_MOST_RULE_SETS = 8
_NOT_RUNNABLE = (errno.ENOEXEC, errno.ENOENT, errno.EACCES)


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
        self._active = active
        self._warm = warm
        self._rules: dict[object, int] = {}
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
                send(self._channel, tuple(self._run(Request(*message), *descriptors)))

    def _run(self, request: Request, stdin: int, stdout: int, *further: int) -> Reply:
        rules = self._rules_for(request) if "landlock" in self._active else -1
        errors, stderr = os.pipe()
        # An output file stays open, to be measured. A pipe's reader must see the program close it.
        output = -1 if request.output_bytes is None else os.dup(stdout)
        family = Family(self._strangers)
        watch = Watch(request, family, self._folder, self._active, output)
        if further and not request.series:
            watch.echo = os.dup(further[0])
        streams = (stdin, stdout, stderr)
        start = (request, streams, self._limits(request), rules)
        reply = None
        # No `finally` here: a fork leaves this function by an exception, and keeps its streams.
        try:
            if request.series:
                series = children.Series(request, self._folder, further, self._warm)
                pid = children.fork(*start, series, further, bool(self._warm))
            elif self._warm:
                entry = partial(self._warm, request.argv, request.environment.get(SEED, ""))
                pid = children.fork(*start, entry, (), True)
            elif request.is_weighed and system.mechanisms:  # Others adopt no orphans.
                pid = children.spawn_from_a_shell(*start)
                watch.start_the_clock()
            else:
                pid = children.spawn(*start)
        except (OSError, ValueError) as error:
            stage = "exec" if getattr(error, "errno", 0) in _NOT_RUNNABLE else "setup"
            reply = Reply(None, 127, 0, 0, 0, time.monotonic(), b"", f"{stage}: {error}")
        for stream in (*streams, *further):
            os.close(stream)
        reply = reply or watch.until_done(pid, errors, self._channel, self._child_ended)
        for kept in (errors, output, watch.echo):
            if kept >= 0:
                os.close(kept)
        return reply

    def _rules_for(self, request: Request) -> int:
        """Kept for several programs, as a generator, a reference and a checker take turns."""
        # The cache may rebuild a program's folder, which is then another inode at the same path.
        identity = None
        with suppress(OSError, IndexError):
            status = os.stat(request.readable[-1])
            identity = (status.st_ino, status.st_ctime_ns)
        wanted = (request.readable, request.listable, request.writable, identity)
        if wanted not in self._rules:
            if len(self._rules) == _MOST_RULE_SETS:
                os.close(self._rules.pop(next(iter(self._rules))))
            readable = (*request.readable, self._folder)
            self._rules[wanted] = system.file_rules(readable, request.listable, request.writable)
        return self._rules[wanted]

    def _limits(self, request: Request) -> dict[int, int]:
        """No limit on address space: the JVM and sanitizers reserve far more than they use."""
        limits = {resource.RLIMIT_STACK: request.memory_bytes}
        if "namespaces" not in self._active:
            # In case the launcher itself is killed; otherwise the watcher counts CPU time.
            limits[resource.RLIMIT_CPU] = int(request.cpu_seconds) + 2
        if self._active or request.series:
            limits[resource.RLIMIT_FSIZE] = max(
                request.scratch_bytes, (request.output_bytes or 0) + 1
            )
        if self._counts_own_processes:
            limits[resource.RLIMIT_NPROC] = request.threads
        return limits
