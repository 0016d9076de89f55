"""A worker's part of the search for a failure: one batch of inputs, drawn, run and judged."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from harness.errors import JudgeError
from harness.files import load
from harness.problems.judging import attempt
from harness.problems.sanitizing import finding, sanitized
from harness.problems.screening import Screened, judge_suspect, screen
from harness.problems.validating import require_valid
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.sandbox.protocol import MOST_TURNS
from harness.sandbox.runs import Run
from harness.searching.coverage import Coverage, Unanswered
from harness.searching.packed_cases import own_time_out
from harness.shrinking.failure import Found
from harness.sources.source import Batch, Drawn, DrawRequest, InputSource, checksum
from harness.text import excerpt, note_once
from harness.verdicts import Verdict

_SECONDS_AT_ONCE = 0.25
"""Of the inputs that are drawn and run together. The budget is looked at between such groups."""
_BYTES_MEASURED = 50_000
"""The start of an input shows how large its values are."""
_NUMBER = rb"(?<![^\s-])\d{1,19}(?![^\s.])"
_BYTES_SHOWN = 200
_FAMILIES_NAMED = 3


class SearchTarget(NamedTuple):
    """What a search is aimed at."""

    request: DrawRequest
    solver: Solver
    sources: Sequence[InputSource]
    pace: dict[int, int]
    """How many inputs of each source this worker takes at once. It changes no result."""


@dataclass
class Tried:
    """What came of one batch."""

    coverage: Coverage = field(default_factory=Coverage)
    found: Found | None = None
    checksums: list[bytes] = field(default_factory=list)
    """One for each input, to count the distinct ones."""
    examples: list[bytes] = field(default_factory=list)
    """Its longest input, from a source that does not tell the sizes of its inputs."""
    error: JudgeError | None = None
    """It is carried and not raised, so that it cannot overtake a failure in an earlier batch."""


def try_batch(runner: Runner, target: SearchTarget, batch: Batch) -> Tried:
    trial = _BatchTrial(runner, target, batch)
    try:
        trial.tried.found = trial.first_failure()
    except JudgeError as error:
        return Tried(error=error)
    return trial.tried


class _BatchTrial:
    def __init__(self, runner: Runner, target: SearchTarget, batch: Batch) -> None:
        self._runner, self._batch, self._pace = runner, batch, target.pace
        self._solver, self._source = target.solver, target.sources[batch.source]
        self._problem = target.request.problem.for_generator(self._source.name)
        is_first = batch.number < len(target.sources)
        self._request = target.request._replace(problem=self._problem, is_first=is_first)
        self.tried = Tried()
        self._coverage = self.tried.coverage

    def first_failure(self) -> Found | None:
        batch = self._batch
        places, deadline = range(batch.cases), time.monotonic() + batch.seconds_left
        while places:
            started, at_once = time.monotonic(), self._pace.get(batch.source, 1)
            inputs = self._source.inputs(self._runner, self._request, batch, places[:at_once])
            (right, suspects), unasked = self._screened(inputs)
            for number, drawn in enumerate(inputs):
                if number in right:
                    self._count(
                        drawn, is_checked=bool(self._problem.checks) and number not in unasked
                    )
                elif found := self._judged(drawn, suspects.pop(number, None)):
                    return self._traced(found, drawn)
                if places[0] < batch.sanitized and (found := self._with_sanitizers(drawn)):
                    return self._traced(found, drawn)
                places = places[len(drawn.families) :]
                # A run that looked wrong is judged even if the time is up.
                if time.monotonic() > deadline and not suspects:
                    return None
            fitting = int(_SECONDS_AT_ONCE * len(inputs) / (time.monotonic() - started))
            self._pace[batch.source] = max(1, min(fitting, MOST_TURNS))
            if time.monotonic() > deadline:
                break
        return None

    def _screened(self, inputs: list[Drawn]) -> tuple[Screened, list[int]]:
        """Screen together the inputs for which the reference gets the same time.

        The second result holds the places of those about which it was not asked.
        """
        source, found = self._source, Screened(set(), {})
        if len(inputs) == 1:
            return found, []
        problem = self._problem.changed(validators=source.validators_left(self._problem))
        groups: dict[float | None, list[int]] = {}
        for place, drawn in enumerate(inputs):
            groups.setdefault(source.reference_seconds(problem, drawn), []).append(place)
        for seconds, places in groups.items():
            judged = problem.changed(reference_seconds=seconds)
            if seconds == 0:
                judged = problem.changed(checks=(), reference=None)
            texts = [inputs[place].data for place in places]
            right, suspects = screen(self._runner, judged, self._solver, texts)
            found.right.update(places[each] for each in right)
            found.suspects.update((places[each], run) for each, run in suspects.items())
            if seconds:
                for each in right:
                    source.note_answer(inputs[places[each]])
        return found, groups.get(0, [])

    def _judged(self, drawn: Drawn, suspect: Run | None) -> Found | None:
        runner, solver, coverage = self._runner, self._solver, self._coverage
        if (test := self._source.prepared(runner, self._request, drawn)) is None:
            coverage.skipped_cases += 1
            return None
        problem = self._problem.as_far_as_answered(test)
        outcome = judge_suspect(runner, problem, solver, test, suspect)
        if outcome.verdict == Verdict.TLE and self._source.habits.reaches_the_bounds:
            # The largest inputs bring a right solution near its limit, where one run proves little.
            outcome = attempt(runner, problem, solver, test)
            if not outcome.verdict.failed:
                note_once(f"{solver.name} ran out of time once on {drawn.name}, but not again")
        if test.why_unanswered:
            shown = excerpt(drawn.data, _BYTES_SHOWN).rstrip()
            unanswered = Unanswered(drawn.name, shown, len(drawn.data), test.why_unanswered)
            coverage.note_unanswered(unanswered)
        if outcome.verdict == Verdict.SKIP:
            coverage.skipped_cases += len(drawn.families)
            return None
        self._count(drawn, is_checked=bool(problem.checks or problem.interactor))
        for answer in drawn.notable_answers:
            coverage.answers[answer] += load(test.answer or b"").decode().splitlines().count(answer)
        if not outcome.verdict.failed:
            return None
        found: Found | None = Found(test, outcome)
        if outcome.verdict == Verdict.TLE and len(drawn.families) > 1:
            found = own_time_out(runner, self._problem, solver, Found(test, outcome))
        if found and drawn.answer is not None:
            origin = " or ".join(sorted(set(drawn.families))[:_FAMILIES_NAMED])
            require_valid(runner, problem, replace(found.test, name=f"generator {origin}"))
        return found

    def _with_sanitizers(self, drawn: Drawn) -> Found | None:
        if not sanitized(self._solver):
            return None
        test = self._problem.new_test(drawn.name, drawn.data)
        self._coverage.sanitized_cases += 1
        if stopped := finding(self._runner, self._problem, self._solver, test):
            return Found(test, stopped.outcome, solver=stopped.build)
        return None

    def _traced(self, found: Found, drawn: Drawn) -> Found:
        if not self._source.can_trace_inputs:
            return found
        return found._replace(source=self._source, seed=drawn.seed or 0, drawn=drawn)

    def _count(self, drawn: Drawn, is_checked: bool) -> None:
        """Remember how large the input is, so that a pass can say what was tried."""
        coverage, tried = self._coverage, self.tried
        coverage.count(Counter(drawn.families), drawn.sizes)
        coverage.reached_largest = self._batch.is_largest
        coverage.dropped_inputs += drawn.dropped
        coverage.obstacle = drawn.obstacle or coverage.obstacle
        if is_checked:
            coverage.note_answered(drawn.sizes)
        else:
            coverage.unanswered_cases += len(drawn.families)
        tried.checksums.append(checksum(drawn.data))
        if drawn.sizes:
            coverage.reach(drawn.largest_value)
            return
        numbers = re.findall(_NUMBER, drawn.data[:_BYTES_MEASURED])
        coverage.reach(max(map(int, numbers), default=None))
        tried.examples = [max([*tried.examples, drawn.data], key=lambda e: (e.count(b" "), len(e)))]
