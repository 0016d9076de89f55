"""The search for worst cases as `stress` uses it: for --slowest, and to provoke a time-out."""

from collections import Counter
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.problems.context import JobContext
from harness.running.solvers import Solver, is_a_function
from harness.searching.budget import Budget
from harness.searching.coverage import Coverage
from harness.searching.probes import Candidate, Field
from harness.searching.worst import WorstSearch
from harness.shrinking.failure import Found
from harness.sources.source import Drawn
from harness.timing.rounds import Contest
from harness.verdicts import Verdict

_TELLING_SLOWDOWN = 2
"""A shape that does less to a small input is not worth a run at the full size."""
_FINALISTS = 3
_ROUNDS_OF_A_FINALIST, _LONG_RUN_SECONDS = 2, 0.3
"""After its first run, unless that took so long that noise is a small part of it."""


class Finalist(NamedTuple):
    candidate: Candidate
    test: Test
    seconds: float
    found: Found | None


class SlowInputs:
    def __init__(self, job: JobContext, field: Field, most_cases: int | None = None) -> None:
        """`field` has one solver."""
        self._job, self._field = job, field
        self._search = WorstSearch(job, field, [0], range(len(field.sources)), most_cases)
        self._climber = self._search.climbers[0]

    def search(self, budget: Budget) -> None:
        self._search.run(budget, stops_at_a_fault=True)

    def count(self, coverage: Coverage) -> None:
        for source, inputs in self._search.tried.items():
            coverage.count(Counter({self._field.sources[source].name: inputs}), inputs=inputs)
        coverage.skipped_cases += self._search.declined

    def failure(self) -> Found | None:
        """A failure that the search met, or that its slowest input causes at the full size."""
        if found := self._met_on_the_way():
            return found
        if self._climber.slowdown < _TELLING_SLOWDOWN:
            return None
        return self._at_full_size(self._climber.slowest[0].candidate).found

    def slowest(self) -> Finalist | Found | None:
        """Time the leaders afresh, alone and at the full size. A failure wins."""
        if found := self._met_on_the_way():
            return found
        finalists = []
        for leader in self._climber.slowest[:_FINALISTS]:
            finalists.append(finalist := self._at_full_size(leader.candidate))
            if finalist.found:
                return finalist.found
        return max(finalists, key=lambda each: each.seconds, default=None)

    def _met_on_the_way(self) -> Found | None:
        """A run of the search starts warm, so the input is judged again as usual."""
        if not self._climber.fault:
            return None
        candidate, probed = self._climber.fault
        assert probed.failing  # Only a small input can be a fault without that, and none is tried.
        return self._judged(candidate, *probed.failing).found

    def _at_full_size(self, candidate: Candidate) -> Finalist:
        runner, request = self._job.runner, candidate.request_in(self._field)
        source = candidate.source_in(self._field)
        drawn = source.drawn(runner, request)
        return self._judged(candidate, source.test(runner, request, drawn), drawn)

    def _judged(self, candidate: Candidate, test: Test, drawn: Drawn) -> Finalist:
        (solver,), source = self._field.solvers, self._field.sources[candidate.source]
        assert not isinstance(solver, Outcome)
        seconds, outcome = self._best_time(solver, test)
        if outcome.verdict == Verdict.TLE and source.habits.reaches_the_bounds:
            # The largest inputs bring a right solution near its limit, where one run proves little.
            seconds, outcome = self._best_time(solver, test)
        if not outcome.verdict.failed:
            return Finalist(candidate, test, seconds, None)
        found = Found(test, outcome, seed=drawn.seed or 0)
        if drawn.recipe or (drawn.seed is not None and source.can_trace_inputs):
            found = found._replace(source=source, drawn=drawn)
        return Finalist(candidate, test, seconds, found)

    def _best_time(self, solver: Solver, test: Test) -> tuple[float, Outcome]:
        """A program counts by its CPU time, as the limit does."""
        runner, problem = self._job.runner, self._job.problem.as_far_as_answered(test)
        contest = Contest([solver], test)
        contest.play(runner, problem, _ROUNDS_OF_A_FINALIST, _LONG_RUN_SECONDS)
        (times,) = contest.results
        if is_a_function(solver):
            return min(times.samples, default=0), times.outcome
        return min(times.cpu_samples, default=0), times.outcome
