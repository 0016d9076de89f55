"""`judge`: verdicts for solvers on a list of tests."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.limits import Limits
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.explaining import LARGE_OUTPUT, explain_failure, explain_output
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.problems.reference_trial import try_reference
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.text import excerpt, note_once
from harness.verdicts import Verdict

UNANSWERED = "it has no answer yet, so the output is not checked"


@dataclass
class Submission:
    solver: str
    verdict: Verdict
    message: str = ""
    tests: list[Outcome] = field(default_factory=list)
    score: float | None = None
    group_scores: dict[str, float] = field(default_factory=dict)

    @property
    def first_failure(self) -> Outcome | None:
        return next((test for test in self.tests if test.verdict.failed), None)

    @property
    def judge_failed(self) -> bool:
        return Verdict.JE in (self.verdict, *(test.verdict for test in self.tests))


@dataclass
class JudgeResult:
    problem: str
    time_limit: float
    memory_limit_mb: int
    test_count: int
    submissions: list[Submission]
    time_limit_source: str

    @property
    def exit_code(self) -> int:
        if any(each.judge_failed for each in self.submissions):
            return 3
        if any(each.verdict == Verdict.SKIP and not each.tests for each in self.submissions):
            return 2  # A compiler is missing, so something was not judged.
        return int(any(each.verdict.failed or each.first_failure for each in self.submissions))


class Assignment(NamedTuple):
    solver: Solver
    tests: Sequence[Test]
    stop_at: Callable[[Outcome], bool] = lambda _: False


def judge(
    job: JobContext, solvers: Sequence[Solver], tests: Sequence[Test], go_on: bool
) -> JudgeResult:
    problem = job.problem
    job.build_helpers(validators=False, beside=solvers)
    ready = job.build(solvers) if len(solvers) > 1 else job.build_all(solvers)
    if doubt := try_reference(job, ready):
        note_once(doubt.text)

    def stops(outcome: Outcome) -> bool:
        return outcome.verdict.failed and not (go_on or problem.scored)

    outcomes = run_tests(
        job,
        [Assignment(each, tests, stops) for each in ready if not isinstance(each, Outcome)],
        problem.limits,
        explains=True,
    )
    submissions = [
        Submission(solver.name, each.verdict, each.message)
        if isinstance(each, Outcome)
        else summarise(job, solver.name, outcomes.pop(0), len(tests))
        for solver, each in zip(solvers, ready, strict=True)
    ]
    for solver, submission in zip(ready, submissions, strict=True):
        if (failure := submission.first_failure) and not isinstance(solver, Outcome):
            explain_failure(
                job.runner, problem, solver, tests[submission.tests.index(failure)], failure
            )
    limits = problem.limits
    return JudgeResult(
        problem.name,
        limits.seconds,
        limits.memory_mb,
        len(tests),
        submissions,
        problem.limit_source,
    )


def summarise(job: JobContext, name: str, outcomes: list[Outcome], test_count: int) -> Submission:
    submission = Submission(name, Verdict.AC, tests=outcomes)
    skipped = (outcome for outcome in outcomes if outcome.verdict == Verdict.SKIP)
    if any(outcome.verdict == Verdict.AC for outcome in outcomes):
        skipped = (outcome for outcome in skipped if outcome.message != UNANSWERED)
    if decisive := submission.first_failure or next(skipped, None):
        submission.verdict, submission.message = decisive.verdict, decisive.message
    if job.problem.is_graded and (grade := job.problem.grade(outcomes, job.runner)):
        submission.score, submission.group_scores = grade.score, grade.groups
        submission.verdict = grade.verdict or submission.verdict
        submission.message = grade.message or submission.message
    elif len(outcomes) == test_count and all(each.score is not None for each in outcomes):
        submission.score = sum(each.score or 0 for each in outcomes)
    return submission


def run_tests(
    job: JobContext,
    assignments: Sequence[Assignment],
    limits: Limits,
    activity: str = "judging",
    explains: bool = False,
) -> list[list[Outcome]]:
    """Each solver's outcomes in order, up to its first stop, however the runs were scheduled."""
    ends = [len(each.tests) for each in assignments]
    found: list[dict[int, Outcome]] = [{} for _ in assignments]
    missing = sum(ends)

    def runs() -> Iterator[tuple[int, int, Test]]:
        for who, assignment in enumerate(assignments):
            for place, test in enumerate(assignment.tests):
                if place < ends[who]:
                    yield who, place, test

    unexplained = set(range(len(assignments)) if explains and job.executor.is_local else ())
    shared = _Work(job.problem, [each.solver for each in assignments], limits, unexplained)
    with closing(job.executor.map(_attempt, shared, runs())) as finished:
        for (who, place, _), outcome in finished:
            if place >= ends[who]:
                continue
            found[who][place] = outcome
            missing -= 1
            if outcome.output:
                # Only the first wrong output is shown.
                for later in sorted(at for at, each in found[who].items() if each.output)[1:]:
                    found[who][later].output = b""
            if assignments[who].stop_at(outcome):
                missing -= sum(later not in found[who] for later in range(place, ends[who]))
                ends[who] = place + 1
            job.progress(f"{activity} {assignments[who].solver.name}", 1 - missing / sum(ends))
            if not missing:
                break
    return [[each[place] for place in range(end)] for each, end in zip(found, ends, strict=True)]


class _Work(NamedTuple):
    problem: Problem
    solvers: list[Solver]
    limits: Limits
    unexplained: set[int]
    """The solvers of which this worker may still explain one large wrong output by itself."""


def _attempt(runner: Runner, work: _Work, item: tuple[int, int, Test]) -> Outcome:
    problem, (who, _, test) = work.problem, item
    if is_unanswered := test.answer is None and not problem.finds_answers:
        problem = problem.changed(checks=())
    try:
        test = prepare(runner, problem, test)
        outcome = attempt(runner, problem, work.solvers[who], test, work.limits)
    except JudgeError as error:
        return Outcome(test.name, Verdict.JE, str(error))
    if is_unanswered and outcome.verdict == Verdict.AC:
        outcome.verdict, outcome.message = Verdict.SKIP, UNANSWERED
        outcome.actual = excerpt(outcome.output, 600)
    if outcome.verdict != Verdict.WA:
        outcome.output = b""
    elif len(outcome.output) > LARGE_OUTPUT and who in work.unexplained and not problem.interactor:
        # Sending it, and reading its answer again, would cost as much as judging it did.
        work.unexplained.remove(who)
        with suppress(JudgeError):
            explain_output(problem, test, outcome)
            outcome.output = b""
    return outcome
