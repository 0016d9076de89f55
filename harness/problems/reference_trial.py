"""Tries the reference on the samples, before its answers count against anybody."""

from collections.abc import Sequence
from dataclasses import dataclass

from harness.building.programs import Program
from harness.building.toolchains import MissingTool
from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.files import load
from harness.problems.answering import ReferenceFailed, prepare, reference_output
from harness.problems.context import JobContext
from harness.problems.judging import attempt, check
from harness.problems.problem import Problem
from harness.problems.weight import Weight
from harness.running.solvers import Function, Solver
from harness.verdicts import Verdict

COMPARED_WITH_ITSELF = (
    "is also the reference, so it is compared with itself and no answer is checked."
)
_SAMPLES_TRIED, _SECONDS_FOR_A_SAMPLE = 5, 1
_SMALL = Weight(items=30, digits=4, spread=0)
"""The subsets of more items, and the products of longer numbers, overflow a brute force's int."""


@dataclass(frozen=True)
class Doubt:
    """The reference got a sample wrong, but that may not matter on the inputs that are tried."""

    text: str
    is_shared: bool
    """Whether no solver passes that sample either, so that the sample may be what is wrong."""
    has_passed_one: bool
    fault: str
    """Which sample it is, and what became of the reference there."""
    verdict: Verdict

    def require_excused(self, test: Test) -> None:
        """Raises JudgeError unless the reference's answer to this test may still convict."""
        if not (self.is_shared or (self.has_passed_one and _is_small(load(test.input)))):
            raise JudgeError(f"{self.text} So its answer to {test.name} convicts nobody.")


def try_reference(job: JobContext, solvers: Sequence[Solver | Outcome]) -> Doubt | None:
    """Raises JudgeError if the reference fails on a small sample that a solver passes."""
    problem = job.problem.changed(reference_seconds=_SECONDS_FOR_A_SAMPLE)
    reference = problem.reference
    if not (reference and problem.checks) or problem.interactor or problem.passes > 1:
        return None
    samples = [each for each in job.samples if each.answer is not None]
    samples.sort(key=lambda each: len(load(each.input)))
    for passed, sample in enumerate(samples[:_SAMPLES_TRIED]):
        test = prepare(job.runner, problem, sample)
        try:
            output = reference_output(job.runner, problem, reference, test)
            outcome = check(job.runner, problem, test, output)
        except MissingTool:
            return None  # Only a cluster's workers can run it.
        except ReferenceFailed as failure:
            if failure.run.verdict in (Verdict.TLE, Verdict.MLE):
                return None  # The other samples are larger still.
            outcome = Outcome(test.name, failure.run.verdict, failure.run.account.strip())
        if outcome.verdict.failed:
            return _doubt(job, solvers, test, outcome, has_passed_one=passed > 0)
    return None


def _doubt(
    job: JobContext,
    solvers: Sequence[Solver | Outcome],
    test: Test,
    outcome: Outcome,
    has_passed_one: bool,
) -> Doubt:
    assert job.problem.reference
    name = job.problem.reference.name
    fault = f"reference {name} gets {outcome.verdict} on the sample {test.place}"
    account = f"{fault}: {outcome.message}"
    for solver in solvers:
        if isinstance(solver, Outcome):
            continue
        if attempt(job.runner, job.problem, solver, test).verdict != Verdict.AC:
            continue
        text = f"{fault}, which {solver.name} passes"
        if _is_small(load(test.input)):
            advice = "Mend it, or name another with --reference."
            if outcome.verdict == Verdict.WA and job.problem.compares_tokens:
                advice += " If several answers are right, give --checker."
            raise JudgeError(f"the {text}: {outcome.message}\n{advice}")
        text = f"The {text}. It may be right on small inputs only."
        return Doubt(text, False, has_passed_one, account, outcome.verdict)
    text = (
        f"The {fault}, and so does no better than what is on trial. It may be wrong, the problem "
        "may need a --checker, or the sample may be from another problem."
    )
    return Doubt(text, True, has_passed_one, account, outcome.verdict)


def _is_small(data: bytes) -> bool:
    return Weight.of(data).is_within(_SMALL)


def is_the_reference(problem: Problem, solver: Solver, oracle: Solver | None = None) -> bool:
    """Whether the solver's answers would only be held to its own, under whatever name.

    `oracle` gives the answers if the problem has no reference.
    """
    reference = problem.reference or oracle
    if not (problem.needs_reference and problem.compares_tokens):
        return False
    if isinstance(solver, Function) or isinstance(reference, Function):
        return isinstance(solver, Function) and solver.is_the_same_as(reference)
    if isinstance(solver, Program) and isinstance(reference, Program):
        # A reference may have a file of ours added, and a flag may make another program of it.
        has_same_flags = set(solver.flags.split()) <= set(reference.flags.split())
        return has_same_flags and set(solver.files.values()) <= set(reference.files.values())
    return solver == reference
