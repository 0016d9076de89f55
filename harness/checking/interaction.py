"""Runs a solver and an interactor, each reading what the other writes."""

import os
import select
from collections.abc import Callable
from dataclasses import replace

from harness.checking.checks import Check
from harness.checking.outcome import Outcome, Test
from harness.running.runner import Invocation, Runner
from harness.sandbox.runs import Run
from harness.verdicts import Verdict


def interact(
    runner: Runner, interactor: Check, solver: Invocation, test: Test
) -> tuple[Run, Outcome]:
    runs: list[Run] = []

    def accepts(run: Run) -> bool:
        return interactor.check(runner, test, b"", lambda _: run).verdict == Verdict.AC

    def talk(call: Invocation) -> Run:
        runs.extend(_converse(runner, solver, call, accepts))
        return runs[1]

    outcome = interactor.check(runner, test, b"", talk)
    solving, judging = runs
    decisive = outcome.verdict.failed and judging.ended_at < solving.ended_at
    if solving.verdict != Verdict.AC and not decisive:
        outcome = Outcome(test.name, solving.verdict, solving.message)
    return solving, outcome


def _converse(
    runner: Runner, solver: Invocation, interactor: Invocation, accepts: Callable[[Run], bool]
) -> tuple[Run, Run]:
    """Both runs. The solver is stopped once the interactor ends without accepting it."""
    solver_build, interactor_build = runner.build(solver.solver), runner.build(interactor.solver)
    # The interactor may spend all of the solver's time waiting for it.
    patience = interactor.limits.seconds + 10 * solver.limits.wall_seconds
    interactor = replace(
        interactor, limits=replace(interactor.limits, seconds=patience, output_mb=None)
    )
    solver = replace(solver, limits=replace(solver.limits, output_mb=None))
    # The reading ends stay open here, so that neither side can die of SIGPIPE.
    questions, asks = os.pipe()
    answers, replies = os.pipe()
    try:
        try:
            # Programs may run as another user, and some reopen /dev/stdin or /dev/stdout.
            os.fchmod(asks, 0o666)
            os.fchmod(replies, 0o666)
            judging = runner.start(interactor, interactor_build, questions, replies)
            solving = runner.start(solver, solver_build, answers, asks)
        finally:
            os.close(asks)
            os.close(replies)
        poller = select.poll()
        sides = {each.sandbox.channel.fileno(): each for each in (judging, solving)}
        for channel in sides:
            poller.register(channel, select.POLLIN)
        first = sides.pop(poller.poll()[0][0])
        poller.unregister(first.sandbox.channel)
        first_run = first.wait()
        if first is judging and not accepts(first_run):
            solving.sandbox.stop()
        # What the other still writes has no reader now, and must not block it.
        unread = questions if first is judging else answers
        poller.register(unread, select.POLLIN)
        while all(ready == unread for ready, _ in poller.poll()):
            if not os.read(unread, 65_536):
                poller.unregister(unread)
        second_run = sides.popitem()[1].wait()
    except BaseException:
        runner.close()
        raise
    finally:
        os.close(questions)
        os.close(answers)
    return (second_run, first_run) if first is judging else (first_run, second_run)
