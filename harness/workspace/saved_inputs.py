"""The folder in which failing inputs are saved, and from which later runs replay them."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import load, read_file
from harness.problems.problem import Problem
from harness.sources.source import InputSource
from harness.text import clean_file
from harness.trust import Trust, write_found
from harness.workspace.request import Request
from harness.workspace.test_folders import TESTS, admit_tests, tests_in

_SEEDS, _GIVEN = ".seeds", ".given"
_MOST_LISTED_BYTES = 1 << 20
_DIGITS_OF_A_NAME = 8
"""Of a checksum. A name gets more only if another file has taken it."""


@dataclass(frozen=True)
class SavedInputs:
    """Its methods raise InputError for a link that they may not follow."""

    folder: Path = Path()
    is_typed: bool = False
    """Whether the user typed the folder's name, so that it may itself be a link."""
    trust: Trust = field(default_factory=Trust)

    def paths(self) -> list[Path]:
        """The saved inputs, the shrunk ones first."""
        if not self.folder.is_dir():
            return []
        if not self.is_typed:
            self.trust.admit(self.folder, TESTS, f"--out {self.folder}")
        tests = sorted(tests_in(self.folder), key=lambda test: test.name.endswith("-original"))
        return [Path(each.saved_as[0]) for each in tests if each.saved_as]

    def read(self, path: Path) -> bytes:
        admit_tests(self.trust, [Test("", b"", saved_as=(str(path), ""))], self.folder, "--input")
        return read_file(path)

    def save(self, test: Test, prefix: str, suffix: str = "") -> str | None:
        """The name comes from the content, so that saving again overwrites nothing."""
        files = {".ans": load(test.answer or b""), ".in": load(test.input)}
        fingerprint = hashlib.sha256(b"\0".join(files.values())).hexdigest()
        if test.answer is None and prefix != "wa":
            del files[".ans"]  # An empty answer would fail every solution.
        for length in range(_DIGITS_OF_A_NAME, len(fingerprint)):
            stem = f"{prefix}-{fingerprint[:length]}{suffix}"
            paths = {self.folder / (stem + ending): data for ending, data in files.items()}
            if all(_is_free_for(data, path) for path, data in paths.items()):
                for path, data in paths.items():
                    self._write(path, data)
                return str(self.folder / f"{stem}.in")
        return None

    def seeds(self) -> list[int]:
        """The seeds that failed. Their inputs may have a rare feature that other ones lack."""
        return [int(each) for each in self._entries(_SEEDS) if re.fullmatch(r"-?\d{1,30}", each)]

    def add_seed(self, seed: int) -> None:
        self._add_entry(_SEEDS, str(seed))

    def was_given(self, path: Path) -> bool:
        """Whether the user gave this input with --input, and so vouches for it."""
        return path.name in self._entries(_GIVEN)

    def mark_as_given(self, path: Path) -> None:
        self._add_entry(_GIVEN, path.name)

    def _entries(self, name: str) -> list[str]:
        path = self.folder / name
        if path.is_symlink() or not path.is_file():
            return []
        return clean_file(read_file(path, _MOST_LISTED_BYTES)).decode(errors="replace").split()

    def _add_entry(self, name: str, entry: str) -> None:
        entries = dict.fromkeys([*self._entries(name), entry])
        self._write(self.folder / name, "".join(f"{each}\n" for each in entries).encode())

    def _write(self, path: Path, data: bytes) -> None:
        """No link below `base` is followed."""
        base = Path()
        if self.is_typed:
            base = self.folder
        elif path.is_absolute():
            base = Path.cwd()
        write_found(path, data, base)


def saved_inputs(
    request: Request, problem: Problem, sources: Sequence[InputSource], out: Path | None
) -> SavedInputs:
    """Those of --out, or else of a folder that is named after the problem or its first source."""
    topic = problem.topic(next((each.topic for each in sources), "input"))
    is_typed = bool(out) and "out" not in request.found_keys
    folder = out or Path("failures", topic)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is not a folder")
    return SavedInputs(folder, is_typed, request.trust)


def _is_free_for(data: bytes, path: Path) -> bool:
    if not os.path.lexists(path):
        return True
    return not path.is_symlink() and path.is_file() and read_file(path) == data
