"""What a comparison is asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from harness.running.solvers import Solver
from harness.sources.source import InputSource
from harness.workspace.saved_inputs import SavedInputs


@dataclass(frozen=True)
class ComparePlan:
    seed: int
    seconds: float
    repeat: int | None
    sizes: Sequence[int]
    sources: Sequence[InputSource]
    reproduce: Callable[[Sequence[Solver], InputSource, int, int | None, str | None], str]
    """The command that runs these solvers on a source at a seed and a size, or else on a file."""
    goal: str | None = None
    """Either "maximize" or "minimize", if scores are ranked."""
    seeds: int | None = None
    out: SavedInputs | None = None
    """Where the worst inputs are saved, if not in the cache."""
