"""The back end for any POSIX system: limits through psutil, and no confinement."""

import os
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil

from harness.sandbox.interface import MARKER, Member, System

_PARENT_CHECK_SECONDS = 0.1


class Portable(System):
    peak_unit = 1 if os.uname().sysname == "Darwin" else 1024

    def descendants(self, strangers: set[int]) -> list[Member]:
        # Nothing adopts orphans here, so they are known by the variable that they inherit.
        alive, marker = set(psutil.pids()), os.environ[MARKER]
        strangers &= alive
        strangers |= {os.getpid(), os.getppid()}
        found: dict[int, Member] = {}
        for pid in sorted(alive - strangers):
            try:
                process = psutil.Process(pid)
                parent = process.ppid()
                if (
                    parent == os.getpid()
                    or parent in found
                    or process.environ().get(MARKER) == marker
                ):
                    if process.status() != psutil.STATUS_ZOMBIE:
                        found[pid] = _member(process)
                elif parent <= 1 or parent in strangers:
                    # One that is in the middle of an exec shows no variables at all.
                    strangers.update([pid] if process.environ() else [])
            except (psutil.Error, OSError):
                strangers.add(pid)
        return list(found.values())

    def wants_a_core(self, members: Sequence[Member]) -> bool:
        # The state of single threads is not to be had, and macOS calls every process running.
        with suppress(psutil.Error):
            running = (
                psutil.Process(each.pid).status() == psutil.STATUS_RUNNING for each in members
            )
            return any(running) and (not psutil.MACOS or os.getloadavg()[0] > len(self.cores()))
        return True

    def own_bytes(self, member: Member) -> int:
        try:
            return int(psutil.Process(member.pid).memory_full_info().uss)
        except psutil.AccessDenied:
            return member.resident_bytes
        except (psutil.Error, OSError):
            return 0

    def die_with_parent(self) -> None:
        def watch(parent: int) -> None:
            while os.getppid() == parent:
                time.sleep(_PARENT_CHECK_SECONDS)
            os._exit(1)

        threading.Thread(target=watch, args=[os.getppid()], daemon=True).start()

    def memory_file(self) -> int:
        with tempfile.TemporaryFile() as file:
            return os.dup(file.fileno())


def _member(process: psutil.Process) -> Member:
    with process.oneshot():
        times = process.cpu_times()
        return Member(
            process.pid,
            process.ppid(),
            int(process.create_time() * 100),
            times.user + times.system,
            times.children_user + times.children_system,
            process.num_threads(),
            process.memory_info().rss,
        )
