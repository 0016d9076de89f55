"""Confidence intervals for ratios of times, and the fit of time against size.

Times are compared as logarithms, by their trimmed mean (Yuen's method, up to 20% off each end),
which the odd disturbed run does not move.
"""

import math
import operator
from collections.abc import Sequence
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple

CONFIDENCE = 0.99
SMALLEST_CLEAR_RATIO = 1.03
"""Memory layout alone can shift a program's time by less than this."""
SAME_WITHIN = 1.1
GAP_WITHOUT_AN_INTERVAL = 1.5
"""One or two runs give no interval, but noise seldom moves a time by this factor."""
RESOLVED_SECONDS = 1e-5
"""Below this, a time is mostly the reading of the clock and the call itself."""
RESOLVED_BY_REPEATS = 3e-7
"""The same, for the median of many calls in a row."""
_FEWEST_SAMPLES = 3
_CLOCK_FLOOR = 1e-9


class Ratio(NamedTuple):
    value: float
    low: float | None
    high: float | None

    @property
    def clear(self) -> bool:
        if self.low is None or self.high is None:
            return False
        large = max(self.value, 1 / self.value) >= SMALLEST_CLEAR_RATIO
        return large and not self.low <= 1 <= self.high

    @property
    def same(self) -> bool:
        """Shown to be close, which takes more than not being shown to differ."""
        if self.low is None or self.high is None:
            return False
        return self.low >= 1 / SAME_WITHIN and self.high <= SAME_WITHIN


class _Estimate(NamedTuple):
    mean: float
    variance: float
    freedom: int


def confidence_among(solvers: int, confidence: float = CONFIDENCE) -> float:
    """What each pair's interval needs, so that all pairs of these solvers hold together.

    The fastest is picked from the same runs, so any pair may end up being compared with it
    (Bonferroni's correction).
    """
    pairs = max(1, math.comb(solvers, 2))
    return 1 - (1 - confidence) / pairs


def at_least(resolution: float, times: Sequence[float]) -> list[float]:
    """Times that the clock cannot tell apart count as equal."""
    return [max(time, resolution) for time in times]


def paired_ratio(
    times: Sequence[float], others: Sequence[float], confidence: float = CONFIDENCE
) -> Ratio:
    """From runs made in the same rounds, so that slow spells of the machine cancel."""
    pairs = zip(_logs(times), _logs(others), strict=True)
    return _interval(_trimmed([mine - theirs for mine, theirs in pairs]), confidence)


def overall_ratio(
    pairs: Sequence[tuple[Sequence[float], Sequence[float]]], confidence: float = CONFIDENCE
) -> Ratio:
    """The geometric mean of several inputs' paired ratios.

    An input with too few runs to show its own noise is taken to be as noisy as the others.
    """
    parts = [
        _trimmed(list(map(operator.sub, _logs(mine), _logs(theirs)))) for mine, theirs in pairs
    ]
    mean, runs = fmean(each.mean for each in parts), [len(mine) for mine, _ in pairs]
    known = [(part, count) for part, count in zip(parts, runs, strict=True) if part.freedom]
    if not known:
        return _interval(_Estimate(mean, 0, 0))
    of_one_run = fmean(part.variance * count for part, count in known)
    variance = sum(part.variance for part, _ in known)
    variance += sum(of_one_run / count for count in runs if count < _FEWEST_SAMPLES)
    # Each input adds to what is known of the noise (Welch and Satterthwaite).
    freedom = min(part.freedom for part, _ in known)
    if squares := sum(part.variance**2 / part.freedom for part, _ in known):
        pooled = sum(part.variance for part, _ in known) ** 2 / squares
        freedom = max(freedom, int(pooled))
    return _interval(_Estimate(mean, variance / len(parts) ** 2, freedom), confidence)


def is_clearly_positive(values: Sequence[float], confidence: float) -> bool:
    """Whether their mean is, by Student's t."""
    if len(values) < _FEWEST_SAMPLES:
        return False
    margin = student_quantile(len(values) - 1, confidence) * stdev(values) / math.sqrt(len(values))
    return fmean(values) > margin


