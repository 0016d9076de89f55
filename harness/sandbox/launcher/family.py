"""This process's descendants: what they use, and how to end them all."""

import os
import signal
from contextlib import suppress

from harness.sandbox.system import system


class Family:
    """One run's processes."""

    def __init__(self, strangers: set[int]) -> None:
        self._strangers = strangers
        self._last_seen_seconds: dict[tuple[int, int], float] = {}
        self._reaped_seconds = 0.0
        self.cpu_seconds = 0.0
        self.peak_bytes = 0
        self.most_processes = self.most_threads = 1

    def measure(self, memory_limit: int) -> bool:
        """Brings the figures up to date. Returns whether the family is at work, and not asleep."""
        members, before = system.descendants(self._strangers), self.cpu_seconds
        # Children that nobody waits for appear in no total, so remember each as last seen.
        self._last_seen_seconds.update(((m.pid, m.born), m.own_seconds) for m in members)
        alive = sum(member.own_seconds + member.reaped_seconds for member in members)
        self.cpu_seconds = max(
            self.cpu_seconds, self._reaped_seconds + alive, sum(self._last_seen_seconds.values())
        )
        resident = [member.resident_bytes for member in members]
        self.peak_bytes = max([self.peak_bytes, *resident])
        if len(members) > 1 and sum(resident) > memory_limit:
            self.peak_bytes = max(self.peak_bytes, sum(map(system.own_bytes, members)))
        self.most_processes = max(self.most_processes, len(members))
        self.most_threads = max(self.most_threads, sum(member.threads for member in members))
        return self.cpu_seconds > before or system.wants_a_core(members)

    def reap(self, wait: bool = False) -> tuple[dict[int, int], bool]:
        """Collects ended children. Returns their exit codes, and whether any child remains."""
        ended: dict[int, int] = {}
        while True:
            try:
                pid, status, usage = os.wait4(-1, 0 if wait and not ended else os.WNOHANG)
            except ChildProcessError:
                return ended, False
            if pid == 0:
                return ended, True
            ended[pid] = os.waitstatus_to_exitcode(status)
            self._reaped_seconds += usage.ru_utime + usage.ru_stime
            self.cpu_seconds = max(self.cpu_seconds, self._reaped_seconds)
            self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * system.peak_unit)

    def end(self, leader: int, in_own_namespace: bool) -> dict[int, int]:
        """Kills and collects everyone."""
        ended, remaining = self.reap()
        killed = 0
        # Where orphans are not adopted, having no child left proves nothing.
        while remaining or (not system.mechanisms and system.descendants(self._strangers)):
            # In a process namespace of its own, -1 means this family and nothing else.
            targets = (
                [-1]
                if in_own_namespace
                else [-leader, *(each.pid for each in system.descendants(self._strangers))]
            )
            for target in targets:
                with suppress(ProcessLookupError, PermissionError):
                    os.kill(target, signal.SIGKILL)
            more, remaining = self.reap(wait=in_own_namespace)
            ended |= more
            killed += len(more)
        self.most_processes = max(self.most_processes, killed)
        return ended
