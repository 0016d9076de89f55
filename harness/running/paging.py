"""Takes the page faults of a fork out of a timed call, without letting the fork learn anything.

A fresh fork faults on every page that it first touches, which adds milliseconds to a call of one
millisecond. Calling twice would cure that, but the second call would find its input changed and
its caches full. So a throwaway fork makes the call and notes which pages it touched, and each
timed fork maps those pages before its clock starts. Their contents are not changed.

This needs Linux 5.14. Elsewhere nothing is mapped, and every strategy pays its faults alike.
"""

import ctypes
import mmap
import os
import re
import signal
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress

_REHEARSAL_SECONDS = 0.1
"""In a longer call faults are a small part, so its rehearsal is given up."""
_MOST_RANGES = 4096
_WORD = 8
_POPULATE_READ, _POPULATE_WRITE = 22, 23
# The top byte of an entry of /proc/self/pagemap holds: present, swapped, of a file, ..., exclusive.
_TOUCHED = {_POPULATE_WRITE: re.compile(rb"\x81+"), _POPULATE_READ: re.compile(rb"[\xa0\xa1]+")}
_LARGEST_MAPPING = 1 << 30
"""A larger one is address space that a library has only reserved."""

_madvise = ctypes.CDLL(None).madvise
_madvise.argtypes = (ctypes.c_size_t, ctypes.c_size_t, ctypes.c_int)


class WorkingSet:
    """The pages that one piece of work touches. All forks of the process that made it share it."""

    def __init__(self) -> None:
        # It holds a count of words, and then the address, the length and the advice of each range.
        self._words = memoryview(mmap.mmap(-1, (1 + 3 * _MOST_RANGES) * _WORD)).cast("Q")

    def map_for(self, work: Callable[[], object]) -> None:
        """The work is not run in this process."""
        if not self._words[0]:
            self._rehearse(work)
        words = self._words[1 : self._words[0]].tolist()
        for start in range(0, len(words), 3):
            _madvise(*words[start : start + 3])

    def _rehearse(self, work: Callable[[], object]) -> None:
        self._words[0] = 1
        if pid := os.fork():
            os.waitpid(pid, 0)
            return
        try:
            silence = os.open(os.devnull, os.O_WRONLY)
            os.dup2(silence, 1)
            os.dup2(silence, 2)
            # The default action ends the fork, even if it hangs where Python has no say.
            signal.setitimer(signal.ITIMER_REAL, _REHEARSAL_SECONDS)
            work()
            signal.setitimer(signal.ITIMER_REAL, 0)
            words = array("Q", (word for each in _touched_ranges() for word in each))
            words = words[: 3 * _MOST_RANGES]
            self._words[1 : 1 + len(words)] = memoryview(words)
            self._words[0] = 1 + len(words)
        finally:
            os._exit(0)


def _touched_ranges() -> Iterator[tuple[int, int, int]]:
    """What this fork has written to, and what it has read of files such as libraries."""
    page, mappings = mmap.PAGESIZE, []
    with suppress(OSError), open("/proc/self/maps", "rb") as maps:
        entries = os.open("/proc/self/pagemap", os.O_RDONLY)
        for line in maps.read().splitlines():
            addresses, rights = line.split()[:2]
            start, end = (int(each, 16) for each in addresses.split(b"-"))
            if not rights.startswith(b"r") or end - start > _LARGEST_MAPPING:
                continue
            flags = os.pread(entries, (end - start) // page * _WORD, start // page * _WORD)
            mappings.append((start, flags[_WORD - 1 :: _WORD]))
    # The search comes last, lest the pages that it touches be taken for the work's.
    for start, flags in mappings:
        for advice, pattern in _TOUCHED.items():
            for run in pattern.finditer(flags):
                yield start + run.start() * page, len(run[0]) * page, advice
