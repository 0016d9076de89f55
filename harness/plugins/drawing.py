"""Seeded cases from a plugin's generator."""

import sys
import zlib
from contextlib import redirect_stdout
from typing import Any

from harness.errors import JudgeError, describe
from harness.plugins.types import Generator


def random_source(seed: int, *purpose: int | str) -> Any:
    """Independent streams for different purposes, from one seed."""
    import numpy as np

    keys = [each if isinstance(each, int) else zlib.crc32(each.encode()) for each in purpose]
    return np.random.default_rng([abs(seed), seed < 0, *keys])


def generate_case(generator: Generator, rng: Any, size: int) -> Any:
    try:
        with redirect_stdout(sys.stderr):
            return generator.generate(rng, size)
    except (Exception, SystemExit) as error:
        raise JudgeError(f"the generator {generator.name} failed: {describe(error)}") from None
