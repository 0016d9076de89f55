"""The launcher's loop: take a request, fork, confine, exec, watch, reply."""

import os
import resource
import signal
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from harness.running.launcher import kernel, landlock
from harness.running.launcher.protocol import Reply, Request, receive, send
from harness.running.launcher.watching import Watch

WarmEntry = Callable[[Sequence[str]], int]
_OPEN_FILES = 512


class Server:
    def __init__(
        self, channel: socket.socket, folder: str, active: list[str], warm: WarmEntry | None
    ) -> None:
        self._channel = channel
        self._folder = folder
        self._active = active
        self._warm = warm
        self._rules_for: object = None
        self._rules = -1
        self._start_errors, self._start_errors_in = os.pipe()
        os.set_blocking(self._start_errors, False)
        self._child_ended, wake = os.pipe()
        os.set_blocking(wake, False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(wake, warn_on_full_buffer=False)

    def serve(self) -> NoReturn:
        while True:
            message, descriptors = receive(self._channel)
            # None asks a run to stop, and may arrive after that run has ended by itself.
            if message is not None:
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
        limits = self._limits(request)
        watch = Watch(request, self._folder, "namespaces" in self._active, bool(self._active))
        pid = os.fork()
        if pid == 0:
            self._become(request, (stdin, stdout, stderr), limits)
        os.close(stdout)
        os.close(stderr)
        reply = watch.until_done(pid, pipes, self._channel, self._child_ended)
        for pipe in pipes:
            os.close(pipe)
        if reply.exit_code == 127:
            with suppress(BlockingIOError):
                return reply._replace(start_error=os.read(self._start_errors, 4096).decode())
        return reply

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

    def _limits(self, request: Request) -> list[tuple[int, tuple[int, int]]]:
        """No limit on address space: the JVM and sanitizers reserve far more than they use."""
        wanted = {
            resource.RLIMIT_STACK: request.memory_bytes,
            # Only a backstop; the watcher counts CPU time over all processes.
            resource.RLIMIT_CPU: int(request.cpu_seconds) + 2,
        }
        if self._active:
            wanted[resource.RLIMIT_FSIZE] = request.scratch_bytes
            wanted[resource.RLIMIT_NOFILE] = _OPEN_FILES
        if "namespaces" in self._active or "own user" in self._active:
            wanted[resource.RLIMIT_NPROC] = request.processes
        limits = []
        for kind, value in wanted.items():
            ceiling = resource.getrlimit(kind)[1]
            allowed = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
            limits.append((kind, (allowed, allowed)))
        return limits

    def _become(
        self, request: Request, streams: Sequence[int], limits: list[tuple[int, tuple[int, int]]]
    ) -> NoReturn:
        stage, status = "setup", 127
        try:
            os.setpgid(0, 0)
            if "namespaces" not in self._active:
                kernel.die_with_parent()
            for number, stream in enumerate(streams):
                os.dup2(stream, number)
                os.close(stream)
            os.chdir(request.folder)
            for kind, limit in limits:
                resource.setrlimit(kind, limit)
            if self._rules >= 0:
                landlock.restrict(self._rules)
            if self._warm is None:
                stage = "exec"
                os.execve(request.argv[0], list(request.argv), request.environment)
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            os.closerange(3, _OPEN_FILES)
            os.environ.update(request.environment)
            status = self._warm(request.argv)
        except OSError as error:
            os.write(self._start_errors_in, f"{stage}: {error.strerror}".encode())
        finally:
            os._exit(status)
