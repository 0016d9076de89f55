"""What the search for worst cases knows of one solver: its slowest inputs so far."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.searching.probes import Candidate, Probed
from harness.sources.source import Variation

_LEADERS = 4
"""The climb goes on from so many of the slowest inputs, lest it end on one lucky timing."""
_COST_OF_A_DETAIL = 0.05
"""An input has to be so much slower for each shape or change, or noise would pile them up."""
_COST_IN_THE_FINALS = 0.15
"""The same, for the input that is reported. What makes a real difference does far more."""
_COST_BESIDE_A_CAP, _FAR_SLOWER = 0.5, 3
"""A cap allows only for linear growth, so a far slower input near one will time out too."""
_LEAST_SLOWDOWN = 1.15
"""The slowest of hundreds of equal inputs may seem to be slower than the others by this much."""
_STEPS_WITHOUT_GAIN = 200
"""After so many in a row, a climb has come to an end."""


class Timed(NamedTuple):
    candidate: Candidate
    """Without the size of the probe, and so at the full size."""
    seconds: float

    def merit(self, cost_of_a_detail: float = _COST_OF_A_DETAIL) -> float:
        shapes, changes, _ = self.candidate.variation
        return self.seconds / (1 + cost_of_a_detail * (len(shapes) + len(changes)))


@dataclass
class Climber:
    leaders: list[Timed] = field(default_factory=list)
    finalists: list[Timed] = field(default_factory=list)
    """Those that were timed again at the end, one soon after the other."""
    usual_seconds: float = 0
    """On the plainest input."""
    is_beaten: bool = False
    """Whether its first leader will exceed the limit, or crashes it, so that none can be worse."""
    fault: tuple[Candidate, Probed] | None = None
    """The first input on which it failed, at the size at which it did."""
    cap_factor: float = 1
    spent: float = 0
    steps_without_gain: int = 0

    @property
    def slowest(self) -> list[Timed]:
        """The slowest first."""
        if len(self.finalists) > 1 and not self.is_beaten:
            return sorted(self.finalists, key=lambda each: -each.merit(_COST_IN_THE_FINALS))
        return self.leaders

    @property
    def slowdown(self) -> float:
        if self.is_beaten:
            return math.inf
        if not (self.slowest and self.usual_seconds):
            return 1
        return self.slowest[0].seconds / self.usual_seconds

    @property
    def worst(self) -> Candidate | None:
        """None if no input was clearly slower than the plainest."""
        if self.slowdown < _LEAST_SLOWDOWN or not self.leaders:
            return None
        return self.slowest[0].candidate

    @property
    def is_stuck(self) -> bool:
        return self.steps_without_gain >= _STEPS_WITHOUT_GAIN

    @property
    def seconds_to_beat(self) -> float:
        """A shorter time changes nothing, and so is not worth making sure of."""
        if len(self.leaders) < _LEADERS:
            return 0
        return max(self.leaders[-1].seconds, self.usual_seconds * _LEAST_SLOWDOWN)

    def enter(self, timed: Timed) -> None:
        self.leaders = sorted([*self.leaders, timed], key=Timed.merit, reverse=True)[:_LEADERS]
        if self.leaders[0] == timed:
            self.steps_without_gain = 0

    def beat_with(self, timed: Timed) -> None:
        """A plainer leader that came near the same cap serves as well."""
        both = [timed, *(e for e in self.leaders if e.seconds > self.usual_seconds * _FAR_SLOWER)]
        self.is_beaten = True
        self.leaders = sorted(both, key=lambda each: -each.merit(_COST_BESIDE_A_CAP))

    def candidates_for_the_finals(self) -> list[Candidate]:
        """A record is part luck, and the first leader may be as slow with less to it."""
        if not self.leaders:
            return []
        first, *others = (each.candidate for each in self.leaders)
        shapes, _, seed = first.variation
        simpler = [Variation(shapes, seed=seed)]
        simpler += [Variation(shapes[:at] + shapes[at + 1 :]) for at in range(len(shapes))]
        return list(dict.fromkeys([first, *(Candidate(first.source, e) for e in simpler), *others]))
