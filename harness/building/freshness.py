"""Keeps a build only while the files outside its view that the compiler read are unchanged.

The view is part of the cache's key. Of the rest, such as a library in /usr/local/include or a
header under --allow-read, only the compiler can tell what it has used.
"""

import json
import os
import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from harness.building import cache

RULES = ".rules"
"""The file in which a compiler is asked to list what it has read."""
_RECORD = ".read"
_CLOCK_TICK_NANOSECONDS = 10_000_000
"""A file's time may lag this far behind the clock."""


def entry(key: str, fill: Callable[[Path, str], Iterable[str]]) -> Path:
    """As `cache.entry`. `fill` gets the folder and its key, and returns the files that it read.

    An entry is never changed. If it is stale, the present state of its files leads to the next.
    """
    is_new = False

    def fill_and_record(draft: Path) -> None:
        nonlocal is_new
        is_new, began = True, time.time_ns() - _CLOCK_TICK_NANOSECONDS
        outside = (e for e in fill(draft, key) if os.path.isabs(e) and not _is_ours(e))
        stamps = {path: _stamp(path) for path in outside}
        # What changed during the build may have been read before the change.
        settled = {path: "" if _changed_at(path) > began else e for path, e in stamps.items()}
        (draft / _RECORD).write_text(json.dumps(settled))

    while True:
        home = cache.entry(key, fill_and_record)
        recorded = json.loads((home / _RECORD).read_text())
        present = {path: _stamp(path) for path in recorded}
        if is_new or present == recorded:
            return home
        key = cache.digest(key, present)


def files_in_rules(rules: bytes) -> list[str]:
    """The prerequisites of rules for Make, which is how GCC, Clang and Rust list what they read."""
    found = []
    for line in os.fsdecode(rules).replace("\\\n", " ").splitlines():
        listed = "" if line.startswith("#") else line.partition(": ")[2]
        for word in re.findall(r"(?:\\[ #]|\S)+", listed):
            found.append(os.path.normpath(re.sub(r"\\([ #])|\$(\$)", r"\1\2", word)))
    return list(dict.fromkeys(found))


def _is_ours(path: str) -> bool:
    return path.startswith(f"{cache.root()}/") or bool(re.search(r"/harness-[0-9a-f]{16}/", path))


def _stamp(path: str) -> str:
    try:
        status = os.stat(path)
    except OSError:
        return "absent"
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def _changed_at(path: str) -> int:
    try:
        return os.stat(path).st_ctime_ns
    except OSError:
        return 0
