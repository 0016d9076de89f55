"""Watches one run until it ends or passes a limit."""

import os
import select
import socket
import time
from contextlib import suppress

from harness.sandbox.launcher import scratch
from harness.sandbox.launcher.family import Family
from harness.sandbox.protocol import Reply, Request, receive

_TICK_SECONDS, _LONGEST_WAIT_SECONDS = 0.01, 0.05
_STDERR_KEPT = 16_384
_MOST_WALL_STRETCH = 20
_BLOCK_ROUNDING = 16 << 20


class Watch:
    def __init__(
        self, request: Request, family: Family, folder: str, active: list[str], output: int
    ) -> None:
        self._request = request
        self._family = family
        self._folder = folder
        self._in_namespaces = "namespaces" in active
        self._confined = bool(active)
        self._output = output
        self.echo = -1
        """Where stderr is copied to as it comes."""
        self._scratch_before = self._scratch_used()
        self._stderr_start = self._stderr_end = b""
        self._stderr_bytes = self._reported_bytes = 0
        self._seconds_at_work = 0.0
        self.start_the_clock()

    def start_the_clock(self) -> None:
        self._started = self._last_look = time.monotonic()

    def until_done(self, pid: int, errors: int, channel: socket.socket, child_ended: int) -> Reply:
        poller = select.poll()
        for descriptor in (errors, child_ended, channel.fileno()):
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
                    elif ready != errors:
                        receive(channel)
                        exceeded = "stopped"
                    elif not self._read_stderr(errors):
                        poller.unregister(ready)
                if pid not in ended and time.monotonic() >= next_look:
                    exceeded = exceeded or (None if self._series_moves_on() else self._look())
                    next_look = time.monotonic() + _TICK_SECONDS
            ended_at = time.monotonic()
        finally:
            ended |= self._family.end(pid, self._in_namespaces)
        os.set_blocking(errors, False)
        while self._read_stderr(errors):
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

    def _series_moves_on(self) -> bool:
        """Whether a run of a series has ended since the last tick, so that a look can wait.

        Looking at every tick would cost a tenth of the time of small runs.
        """
        if not self._request.series:
            return False
        before, self._reported_bytes = self._reported_bytes, os.fstat(self._output).st_size
        is_due = time.monotonic() > self._last_look + _LONGEST_WAIT_SECONDS
        return self._reported_bytes > before and not is_due

    def _look(self) -> str | None:
        now = time.monotonic()
        # Sampled, as the kernel's own count of a thread's waiting ends with the thread.
        if self._family.measure(self._request.memory_bytes):
            self._seconds_at_work += now - self._last_look
        self._last_look = now
        if exceeded := self._exceeded_so_far():
            return exceeded
        elapsed, allowed = now - self._started, self._request.wall_seconds
        # A busy machine is not the program's fault.
        kept_waiting = max(0, self._seconds_at_work - self._family.cpu_seconds)
        late = elapsed - kept_waiting > allowed or elapsed > allowed * _MOST_WALL_STRETCH
        return "wall" if late else None

    def _exceeded_so_far(self) -> str | None:
        if self._family.peak_bytes > self._request.memory_bytes:
            return "memory"
        if self._too_much_output():
            return "output"
        if self._scratch_used() - self._scratch_before >= self._request.scratch_bytes:
            return "scratch"
        if self._confined and self._family.most_processes > self._request.processes:
            return "processes"
        if self._confined and self._family.most_threads > self._request.threads:
            return "threads"
        return "cpu" if self._family.cpu_seconds > self._request.cpu_seconds else None

    def _too_much_output(self) -> bool:
        if self._request.output_bytes is None:
            return False
        status = os.fstat(self._output)
        # Blocks can be claimed beyond the end of a file too.
        claimed = status.st_blocks * 512 - _BLOCK_ROUNDING
        return max(status.st_size, claimed) > self._request.output_bytes

    def _scratch_used(self) -> int:
        return scratch.used_bytes(self._folder, self._in_namespaces) if self._confined else 0

    def _read_stderr(self, pipe: int) -> bool:
        try:
            data = os.read(pipe, 65_536)
        except BlockingIOError:
            return False
        if self.echo >= 0:
            with suppress(OSError):
                os.write(self.echo, data)
        self._stderr_bytes += len(data)
        room = _STDERR_KEPT - len(self._stderr_start)
        self._stderr_start += data[:room]
        self._stderr_end = (self._stderr_end + data[room:])[-_STDERR_KEPT:]
        return bool(data)

    def _stderr(self) -> bytes:
        dropped = self._stderr_bytes - len(self._stderr_start) - len(self._stderr_end)
        gap = f"\n[... {dropped:,} bytes left out ...]\n".encode() if dropped else b""
        return self._stderr_start + gap + self._stderr_end
