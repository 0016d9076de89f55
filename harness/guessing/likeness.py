"""Tells whether a generator's inputs are laid out as the samples are."""

from collections.abc import Sequence

from harness.guessing.layouts import find_layout, looseness
from harness.guessing.weights import Layouts
from harness.inputs.records import DECIMAL

_SAMPLES_FIRST = 4
"""Only the first examples are searched, so those have to be of both kinds."""


def share_a_layout(inputs: Sequence[bytes], samples: Sequence[bytes]) -> bool:
    """They do unless a layout for both explains less than either of their own layouts."""
    if _has_words(samples) and not _has_words(inputs):
        return False
    samples = samples[: Layouts.SAMPLES_SEARCHED]
    together = _looseness([*samples[:_SAMPLES_FIRST], *inputs, *samples[_SAMPLES_FIRST:]])
    return not together or any(together <= _looseness(each) for each in (inputs, samples))


def _looseness(inputs: Sequence[bytes]) -> int:
    return looseness(find_layout(inputs).nodes)


def _has_words(inputs: Sequence[bytes]) -> bool:
    """Whether every one of them has a token that is not a number."""
    words = ([word for word in each.split() if not word.isdigit()] for each in inputs)
    return all(not all(map(DECIMAL.fullmatch, each)) for each in words)
