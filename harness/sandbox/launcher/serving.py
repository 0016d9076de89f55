"""The launcher's loop: take a request, start the program, watch it, reply."""

import errno
import os
import resource
import signal
import socket
import time
from contextlib import ExitStack, suppress
from typing import NoReturn

from harness.sandbox.launcher import children, landlock
from harness.sandbox.launcher.protocol import Reply, Request, receive, send
from harness.sandbox.launcher.watching import Watch

_MOST_PROCESSES = 512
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
        self._rules_for: object = None
        self._rules = -1
        # Without either, the limit would count everything that the user is running.
        self._counts_own_processes = "namespaces" in active or "own user" in active
        if self._counts_own_processes:
            children.cap(resource.RLIMIT_NPROC, _MOST_PROCESSES)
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
                reply = self._run(Request(*message), *descriptors)
                # Held until now, so an interactive partner sees the end only after it is timed.
                for descriptor in descriptors:
                    os.close(descriptor)
                send(self._channel, tuple(reply))

    def _run(self, request: Request, stdin: int, sink: int) -> Reply:
        self._prepare_rules(request)
        errors, stderr = os.pipe()
        pipes: dict[int, int | None] = {errors: None}
        if request.output_bytes is None:
            stdout = os.dup(sink)
        else:
            output, stdout = os.pipe()
            pipes[output] = sink
        watch = Watch(request, self._folder, "namespaces" in self._active, bool(self._active))
        start = (request, (stdin, stdout, stderr), self._limits(request), self._rules)
        with ExitStack() as cleanup:
            for pipe in pipes:
                cleanup.callback(os.close, pipe)
            try:
                pid = children.fork(*start, self._warm) if self._warm else children.spawn(*start)
            except (OSError, ValueError) as error:
                stage = "exec" if getattr(error, "errno", 0) in _NOT_RUNNABLE else "setup"
                return Reply(None, 127, 0, 0, 0, time.monotonic(), b"", f"{stage}: {error}")
            finally:
                os.close(stdout)
                os.close(stderr)
            return watch.until_done(pid, pipes, self._channel, self._child_ended)

    def _prepare_rules(self, request: Request) -> None:
        # The cache may rebuild a program's folder, which is then another inode at the same path.
        identity = None
        with suppress(OSError, IndexError):
            status = os.stat(request.readable[-1])
            identity = (status.st_ino, status.st_ctime_ns)
        wanted = (request.readable, request.listable, request.may_write, identity)
        if "landlock" in self._active and wanted != self._rules_for:
            if self._rules >= 0:
                os.close(self._rules)
            writable = self._folder if request.may_write else None
            readable = (*request.readable, self._folder)
            self._rules = landlock.ruleset(readable, request.listable, writable)
            self._rules_for = wanted

    def _limits(self, request: Request) -> dict[int, int]:
        """No limit on address space: the JVM and sanitizers reserve far more than they use."""
        limits = {resource.RLIMIT_STACK: request.memory_bytes}
        if "namespaces" not in self._active:
            # In case the launcher itself is killed; otherwise the watcher counts CPU time.
            limits[resource.RLIMIT_CPU] = int(request.cpu_seconds) + 2
        if self._active:
            limits[resource.RLIMIT_FSIZE] = request.scratch_bytes
        if self._counts_own_processes:
            limits[resource.RLIMIT_NPROC] = request.processes
        return limits
