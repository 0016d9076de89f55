"""The public API. Names load on first use, so that importing `harness` costs nothing."""

__version__ = "1.0.0"

# Not typing.TYPE_CHECKING: the launcher imports this package and has to stay lean.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from harness.errors import InputError
    from harness.extensions import Generator, Skip, Strategy
    from harness.hookspecs import hookimpl
    from harness.problems.cases import CaseProblem
    from harness.running.languages import Language
    from harness.running.limits import Limits

__all__ = [
    "CaseProblem",
    "Generator",
    "InputError",
    "Language",
    "Limits",
    "Skip",
    "Strategy",
    "hookimpl",
]

_HOMES = {
    "CaseProblem": "problems.cases",
    "Generator": "extensions",
    "InputError": "errors",
    "Language": "running.languages",
    "Limits": "running.limits",
    "Skip": "extensions",
    "Strategy": "extensions",
    "hookimpl": "hookspecs",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"harness.{_HOMES[name]}"), name)
