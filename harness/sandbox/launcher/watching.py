"""Watches one run until it ends or passes a limit."""

import os
import select
import socket
import time

from harness.sandbox.launcher import scratch
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.protocol import Reply, Request, receive

_TICK_SECONDS = 0.01
_STDERR_KEPT = 4096
_MOST_WALL_STRETCH = 10


class Watch:
    def __init__(self, request: Request, folder: str, in_namespaces: bool, confined: bool) -> None:
        self._request = request
        self._folder = folder
        self._in_namespaces = in_namespaces
        self._confined = confined
        self._scratch_before = self._scratch_used()
        self._family = Family()
        self._output_bytes = 0
        self._stderr_start = self._stderr_end = b""
        self._stderr_bytes = 0
        self._started = time.monotonic()

    def until_done(
        self, pid: int, pipes: dict[int, int | None], channel: socket.socket, child_ended: int
    ) -> Reply:
        """`pipes` maps each of the program's pipes to where it is copied; None is stderr."""
        poller = select.poll()
        for descriptor in (*pipes, child_ended, channel.fileno()):
            poller.register(descriptor, select.POLLIN)
        ended: dict[int, int] = {}
        exceeded = None
        next_look = self._started + _TICK_SECONDS
        try:
            while pid not in ended and not exceeded:
                for ready, _ in poller.poll(max(0, next_look - time.monotonic()) * 1000):
                    if ready == child_ended:
                        os.read(child_ended, 4096)
                        ended |= self._family.reap()[0]
                    elif ready not in pipes:
                        receive(channel)
                        exceeded = "stopped"
                    elif not self._copy(ready, pipes[ready]):
                        poller.unregister(ready)
                if self._too_much_output():
                    exceeded = "output"
                elif pid not in ended and time.monotonic() >= next_look:
                    exceeded = exceeded or self._look()
                    next_look = time.monotonic() + _TICK_SECONDS
            ended_at = time.monotonic()
        finally:
            ended |= self._family.end(pid, self._in_namespaces)
        for pipe, sink in pipes.items():
            os.set_blocking(pipe, False)
            while self._copy(pipe, sink):
                pass
        return Reply(
            exceeded or self._exceeded_so_far(),
            ended[pid],
            self._family.cpu_seconds,
            ended_at - self._started,
            self._family.peak_bytes,
            ended_at,
            self._stderr(),
            "",
        )

    def _look(self) -> str | None:
        threads = self._family.measure(self._request.memory_bytes)
        if self._confined and threads > self._request.processes:
            return "processes"
        if exceeded := self._exceeded_so_far():
            return exceeded
        elapsed, allowed = time.monotonic() - self._started, self._request.wall_seconds
        # A busy machine is not the program's fault.
        if elapsed > allowed and (
            elapsed > allowed * _MOST_WALL_STRETCH
            or elapsed - self._family.seconds_kept_waiting() > allowed
        ):
            return "wall"
        return None

    def _exceeded_so_far(self) -> str | None:
        if self._family.peak_bytes > self._request.memory_bytes:
            return "memory"
        if self._too_much_output():
            return "output"
        if self._scratch_used() - self._scratch_before >= self._request.scratch_bytes:
            return "scratch"
        return "cpu" if self._family.cpu_seconds > self._request.cpu_seconds else None

    def _too_much_output(self) -> bool:
        return self._output_bytes > (self._request.output_bytes or 0)

    def _scratch_used(self) -> int:
        return scratch.used_bytes(self._folder, self._in_namespaces) if self._confined else 0

    def _copy(self, pipe: int, sink: int | None) -> bool:
        try:
            data = os.read(pipe, 65_536)
        except BlockingIOError:
            return False
        if sink is not None:
            self._output_bytes += len(data)
            os.write(sink, data)
        else:
            self._stderr_bytes += len(data)
            room = _STDERR_KEPT - len(self._stderr_start)
            self._stderr_start += data[:room]
            self._stderr_end = (self._stderr_end + data[room:])[-_STDERR_KEPT:]
        return bool(data)

    def _stderr(self) -> bytes:
        dropped = self._stderr_bytes - len(self._stderr_start) - len(self._stderr_end)
        gap = f"\n[... {dropped:,} bytes left out ...]\n".encode() if dropped else b""
        return self._stderr_start + gap + self._stderr_end
