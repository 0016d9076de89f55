"""The search for each solver's worst case, which `compare`, `scale` and `stress` all use.

It tries a source's first guesses on all the solvers. Then it climbs, for one solver at a time, from
the inputs that were slowest for that one. It does so at a size where runs are cheap, and leaves it
to its caller to confirm the result at the full size.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Sequence
from itertools import count, zip_longest
from random import Random
from typing import NamedTuple

from harness.problems.context import JobContext
from harness.running.runner import Runner
from harness.searching.budget import Budget, Search, spend
from harness.searching.climbers import Climber, Timed
from harness.searching.probe_size import ProbeSize, find_probe_size
from harness.searching.probes import Candidate, Field, Probe, Probed, probe
from harness.sources.source import Variation
from harness.verdicts import Verdict

_PROBES_WANTED = 250
"""The first guesses are about a hundred, and a climb needs more than those."""
_MOST_SECONDS_A_PROBE = 0.05
_TRIES_FOR_A_NEW_ONE = 20
_SHARE_FOR_FINALS = 0.15
"""Of the budget, for timing the leaders again."""
_SHARE_BESIDE_A_TIME_OUT = 0.5
"""Once a solver is beaten, the climb ends here. Confirming that will cost a whole time limit."""
_GROWTH_TO_CONFIRM = 4
"""A run may reach its cap by work that does not grow, such as a sieve up to the largest value."""
_SMALL_SIZE, _SHARE_FOR_SMALL_INPUTS = 8, 0.25
"""Even a brute force answers at this size, so here the guesses are judged in full."""
_SECONDS_FOR_A_SMALL_INPUT = 1
"""A solver that takes longer is likely to hang, and its caller will give it the whole limit."""


class _Step(NamedTuple):
    probe: Probe
    confirmation: Probe | None = None
    """It is made for those solvers that reach their caps."""
    is_small: bool = False
    is_final: bool = False


class WorstSearch(Search[Field, _Step, tuple[Probed, Probed | None]]):
    def __init__(
        self,
        job: JobContext,
        field: Field,
        places: Sequence[int],
        sources: Sequence[int],
        most_probes: int | None = None,
    ) -> None:
        """`places` are those of the solvers to search for, and `sources` of the sources to vary."""
        self.shared, self._job, self._sources = field, job, sources
        self.climbers = {place: Climber() for place in places}
        self.slowdowns: dict[Candidate, float] = {}
        """For each input that was timed: the most that it slowed any solver down."""
        self.tried: Counter[int] = Counter()
        """How many inputs of each source were timed."""
        self.declined = self.small_inputs = 0
        self._most_probes, self._steps = most_probes or math.inf, count(1)
        self._rng = Random(field.request.seed)
        self._sizes: dict[int, ProbeSize] = {}
        self._small: deque[Candidate] = deque()
        self._guesses: deque[Candidate] = deque()
        self._finals: deque[tuple[int, Candidate]] | None = None
        self._asked: set[Candidate] = set()
        self._checksums: set[bytes] = set()
        self._stops_at_a_fault, self._end_of_small_inputs = False, 0.0

    def run(self, budget: Budget, checks: bool = False, stops_at_a_fault: bool = False) -> None:
        """With `checks`, the first guesses are also judged in full, at a small size."""
        if not (self.climbers and self._sources):
            return
        registry, self._stops_at_a_fault = self._job.runner.registry, stops_at_a_fault
        allowance = budget.seconds * self._job.executor.workers / _PROBES_WANTED
        allowance = min(allowance, _MOST_SECONDS_A_PROBE)
        guesses = []
        for place in self._sources:
            source = self.shared.sources[place]
            self._sizes[place] = find_probe_size(
                self._job, self.shared, place, self._open, allowance
            )
            guesses.append([Candidate(place, each) for each in source.first_guesses(registry)])
            if checks and source.keeps_shapes_at_any_size:
                size = min(_SMALL_SIZE, self._sizes[place].full) or None
                variations = [Variation(("smallest",)), *source.variations(registry)]
                self._small += (Candidate(place, each, size) for each in variations)
        self._guesses += (each for row in zip_longest(*guesses) for each in row if each)
        self._end_of_small_inputs = budget.spent + budget.left * _SHARE_FOR_SMALL_INPUTS
        spend(self._job, budget, self)

    @property
    def _open(self) -> list[int]:
        return [place for place, each in self.climbers.items() if not each.is_beaten]

    @staticmethod
    def work(runner: Runner, shared: Field, step: _Step) -> tuple[Probed, Probed | None]:
        found = probe(runner, shared, step.probe)
        if not (found.stopped and step.confirmation):
            return found, None
        caps = {place: step.confirmation.caps[place] for place in found.stopped}
        return found, probe(runner, shared, step.confirmation._replace(caps=caps))

    def next_step(self, budget: Budget) -> _Step | None:
        open_places = self._open
        if self._small and budget.spent < self._end_of_small_inputs:
            sound = (place for place, each in self.climbers.items() if not each.fault)
            if caps := dict.fromkeys(sound, _SECONDS_FOR_A_SMALL_INPUT):
                return _Step(Probe(self._small.popleft(), caps, is_judged=True), is_small=True)
        has_room = budget.spent < budget.seconds * (1 - _SHARE_FOR_FINALS) or not self._asked
        if has_room and self._finals is None and len(self._asked) < self._most_probes:
            if self._guesses and open_places:
                return self._step(self._guesses.popleft(), open_places, budget)
            is_short = len(open_places) < len(self.climbers)
            is_late = is_short and budget.spent > budget.seconds * _SHARE_BESIDE_A_TIME_OUT
            if not is_late and (step := self._climb(open_places, budget)):
                return step
        if self._finals is None:
            rows = [
                [(at, e) for e in self.climbers[at].candidates_for_the_finals()]
                for at in open_places
            ]
            self._finals = deque(each for row in zip_longest(*rows) for each in row if each)
        while self._finals and budget.left > 0:
            place, candidate = self._finals.popleft()
            if not self.climbers[place].is_beaten:
                return self._step(candidate, [place], budget)._replace(is_final=True)
        return None

    def _climb(self, places: list[int], budget: Budget) -> _Step | None:
        registry, request = self._job.runner.registry, self.shared.request
        for place in sorted(places, key=lambda each: self.climbers[each].spent):
            climber = self.climbers[place]
            if climber.is_stuck:
                continue
            # Before the first results are in, there are only the plainest inputs to start from.
            leaders = [e.candidate for e in climber.leaders] or [Candidate(self._sources[0])]
            for _ in range(_TRIES_FOR_A_NEW_ONE):
                parent = leaders[min(self._rng.choices(range(len(leaders)), k=2))]
                other = self._rng.choice([e for e in leaders if e.source == parent.source])
                slow = [parent.variation, other.variation]
                source = self.shared.sources[parent.source]
                variation = source.neighbour(registry, request, slow, next(self._steps))
                if (candidate := Candidate(parent.source, variation)) not in self._asked:
                    return self._step(candidate, [place], budget)
        return None

    def _step(self, candidate: Candidate, places: list[int], budget: Budget) -> _Step:
        self._asked.add(candidate)
        size, full, usual_caps = self._sizes[candidate.source]
        caps, to_beat = {}, {}
        for place in places:
            caps[place] = usual_caps[place] * self.climbers[place].cap_factor
            to_beat[place] = 0.0
            if self._finals is None:
                to_beat[place] = self.climbers[place].seconds_to_beat
        if not size:
            is_judged = not self.shared.sources[candidate.source].keeps_shapes_at_any_size
            return _Step(Probe(candidate, caps, to_beat, is_judged))
        larger = min(full, size * _GROWTH_TO_CONFIRM)
        longer = {place: cap * larger / size for place, cap in caps.items()}
        confirmation = Probe(candidate._replace(size=larger), longer)
        return _Step(Probe(candidate._replace(size=size), caps, to_beat), confirmation)

    def take(self, step: _Step, result: tuple[Probed, Probed | None]) -> None:
        (found, confirmed), candidate = result, step.probe.candidate
        for place, failure in found.failures.items():
            climber = self.climbers[place]
            climber.fault = climber.fault or (candidate, found)
            self.is_over |= self._stops_at_a_fault
            if failure.verdict != Verdict.WA and not step.is_small:
                found.seconds[place] = math.inf
        if step.is_small:
            for place in found.stopped:
                self.climbers[place].fault = self.climbers[place].fault or (candidate, found)
            self.small_inputs += 1
            return
        is_new = found.checksum not in self._checksums
        self._checksums.add(found.checksum)
        self.tried[candidate.source] += bool(found.seconds) and not step.is_final
        self.declined += not found.seconds
        for place in found.seconds:
            self.climbers[place].spent += found.cost
            self.climbers[place].steps_without_gain += 1
            self._weigh(place, step, found, confirmed, is_new)

    def _weigh(
        self, place: int, step: _Step, found: Probed, confirmed: Probed | None, is_new: bool
    ) -> None:
        climber, seconds = self.climbers[place], found.seconds[place]
        timed = Timed(step.probe.candidate._replace(size=None), seconds)
        is_plain = timed.candidate.variation == Variation()
        if climber.is_beaten or not (found.has_its_shape or is_plain):
            return
        if place in found.stopped and confirmed and place not in confirmed.stopped:
            climber.cap_factor *= 2
        elif place in found.stopped or seconds == math.inf:
            climber.beat_with(timed)
        if is_plain:
            climber.usual_seconds = min(seconds, climber.usual_seconds or seconds)
        if climber.usual_seconds:
            known = self.slowdowns.get(timed.candidate, 0)
            self.slowdowns[timed.candidate] = max(known, seconds / climber.usual_seconds)
        if step.is_final:
            climber.finalists.append(timed)
        elif not climber.is_beaten and (is_new or is_plain or not climber.leaders):
            climber.enter(timed)

    def activity(self) -> str:
        return f"searching for worst cases: {self.tried.total():,} inputs"

    def share_done(self) -> float:
        return len(self._asked) / self._most_probes
