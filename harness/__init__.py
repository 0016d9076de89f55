"""The public API. Names load on first use, so that importing `harness` costs nothing."""

__version__ = "1.1.0"

# Not typing.TYPE_CHECKING: the launcher imports this package and has to stay lean.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from harness.errors import InputError
    from harness.limits import Limits
    from harness.plugins.case_problem import CaseProblem
    from harness.plugins.hooks import hookimpl
    from harness.plugins.types import (
        Checker,
        Column,
        Format,
        Generator,
        Judgement,
        Language,
        Project,
        Reader,
        Report,
        Rule,
        Shape,
        Skip,
        Strategy,
    )
    from harness.problems.plain import PlainProblem

__all__ = [
    "CaseProblem",
    "Checker",
    "Column",
    "Format",
    "Generator",
    "InputError",
    "Judgement",
    "Language",
    "Limits",
    "PlainProblem",
    "Project",
    "Reader",
    "Report",
    "Rule",
    "Shape",
    "Skip",
    "Strategy",
    "hookimpl",
]

_HOMES = {
    "CaseProblem": "plugins.case_problem",
    "InputError": "errors",
    "Limits": "limits",
    "PlainProblem": "problems.plain",
    "hookimpl": "plugins.hooks",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"harness.{_HOMES.get(name, 'plugins.types')}"), name)
