"""What /proc says of processes."""

import os

from harness.sandbox.interface import Member

_TICK = 1 / os.sysconf("SC_CLK_TCK")


_PAGE = os.sysconf("SC_PAGE_SIZE")


def _contents(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read(4096)


def _read(pid: int) -> Member | None:
    try:
        # The fields after the command's name, which may itself hold anything. See proc(5).
        fields = _contents(f"/proc/{pid}/stat").rpartition(b") ")[2].split()
        own, reaped = int(fields[11]) + int(fields[12]), int(fields[13]) + int(fields[14])
        threads, pages = int(fields[17]), int(fields[21])
        if not pages and threads > 1:
            # The main thread has exited, and only the others still show the memory.
            task = max(os.listdir(f"/proc/{pid}/task"), key=lambda task: task != str(pid))
            pages = int(_contents(f"/proc/{pid}/task/{task}/statm").split()[1])
    except (OSError, IndexError, ValueError):
        return None
    parent, born = int(fields[1]), int(fields[19])
    return Member(pid, parent, born, own * _TICK, reaped * _TICK, threads, pages * _PAGE)


def proportional_bytes(member: Member) -> int:
    """Its memory with shared pages divided among the sharers, so a fork is not charged twice."""
    try:
        rollup = _contents(f"/proc/{member.pid}/smaps_rollup")
        return int(rollup.partition(b"\nPss:")[2].split()[0]) * 1024
    except (OSError, IndexError):
        latest = _read(member.pid)
        return latest.resident_bytes if latest else 0


def descendants(strangers: set[int]) -> list[Member]:
    alive = {int(name) for name in os.listdir("/proc") if name.isdigit()}
    strangers &= alive
    others = {pid: member for pid in sorted(alive - strangers) if (member := _read(pid))}
    found, parents = [], {os.getpid()}
    while children := [each for each in others.values() if each.parent in parents]:
        found += [others.pop(child.pid) for child in children]
        parents = {child.pid for child in children}
    # One whose parent vanished during the scan may be ours; it is read again next time.
    strangers.update(
        each.pid
        for each in others.values()
        if each.pid == os.getpid() or each.parent == 0 or each.parent in strangers
    )
    return found


def is_runnable(member: Member) -> bool:
    try:
        tasks = os.listdir(f"/proc/{member.pid}/task")
        stats = (_contents(f"/proc/{member.pid}/task/{task}/stat") for task in tasks)
        return any(each.rpartition(b") ")[2].startswith(b"R") for each in stats)
    except OSError:
        return True  # A thread has just ended, so it was running.
