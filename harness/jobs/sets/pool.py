"""Draws and answers many small inputs, among which a set then chooses its tests."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from harness.files import load
from harness.problems.answering import reference_call
from harness.problems.context import JobContext
from harness.running.invocation import Turn
from harness.running.runner import Runner
from harness.searching.budget import Budget, Search, spend
from harness.sources.source import Batch, Drawn, DrawRequest, InputSource
from harness.text import counted
from harness.verdicts import Verdict

_SECONDS = 20
"""An ordinary reference needs a few seconds. With a slow one, the set chooses from fewer inputs."""
_SECONDS_OF_A_SERIES = 3
_MOST_BYTES = 64 << 20
"""Of all inputs. A generator may make large ones only."""
_MOST_UNANSWERED = 2
"""Of one batch. Each may cost a time-out, and the others of the batch are much like them."""


class Candidate(NamedTuple):
    data: bytes
    answer: bytes
    origin: str
    """What kind of input it is, in words that can be a part of a name."""
    source: int = 0


class _Shared(NamedTuple):
    request: DrawRequest
    sources: Sequence[InputSource]


@dataclass
class Pool:
    candidates: list[Candidate] = field(default_factory=list)
    is_cut_short: bool = False
    """Whether time ran out, so that the same seed may give another pool."""


def draw_pool(job: JobContext, request: DrawRequest, sources: Sequence[InputSource]) -> Pool:
    search = _PoolSearch(_Shared(request, sources))
    spend(job, Budget(_SECONDS), search)
    return search.pool()


class _PoolSearch(Search[_Shared, Batch, Pool]):
    def __init__(self, shared: _Shared) -> None:
        self.shared = shared
        batches = [
            (place, batch._replace(source=number))
            for number, source in enumerate(shared.sources)
            for place, batch in enumerate(source.batches_to_choose_from(shared.request))
        ]
        batches.sort(key=lambda each: each[0])
        self._batches = [batch._replace(number=at) for at, (_, batch) in enumerate(batches)]
        self._started, self._done = 0, dict[int, Pool]()
        self._is_out_of_time = False

    @staticmethod
    def work(runner: Runner, shared: _Shared, step: Batch) -> Pool:
        return _answered_batch(runner, shared, step)

    def next_step(self, budget: Budget) -> Batch | None:
        if self._started == len(self._batches) or _bytes_of(self._done.values()) > _MOST_BYTES:
            return None
        if budget.left <= 0:
            self._is_out_of_time = True
            return None
        self._started += 1
        return self._batches[self._started - 1]._replace(seconds_left=budget.left)

    def take(self, step: Batch, result: Pool) -> None:
        self._done[step.number] = result

    def activity(self) -> str:
        inputs = sum(len(each.candidates) for each in self._done.values())
        return f"{counted(inputs, 'input')} answered"

    def share_done(self) -> float:
        return len(self._done) / len(self._batches)

    def pool(self) -> Pool:
        """The batches count in their order, whichever of them were under way at the end."""
        whole, known, size = Pool(is_cut_short=self._is_out_of_time), set[bytes](), 0
        for _, part in sorted(self._done.items()):
            if size > _MOST_BYTES:
                break
            size += _bytes_of([part])
            whole.is_cut_short |= part.is_cut_short
            for each in part.candidates:
                if each.data not in known:
                    known.add(each.data)
                    whole.candidates.append(each)
        return whole


def _bytes_of(pools: Iterable[Pool]) -> int:
    return sum(len(each.data) for pool in pools for each in pool.candidates)


def _answered_batch(runner: Runner, shared: _Shared, batch: Batch) -> Pool:
    source, budget = shared.sources[batch.source], Budget(batch.seconds_left)
    request = shared.request._replace(is_first=batch.number < len(shared.sources))
    found, places, unanswered = Pool(), range(batch.cases), 0
    while places:
        inputs = source.inputs(runner, request, batch, places)
        places = places[sum(len(each.families) for each in inputs) :]
        different = list({each.data: each for each in inputs}.values())
        for drawn, answer in _with_answers(runner, request, source, different):
            if answer is None:
                unanswered += 1
            else:
                origin = _origin(drawn, source, batch)
                found.candidates.append(Candidate(drawn.data, answer, origin, batch.source))
            if unanswered >= _MOST_UNANSWERED:
                return found
            if budget.left <= 0:
                found.is_cut_short = True
                return found
    return found


def _with_answers(
    runner: Runner, request: DrawRequest, source: InputSource, inputs: Sequence[Drawn]
) -> Iterator[tuple[Drawn, bytes | None]]:
    """Many at a time. Where such a series stops, the source says what to make of that input."""
    problem = request.problem.changed(reference_seconds=_SECONDS_OF_A_SERIES)
    assert problem.reference
    call = reference_call(problem, problem.reference, problem.new_test("", b""))
    is_plain = not (problem.interactor or problem.input_file or problem.output_file)
    while inputs:
        done = 0
        if is_plain:
            for run in runner.run_series(call, [Turn(each.data) for each in inputs]):
                if run.verdict != Verdict.AC:
                    break
                source.note_answer(inputs[done])
                yield inputs[done], run.output
                done += 1
        if not done:
            test, done = source.prepared(runner, request, inputs[0]), 1
            if test and test.answer is not None:
                yield inputs[0], load(test.answer)
            elif test and not problem.checks:
                yield inputs[0], b""  # An interactor needs no answer.
            elif test:
                yield inputs[0], None
        inputs = inputs[done:]


def _origin(drawn: Drawn, source: InputSource, batch: Batch) -> str:
    if drawn.seed is not None:
        return f"{Path(source.topic).stem}_seed-{drawn.seed}"
    if batch.stage == "steps":
        return "step-of-the-answer"
    if size := max(drawn.sizes, default=0):
        return f"size-{size}"
    return "mixed"
