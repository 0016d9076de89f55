"""Registers the built-in problem, as an outside package would, without loading NumPy."""

from __future__ import annotations

import harness


@harness.hookimpl
def harness_problems() -> list[harness.CaseProblem]:
    from harness.problems.mammoths.problem import AgainstMammoths

    return [AgainstMammoths()]
