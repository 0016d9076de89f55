"""This process's descendants: what they use, and how to end them all."""

import os
import signal
from contextlib import suppress
from typing import NamedTuple

from harness.sandbox.launcher.kernel import LINUX

_TICK = 1 / os.sysconf("SC_CLK_TCK")
_PAGE = os.sysconf("SC_PAGE_SIZE")


class Member(NamedTuple):
    pid: int
    parent: int
    born: int
    own_seconds: float
    reaped_seconds: float
    threads: int
    resident_bytes: int


class Family:
    """One run's processes. Orphans stay in it, because the launcher adopts them."""

    def __init__(self) -> None:
        self._strangers: set[str] = set()
        self._last_seen_seconds: dict[tuple[int, int], float] = {}
        self._reaped_seconds = 0.0
        self.cpu_seconds = 0.0
        self.peak_bytes = 0

    def members(self) -> list[Member]:
        names = {name for name in os.listdir("/proc") if name.isdigit()} if LINUX else set()
        self._strangers &= names
        fresh = sorted(names - self._strangers, key=int)
        others = {member.pid: member for name in fresh if (member := _read(name))}
        found, parents = [], {os.getpid()}
        while children := [each for each in others.values() if each.parent in parents]:
            found += [others.pop(child.pid) for child in children]
            parents = {child.pid for child in children}
        # One whose parent vanished during the scan may be ours; it is read again next time.
        self._strangers.update(
            str(each.pid)
            for each in others.values()
            if each.pid == os.getpid() or each.parent == 0 or str(each.parent) in self._strangers
        )
        return found

    def measure(self, memory_limit: int) -> int:
        """Brings the CPU time and the peak memory up to date. Returns the number of threads."""
        members = self.members()
        # Children that nobody waits for appear in no total, so remember each as last seen.
        self._last_seen_seconds.update(((m.pid, m.born), m.own_seconds) for m in members)
        alive = sum(member.own_seconds + member.reaped_seconds for member in members)
        self.cpu_seconds = max(
            self.cpu_seconds, self._reaped_seconds + alive, sum(self._last_seen_seconds.values())
        )
        resident = [member.resident_bytes for member in members]
        self.peak_bytes = max([self.peak_bytes, *resident])
        if len(members) > 1 and sum(resident) > memory_limit:
            self.peak_bytes = max(self.peak_bytes, sum(map(_proportional_bytes, members)))
        return sum(member.threads for member in members)

    def seconds_kept_waiting(self) -> float:
        """The longest that any thread has been ready to run with no core free for it."""
        longest = 0
        for member in self.members():
            with suppress(OSError, IndexError):
                for task in os.listdir(f"/proc/{member.pid}/task"):
                    fields = _contents(f"/proc/{member.pid}/task/{task}/schedstat").split()
                    longest = max(longest, int(fields[1]))
        return longest / 1e9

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
            self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * (1024 if LINUX else 1))

    def end(self, leader: int, in_own_namespace: bool) -> dict[int, int]:
        """Kills and collects everyone."""
        ended, remaining = self.reap()
        while remaining:
            # In a process namespace of its own, -1 means this family and nothing else.
            targets = [-1] if in_own_namespace else [-leader, *(m.pid for m in self.members())]
            for target in targets:
                with suppress(ProcessLookupError, PermissionError):
                    os.kill(target, signal.SIGKILL)
            more, remaining = self.reap(wait=in_own_namespace)
            ended |= more
        return ended


def _contents(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read(4096)


def _read(pid: str) -> Member | None:
    try:
        # The fields after the command's name, which may itself hold anything. See proc(5).
        fields = _contents(f"/proc/{pid}/stat").rpartition(b") ")[2].split()
        own, reaped = int(fields[11]) + int(fields[12]), int(fields[13]) + int(fields[14])
        threads, pages = int(fields[17]), int(fields[21])
        if not pages and threads > 1:
            # The main thread has exited, and only the others still show the memory.
            task = max(os.listdir(f"/proc/{pid}/task"), key=lambda task: task != pid)
            pages = int(_contents(f"/proc/{pid}/task/{task}/statm").split()[1])
    except (OSError, IndexError, ValueError):
        return None
    parent, born = int(fields[1]), int(fields[19])
    return Member(int(pid), parent, born, own * _TICK, reaped * _TICK, threads, pages * _PAGE)


def _proportional_bytes(member: Member) -> int:
    """Its memory with shared pages divided among the sharers, so a fork is not charged twice."""
    try:
        rollup = _contents(f"/proc/{member.pid}/smaps_rollup")
        return int(rollup.partition(b"\nPss:")[2].split()[0]) * 1024
    except (OSError, IndexError):
        latest = _read(str(member.pid))
        return latest.resident_bytes if latest else 0
