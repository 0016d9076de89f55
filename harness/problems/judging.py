"""The one place where a run of a solver becomes a verdict."""

import math
from dataclasses import replace
from functools import partial

from harness.building.programs import Program, python2_advice
from harness.checking.interaction import interact
from harness.checking.outcome import Outcome, Test
from harness.files import load
from harness.limits import GENEROUS, MEGABYTE, Limits
from harness.problems.answers import submitted_output
from harness.problems.problem import Problem
from harness.running.heaps import with_fitting_heap
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.running.solvers import Solver, is_a_function
from harness.sandbox.runs import Run
from harness.text import excerpt, note_once, printable
from harness.verdicts import Verdict

_NEXT_PASS = "feedback/nextpass.in"


def attempt(
    runner: Runner,
    problem: Problem,
    solver: Solver,
    test: Test,
    limits: Limits | None = None,
    mode: Mode = Mode.JUDGED,
    made: Run | None = None,
) -> Outcome:
    """Run the solver on a prepared test and judge the run, or judge a run that was `made`."""
    solver, test = problem.adapt(solver, test)
    limits = limits_for(problem, load(test.answer or b""), limits or problem.limits)
    call = Invocation(solver, limits, test.args, test.loaded_files(), mode=mode)
    if made:
        run, outcome = made, _judged(runner, problem, test, made)
    else:
        run, outcome = with_fitting_heap(runner, call, partial(_run_passes, runner, problem, test))
    if outcome.verdict == Verdict.WA and outcome.score and test.full_score == math.inf:
        return attempt(
            runner, problem, solver, _with_full_score(runner, problem, test), limits, mode
        )
    if run.ran_out and outcome.verdict == Verdict.WA:
        outcome = Outcome(test.name, Verdict.MLE, "a thread ran out of memory")
    if outcome.verdict == Verdict.RTE and isinstance(solver, Program):
        advice = python2_advice(solver, excerpt(run.stderr))
        outcome.message = "\n".join([outcome.message, *solver.left_out, *advice])
    if outcome.verdict == Verdict.WA and outcome.input is None:
        outcome.input = excerpt(load(test.input), 600)
        if not problem.interactor:
            outcome.expected = excerpt(load(test.answer or b""), 600)
            outcome.actual = excerpt(run.output, 600)
    if outcome.verdict in (Verdict.RTE, Verdict.TLE, Verdict.MLE) and outcome.input is None:
        outcome.input = excerpt(load(test.input), 600)
        outcome.actual = None if problem.interactor else excerpt(run.output, 600) or None
    if outcome.verdict.failed and run.written and not problem.output_file:
        outcome.hint = (
            f"It wrote {printable(run.written[0])} and printed nothing: see "
            "--output-file and --input-file."
        )
    outcome.cpu_seconds, outcome.wall_seconds = run.cpu_seconds, run.wall_seconds
    outcome.seconds, outcome.memory_bytes = run.seconds, run.memory_bytes
    outcome.busy_seconds = run.busy_seconds
    outcome.stderr, outcome.output = excerpt(run.stderr), run.output
    return outcome


def _with_full_score(runner: Runner, problem: Problem, test: Test) -> Test:
    """A test whose points are unknown is worth what the reference gets on it."""
    test = replace(test, full_score=None)
    if not problem.reference:
        return test
    best = attempt(runner, problem, problem.admit(problem.reference), test, GENEROUS)
    return replace(test, full_score=best.score or None)


def run_on(runner: Runner, problem: Problem, call: Invocation, data: bytes) -> Run:
    """Run with the problem's named files in place of the streams. A helper may use either."""
    reads, writes = problem.input_file, problem.output_file
    if is_a_function(call.solver) or not (reads or writes):
        return runner.run(call, data)
    files = {**call.files, reads: data} if reads else call.files
    run = runner.run(replace(call, files=files, collect=[writes or reads]), data)
    if writes in run.files:
        run.output, run.written, most = run.files[writes], (), call.limits.output_mb or math.inf
        if run.verdict == Verdict.AC and len(run.output) > most * MEGABYTE:
            run.verdict, run.message = Verdict.OLE, f"wrote more than {most:.3g} MB"
    elif writes and run.verdict == Verdict.AC and not call.is_helper:
        run.verdict, run.message = Verdict.WA, f"it wrote no file named {writes}"
    return run


def _run_passes(
    runner: Runner, problem: Problem, test: Test, call: Invocation
) -> tuple[Run, Outcome]:
    """Return the last run, with the time and memory of the dearest.

    Only the checker's feedback folder lasts from one pass to the next, exactly as it was left.
    """
    runs = []
    for number in range(1, problem.passes + 1):
        run, outcome = _run_once(runner, problem, test, call)
        runs.append(run)
        feedback, outcome.feedback = dict(outcome.feedback), {}
        if problem.passes == 1 or _NEXT_PASS not in feedback:
            break
        if outcome.verdict != Verdict.AC or number == problem.passes:
            is_accepted = outcome.verdict == Verdict.AC
            fault = f"had all its {number} passes" if is_accepted else "rejected the output"
            message = f"the validator wrote nextpass.in, although it {fault}"
            outcome = Outcome(test.name, Verdict.JE, message)
            break
        own = {n: data for n, data in test.checker_files.items() if not n.startswith("feedback/")}
        test = replace(test, input=feedback.pop(_NEXT_PASS), checker_files=own | feedback)
    for name in ("cpu_seconds", "wall_seconds", "seconds", "busy_seconds", "memory_bytes"):
        setattr(run, name, max(getattr(each, name) for each in runs))
    return run, outcome


def _run_once(
    runner: Runner, problem: Problem, test: Test, call: Invocation
) -> tuple[Run, Outcome]:
    if not problem.interactor:
        submitted = submitted_output(call.solver, test.name)
        run = submitted or run_on(runner, problem, call, load(test.input))
        return run, _judged(runner, problem, test, run)
    run, outcome = interact(runner, problem.interactor, call, test)
    if outcome.verdict == Verdict.AC and problem.checks:
        outcome = check(runner, problem, test, outcome.output)
    elif outcome.verdict == Verdict.AC and outcome.output.strip():
        note_once(
            "the interactor wrote to its output file, and nothing reads it; give --checker too"
        )
    return run, outcome


def _judged(runner: Runner, problem: Problem, test: Test, run: Run) -> Outcome:
    if run.verdict == Verdict.AC:
        return check(runner, problem, test, run.output)
    return Outcome(test.name, run.verdict, run.message)


def check(runner: Runner, problem: Problem, test: Test, output: bytes) -> Outcome:
    """Whether an output is right."""
    outcome = Outcome(test.name, Verdict.AC)
    is_unanswered = test.answer is None and not problem.compares_tokens
    for each in problem.checks:
        outcome = (each.check_unanswered if is_unanswered else each.check)(runner, test, output)
        if outcome.verdict != Verdict.AC:
            break
    if outcome.verdict == Verdict.WA:
        problem.describe_wrong(outcome, test, output)
    return outcome


def limits_for(problem: Problem, answer: bytes, limits: Limits) -> Limits:
    """The limits, with one on output that allows for this answer."""
    allowed = 2 + 16 * len(answer) / MEGABYTE if problem.compares_tokens else 64
    return replace(limits, output_mb=allowed) if limits.output_mb is None else limits
