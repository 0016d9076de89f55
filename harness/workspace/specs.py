"""Finds the input.spec or the samples that a command draws from, and holds one to the other.

The parser, the rules and all that draws inputs load only for a command that has a spec.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import StoredFile, load, read_file
from harness.plugins.registry import Registry
from harness.sources.source import InputSource
from harness.text import clean_file, plainly_spaced
from harness.workspace.statement_files import (
    is_a_folders_statement,
    read_statement,
    spec_of,
    statement_here,
)

if TYPE_CHECKING:
    from harness.inputs.spec import Spec
    from harness.sources.specs import SpecCheck

SPEC_FILE = "input.spec"
_MOST_SPEC_BYTES = 1 << 16
_MOST_SAMPLES, _LARGEST_SAMPLE = 40, 200_000
"""Learning from these takes about a second."""


def is_a_spec(path: Path) -> bool:
    return path.name.lower().endswith(".spec") or is_a_folders_statement(path)


def names_a_spec(word: str) -> tuple[str, str] | None:
    """For a word such as input.spec or input.spec:path, the file and the shapes.

    A `statement.*` stands for the spec that is read from it.
    """
    found = re.fullmatch(r"(.*\.spec|(?:.*/)?statement\.\w+)(?::(.*))?", word, re.IGNORECASE)
    if found and is_a_spec(Path(found[1])) and os.path.exists(found[1]):
        return found[1], found[2] or ""
    return None


def spec_source(registry: Registry, file: str, shapes: str) -> InputSource:
    return spec_check(registry, file).as_source(registry, shapes)


def spec_check(registry: Registry, path: Path | str) -> SpecCheck:
    from harness.sources.specs import SpecCheck

    if is_a_folders_statement(path):
        text = spec_of(read_statement(registry, path)).text.encode()
    else:
        text = read_file(path, _MOST_SPEC_BYTES)
    check = SpecCheck(text, str(path))
    check.spec(registry)  # A mistake in the file is reported before any work starts.
    return check


def spec_for_functions(words: Sequence[str]) -> str | None:
    """The first spec among some words of the command line, or else the folder's."""
    for file, _ in filter(None, map(names_a_spec, [*words, SPEC_FILE, statement_here() or ""])):
        return file
    return None


def guessed_source(registry: Registry, tests: Sequence[Test]) -> InputSource:
    from harness.sources.guesses import GuessedSource

    samples = [
        (data.rstrip() + b"\n", clean_file(load(test.answer or b"")))
        for test, data in small_samples(tests)
    ]
    if not samples:
        raise InputError(f"the tests are too large to guess from; write an {SPEC_FILE}")
    return GuessedSource(samples, registry)


def small_samples(tests: Sequence[Test], are_spread: bool = False) -> list[tuple[Test, bytes]]:
    """A few tests that are small, each with its input as a statement would print it.

    They are among the first ones, unless they `are_spread` over all the small ones.
    """
    if not are_spread:
        tests = tests[:_MOST_SAMPLES]
    found = []
    for test in tests:
        # It may be too large, and a package's test may not have been made yet.
        with suppress(InputError):
            data = test.input
            if isinstance(data, StoredFile):
                data = read_file(data.path, _LARGEST_SAMPLE)
            found.append((test, plainly_spaced(data)))
    return found[:: math.ceil(len(found) / _MOST_SAMPLES) or 1]


def require_samples_to_fit(specs: Sequence[Spec], tests: Sequence[Test]) -> None:
    """A spec that refuses one of the problem's own samples has been mistyped."""
    for test, data in small_samples(tests):
        for spec in specs:
            # Empty lines at its end may have been added or lost as it was pasted.
            endings: tuple[bytes, ...] = (data, data.rstrip() + b"\n", data + b"\n")
            if spec.has_free_text:
                endings += (clean_file(load(test.input)).removesuffix(b"\n") + b"\n",)
            if not (fitting := [each for each in endings if not spec.breach(each)]):
                fault = spec.objection(data)
            elif spec.answer_rules:
                fault = spec.objection_to_the_answer(fitting[0], load(test.answer or b""))
            else:
                continue
            if fault:
                raise InputError(
                    f"the spec refuses the sample {test.place}, so mend one of them: {fault}"
                )
