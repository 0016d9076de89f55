"""Finds the size at which a search for worst cases can afford some hundreds of inputs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harness.problems.context import JobContext
from harness.searching.probes import Candidate, Field, Probe, Probed, probe

_SMALLEST_SIZE, _FIRST_GROWTH = 4, 8
"""Sizes grow by this factor while their cost hardly shows, and then they double."""
_NOISE = 3
"""A size that costs less than so many times too much may only have met a slow moment."""
_LONGEST_RUN_SECONDS = 0.3
"""A size at which a random input takes so long is too large, however large the budget is."""
_TIMES_THE_USUAL, _LEAST_CAP_SECONDS = 4, 0.02
"""Noise does not slow a run by this factor, and runs are looked at only every 10 ms."""


class ProbeSize(NamedTuple):
    size: int | None
    """None is the full size."""
    full: int
    caps: Mapping[int, float]
    """For each solver, the seconds that would mean a time-out at the full size."""


def find_probe_size(
    job: JobContext, field: Field, source: int, places: Sequence[int], allowance: float
) -> ProbeSize:
    """The largest size at which a random input costs at most `allowance` seconds of work."""
    limit, own = field.request.problem.limits.seconds, field.sources[source]
    full = min(filter(None, [field.request.size, own.extent().size]), default=0)
    at_full_size = ProbeSize(None, full, dict.fromkeys(places, limit))
    if not own.keeps_shapes_at_any_size or full <= _SMALLEST_SIZE or not places:
        return at_full_size

    def tried(size: int, cap: float) -> Probed:
        step = Probe(Candidate(source, size=size), dict.fromkeys(places, cap))
        return job.alone(probe, field, step)

    tried(_SMALLEST_SIZE, limit)  # It starts the launchers.
    first = last = tried(_SMALLEST_SIZE, limit)
    cap = max(first.process_seconds.values(), default=0) + _LONGEST_RUN_SECONDS
    # Where starting takes long, its noise would drown the work of a small input.
    allowance, size, growth = max(allowance, first.cost), _SMALLEST_SIZE, _FIRST_GROWTH
    while size < full:
        if last.cost - first.cost > allowance / 2:
            growth = 2
        found = tried(larger := min(full, size * growth), cap)
        if not found.stopped and allowance < found.cost - first.cost < allowance * _NOISE:
            found = tried(larger, cap)
        if not found.stopped and found.cost - first.cost <= allowance:
            size, last = larger, found
        elif growth > 2 and larger > 2 * size:
            growth = 2
        else:
            break
    if size == full:
        return at_full_size
    caps = {}
    for place in places:
        # Work grows at least as the size does.
        share = first.process_seconds.get(place, 0) + max(limit * size / full, _LEAST_CAP_SECONDS)
        caps[place] = min(limit, max(share, _TIMES_THE_USUAL * last.process_seconds.get(place, 0)))
    return ProbeSize(size, full, caps)
