"""`run`: build a solver and run it once, showing its output as it comes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from harness.building.programs import Program
from harness.checking.dialogue import Dialogue
from harness.checking.interaction import interact
from harness.checking.outcome import Outcome
from harness.limits import GENEROUS
from harness.problems.context import JobContext
from harness.problems.judging import run_on
from harness.problems.problem import Problem
from harness.running.invocation import Invocation
from harness.running.live import run_live
from harness.running.solvers import Solver, is_a_function
from harness.sandbox.runs import Run
from harness.text import note_once
from harness.verdicts import Verdict

_LINES_OF_A_DIALOGUE = 200


class RunPlan(NamedTuple):
    input: bytes | None
    """None leaves the solver to read from the keyboard or from a pipe."""
    answer: Callable[[], bytes]
    """For an interactor that reads one."""
    output_limit: float | None
    show: Callable[[bytes], None]
    show_error: Callable[[bytes], None]


@dataclass
class RunResult:
    ending: Run | Outcome
    """It is an outcome if the solver could not be built."""

    @property
    def exit_code(self) -> int:
        if self.ending.verdict == Verdict.JE:
            return 3
        return int(self.ending.verdict != Verdict.AC)


def can_run_live(problem: Problem, solver: Solver) -> bool:
    """Otherwise it needs its whole input before it starts."""
    return not (is_a_function(solver) or problem.input_file or problem.output_file)


def run_once(job: JobContext, solver: Solver, plan: RunPlan) -> RunResult:
    (ready,), problem = job.build_all([solver]), job.problem
    if isinstance(ready, Outcome):
        return RunResult(ready)
    limits = replace(problem.limits, output_mb=plan.output_limit or GENEROUS.output_mb)
    call = Invocation(ready, limits)
    if problem.interactor and plan.input is not None:
        job.build_helpers(validators=False)
        test = replace(problem.new_test("", plan.input), answer=plan.answer())
        heard = Dialogue(_LINES_OF_A_DIALOGUE)
        run, outcome = interact(job.runner, problem.interactor, call, test, heard)
        run.verdict, run.message = outcome.verdict, outcome.message
        plan.show(f"{heard.ending()}\n".encode())
        plan.show_error(run.stderr)
    elif can_run_live(problem, solver):
        run = run_live(job.runner, call, plan.input, plan.show, plan.show_error)
    else:
        run = run_on(job.runner, problem, call, plan.input or b"")
        plan.show(run.output)
        plan.show_error(run.stderr)
    if run.verdict == Verdict.RTE and isinstance(solver, Program):
        for remark in solver.left_out:
            note_once(remark)
    return RunResult(run)
