"""The built-in strategies for Against Mammoths, registered like any outside plugin."""

from __future__ import annotations

import harness


@harness.hookimpl
def harness_strategies() -> list[harness.Strategy]:
    from . import brute_force, hopcroft_karp, hungarian, incremental

    return [each.STRATEGY for each in (hungarian, hopcroft_karp, incremental, brute_force)]
