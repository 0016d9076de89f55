"""Looks over a spec's shapes at small sizes, to say which of them a comparison gives a row."""

from collections.abc import Iterable, Iterator, Sequence

from harness.checking.outcome import Outcome
from harness.jobs.compare.rows import Played, Row
from harness.problems.context import JobContext
from harness.searching.budget import Budget
from harness.searching.probes import Candidate, Field
from harness.searching.worst import WorstSearch

_SHARE_FOR_THE_SEARCH, _MOST_SHARE_OF_THE_REST = 0.4, 0.5
"""Of the budget, and of what the random input has left of it. A time-out needs room after it."""
_SHARE_FOR_EASY_SHAPES = 0.25
"""Of the search, for the shapes on which a solver that has timed out may finish all the same."""
_EASY_SHARE = 0.7
"""Of the random input's time. Noise alone does not make a shape seem so much quicker."""
_PROMISING_SLOWDOWN = 1.3
"""A shape that did so much to a small input goes before the others at the full size."""
_FIRST_SHAPES = ("largest-values", "descending", "ascending", "path", "star", "dense", "sparse")
"""Overflows, and the differences that textbooks are about, show on these."""


class Survey:
    def __init__(self, job: JobContext, field: Field, timed_out: Sequence[int]) -> None:
        """`timed_out` has the places of the solvers whose worst case is known already."""
        self._job, self._field = job, field
        self._shaped = [place for place, each in enumerate(field.sources) if each.has_shapes]
        places = [at for at, each in enumerate(field.solvers) if not isinstance(each, Outcome)]
        self._worst = WorstSearch(job, field, places, self._shaped)
        for place in timed_out:
            self._worst.climbers[place].is_beaten = True
        self._shapes = [
            Candidate(place, variation)
            for place in self._shaped
            for variation in field.sources[place].variations(job.runner.registry)[1:]
        ]
        self._easy = WorstSearch(job, field, timed_out, self._shaped, len(self._shapes) + 1)

    def run(self, whole: Budget) -> None:
        seconds = min(whole.seconds * _SHARE_FOR_THE_SEARCH, whole.left * _MOST_SHARE_OF_THE_REST)
        if seconds <= 0:
            return
        budget = Budget(seconds)
        self._easy.run(Budget(seconds * _SHARE_FOR_EASY_SHAPES))
        self._worst.run(Budget(max(budget.left, seconds / 2)), checks=True)

    @property
    def inputs(self) -> int:
        return self._worst.tried.total() + self._worst.small_inputs + self._easy.tried.total()

    def found_rows(self) -> list[Row]:
        """The inputs on which a solver failed, and then each solver's worst, the worst first."""
        climbers = sorted(self._worst.climbers.values(), key=lambda each: -each.slowdown)
        everyone = [*climbers, *self._easy.climbers.values()]
        faults = dict.fromkeys(each.fault[0] for each in everyone if each.fault)
        worst = dict.fromkeys(e.worst for e in climbers if e.worst and e.worst not in faults)
        return [
            *(Row(each, is_named=False, has_failed=True) for each in faults),
            *(Row(each, is_named=False) for each in worst),
        ]

    def shape_rows(self) -> list[Row]:
        """Each shape by itself. Those that are likely to change the order come early."""
        slow, easy = _by_first_shape(self._worst), _by_first_shape(self._easy)
        found = {each.candidate for each in self.found_rows()}

        def turn(candidate: Candidate) -> tuple[bool, float, float]:
            is_first = candidate.variation.shapes[0] in _FIRST_SHAPES
            ease = min(easy.get(candidate, 1), _EASY_SHARE)
            return not is_first, ease, -max(slow.get(candidate, 1), _PROMISING_SLOWDOWN)

        return [
            Row(each, is_named=False, is_easy=easy.get(each, 1) < _EASY_SHARE)
            for each in sorted(self._shapes, key=turn)
            if each not in found
        ]

    def failures_that_did_not_recur(self, rows: Iterable[Played]) -> Iterator[str]:
        contests = {each.checksum: each.contest for each in rows}
        for place, climber in [*self._worst.climbers.items(), *self._easy.climbers.items()]:
            if not climber.fault or place not in climber.fault[1].failures:
                continue
            candidate, probed = climber.fault
            again, solver = contests.get(probed.checksum), self._field.solvers[place]
            if again and not any(each.outcome.verdict.failed for each in again.results):
                verdict, source = probed.failures[place].verdict, candidate.source_in(self._field)
                yield f"{solver.name} got {verdict} on {source.name} in the search, but not again."


def _by_first_shape(search: WorstSearch) -> dict[Candidate, float]:
    """How much each shape slowed a solver down, when the search first tried it."""
    slowdowns: dict[Candidate, float] = {}
    for candidate, slowdown in search.slowdowns.items():
        alone = candidate.variation._replace(shapes=candidate.variation.shapes[:1])
        slowdowns.setdefault(candidate._replace(variation=alone), slowdown)
    return slowdowns
