"""Finds the input.spec or the samples that a command draws from, and holds one to the other."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError
from harness.files import load, read_file
from harness.problems.sources import InputSource
from harness.text import clean_file, plainly_spaced

SPEC_FILE = "input.spec"
_MOST_SPEC_BYTES = 1 << 16
_MOST_SAMPLES, _LARGEST_SAMPLE = 40, 200_000


def _specs() -> Any:
    """The parser and all that draws inputs load only for a command that has a spec."""
    from harness.problems import spec_source

    return spec_source


def names_a_spec(word: str) -> tuple[str, str] | None:
    """For a word such as input.spec or input.spec:path, the file and the shapes."""
    found = re.fullmatch(r"(.*\.spec)(?::(.*))?", word, re.IGNORECASE)
    return (found[1], found[2] or "") if found and os.path.exists(found[1]) else None


def spec_source(file: str, shapes: str) -> InputSource:
    source: InputSource = _specs().SpecSource.of_file(
        file, read_file(file, _MOST_SPEC_BYTES), shapes
    )
    return source


def spec_check(path: Path) -> InputCheck:
    check: InputCheck = _specs().SpecCheck(read_file(path, _MOST_SPEC_BYTES), str(path))
    return check


def small_samples(tests: Sequence[Test], are_spread: bool = False) -> list[tuple[Test, bytes]]:
    """A few tests that are small, each with its input as a statement would print it.

    They are among the first ones, unless they `are_spread` over all the small ones.
    """
    found = []
    for test in tests if are_spread else tests[:_MOST_SAMPLES]:
        # A package's test may not have been made yet.
        with suppress(InputError):
            path = getattr(test.input, "path", None)
            data = read_file(path, _LARGEST_SAMPLE) if path else load(test.input)
            found.append((test, plainly_spaced(data)))
    return found[:: math.ceil(len(found) / _MOST_SAMPLES) or 1]


def guessed_source(tests: Sequence[Test]) -> InputSource:
    samples = [
        (data.rstrip() + b"\n", clean_file(load(test.answer or b"")))
        for test, data in small_samples(tests)
    ]
    if not samples:
        raise InputError(f"the tests are too large to guess from; write an {SPEC_FILE}")
    source: InputSource = _specs().GuessedSource.of_samples(samples)
    return source


def require_samples_to_fit(checks: Sequence[InputCheck], tests: Sequence[Test]) -> None:
    """A spec that refuses one of the problem's own samples has been mistyped."""
    specs = [each for each in checks if not each.programs]
    for test, data in small_samples(tests) if specs else ():
        for check in specs:
            # Empty lines at its end may have been added or lost as it was pasted.
            endings = (data, data.rstrip() + b"\n", data + b"\n")
            if all(faults := [check.objection(each) for each in endings]):
                name = test.saved_as[0] if test.saved_as else test.name
                raise InputError(
                    f"the spec refuses the sample {name}, so mend one of them: {faults[0]}"
                )
