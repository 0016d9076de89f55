"""Runs a solver and an interactor, each reading what the other writes.

When both fail, the verdict is that of the side that failed first. Clocks cannot tell, as the end of
one makes the other fail at once. So the interactor is not shown the solver's end until that is
known.
"""

import os
import select
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from harness.checking.checks import OUTPUT_FILE, Check
from harness.checking.dialogue import Dialogue
from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.running.invocation import Invocation
from harness.running.runner import Runner, Started
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

_LOOK_MILLISECONDS = 50
_GRACE_SECONDS = 1


def interact(
    runner: Runner, interactor: Check, solver: Invocation, test: Test, heard: Dialogue | None = None
) -> tuple[Run, Outcome]:
    """The solver's run, and the outcome, whose `output` is the interactor's output file."""
    with closing(_Conversation(runner, solver, heard)) as talk:
        try:
            outcome = interactor.check(runner, test, b"", talk.hear_interactor)
            if talk.judging is None:
                raise JudgeError(f"--checker-kind {interactor.kind} cannot drive an interactor")
            run = talk.hear_solver(stop=outcome.verdict != Verdict.AC)
        except BaseException:
            runner.close()
            raise
    outcome.output = talk.judging.files.get(OUTPUT_FILE, b"")
    if run.verdict.failed and not (outcome.verdict.failed and talk.interactor_ended_first):
        outcome = Outcome(test.name, run.verdict, run.message)
    return run, outcome


class _Conversation:
    def __init__(self, runner: Runner, solver: Invocation, heard: Dialogue | None) -> None:
        self._runner, self._solver, self._heard = runner, solver, heard
        # The reading ends stay open here, so that neither side can die of SIGPIPE.
        self._questions, asks = os.pipe()
        self._answers, replies = os.pipe()
        self._held = {"asks": asks, "replies": replies}
        self._solving: Run | None = None
        self.judging: Run | None = None
        self.interactor_ended_first = False

    def close(self) -> None:
        for descriptor in (self._questions, self._answers, *self._held.values()):
            os.close(descriptor)

    def hear_interactor(self, call: Invocation) -> Run:
        # The interactor may spend all of the solver's time waiting for it.
        patience = call.limits.seconds + 20 * self._solver.limits.wall_seconds
        call = replace(call, limits=replace(call.limits, seconds=patience))
        self._runner.build(self._solver.solver)
        interactor = self._start(call, self._questions, self._held["replies"])
        self._started = self._start(self._solver, self._answers, self._held["asks"])
        self._release("replies")
        while not (ended := _ready([interactor, self._started], _LOOK_MILLISECONDS)):
            self._notice_closed_output()
        if self._started in ended:
            self._solving = self._started.wait()
            # An interactor whose output is closed may be on its way out, and the cause of this.
            if self._solving.verdict.failed and self._held and _hung_up(self._answers):
                self.interactor_ended_first = bool(_ready([interactor], _GRACE_SECONDS * 1000))
            self._release("asks")
        else:
            self.interactor_ended_first = bool(self._held)
        self.judging = _drained(interactor, self._answers) if self._solving else interactor.wait()
        return self.judging

    def hear_solver(self, stop: bool) -> Run:
        self._release("asks")
        if self._solving is None and stop:
            self._started.sandbox.stop()
        return self._solving or _drained(self._started, self._questions)

    def _start(self, call: Invocation, stdin: int, stdout: int) -> Started:
        if self._heard is not None:
            stdout = self._heard.tap("solver" if call is self._solver else "interactor", stdout)
        # Programs may run as another user, and some reopen /dev/stdin or /dev/stdout.
        with suppress(OSError):
            os.fchmod(stdout, 0o666)
        call = replace(call, limits=replace(call.limits, output_mb=None))
        started = self._runner.start(call, self._runner.build(call.solver), [stdin, stdout])
        if self._heard is not None:
            os.close(stdout)
        return started

    def _release(self, end: str) -> None:
        if end in self._held:
            os.close(self._held.pop(end))

    def _notice_closed_output(self) -> None:
        """Lets go of the solver's output for a moment, to see whether it has done so too."""
        if self._held and not _hung_up(self._answers):
            self._release("asks")
            if not _hung_up(self._questions):
                # Only Linux can open a pipe again; elsewhere the first to report counts.
                with suppress(OSError):
                    self._held["asks"] = os.open(f"/dev/fd/{self._questions}", os.O_WRONLY)


def _poll(descriptors: Iterable[int], milliseconds: float | None) -> dict[int, int]:
    poller = select.poll()
    for descriptor in descriptors:
        poller.register(descriptor, select.POLLIN)
    return dict(poller.poll(milliseconds))


def _ready(sides: Sequence[Started], milliseconds: float) -> list[Started]:
    channels = {each.sandbox.channel.fileno(): each for each in sides}
    return [channels[each] for each in _poll(channels, milliseconds)]


def _hung_up(pipe: int) -> bool:
    return bool(_poll([pipe], 0).get(pipe, 0) & select.POLLHUP)


def _drained(side: Started, unread: int) -> Run:
    """What it still writes has no reader now, and must not block it."""
    channel = side.sandbox.channel.fileno()
    while channel not in _poll([channel, unread], None) and os.read(unread, 65_536):
        pass
    return side.wait()
