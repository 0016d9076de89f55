"""Generated cases and the cached suite of a problem plugin."""

from __future__ import annotations

import sys
import zlib
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import harness
from harness.errors import InputError, JudgeError, describe
from harness.extensions import Generator
from harness.files import StoredFile
from harness.problems.testcases import Test, natural_order
from harness.running import cache

if TYPE_CHECKING:
    from harness.problems.cases import CaseProblem


def random_source(seed: int, *purpose: int | str) -> np.random.Generator:
    """Independent streams for different purposes, from one seed."""
    keys = [each if isinstance(each, int) else zlib.crc32(each.encode()) for each in purpose]
    return np.random.default_rng([abs(seed), seed < 0, *keys])


def generate_case(generator: Generator, rng: np.random.Generator, size: int) -> Any:
    try:
        with redirect_stdout(sys.stderr):
            return generator.generate(rng, size)
    except (Exception, SystemExit) as error:
        raise JudgeError(f"the generator {generator.name} failed: {describe(error)}") from None


def default_suite(
    problem: CaseProblem, generators: Mapping[str, Generator]
) -> Iterator[tuple[str, list[Any]]]:
    for size, count in ((2, 100), (6, 100), (30, 10), (problem.largest_size, 1)):
        for name, generator in generators.items():
            rng, allowed = random_source(0, name, size), min(size, problem.largest_size)
            cases = [
                generate_case(generator, rng, allowed)
                for _ in range(min(count, problem.most_cases))
            ]
            yield f"{name}-{allowed}", cases


def cached_suite(problem: CaseProblem, generators: Mapping[str, Generator]) -> list[Test]:
    def fill(folder: Path) -> None:
        for number, (name, cases) in enumerate(problem.suite(generators), 1):
            stem = f"{number:02}-{name.replace('/', '-')}"
            (folder / f"{stem}.in").write_bytes(problem.write(cases))
            (folder / f"{stem}.ans").write_bytes(problem.answers(cases))

    authors = [type(problem), *(generator.generate for generator in generators.values())]
    sources = sorted({file for author in authors for file in _source_files(author)})
    versions = (harness.__version__, np.__version__, problem.name, list(generators))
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
