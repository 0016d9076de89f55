"""The folder of a test set, which may also hold the user's own files.

Beside its tests, a hidden file records what each one is. Nothing here replaces or deletes a test.
"""

import json
import os
import re
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import load, read_file
from harness.text import clean_file
from harness.trust import Trust, refuse_links, write_found
from harness.workspace.test_folders import admit_tests, tests_in

RECORD_FILE = ".test-set"
SAMPLE, KILLER = "sample", "killer"
_KINDS = (SAMPLE, "bound", "large", "chosen", "packed", KILLER)
_FORMAT = 1
_MOST_RECORD_BYTES = 1 << 20
_LONGEST_NAME = 80


@dataclass
class SetRecord:
    """What the hidden file holds. Its fields have these names there."""

    seed: int
    kinds: dict[str, str] = field(default_factory=dict)
    """For each test that was made, by its name: one of `_KINDS`."""
    uncovered: list[str] = field(default_factory=list)
    """Which inputs the set lacks, and why."""
    solutions: list[str] = field(default_factory=list)
    """Those that it was held to, as the user named them."""


def read_record(folder: Path) -> SetRecord | None:
    """None if no set was made in this folder."""
    path = folder / RECORD_FILE
    if not os.path.lexists(path):
        return None
    refuse_links(path, folder)
    try:
        values = json.loads(clean_file(read_file(path, _MOST_RECORD_BYTES)))
        if values["format"] != _FORMAT:
            raise InputError(f"{path} has format {values['format']!r}, and only {_FORMAT} is known")
        for name, kind in values["kinds"].items():
            if kind not in _KINDS:
                raise InputError(f"{path}: the kind of {name} must be one of {', '.join(_KINDS)}")
        return SetRecord(
            int(values["seed"]),
            values["kinds"],
            list(map(str, values["uncovered"])),
            list(map(str, values["solutions"])),
        )
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            f"{path} is damaged. Delete it, and the tests beside it count as your own"
        ) from None


class SetFolder:
    def __init__(self, path: Path, is_typed: bool, trust: Trust) -> None:
        """Only a folder whose name the user `is_typed` may itself be a link."""
        if os.path.lexists(path) and not path.is_dir():
            raise InputError(f"--out: {path} is not a folder")
        self.path, self._trust, self._base = path, trust, Path()
        if is_typed:
            self._base = path
        refuse_links(path, self._base)
        self.record = read_record(path)

    def tests(self) -> list[Test]:
        """All that are there now, the user's own among them."""
        if not self.path.is_dir():
            return []
        found = tests_in(self.path)
        admit_tests(self._trust, found, self.path, "--tests")
        return found

    def named(self, tests: Sequence[Test]) -> list[str]:
        """For each test a name that no file has, such as 07-largest_path for `largest_path`."""
        numbers = [re.match(r"(\d{1,4})-", each.name) for each in self.tests()]
        number, names = max((int(each[1]) for each in numbers if each), default=0), []
        for test in tests:
            # These are the signs that a package allows in a name.
            words = re.sub(r"[^A-Za-z0-9_-]+", "-", test.name)[:_LONGEST_NAME].strip("-_")
            number += 1
            while not self._is_free(f"{number:02}-{words}", test):
                number += 1
            names.append(f"{number:02}-{words}")
        return names

    def _is_free(self, name: str, test: Test) -> bool:
        """A run that was killed may have left the very same answer without its input."""
        given, answer, other = (self.path / f"{name}.{end}" for end in ("in", "ans", "out"))
        if os.path.lexists(given) or os.path.lexists(other) or answer.is_symlink():
            return False
        if answer.is_file():
            return read_file(answer) == load(test.answer or b"")
        return not answer.exists()

    def add(self, tests: Sequence[Test], record: SetRecord) -> None:
        """Write tests under the names that `named` gave them, and then the record.

        An answer is written before its input, so that no test is ever seen without one.
        """
        text = json.dumps({"format": _FORMAT, **asdict(record)}, indent=1) + "\n"
        with _uninterrupted():
            for test in tests:
                write_found(self.path / f"{test.name}.ans", load(test.answer or b""), self._base)
                write_found(self.path / f"{test.name}.in", load(test.input), self._base)
            write_found(self.path / RECORD_FILE, text.encode(), self._base)
        self.record = record


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A signal that comes during the block takes effect after it."""
    caught: list[int] = []
    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    usual = {each: signal.signal(each, lambda number, _: caught.append(number)) for each in signals}
    try:
        yield
    finally:
        for each, handler in usual.items():
            signal.signal(each, handler)
        for number in caught[:1]:
            signal.raise_signal(number)
