"""What the harness needs of an operating system. The defaults confine nothing."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from harness.sandbox.protocol import Startup

MARKER = "HARNESS_LAUNCHER"
"""A variable that all of a launcher's programs inherit."""


class Member(NamedTuple):
    pid: int
    parent: int
    born: int
    own_seconds: float
    reaped_seconds: float
    threads: int
    resident_bytes: int


class System:
    peak_unit = 1
    """Bytes in a unit of ru_maxrss."""
    mechanisms: tuple[str, ...] = ()

    def descendants(self, strangers: set[int]) -> list[Member]:
        """This process's, orphans too. `strangers` is for remembering who need not be read."""
        raise NotImplementedError

    def wants_a_core(self, members: Sequence[Member]) -> bool:
        """Whether a thread is running, or would be on an idle machine."""
        raise NotImplementedError

    def own_bytes(self, member: Member) -> int:
        """Its memory without what it shares, so that a fork is not charged twice."""
        raise NotImplementedError

    def die_with_parent(self) -> None:
        raise NotImplementedError

    def memory_file(self) -> int:
        raise NotImplementedError

    def cores(self) -> list[int]:
        return list(range(os.cpu_count() or 1))

    def keep_to(self, cores: Sequence[int]) -> None:
        """Runs this thread, and what it starts, on these cores only."""

    def isolate(self, startup: Startup) -> None:
        """Before the launcher forks its server."""

    def enter(self, startup: Startup) -> None:
        """First thing in the server."""

    def confine(self, startup: Startup, unique: int) -> list[str]:
        """Last thing before it serves. Returns the mechanisms that are in force."""
        return []

    def release(self, startup: Startup) -> None:
        """Undoes `enter`, after the server has ended."""

    def file_rules(
        self, readable: tuple[str, ...], listable: tuple[str, ...], writable: tuple[str, ...]
    ) -> int:
        """A descriptor for `restrict`. Needed only where `confine` names landlock."""
        raise NotImplementedError

    def restrict(self, rules: int) -> None:
        raise NotImplementedError
