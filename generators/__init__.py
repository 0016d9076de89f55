"""The built-in generators for Against Mammoths, registered like any outside plugin.

Each module is one family: its name is the family's, and its docstring opens with the description.
"""

from __future__ import annotations

from importlib import import_module

import harness

RANDOM = ("tiny-values", "uniform", "feasible", "barely-feasible", "many-humans", "mixed")
EDGE = (
    "single-pair",
    "more-aliens",
    "zeros",
    "ties",
    "one-short",
    "equal-rates",
    "now-or-never",
    "exact-division",
    "inexact-division",
    "largest-answer",
    "hidden-hall",
)
ADVERSARIAL = ("long-paths", "greedy-trap", "product", "sum", "planted-random", "staircase")


@harness.hookimpl
def harness_generators() -> list[harness.Generator]:
    generators = []
    for name in RANDOM + EDGE + ADVERSARIAL:
        family = import_module(f".{name.replace('-', '_')}", __name__)
        description = (family.__doc__ or "").partition("\n")[0]
        generators.append(harness.Generator(name, family.generate, description=description))
    return generators
