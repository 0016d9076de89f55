"""On seeded, made-up times. tests/benchmarks/calibration.py does the same on real ones."""

import random

import pytest
from scipy import stats
from support import strategy_plugin

from harness.checking.outcome import Outcome
from harness.jobs.scale import ladder
from harness.timing.comparison import CompareResult, ResultRow
from harness.timing.curves import Curve, Point, find_crossovers
from harness.timing.ranking import rank
from harness.timing.rounds import SolverTimes
from harness.timing.schedule import LOOKS, is_settled
from harness.timing.statistics import fit_exponent, paired_ratio, student_quantile, unpaired_ratio
from harness.verdicts import Verdict


def noisy(rng, centre, count):
    """5% noise, and one run in twenty is disturbed."""
    return [
        centre * rng.lognormvariate(0, 0.05) * (3 if rng.random() < 0.05 else 1)
        for _ in range(count)
    ]


@pytest.mark.parametrize("freedom", [1, 2, 7, 90])
def test_student_quantiles(freedom):
    assert student_quantile(freedom, 0.99) == pytest.approx(stats.t.ppf(0.995, freedom), rel=1e-4)


@pytest.mark.parametrize("ratio_of", [paired_ratio, unpaired_ratio])
def test_intervals_cover_the_truth_and_find_a_gap(ratio_of):
    rng = random.Random(1)
    same, apart = (
        [ratio_of(noisy(rng, factor, 21), noisy(rng, 1, 21)) for _ in range(300)]
        for factor in (1, 1.2)
    )
    assert sum(each.clear for each in same) <= 9
    assert sum(each.clear for each in apart) >= 285
    assert sum(each.low < 1.2 < each.high for each in apart) >= 288


def test_stopping_early_rarely_invents_a_difference():
    rng, alarms = random.Random(1), 0
    for _ in range(600):
        both = [[rng.lognormvariate(0, 0.2) for _ in range(144)] for _ in range(2)]
        rounds = next((n for n in LOOKS if is_settled([each[:n] for each in both])), 144)
        alarms += paired_ratio(both[0][:rounds], both[1][:rounds]).clear
    assert alarms <= 15


def test_two_runs_prove_nothing():
    assert not paired_ratio([9, 9], [1, 1]).clear


@pytest.mark.parametrize("exponent", [1, 2, 3])
def test_the_fit_sees_through_overhead(exponent):
    rng, sizes = random.Random(exponent), ladder(2500)[-6:]
    times = [(0.02 + (size / 2500) ** exponent) * rng.lognormvariate(0, 0.02) for size in sizes]
    fit = fit_exponent(sizes, times)
    assert fit.low <= exponent <= fit.high and fit.high - fit.low < 0.5


def test_a_crossover():
    linear, square = (
        Curve(name, [Point(size, 0, [cost(size)] * 5, 0) for size in (10, 30, 300, 1000)])
        for name, cost in (("linear", lambda size: 100 * size), ("square", lambda size: size**2))
    )
    assert [vars(each) for each in find_crossovers(square, linear)] == [
        {"faster": "linear", "slower": "square", "size": 100, "generator": ""}
    ]


def test_a_later_time_out_does_not_clear_a_wrong_solver():
    curve = Curve("mine")
    curve.record(1000, SolverTimes(Outcome("", Verdict.RTE, "crashed")))
    curve.record(631, SolverTimes(Outcome("", Verdict.TLE)))
    assert (curve.verdict, curve.message, curve.dropped_at) == (Verdict.RTE, "crashed", 1000)


def test_scale_drops_a_slow_solver_and_does_not_fit_a_wrong_one(here):
    slow = "while len(case.humans) > 30: pass\nreturn right(case)"
    plugin = here.write(
        "p.py", strategy_plugin(slow=slow, wrong="return right(case) + (len(case.humans) > 30)")
    )
    options = ("--max-size", 60, "--repeat", 1, "--time-limit", 0.5)
    curves = here.json("--plugin", plugin, "scale", "hungarian", "slow", "wrong", *options, code=1)[
        "curves"
    ]
    assert [(each["verdict"], each["dropped_at"]) for each in curves] == [
        ("AC", None),
        ("TLE", 38),
        ("WA", 38),
    ]
    assert [each["exponent"] is not None for each in curves] == [True, True, False]


def ranked(rng, **centres):
    result = CompareResult("", 0, None, "solving", inputs=dict.fromkeys("abc", ""))
    for solver, times in centres.items():
        for name, centre in zip("abc", times, strict=True):
            result.results.append(
                ResultRow(solver, name, Verdict.AC, centre, noisy(rng, centre, 40), 0, "", "")
            )
    rank(result)
    return result


def test_the_overall_answer_and_where_it_turns_round():
    result = ranked(
        random.Random(1), quick=(1, 2, 1e-7), slow=(8, 1, 4e-7), twin=(1.01, 2.02, 1e-7)
    )
    best, twin, slow = result.overall
    assert twin.same and not slow.same and slow.ratio_low < 2 < slow.ratio_high
    assert (slow.ahead_on, slow.worst_input, best.worst_input) == (["b"], "a", "b")
    assert [each.ratio for each in result.on("c")] == [None] * 3


def test_few_noisy_runs_are_not_the_same():
    assert not paired_ratio([1, 1.5, 0.7], [1, 1, 1]).same
