"""Who is fastest, on each input and overall."""

from collections.abc import Mapping
from statistics import median

from harness.timing.comparison import CompareResult, Standing
from harness.timing.statistics import RESOLVED_SECONDS, overall_ratio, paired_ratio, typical_log


def rank(result: CompareResult) -> None:
    """A solver that failed anywhere is ranked nowhere, and nor is one that skips nearly all."""
    solvers = dict.fromkeys(each.solver for each in result.results)
    failed = {each.solver for each in result.results if each.verdict.failed}
    times: dict[str, dict[str, list[float]]] = {
        name: {} for name in solvers if name not in failed and not result.mostly_skips(name)
    }
    for generator in result.inputs:
        ranked = [each for each in result.on(generator) if each.samples and each.solver in times]
        if not any((each.seconds or 0) > RESOLVED_SECONDS for each in ranked):
            continue
        fastest = min(ranked, key=lambda other: typical_log(other.samples))
        for each in ranked:
            ratio = paired_ratio(each.samples, fastest.samples)
            each.ratio, each.ratio_low, each.ratio_high = ratio
            each.clearly_slower = ratio.clear and ratio.value > 1
            each.same = ratio.same and not each.clearly_slower
            times[each.solver][generator] = each.samples
    result.overall = _standings({name: own for name, own in times.items() if own})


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
    best, standings = times[order[0]], []
    for solver in order:
        own = times[solver]
        ratio = overall_ratio([(own[name], best[name]) for name in shared])
        slower = ratio.clear and ratio.value > 1
        ahead = [
            name
            for name in shared
            if (there := paired_ratio(own[name], best[name])).clear and there.value < 1
        ]
        worst = max(own, key=lambda name: median(own[name]))
        standings.append(
            Standing(
                solver, *ratio, slower, ratio.same and not slower, ahead, worst, median(own[worst])
            )
        )
    return standings
