"""Every hook. A plugin is a module with some of these functions, marked `@harness.hookimpl`.

Hooks are called only when their kind is needed, so put slow imports inside them.
"""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from harness.plugins.case_problem import CaseProblem
from harness.plugins.types import (
    Checker,
    Format,
    Generator,
    Language,
    Reader,
    Report,
    Rule,
    Shape,
    Strategy,
)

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


@hookspec
def harness_formats() -> Iterable[Format]:
    """What a path given to `--problem` means. The last loaded that recognises it loads it."""
    return ()


@hookspec
def harness_checkers() -> Iterable[Checker]:
    """Checker protocols, for `--checker-kind NAME`."""
    return ()


@hookspec
def harness_reports() -> Iterable[Report]:
    """Kinds of file that a result can be written as, for `--report [NAME=]FILE`."""
    return ()


@hookspec
def harness_rules() -> Iterable[Rule]:
    """Words for input.spec, each with a check of its arguments and perhaps a way to draw them."""
    return ()


@hookspec
def harness_shapes() -> Iterable[Shape]:
    """Kinds of list, string, tree and so on, which the inputs of every input.spec may take."""
    return ()


@hookspec
def harness_readers() -> Iterable[Reader]:
    """Ways to get an input.spec from a statement. The last loaded is asked first."""
    return ()
