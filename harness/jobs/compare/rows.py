"""The inputs of a comparison, and the order in which they get their first runs and their rounds."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from harness.checking.outcome import Outcome
from harness.problems.context import JobContext
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.searching.budget import Budget, Search, spend
from harness.searching.probes import Candidate, Field
from harness.sources.source import checksum
from harness.timing.rounds import Contest
from harness.timing.schedule import LOOKS, Schedule
from harness.verdicts import Verdict

_TIME_OUTS_BEFORE_GIVING_UP = 3
"""In a row, from the first input on. Each further one would cost a whole time limit."""
_FIRST_ROUNDS = 3
"""These are the fewest that give an interval."""
_SHARE_KEPT_FOR_ROUNDS, _MOST_OF_THE_REST = 0.3, 0.5
"""Of the budget, and of what is left of it. Optional rows leave so much to the main ones."""
_SHARE_OF_A_LOST_RUN, _TIMES_THE_OTHERS = 0.02, 3
"""A solver that has timed out once is stopped when it has clearly lost, or has used this share."""
_TIMES_ITS_USUAL = 10
"""Even at the end of the budget, no other solver is stopped before it has taken so long."""


class Row(NamedTuple):
    candidate: Candidate
    is_named: bool = True
    """Whether the user asked for this very input. If not, one that is like another is left out."""
    has_failed: bool = False
    """Whether a solver failed on it in the search. Then it is run even if it lacks its shape."""
    is_easy: bool = False
    """Whether the solvers that time out on the random input are expected to finish this one."""


@dataclass
class Played:
    row: Row
    name: str
    contest: Contest
    numbers: Mapping[str, Any]
    checksum: bytes
    cost: float
    """The seconds that its first visit took, apart from runs that were stopped."""


class _Step(NamedTuple):
    place: int
    rounds: int
    row: Row | Played
    solvers: Sequence[Solver | Outcome] = ()
    caps: Mapping[int, float] = {}
    hurries_above: float | None = None
    taken: frozenset[bytes] = frozenset()
    """The checksums of the inputs that have a row."""
    suspects: frozenset[int] = frozenset()


class Rows(Search[Field, _Step, Played | None]):
    """Side by side, each core takes an input of its own."""

    def __init__(
        self, field: Field, repeat: int | None, workers: int, hurries_above: float | None
    ) -> None:
        self.shared, self.is_side_by_side = field, workers > 1
        self._repeat, self._hurries_above = repeat, hurries_above
        self._ready, self._schedule = list(field.solvers), Schedule(workers)
        self._verdicts: list[list[Verdict]] = [[] for _ in field.solvers]
        self._suspects: set[int] = set()
        self._required: deque[Row] = deque()
        self.optional: deque[Row] = deque()
        """What is left of these at the end went untried."""
        self.played: dict[int, Played] = {}
        self.overtime = 0.0
        """The seconds by which the budget may be overrun, for each row to reach its first look."""
        self.has_rounds = False
        """Whether rows get more than their first visit."""
        self._started, self._latest = 0, ""
        self._most_for_rounds: float | None = None

    def run(self, job: JobContext, budget: Budget, required: Sequence[Row]) -> None:
        self._required += required
        spend(job, budget, self)

    @staticmethod
    def work(runner: Runner, shared: Field, step: _Step) -> Played | None:
        problem, played, started = shared.request.problem, step.row, time.monotonic()
        if isinstance(played, Played):
            played.contest.play(runner, problem, step.rounds)
            return played
        candidate, is_named, has_failed, _ = played
        source, request = candidate.source_in(shared), candidate.request_in(shared)
        drawn = source.drawn(runner, request)
        is_worth_a_row = drawn.has_its_shape or has_failed
        if not is_named and (checksum(drawn.data) in step.taken or not is_worth_a_row):
            return None
        test = source.test(runner, request, drawn)
        contest = Contest(step.solvers, test, step.caps, step.suspects)
        contest.play(runner, problem, step.rounds, step.hurries_above)
        cost = time.monotonic() - started - sum(e.stopped_at or 0 for e in contest.results)
        return Played(played, source.name, contest, drawn.numbers, checksum(drawn.data), cost)

    def next_step(self, budget: Budget) -> _Step | None:
        if self._required:
            return self._first_visit(self._required.popleft(), budget, is_optional=False)
        wants_rounds = self.has_rounds and not self._repeat
        if self.optional and budget.left > self._seconds_to_keep(budget, wants_rounds):
            return self._first_visit(self.optional.popleft(), budget, is_optional=True)
        if not wants_rounds:
            return None
        chosen = self._schedule.next_up(budget.left, self.overtime, self._main_rows())
        if chosen := chosen or self._schedule.next_up(budget.left, self.overtime):
            return _Step(*chosen, self.played[chosen[0]])
        return None

    def _main_rows(self) -> set[int]:
        """Those that were named, and each solver's slowest. The overall ranking rests on them."""
        main = {place for place, each in self.played.items() if each.row.is_named}
        for solver in range(len(self._ready)):
            seconds = {at: e.contest.results[solver].harm for at, e in self.played.items()}
            main.add(max(seconds, key=seconds.__getitem__))
        return main

    def _seconds_to_keep(self, budget: Budget, wants_rounds: bool) -> float:
        """What one more row will take, and the rounds that the main ones are still owed."""
        kept = min((each.cost for each in self.played.values()), default=0)
        if not wants_rounds:
            return max([kept, *(each.contest.seconds_a_round for each in self.played.values())])
        if self._most_for_rounds is None:
            shares = budget.seconds * _SHARE_KEPT_FOR_ROUNDS, budget.left * _MOST_OF_THE_REST
            self._most_for_rounds = min(shares)
        contests = [self.played[place].contest for place in self._main_rows()]
        owed = sum((LOOKS[0] - each.rounds) * each.seconds_a_round for each in contests)
        return kept + min(owed, self._most_for_rounds)

    def _first_visit(self, row: Row, budget: Budget, is_optional: bool) -> _Step:
        self._started += 1
        caps, hurries_above = {}, None
        if not self._repeat:
            hurries_above = self._hurries_above
        if not (row.is_named or row.has_failed or self._repeat) and self.has_rounds:
            caps = self._caps(row, budget, is_optional)
        taken = frozenset(each.checksum for each in self.played.values())
        rounds = self._repeat or _FIRST_ROUNDS
        solvers, suspects = list(self._ready), frozenset(self._suspects)
        return _Step(self._started, rounds, row, solvers, caps, hurries_above, taken, suspects)

    def _caps(self, row: Row, budget: Budget, is_optional: bool) -> dict[int, float]:
        """One time-out costs a fifth of the usual budget, and a second one teaches little."""
        usual: dict[int, float] = {}
        for played in (each for each in self.played.values() if each.row.is_named):
            for place, times in enumerate(played.contest.results):
                if times.is_running:
                    usual[place] = max(times.outcome.cpu_seconds, usual.get(place, 0))
        late = self.timed_out
        others = max((seconds for at, seconds in usual.items() if at not in late), default=0)
        caps = {}
        for place in late:
            lost = _TIMES_THE_OTHERS * max(others, usual.get(place, 0))
            caps[place] = max(lost, budget.seconds * _SHARE_OF_A_LOST_RUN)
            # One that timed out even on a named input is expected to finish only easy ones.
            if row.is_easy:
                caps[place] = max(caps[place], budget.left / len(late))
            elif place in usual and not is_optional:
                spare = budget.left - budget.seconds * _SHARE_KEPT_FOR_ROUNDS
                caps[place] = max(caps[place], spare / len(late) / (len(self._required) + 1))
        if is_optional:
            for place in usual.keys() - late:
                caps[place] = max(budget.left, _TIMES_ITS_USUAL * usual[place])
        return caps

    def take(self, step: _Step, result: Played | None) -> None:
        if result is None:
            return
        if step.place not in self.played:
            # Two workers may have drawn the same input at once.
            taken = (each.checksum for each in self.played.values())
            if not result.row.is_named and result.checksum in taken:
                return
            self._note_verdicts(result)
        self.played[step.place], self._latest = result, result.name
        self._schedule.played(step.place, result.contest)

    def _note_verdicts(self, played: Played) -> None:
        vote = played.contest.vote
        for who, times in enumerate(played.contest.results):
            self._verdicts[who].append(times.outcome.verdict)
            if times.outcome.verdict == Verdict.WA and not (vote and who in vote.tied):
                self._suspects.add(who)
            if self._verdicts[who] == [Verdict.TLE] * _TIME_OUTS_BEFORE_GIVING_UP:
                reason = f"not run again after {_TIME_OUTS_BEFORE_GIVING_UP} time-outs in a row"
                self._ready[who] = Outcome("", Verdict.SKIP, reason)

    @property
    def timed_out(self) -> list[int]:
        return [place for place, own in enumerate(self._verdicts) if Verdict.TLE in own]

    def activity(self) -> str:
        return f"comparing on {self._latest}"

    def share_done(self) -> float:
        if not self._repeat:
            return 0
        return self._started / (self._started + len(self._required) + len(self.optional))
