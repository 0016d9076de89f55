"""`compare`: verdicts and timings of solvers, head to head, on each of several inputs."""

from collections.abc import Sequence

from harness.errors import InputError
from harness.jobs.compare.plan import ComparePlan
from harness.jobs.compare.recording import Recorder
from harness.jobs.compare.rows import Row, Rows
from harness.jobs.compare.survey import Survey
from harness.problems.context import JobContext
from harness.problems.reference_trial import COMPARED_WITH_ITSELF, is_the_reference, try_reference
from harness.running.solvers import Solver, are_strategies, is_a_function
from harness.searching.budget import Budget
from harness.searching.hash_tables import bucket_counts
from harness.searching.probes import Candidate, Field
from harness.sources.source import DrawRequest, Variation
from harness.timing.comparison import REPEATED_CALL, CompareResult
from harness.timing.merit import rank_by_merit
from harness.timing.ranking import rank
from harness.timing.rounds import SLOW_ROUND_SECONDS, resolution_of, timed_alike
from harness.timing.statistics import RESOLVED_BY_REPEATS
from harness.verdicts import Verdict

_FEW_INPUTS = 5
"""With no more, the budget has room for rounds on each, one input at a time."""
_OVERTIME = 0.15
"""Of the budget, where all the inputs were named: for each to reach its first look."""
_QUICK_ROUND_SECONDS = 0.02
"""Where shapes are many, only a row that is as quick as this gets its rounds at once."""
_MOST_SEEDS = 100
"""Where scores are ranked. More would hardly change a mean."""


def compare(job: JobContext, solvers: Sequence[Solver], plan: ComparePlan) -> CompareResult:
    problem, sources = job.problem, plan.sources
    job.build_helpers([each.program for each in sources], beside=solvers)
    ready = job.build_all(timed_alike(solvers))
    doubt = try_reference(job, ready)
    request = DrawRequest(problem, plan.seed, max(plan.sizes, default=None))
    field = Field(
        request._replace(bucket_counts=bucket_counts(job, ready, sources)), ready, sources
    )
    size = next(filter(None, [request.size, *(each.usual_size() for each in sources)]), None)
    result = CompareResult(problem.name, plan.seed, size, "whole process", goal=plan.goal)
    result.time_limit, result.resolution = problem.limits.seconds, resolution_of(ready)
    if all(map(is_a_function, solvers)):
        result.timed = "solving"
    if result.resolution == RESOLVED_BY_REPEATS:
        result.timed_call = REPEATED_CALL
    budget = Budget(plan.seconds)
    if plan.goal:
        rows = _play_on_many_seeds(job, field, plan, budget)
    elif any(each.has_shapes for each in sources):
        rows = _play_with_a_search(job, field, plan, budget, result)
    else:
        rows = _play_on_named_inputs(job, field, plan, budget, are_strategies(solvers))
    Recorder(job, field, solvers, plan, doubt, result).record(
        [e for _, e in sorted(rows.played.items())]
    )
    if doubt:
        result.caveats.append(doubt.text)
    has_answers = all(each.brings_answers for each in sources)
    if not has_answers and all(is_the_reference(problem, each, solvers[0]) for each in solvers):
        result.caveats.append(f"{solvers[0].name} {COMPARED_WITH_ITSELF}")
    rank(result)
    if plan.goal:
        rank_by_merit(result)
    return result


def _named_rows(field: Field, plan: ComparePlan, seed: int = 0) -> list[Row]:
    """A test from a file has no size and no seed, and so one row."""
    rows = []
    for place, source in enumerate(field.sources):
        sizes: Sequence[int | None] = sorted(set(plan.sizes), reverse=True)[1:]
        if source.is_one_input:
            sizes = []
        if not (seed and source.is_one_input):
            variation = Variation(seed=seed)
            rows += [Row(Candidate(place, variation, each), not seed) for each in [None, *sizes]]
    return rows


def _workers(job: JobContext, may_share_the_machine: bool = False) -> int:
    if may_share_the_machine or not job.executor.is_local:
        return job.executor.workers
    return 1


def _play_on_named_inputs(
    job: JobContext, field: Field, plan: ComparePlan, budget: Budget, are_light: bool
) -> Rows:
    """`are_light` says that the solvers are strategies, which hardly disturb each other."""
    named = _named_rows(field, plan)
    are_many, hurries_above = len(named) > _FEW_INPUTS, None
    if are_many:
        hurries_above = SLOW_ROUND_SECONDS
    rows = Rows(field, plan.repeat, _workers(job, are_light and are_many), hurries_above)
    rows.has_rounds, rows.overtime = True, budget.seconds * _OVERTIME
    rows.run(job, budget, named)
    return rows


def _play_on_many_seeds(job: JobContext, field: Field, plan: ComparePlan, budget: Budget) -> Rows:
    """A score varies from input to input far more than from run to run, so each gets one run."""
    rows = Rows(field, plan.repeat, _workers(job, may_share_the_machine=True), hurries_above=0)
    required = _named_rows(field, plan)
    for seed in range(1, plan.seeds or _MOST_SEEDS):
        if plan.seeds:
            required += _named_rows(field, plan, seed)
        else:
            rows.optional += _named_rows(field, plan, seed)
    rows.run(job, budget, required)
    outcomes = [e.outcome for played in rows.played.values() for e in played.contest.results]
    accepted = [each for each in outcomes if each.verdict == Verdict.AC]
    if accepted and all(each.score is None for each in accepted):
        raise InputError(
            f"--{plan.goal} ranks by a checker's score, and none was given. Name a --checker that "
            "prints `Score = N`, or that writes score.txt"
        )
    return rows


def _play_with_a_search(
    job: JobContext, field: Field, plan: ComparePlan, budget: Budget, result: CompareResult
) -> Rows:
    """The random input, each solver's worst one, and then as many shapes as there is time for."""
    rows = Rows(field, plan.repeat, _workers(job), _QUICK_ROUND_SECONDS)
    rows.run(job, budget, _named_rows(field, plan))
    survey = Survey(job, field, rows.timed_out)
    survey.run(budget)
    found, shapes = survey.found_rows(), survey.shape_rows()
    if plan.repeat:
        found += shapes
    else:
        rows.optional += shapes
    rows.has_rounds = True
    rows.run(job, budget, found)
    result.searched = survey.inputs
    result.caveats += survey.failures_that_did_not_recur(rows.played.values())
    result.untried = [each.candidate.source_in(field).name for each in rows.optional]
    return rows
