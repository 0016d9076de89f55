"""Takes the costs of a fresh process out of a timed call, without letting it learn anything.

A fresh fork faults on every page that it first touches, and a library may import a part of itself
on its first use. Either adds milliseconds to a call of one millisecond. Calling twice would cure
that, but the second call would find its input changed and its caches full. So a throwaway fork
makes the call, and notes the modules that it imports and the pages that it touches. Each timed
fork imports and maps those before its clock starts, which changes no page's contents.

Mapping needs Linux 5.14. Elsewhere every strategy pays its faults alike.
"""

import ctypes
import importlib
import mmap
import os
import re
import signal
import sys
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress

_REHEARSAL_SECONDS = 0.1
"""In a longer call faults are a small part, so its rehearsal is given up."""
_MOST_RANGES, _MOST_BYTES_OF_NAMES = 4096, 1 << 16
_WORD = 8
_POPULATE_READ, _POPULATE_WRITE = 22, 23
# The top byte of an entry of /proc/self/pagemap holds: present, swapped, of a file, ..., exclusive.
_TOUCHED = {_POPULATE_WRITE: re.compile(rb"\x81+"), _POPULATE_READ: re.compile(rb"[\xa0\xa1]+")}
_LARGEST_MAPPING = 1 << 30
"""A larger one is address space that a library has only reserved."""

_madvise = ctypes.CDLL(None).madvise
_madvise.argtypes = (ctypes.c_size_t, ctypes.c_size_t, ctypes.c_int)


class Rehearsal:
    """What one piece of work needs. All forks of the process that made this share it."""

    def __init__(self) -> None:
        # It holds a count of words, and then the address, the length and the advice of each range.
        self._words = memoryview(mmap.mmap(-1, (1 + 3 * _MOST_RANGES) * _WORD)).cast("Q")
        self._modules = mmap.mmap(-1, _MOST_BYTES_OF_NAMES)

    def prepare_for(self, work: Callable[[], object]) -> None:
        """The work is not run in this process."""
        if not self._words[0]:
            self._rehearse(work)
        words = self._words[1 : self._words[0]].tolist()
        for start in range(0, len(words), 3):
            _madvise(*words[start : start + 3])
        for name in self._modules[: self._modules.find(b"\0", 0)].decode().split():
            # The work may only have tried it, and will meet the same error by itself.
            with suppress(Exception):
                importlib.import_module(name)

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        """As the first finder of modules, this only notes what is looked for."""
        if self._modules.tell() + len(entry := f"{name} ".encode()) < len(self._modules):
            self._modules.write(entry)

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
            sys.meta_path.insert(0, self)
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
