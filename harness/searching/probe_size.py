"""Finds the size at which a search for worst cases can afford some hundreds of inputs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harness.problems.context import JobContext
from harness.searching.probes import Candidate, Field, Probe, Probed, probe

_SMALLEST_SIZE = 4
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
    """Doubles the size for as long as a random input costs at most `allowance` seconds."""
    limit, own = field.request.problem.limits.seconds, field.sources[source]
    full = min(filter(None, [field.request.size, own.extent().size]), default=0)
    at_full_size = ProbeSize(None, full, dict.fromkeys(places, limit))
    if not own.keeps_shapes_at_any_size or full <= _SMALLEST_SIZE:
        return at_full_size

    def tried(size: int, cap: float) -> Probed:
        step = Probe(Candidate(source, size=size), dict.fromkeys(places, cap))
        return job.alone(probe, field, step)

    sizes = [full >> halvings for halvings in reversed(range(full.bit_length()))]
    sizes = [each for each in sizes if each >= _SMALLEST_SIZE]
    tried(sizes[0], limit)  # It starts the launchers.
    first = last = tried(sizes[0], limit)
    start_up = max(first.process_seconds.values(), default=0)
    # Where starting takes long, its noise would drown the work of a small input.
    allowed, size = first.cost + max(allowance, first.cost), sizes[0]
    for larger in sizes[1:]:
        found = tried(larger, start_up + _LONGEST_RUN_SECONDS)
        if found.cost > allowed and not found.stopped:
            found = tried(larger, start_up + _LONGEST_RUN_SECONDS)
        if found.cost > allowed or found.stopped:
            break
        size, last = larger, found
    if size == full:
        return at_full_size
    caps = {}
    for place in places:
        # Work grows at least as the size does.
        share = first.process_seconds.get(place, 0) + max(limit * size / full, _LEAST_CAP_SECONDS)
        caps[place] = min(limit, max(share, _TIMES_THE_USUAL * last.process_seconds.get(place, 0)))
    return ProbeSize(size, full, caps)