def unpaired_ratio(times: Sequence[float], others: Sequence[float]) -> Ratio:
    mine, theirs = _trimmed(_logs(times)), _trimmed(_logs(others))
    freedom = min(mine.freedom, theirs.freedom)
    return _interval(_Estimate(mine.mean - theirs.mean, mine.variance + theirs.variance, freedom))


def typical_log(times: Sequence[float]) -> float:
    return _trimmed(_logs(times)).mean


def _logs(times: Sequence[float]) -> list[float]:
    return [math.log(max(time, _CLOCK_FLOOR)) for time in times]


def _trimmed(values: Sequence[float]) -> _Estimate:
    ordered, cut = sorted(values), max(0, len(values) - 3) // 5
    kept = ordered[cut : len(ordered) - cut]
    if len(values) < _FEWEST_SAMPLES:
        return _Estimate(fmean(kept), 0, 0)
    winsorised = kept[:1] * cut + kept + kept[-1:] * cut
    centre = fmean(winsorised)
    squares = sum((value - centre) ** 2 for value in winsorised)
    return _Estimate(fmean(kept), squares / (len(kept) * (len(kept) - 1)), len(kept) - 1)


def _interval(estimate: _Estimate, confidence: float = CONFIDENCE) -> Ratio:
    mean, variance, freedom = estimate
    if not freedom:
        return Ratio(math.exp(mean), None, None)
    margin = student_quantile(freedom, confidence) * math.sqrt(variance)
    return Ratio(math.exp(mean), math.exp(mean - margin), math.exp(mean + margin))


@cache
def student_quantile(freedom: int, confidence: float) -> float:
    """The t with P(|T| < t) = confidence. Saves importing SciPy for one number.

    With t = sqrt(freedom) tan(x), the density is proportional to cos(x) ** (freedom - 1).
    """
    steps = 4000
    weights = [
        math.cos((step + 0.5) * math.pi / 2 / steps) ** (freedom - 1) for step in range(steps)
    ]
    left, step = confidence * sum(weights), 0
    while left > weights[step]:
        left -= weights[step]
        step += 1
    return math.sqrt(freedom) * math.tan((step + left / weights[step]) * math.pi / 2 / steps)


class Exponent(NamedTuple):
    value: float
    low: float
    high: float


def fit_exponent(sizes: Sequence[int], times: Sequence[float]) -> Exponent | None:
    """The k in time = overhead + c * size ** k, with a 95% interval from the profile likelihood.

    A straight line on log-log axes would mistake a fixed overhead for slow growth.
    """
    if len(sizes) < 4:
        return None
    misfit = {step / 100: _misfit(sizes, times, step / 100) for step in range(1, 801)}
    best = min(misfit, key=misfit.__getitem__)
    freedom = len(sizes) - 3
    tolerated = misfit[best] * (1 + student_quantile(freedom, 0.95) ** 2 / freedom)
    plausible = [exponent for exponent, value in misfit.items() if value <= tolerated]
    return Exponent(best, min(plausible), max(plausible))


def _misfit(sizes: Sequence[int], times: Sequence[float], exponent: float) -> float:
    """The least sum of squared relative errors, over an overhead and a c of at least 0."""
    flat = [1 / max(time, _CLOCK_FLOOR) for time in times]
    grown = [(size / max(sizes)) ** exponent * each for size, each in zip(sizes, flat, strict=True)]

    def dot(left: Sequence[float], right: Sequence[float]) -> float:
        return sum(a * b for a, b in zip(left, right, strict=True))

    ff, fg, gg = dot(flat, flat), dot(flat, grown), dot(grown, grown)
    choices = [(sum(flat) / ff, 0.0), (0.0, sum(grown) / gg)]
    if (determinant := ff * gg - fg * fg) > 0:
        overhead = (sum(flat) * gg - sum(grown) * fg) / determinant
        choices.append((overhead, (sum(grown) * ff - sum(flat) * fg) / determinant))
    return min(
        sum((overhead * f + factor * g - 1) ** 2 for f, g in zip(flat, grown, strict=True))
        for overhead, factor in choices
        if overhead >= 0 and factor >= 0
    )
