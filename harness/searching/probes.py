"""A worker's part of the search for worst cases: some solvers on one input, quickly timed."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.problems.problem import Problem
from harness.running.invocation import Mode
from harness.running.runner import Runner
from harness.running.solvers import Solver, call_of
from harness.sources.source import Drawn, DrawRequest, InputSource, Variation, checksum
from harness.timing.rounds import Contest
from harness.verdicts import Verdict

_RUNS_OF_A_CONTENDER = 3
"""The best of three is seldom one that something else slowed down."""
_LONG_RUN_SECONDS = 0.1
"""Noise is a small part of such a run, so one is enough."""
_WAIT_FOR_A_CORE = 0.05
"""Workers share the machine, so a run counts by its CPU time, or by any longer wait than this."""


class Field(NamedTuple):
    """The solvers of a search or a comparison, and where their inputs come from."""

    request: DrawRequest
    solvers: Sequence[Solver | Outcome]
    sources: Sequence[InputSource]


class Candidate(NamedTuple):
    """An input as what makes it, which is all that a worker is sent."""

    source: int
    variation: Variation = Variation()
    size: int | None = None
    """None is the size of the request."""

    def source_in(self, field: Field) -> InputSource:
        return field.sources[self.source].varied(self.variation)

    def request_in(self, field: Field) -> DrawRequest:
        return field.request._replace(size=self.size or field.request.size)


class Probe(NamedTuple):
    candidate: Candidate
    caps: Mapping[int, float]
    """The places of the solvers to run, each with the seconds after which it is stopped."""
    to_beat: Mapping[int, float] = {}
    """A run that takes longer is made again, to be sure."""
    is_judged: bool = False
    """If not, the solvers' outputs are only compared with each other."""


@dataclass
class Probed:
    checksum: bytes
    has_its_shape: bool
    seconds: dict[int, float] = field(default_factory=dict)
    """What a comparison would count. For a solver that was stopped, it is its cap."""
    process_seconds: dict[int, float] = field(default_factory=dict)
    stopped: set[int] = field(default_factory=set)
    failures: dict[int, Outcome] = field(default_factory=dict)
    failing: tuple[Test, Drawn] | None = None
    """The input is sent back if a solver failed, since its generator might not make it again."""
    cost: float = 0
    """The seconds that drawing it and one run of each solver took."""


def probe(runner: Runner, field: Field, step: Probe) -> Probed:
    started = time.monotonic()
    source, request = step.candidate.source_in(field), step.candidate.request_in(field)
    problem, drawn = request.problem, source.drawn(runner, request)
    found = Probed(checksum(drawn.data), drawn.has_its_shape)
    if step.is_judged or problem.interactor or problem.passes > 1:
        test = source.test(runner, request, drawn)
    else:
        test = problem.new_test(drawn.name, drawn.data)
        if not problem.compares_tokens:
            problem = problem.changed(checks=())
    solvers = [Outcome("", Verdict.SKIP)] * len(field.solvers)
    chosen = [field.solvers[at] if at in step.caps else each for at, each in enumerate(solvers)]
    contest = Contest(chosen, test, step.caps)
    contest.start(runner, problem, Mode.WARM)
    found.cost = time.monotonic() - started
    for place in step.caps:
        times = contest.results[place]
        if times.outcome.verdict.failed:
            found.failures[place], found.failing = times.outcome, (contest.test, drawn)
        if times.stopped_at:
            found.stopped.add(place)
            found.seconds[place] = found.process_seconds[place] = times.stopped_at
        elif times.outcome.verdict in (Verdict.AC, Verdict.WA):
            found.process_seconds[place] = times.outcome.cpu_seconds
            found.seconds[place] = _best_time(runner, problem, contest, place, step)
    return found


def _best_time(runner: Runner, problem: Problem, first: Contest, place: int, step: Probe) -> float:
    seconds = _seconds_of(first.results[place].outcome)
    if (call := call_of(first.solvers[place])) and call.may_repeat:
        return seconds  # It is the median of many calls already, or else a long one.
    for _ in range(_RUNS_OF_A_CONTENDER - 1):
        if not step.to_beat.get(place, seconds) < seconds < _LONG_RUN_SECONDS:
            break
        again = Contest([first.solvers[place]], first.test, {0: step.caps[place]})
        again.start(runner, problem.changed(checks=()), Mode.WARM)
        seconds = min(seconds, _seconds_of(again.results[0].outcome))
    return seconds


def _seconds_of(outcome: Outcome) -> float:
    return max(outcome.busy_seconds, outcome.seconds - _WAIT_FOR_A_CORE)
