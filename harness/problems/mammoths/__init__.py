"""Against Mammoths, the built-in problem. These names are public, for plugins."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from harness.problems.mammoths.case import Case
    from harness.problems.mammoths.costs import cost_matrix

__all__ = ["Case", "cost_matrix"]


def __getattr__(name: str) -> object:
    # Lazy, so that loading the plugin does not import NumPy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from harness.problems.mammoths import case, costs

    return getattr(case if name == "Case" else costs, name)
