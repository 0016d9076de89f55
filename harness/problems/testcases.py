"""A test, what came of it, and folders of tests."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from harness.errors import InputError
from harness.files import Data, StoredFile, naming
from harness.verdicts import Verdict


@dataclass(frozen=True)
class Test:
    name: str
    input: Data
    answer: Data | None = None
    saved_as: tuple[str, str] | None = None
    """The paths of a user's input and answer. Such files are cleaned, and doubted."""
    args: tuple[str, ...] = ()
    files: Mapping[str, Data] = field(default_factory=dict)
    checker_args: tuple[str, ...] = ()
    validator_args: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By the validator's name; "" is for all others."""


@dataclass
class Outcome:
    """One solver on one test. Apart from the last, the fields are those of the JSON."""

    name: str
    verdict: Verdict
    message: str = ""
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0
    seconds: float = 0.0
    memory_bytes: int = 0
    stderr: str = ""
    input: str | None = None
    expected: str | None = None
    actual: str | None = None
    score: float | None = None
    score_multiplier: float | None = None
    output: bytes = field(default=b"", metadata={"json": False})


def natural_order(name: str) -> list[tuple[str, int]]:
    """Sorts 2 before 10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", name)]


def tests_in(folder: Path) -> list[Test]:
    """Each NAME.in at any depth, with NAME.ans or NAME.out if there is one."""
    if not folder.is_dir():
        problem = "is not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {problem}; tests are a folder of .in files with .ans or .out")

    def refuse(error: OSError) -> None:
        raise error

    tests = []
    with naming("read", folder):
        for parent, folders, names in os.walk(folder, onerror=refuse):
            folders[:] = [name for name in folders if not name.startswith(".")]
            files = {
                (path.stem, path.suffix.lower()): path
                for path in (Path(parent, name) for name in names if not name.startswith("."))
            }
            for (stem, suffix), path in files.items():
                if suffix == ".in":
                    answer = files.get((stem, ".ans")) or files.get((stem, ".out"))
                    name = path.relative_to(folder).with_suffix("").as_posix()
                    saved_as = (str(path), str(answer or ""))
                    stored = StoredFile(str(answer)) if answer else None
                    tests.append(Test(name, StoredFile(str(path)), stored, saved_as))
    return sorted(tests, key=lambda test: (natural_order(test.name), test.name))
