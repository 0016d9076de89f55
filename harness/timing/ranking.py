"""Who is fastest, on each input and overall."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from harness.timing.comparison import CompareResult, ResultRow, Standing
from harness.timing.statistics import (
    GAP_WITHOUT_AN_INTERVAL,
    at_least,
    confidence_among,
    overall_ratio,
    paired_ratio,
    typical_log,
)


class _Times(NamedTuple):
    samples: list[float]
    is_a_bound: bool
    """Whether the solver was stopped, so that its one sample is only what it had at least."""


def rank(result: CompareResult) -> None:
    """A solver that was wrong anywhere is ranked nowhere, and nor is one that skips nearly all.

    One that is stopped for its time or its memory loses that input, and no other.
    Picking the fastest can feign a gap, so intervals allow for all pairs. It cannot feign a close
    tie, so "the same" goes by the pair's own interval.
    """
    times: dict[str, dict[str, _Times]] = {
        name: {} for name in result.solvers if result.may_be_ranked(name)
    }
    for generator in result.inputs:
        rows = [each for each in result.on(generator) if each.solver in times]
        finished = [each for each in rows if each.samples]
        slowest = max((each.seconds or 0 for each in finished), default=0)
        stopped = [each for each in rows if each.has_run_out]
        if not finished or (slowest <= result.resolution and not stopped):
            continue
        _rank_on_one_input(finished, result.resolution)
        for each in finished:
            times[each.solver][generator] = _Times(at_least(result.resolution, each.samples), False)
        for each in stopped:
            bound = max(each.stopped_at or result.time_limit, slowest)
            times[each.solver][generator] = _Times([bound], True)
    # One that was given up on would leave the others with only the inputs that it had.
    most = max(map(len, times.values()), default=0)
    times = {
        name: own
        for name, own in times.items()
        if own and (len(own) == most or not all(each.is_a_bound for each in own.values()))
    }
    result.overall = _standings(result, times)
    result.turns = _turns(result, times)


def _rank_on_one_input(rows: Sequence[ResultRow], resolution: float) -> None:
    samples = [at_least(resolution, each.samples) for each in rows]
    fastest = min(samples, key=typical_log)
    for each, own in zip(rows, samples, strict=True):
        ratio = paired_ratio(own, fastest, confidence_among(len(rows)))
        each.ratio, each.ratio_low, each.ratio_high = ratio
        each.clearly_slower = ratio.clear and ratio.value > 1
        each.same = paired_ratio(own, fastest).same and not each.clearly_slower


def _paired(one: _Times, other: _Times) -> tuple[list[float], list[float]]:
    """A bound stands against each run of the other side. Two bounds tell nothing apart."""
    if one.is_a_bound and other.is_a_bound:
        return one.samples, one.samples
    if one.is_a_bound:
        return one.samples * len(other.samples), other.samples
    if other.is_a_bound:
        return one.samples, other.samples * len(one.samples)
    return one.samples, other.samples


def _standings(result: CompareResult, times: Mapping[str, Mapping[str, _Times]]) -> list[Standing]:
    """On the inputs that all have: those that were named, and each solver's worst.

    Which other shapes get a row depends on the budget, and many of them are much alike. A mean over
    those would change from run to run, and would crown whoever is quick on equal values.
    """
    shared = [name for name in result.inputs if all(name in own for own in times.values())]
    worst = {result.worst_row(solver).generator for solver in times}
    counted = [name for name in shared if name in worst or name not in result.unnamed] or shared
    if len(times) < 2 or not shared:
        return []
    result.overall_inputs = counted
    order = sorted(
        times, key=lambda solver: sum(typical_log(times[solver][e].samples) for e in counted)
    )
    best, standings, confidence = times[order[0]], [], confidence_among(len(times))
    for solver in order:
        own = times[solver]
        pairs = [_paired(own[name], best[name]) for name in counted]
        ratio = overall_ratio(pairs, confidence)
        slower = ratio.clear and ratio.value > 1
        stopped_on = [name for name in counted if own[name].is_a_bound]
        has_bounds = stopped_on or any(best[name].is_a_bound for name in counted)
        same = overall_ratio(pairs).same and not (slower or has_bounds)
        ahead = [name for name in shared if _lead(own[name], best[name], confidence) > 1]
        row = result.worst_row(solver)
        seconds = row.seconds or row.stopped_at or 0
        standings.append(
            Standing(solver, *ratio, slower, same, ahead, row.generator, seconds, stopped_on)
        )
    return standings


def _lead(one: _Times, other: _Times, confidence: float) -> float:
    """How many times as fast `one` clearly is; or else 1."""
    ratio = paired_ratio(*_paired(other, one), confidence)
    is_wide = ratio.low is None and ratio.value >= GAP_WITHOUT_AN_INTERVAL
    if (ratio.clear or is_wide or other.is_a_bound) and not one.is_a_bound:
        return max(1, ratio.value)
    return 1


def _turns(result: CompareResult, times: Mapping[str, Mapping[str, _Times]]) -> list[str]:
    """The inputs on which some solver beats one that is ahead of it overall, the clearest first."""
    order, confidence = [e.solver for e in result.overall], confidence_among(len(times))

    def leads(name: str) -> Iterator[float]:
        for ahead, behind in combinations(order, 2):
            if name in times[ahead] and name in times[behind]:
                yield _lead(times[behind][name], times[ahead][name], confidence)

    widest = {name: max(leads(name), default=1) for name in result.inputs}
    return sorted((e for e in widest if widest[e] > 1), key=widest.__getitem__, reverse=True)
