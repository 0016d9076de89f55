"""The cached suite of a problem plugin."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path

from harness.building import cache
from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import StoredFile
from harness.plugins.case_problem import CaseProblem
from harness.plugins.neighbours import loaded_files
from harness.plugins.types import Generator
from harness.text import natural_order


def cached_suite(problem: CaseProblem, generators: Mapping[str, Generator]) -> list[Test]:
    import numpy as np

    def fill(folder: Path) -> None:
        for number, (name, cases) in enumerate(problem.suite(generators), 1):
            stem = f"{number:02}-{name.replace('/', '-')}"
            (folder / f"{stem}.in").write_bytes(problem.write(cases))
            (folder / f"{stem}.ans").write_bytes(problem.answers(cases))

    authors = [
        CaseProblem,
        type(problem),
        *(generator.generate for generator in generators.values()),
    ]
    files = {file for author in authors for file in _source_files(author)}
    # A plugin file may keep its work in the modules beside it.
    is_from_a_file = not files.isdisjoint(beside := set(map(Path, loaded_files())))
    sources = sorted(files | beside if is_from_a_file else files)
    versions = (np.__version__, problem.name, list(generators))
    folder = cache.entry(cache.digest(versions, *map(Path.read_bytes, sources)), fill)
    names = sorted((path.stem for path in folder.glob("*.in")), key=natural_order)
    if not names:
        raise InputError(f"the problem {problem.name} has no generators; give --tests DIR")
    return [
        Test(name, StoredFile(f"{folder}/{name}.in"), StoredFile(f"{folder}/{name}.ans"))
        for name in names
    ]


def _source_files(author: object) -> list[Path]:
    """The code that shapes a suite: a change to it must not meet an old suite in the cache."""
    module = sys.modules.get(getattr(author, "__module__", ""))
    if not (file := getattr(module, "__file__", None)):
        return []
    return list(Path(file).parent.glob("*.py")) if module and module.__package__ else [Path(file)]
