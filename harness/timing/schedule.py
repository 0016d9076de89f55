"""Shares a comparison's time among its inputs: 20 rounds each, then more where it is still open."""

from collections.abc import Sequence, Set

from harness.timing.rounds import Contest, resolution_of
from harness.timing.statistics import (
    RESOLVED_BY_REPEATS,
    SAME_WITHIN,
    at_least,
    confidence_among,
    paired_ratio,
    typical_log,
)

# Each look is a chance to find a difference that is not there. So look rarely, and stop early only
# on much stronger evidence than the report asks for (the Haybittle-Peto rule).
LOOKS = (20, 34, 55, 89, 144)
_CONFIDENCE_TO_STOP = 0.999


def is_settled(samples: Sequence[list[float]], wants_precision: bool = False) -> bool:
    """With `wants_precision`, a gap also has to be known to within 10%."""
    fastest = min(samples, key=typical_log, default=[])

    def is_known(times: list[float]) -> bool:
        if not paired_ratio(times, fastest, confidence_among(len(samples))).clear:
            return paired_ratio(times, fastest).same
        to_stop = confidence_among(len(samples), _CONFIDENCE_TO_STOP)
        ratio = paired_ratio(times, fastest, to_stop)
        is_precise = ratio.high is not None and ratio.high <= ratio.value * SAME_WITHIN
        return ratio.clear and (is_precise or not wants_precision)

    return all(is_known(each) for each in samples if each is not fastest)


class Schedule:
    """Says which of the inputs that have been played is next, and for how many rounds."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._waiting: dict[int, Contest] = {}
        self._costs: dict[int, float] = {}
        """Of a round, for each input that is still open."""

    def played(self, place: int, contest: Contest) -> None:
        resolution = resolution_of(contest.solvers)
        samples = [at_least(resolution, result.samples) for _, result in contest.running]
        # Rounds of short calls are cheap, and whoever times those wants the ratio itself.
        looked = contest.rounds == LOOKS[-1] or (
            contest.rounds in LOOKS and is_settled(samples, resolution == RESOLVED_BY_REPEATS)
        )
        if looked or not samples:
            self._costs.pop(place, None)
        else:
            self._waiting[place], self._costs[place] = contest, contest.seconds_a_round

    def next_up(
        self, seconds_left: float, overtime: float, main: Set[int] | None = None
    ) -> tuple[int, int] | None:
        """`overtime` may be used to reach the first look. It may have more after it had none.

        With `main`, only those inputs are looked at, and only until their first look.
        """
        waiting = self._waiting
        costs = {at: cost for at, cost in self._costs.items() if main is None or at in main}
        for place in sorted(costs.keys() & waiting, key=lambda e: (waiting[e].rounds, -costs[e])):
            done, left = waiting[place].rounds, seconds_left
            if done < LOOKS[0]:
                left += overtime
            elif main is not None:
                break
            peers = [
                e for at, e in costs.items() if at not in waiting or waiting[at].rounds <= done
            ]
            share = max(1, int(left * self._workers / sum(peers)))
            next_look = next(look for look in LOOKS if look > done)
            if (rounds := min(next_look - done, share, int(left / costs[place]))) > 0:
                del waiting[place]
                return place, rounds
        return None
