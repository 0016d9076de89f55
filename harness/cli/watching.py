"""`judge --watch`: the same command in a new process after each save, so that it can be dropped."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NoReturn

from harness.checking.outcome import Test
from harness.cli.guard import emit
from harness.errors import HarnessError
from harness.files import read_file, write_atomically
from harness.text import note

_STATE = "HARNESS_WATCHED"
"""Names a file in which each run leaves the name of the test that failed."""
_SETTLE_MILLISECONDS = 40


def is_watched() -> bool:
    return _STATE in os.environ


def last_failure_first(tests: list[Test]) -> list[Test]:
    name = os.fsdecode(read_file(os.environ[_STATE])) if is_watched() else ""
    return sorted(tests, key=lambda test: test.name != name)


def remember_failure(names: Iterable[str]) -> None:
    for name in islice(names, int(is_watched())):
        write_atomically(Path(os.environ[_STATE]), os.fsencode(name))


def watch(find_paths: Callable[[], list[Path]]) -> NoReturn:
    """`find_paths` gives the files and folders that the verdict rests on."""
    import watchfiles

    # Or a run would go on after us.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    paths = find_paths()
    with tempfile.NamedTemporaryFile() as state:
        while True:
            with suppress(HarnessError):
                paths = find_paths()
            before = _stamps(paths)
            emit("\x1b[H\x1b[2J" if sys.stdout.isatty() else "")
            note(f"judging at {time.strftime('%H:%M:%S')}, and again on each save; Ctrl-C ends it")
            command = [sys.executable, "-P", "-m", "harness", *sys.argv[1:]]
            judging = subprocess.Popen(
                command,
                env=os.environ | {_STATE: state.name},
                stdin=subprocess.DEVNULL,
                start_new_session=True,
            )
            # Editors replace files, so it is their folders that are watched.
            folders = {each if each.is_dir() else each.parent for each in before}
            try:
                for _ in watchfiles.watch(
                    *filter(Path.is_dir, folders),
                    watch_filter=None,
                    recursive=False,
                    step=_SETTLE_MILLISECONDS,
                    rust_timeout=1000,
                    yield_on_timeout=True,
                ):
                    if _stamps(paths) != before:
                        break
            finally:
                judging.terminate()
                judging.wait()


def _stamps(paths: Iterable[Path]) -> dict[Path, object]:
    """Reports and other new files beside the tests are no reason to judge again."""
    found: dict[Path, object] = {}
    for path in paths:
        below = path.rglob("*") if path.is_dir() else ()
        for each in (
            path,
            *(
                each
                for each in below
                if not re.search(
                    r"(^|/)\.|~$|\.(html|xml|md)$|__pycache__", str(each.relative_to(path))
                )
            ),
        ):
            try:
                status = each.stat()
                found[each] = (
                    None if each.is_dir() else (status.st_mtime_ns, status.st_size, status.st_ino)
                )
            except OSError:
                found[each] = None
    return found
