"""Every hook. A plugin is a module with some of these functions, marked `@harness.hookimpl`.

Hooks are called only when their kind is needed, so put slow imports inside them.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from harness.extensions import Generator, Strategy
    from harness.problems.cases import CaseProblem
    from harness.running.languages import Language

hookspec = pluggy.HookspecMarker("harness")
hookimpl = pluggy.HookimplMarker("harness")


@hookspec
def harness_strategies() -> Iterable[Strategy]:
    """Solvers written as Python functions. Names are unique within a problem."""
    return ()


@hookspec
def harness_generators() -> Iterable[Generator]:
    """Seeded families of cases. Names are unique within a problem."""
    return ()


@hookspec
def harness_problems() -> Iterable[CaseProblem]:
    """Problems for `--problem NAME`, as instances of subclasses of `CaseProblem`."""
    return ()


@hookspec
def harness_languages() -> Iterable[Language]:
    """Languages. Where two claim a file suffix, the plugin loaded later wins."""
    return ()
