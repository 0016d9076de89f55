"""Writes samples into a folder of tests, beside whatever is there."""

import os
from collections.abc import Sequence
from pathlib import Path

from harness.files import load, naming
from harness.trust import refuse_links, write_found
from harness.workspace.test_folders import tests_in


def add_samples(samples: Sequence[tuple[bytes, bytes]], folder: Path) -> int:
    """Those that are not there yet, under names that are free. Returns how many."""
    refuse_links(folder, Path())
    with naming("write", folder):
        folder.mkdir(exist_ok=True)
    known = {(load(each.input), load(each.answer or b"")) for each in tests_in(folder)}
    fresh, number = [each for each in dict.fromkeys(samples) if each not in known], 1
    for given, answer in fresh:
        while any(os.path.lexists(folder / f"{number}.{end}") for end in ("in", "ans", "out")):
            number += 1
        write_found(folder / f"{number}.ans", answer)
        write_found(folder / f"{number}.in", given)
    return len(fresh)
