"""Ranks heuristics by the scores that a checker gives them."""

from dataclasses import replace
from statistics import fmean

from harness.timing.comparison import MAXIMIZE, CompareResult, Standing
from harness.timing.statistics import confidence_among, is_clearly_positive
from harness.verdicts import Verdict


def relative_score(score: float, best: float) -> float:
    """From 1 for the best down to 0. Of two scores above 0, it is the smaller over the larger."""
    if score == best:
        return 1
    return max(0, 1 - abs(score - best) / max(abs(score), abs(best)))


def rank_by_merit(result: CompareResult) -> None:
    """As in a contest, a run that fails gets nothing on its input, and its solver stays ranked."""
    relative: dict[str, list[float]] = {name: [] for name in result.solvers}
    wins = dict.fromkeys(result.solvers, 0)
    for generator in result.inputs:
        rows = result.on(generator)
        scores = {
            e.solver: e.score for e in rows if e.verdict == Verdict.AC and e.score is not None
        }
        if not scores:
            continue
        best = min(scores.values())
        if result.goal == MAXIMIZE:
            best = max(scores.values())
        for each in rows:
            each.relative_score = 0
            if each.solver in scores:
                each.relative_score = relative_score(scores[each.solver], best)
                wins[each.solver] += scores[each.solver] == best
            relative[each.solver].append(each.relative_score)
    if not any(relative.values()):
        result.overall = []
        return
    order = sorted(relative, key=lambda name: (fmean(relative[name]), wins[name]), reverse=True)
    by_time, confidence = {e.solver: e for e in result.overall}, confidence_among(len(order))
    result.overall = []
    for name in order:
        own = [e.score for e in result.of(name) if e.verdict == Verdict.AC and e.score is not None]
        gaps = [a - b for a, b in zip(relative[order[0]], relative[name], strict=True)]
        standing = replace(
            by_time.get(name) or _untimed(result, name),
            relative_score=fmean(relative[name]),
            wins=wins[name],
            clearly_worse=is_clearly_positive(gaps, confidence),
        )
        if own:
            standing.score = fmean(own)
        result.overall.append(standing)


def _untimed(result: CompareResult, solver: str) -> Standing:
    worst = result.worst_row(solver)
    return Standing(solver, None, None, None, False, False, [], worst.generator, worst.seconds or 0)
