"""Finds and reads the file of a problem's statement, and the samples that lie beside it.

All that reads statements loads only for a command that has one.
"""

from __future__ import annotations

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from harness.errors import InputError
from harness.files import load, read_file
from harness.plugins.registry import Registry
from harness.trust import Role, Trust
from harness.workspace.test_folders import admit_tests, some_tests_in, usual_test_folders

if TYPE_CHECKING:
    from harness.statements.reading import ProblemStatement, ReadSpec

SUFFIXES = (".md", ".markdown", ".html", ".htm", ".tex", ".txt")
"""Where a folder has several statements, the first of these is taken."""
STATEMENT = Role("a statement", lambda path: path.suffix.lower() in SUFFIXES)
MOST_BYTES = 2 << 20
"""A saved page with all its drawn formulas has a few hundred kilobytes."""
_MOST_SAMPLES, _LARGEST_SAMPLE = 10, 20_000
"""Each reading is tried on all of them, and a folder of tests may hold large ones too."""


def is_a_folders_statement(path: Path | str) -> bool:
    return Path(path).stem.lower() == "statement" and STATEMENT.has_form(Path(path))


def statement_here() -> str | None:
    """The name of the working folder's `statement.*`, if it has one."""
    with suppress(OSError):
        names = sorted(filter(is_a_folders_statement, os.listdir()))
        names.sort(key=lambda name: SUFFIXES.index(Path(name).suffix.lower()))
        return next(filter(os.path.isfile, names), None)
    return None


def read_statement(registry: Registry, path: Path | str, typed: bool = False) -> ProblemStatement:
    return statement_of(registry, read_file(path, MOST_BYTES, typed), str(path))


@lru_cache(maxsize=2)
def statement_of(registry: Registry, data: bytes, place: str) -> ProblemStatement:
    from harness.statements.reading import ProblemStatement

    if len(data) > MOST_BYTES:
        raise InputError(f"{place}: a statement may have at most {MOST_BYTES >> 10:,} kB")
    return ProblemStatement(data, place, registry)


@lru_cache(maxsize=2)
def spec_of(statement: ProblemStatement) -> ReadSpec:
    """Raises InputError if the statement cannot be read."""
    if statement.samples:
        return statement.spec()
    return statement.spec(_samples_beside(Path(statement.place).parent))


def _samples_beside(folder: Path) -> list[str]:
    """A package keeps its statement in a folder next to `data`."""
    places = [*usual_test_folders(folder), folder / "data" / "sample"]
    if folder.resolve().name in ("problem_statement", "statement"):
        places.append(folder / ".." / "data" / "sample")
    for place in places:
        with suppress(InputError):
            tests = some_tests_in(place)[:_MOST_SAMPLES]
            admit_tests(
                Trust(allowed=(folder / "..",) * (".." in place.parts)), tests, place, "TESTS"
            )
            inputs = (load(each.input) for each in tests)
            return [e.decode(errors="replace") for e in inputs if len(e) <= _LARGEST_SAMPLE]
    return []
