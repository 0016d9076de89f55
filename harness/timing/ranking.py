"""Who is fastest, on each input and overall."""

from collections.abc import Mapping
from statistics import median

from harness.timing.comparison import CompareResult, Standing
from harness.timing.statistics import (
    RESOLVED_SECONDS,
    confidence_among,
    overall_ratio,
    paired_ratio,
    typical_log,
)


def rank(result: CompareResult) -> None:
    """A solver is ranked on each input that it solved, and overall if it failed on none.

    A solver that was wrong anywhere is ranked nowhere, and nor is one that skips nearly all.
    Picking the fastest can feign a gap, so intervals allow for all pairs. It cannot feign a close
    tie, so "the same" goes by the pair's own interval.
    """
    solvers = dict.fromkeys(each.solver for each in result.results)
    times: dict[str, dict[str, list[float]]] = {
        name: {} for name in solvers if not (result.is_wrong(name) or result.mostly_skips(name))
    }
    for generator in result.inputs:
        ranked = [each for each in result.on(generator) if each.samples and each.solver in times]
        if not any((each.seconds or 0) > RESOLVED_SECONDS for each in ranked):
            continue
        fastest = min(ranked, key=lambda other: typical_log(other.samples))
        for each in ranked:
            ratio = paired_ratio(each.samples, fastest.samples, confidence_among(len(ranked)))
            each.ratio, each.ratio_low, each.ratio_high = ratio
            each.clearly_slower = ratio.clear and ratio.value > 1
            is_close = paired_ratio(each.samples, fastest.samples).same
            each.same = is_close and not each.clearly_slower
            times[each.solver][generator] = each.samples
    failed = {each.solver for each in result.results if each.verdict.failed}
    result.overall = _standings({e: own for e, own in times.items() if own and e not in failed})


def _standings(times: Mapping[str, Mapping[str, list[float]]]) -> list[Standing]:
    """On the inputs that all have."""
    shared = [
        name
        for name in next(iter(times.values()), ())
        if all(name in own for own in times.values())
    ]
    if len(times) < 2 or not shared:
        return []
    order = sorted(
        times, key=lambda solver: sum(typical_log(times[solver][name]) for name in shared)
    )
    best, standings, confidence = times[order[0]], [], confidence_among(len(times))
    for solver in order:
        own = times[solver]
        pairs = [(own[name], best[name]) for name in shared]
        ratio = overall_ratio(pairs, confidence)
        slower = ratio.clear and ratio.value > 1
        same = overall_ratio(pairs).same and not slower
        ahead = [
            name
            for name in shared
            if (there := paired_ratio(own[name], best[name], confidence)).clear and there.value < 1
        ]
        worst = max(own, key=lambda name: median(own[name]))
        standings.append(Standing(solver, *ratio, slower, same, ahead, worst, median(own[worst])))
    return standings
