"""`verify`: is a problem's data valid, and does each known submission get its known verdict?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from harness.building.programs import Program
from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.judge import Assignment, Submission, run_tests, summarise
from harness.jobs.time_limits import (
    Entrant,
    build_known,
    infer_time_limit,
    missed_margins,
    timed_out,
)
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.expectations import VerdictRule, counts_as
from harness.problems.judging import check
from harness.problems.problem import Problem
from harness.problems.validating import complaint
from harness.running.runner import Runner
from harness.verdicts import Verdict


@dataclass
class Verified(Submission):
    matched: bool | None = None
    """None if it was skipped, or nothing is expected of it."""
    mismatches: list[str] = field(default_factory=list)


@dataclass
class VerifyResult:
    problem: str
    time_limit: float
    test_count: int
    errors: list[str]
    warnings: list[str]
    submissions: list[Verified]
    ok: bool = False
    time_limit_source: str = ""

    @property
    def exit_code(self) -> int:
        return 3 if any(each.judge_failed for each in self.submissions) else int(not self.ok)


def verify(job: JobContext) -> VerifyResult:
    problem, registry = job.problem, job.runner.registry
    tests, known = problem.tests(registry), problem.submissions(registry.languages())
    result = VerifyResult(problem.name, 0, len(tests), [], list(problem.warnings), [])
    problem.make_tests(job.executor, job.progress)
    # All at once, so that no core waits for the slowest of a few compilers.
    helpers = [each.program for each in problem.checks if each.program] + [
        program for each in problem.validators for program in each.programs
    ]
    job.compile(
        [
            *helpers,
            *job.admitted(each.program for each in known if isinstance(each.program, Program)),
        ]
    )
    _check_data(job, tests, result)

    entrants, failures = build_known(job, known)
    if problem.timing and not any(each.name.startswith("accepted/") for each in known):
        result.errors.append("submissions/accepted holds no submission")
    if problem.timing and not any(test.name.startswith("secret/") for test in tests):
        result.errors.append("data/secret holds no tests")
    by_name = {name: Verified(name, each.verdict, each.message) for name, each in failures.items()}
    other_ways = {each.name: each.otherwise for each in known}
    for entrant, outcomes in zip(entrants, _run_entrants(job, entrants, tests), strict=True):
        verified = _held_to_rules(job, entrant, outcomes, len(tests))
        if verified.mismatches and (other := other_ways[entrant.name]):
            entrant, verified = _try_otherwise(job, entrant, verified, other, tests, result)
        by_name[entrant.name] = verified
        if timing := problem.timing:
            missed = missed_margins(job, timing, entrant, tests, verified.tests)
            (result.errors if timing.binding else result.warnings).extend(missed)
    for verified in by_name.values():
        if verified.verdict in (Verdict.CE, Verdict.JE):
            verified.matched, verified.mismatches = False, [verified.message]
    result.submissions = [by_name[each.name] for each in known]
    result.time_limit, result.time_limit_source = problem.limits.seconds, problem.limit_source
    result.ok = not result.errors and all(each.matched is not False for each in result.submissions)
    return result


def _held_to_rules(
    job: JobContext, entrant: Entrant, outcomes: list[Outcome], test_count: int
) -> Verified:
    verified = Verified(**vars(summarise(job, entrant.name, outcomes, test_count)))
    verified.mismatches = [
        mismatch for rule in entrant.rules for mismatch in _mismatches(job, rule, verified)
    ]
    verified.matched = not verified.mismatches if entrant.rules else None
    return verified


def _try_otherwise(
    job: JobContext,
    entrant: Entrant,
    verified: Verified,
    other: Program,
    tests: Sequence[Test],
    result: VerifyResult,
) -> tuple[Entrant, Verified]:
    """The other way counts only if it meets the rules where the first hit a limit or crashed."""
    if all(each.verdict in (Verdict.AC, Verdict.WA, Verdict.JE) for each in verified.tests):
        return entrant, verified
    (built,), language = job.build([other]), other.language.name
    if isinstance(built, Outcome):
        if built.verdict == Verdict.SKIP:
            result.warnings.append(f"{built.message}; the contest may have run it so")
        return entrant, verified
    second = entrant._replace(solver=built)
    assignment = Assignment(built, tests, partial(_stops, job.problem, second))
    (outcomes,) = run_tests(job, [assignment], job.problem.limits)
    again = _held_to_rules(job, second, outcomes, len(tests))
    # A crash may only mean that a library is missing there.
    if not again.matched or any(each.verdict == Verdict.RTE for each in outcomes):
        return entrant, verified
    result.warnings.append(
        f"{entrant.name} is as expected only with --language {language}, which is what is shown; "
        f"otherwise {verified.mismatches[0]}"
    )
    return second, again


def _run_entrants(
    job: JobContext, entrants: Sequence[Entrant], tests: Sequence[Test]
) -> list[list[Outcome]]:
    problem = job.problem
    done: list[dict[str, Outcome]] = [{} for _ in entrants]
    if problem.timing and problem.timing.inferred and entrants:
        trials = infer_time_limit(job, problem.timing, entrants, tests)
        wall = problem.limits.wall_seconds
        done = [{run.name: run for run in runs if run.wall_seconds <= wall} for runs in trials]
    assignments = [
        Assignment(
            entrant.solver,
            [test for test in tests if test.name not in known],
            partial(_stops, problem, entrant),
        )
        for entrant, known in zip(entrants, done, strict=True)
    ]
    for known, runs in zip(done, run_tests(job, assignments, problem.limits), strict=True):
        known.update((run.name, run) for run in runs)
    return [[known[test.name] for test in tests if test.name in known] for known in done]


def _stops(problem: Problem, entrant: Entrant, outcome: Outcome) -> bool:
    may_stop = entrant.rules and all(rule.stops_at_time_out for rule in entrant.rules)
    return bool(may_stop) and not problem.scored and timed_out(outcome)


def _mismatches(job: JobContext, rule: VerdictRule, submission: Submission) -> Iterator[str]:
    outcomes = [each for each in submission.tests if rule.covers(each.name)]
    where = f" on {rule.tests}" if rule.tests else ""
    for each in outcomes:
        if not counts_as(each.verdict) & rule.permitted:
            permitted = " or ".join(sorted(rule.permitted))
            yield f"{each.verdict} on {each.name}, where it may get {permitted}: {each.message}"
            break
    if not any(rule.required & counts_as(each.verdict) for each in outcomes):
        yield f"it must get {' or '.join(sorted(rule.required))}{where}, and never does"
    if rule.message and not any(rule.message in each.message for each in outcomes):
        yield f"no judge message{where} holds {rule.message!r}"
    if rule.score:
        low, high = rule.score
        scores = [score for name, score in submission.group_scores.items() if rule.covers(name)]
        if rule.tests in submission.group_scores:
            scores = [submission.group_scores[rule.tests]]
        elif rule.tests is None:
            scores = [] if submission.score is None else [submission.score]
        if not all(low - 1e-6 <= score <= high + 1e-6 for score in scores or [math.nan]):
            wanted = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            got = ", ".join(f"{score:g}" for score in scores) or "nothing"
            yield f"it must score {wanted}{where}, but scores {got}"
    if rule.partial:
        grade = job.problem.grade(submission.tests, job.runner)
        if not grade or grade.best or submission.verdict != Verdict.AC:
            yield "it must be accepted with less than the best score"


def _check_data(job: JobContext, tests: Sequence[Test], result: VerifyResult) -> None:
    problem = job.problem
    unusable = job.compile([program for each in problem.validators for program in each.programs])
    skipped = {place for place, failure in unusable.items() if failure.verdict == Verdict.SKIP}
    result.warnings += [unusable[place].message for place in skipped]
    problem.validators = [each for at, each in enumerate(problem.validators) if at not in skipped]
    job.build_helpers()
    if not problem.checks_inputs:
        result.warnings.append("no input validator runs, so the inputs are unchecked")
    items = [("judged", test) for test in tests]
    items += [(kind, test) for kind, others in problem.other_tests().items() for test in others]
    found = {}
    for (_, test), faults in job.executor.map(_faults, problem, items):
        found[test.name] = faults
        job.progress("checking the data", len(found) / len(items))
    for _, test in items:
        error, warning = found[test.name]
        result.errors += [f"{test.name}: {error}"] if error else []
        result.warnings += [f"{test.name}: {warning}"] if warning else []


def _faults(runner: Runner, problem: Problem, item: tuple[str, Test]) -> tuple[str, str]:
    """An error and a warning, either of which may be empty."""
    kind, test = item
    if kind in list(Verdict):
        got = check(runner, problem, test, load(test.files["out"]))
        return (
            ""
            if got.verdict == kind
            else f"the checker must give {kind}, but gives {got.verdict} {got.message}",
            "",
        )
    fault = complaint(runner, problem, test)
    if kind == "invalid_input":
        return "" if fault or not problem.checks_inputs else "no validator rejects it", ""
    if fault or problem.interactor or problem.passes > 1 or kind == "valid_input":
        return fault or "", ""
    if kind != "judged":
        wanted = Verdict.AC if kind == "valid_output" else Verdict.WA
        outcome = check(runner, problem, test, load(test.files["out"]))
        failure = f"the output must get {wanted}, but gets {outcome.verdict} {outcome.message}"
        return "" if outcome.verdict == wanted else failure, ""
    try:
        prepare(runner, problem, replace(test, saved_as=(f"{test.name}.in", f"{test.name}.ans")))
    except JudgeError as error:
        return str(error), ""
    # An answer file need not be an output, but a sample's is shown as one.
    shown = test.name.startswith("sample/")
    if shown and check(runner, problem, test, load(test.answer or b"")).verdict != Verdict.AC:
        return "", "the output validator does not accept the sample's own answer"
    return "", ""
