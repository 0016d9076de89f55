"""The search of a stress run: batches of inputs, each fixed by the seed and its number alone."""

from __future__ import annotations

import hashlib
import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle
from typing import NamedTuple

from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.stress.coverage import Coverage, Unanswered
from harness.problems.answering import prepare
from harness.problems.judging import attempt
from harness.problems.sanitizing import finding, sanitized
from harness.problems.screening import Screened, judge_suspect, screen
from harness.problems.sources import Batch, Drawn, InputSource, Order
from harness.problems.validating import require_valid
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.sandbox.protocol import MOST_TURNS
from harness.sandbox.runs import Run
from harness.shrinking.failure import PROBE_SHARE, Found
from harness.text import excerpt, note_once
from harness.verdicts import Verdict

_SECONDS_AT_ONCE = 0.25
_BATCHES_BEFORE_SANITIZERS = 5
_LONGEST_EXAMPLE = 50_000


class Search(NamedTuple):
    order: Order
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


def checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:8]


def joined(sources: Sequence[InputSource]) -> list[InputSource]:
    """The sources, with those that can search together made into one."""
    found: list[InputSource] = []
    for source in sorted(sources, key=lambda each: not each.program):
        if both := found and found[-1].joined(source):
            found[-1] = both
        else:
            found.append(source)
    return found


def batches(search: Search, most_cases: int | None) -> Iterator[Batch]:
    """The sources take turns."""
    streams = [each.batches(search.order) for each in search.sources]
    left = most_cases
    for number, (source, stream) in enumerate(cycle(enumerate(streams))):
        batch = next(stream)._replace(number=number, source=source)
        if not search.order.problem.checks and number >= _BATCHES_BEFORE_SANITIZERS:
            # With no answers to compare, undefined behaviour is much of what can be found.
            batch = batch._replace(sanitized=max(batch.sanitized, 4))
        if left is not None:
            if left <= batch.cases:
                yield batch._replace(cases=left)
                return
            left -= batch.cases
        yield batch


def try_batch(runner: Runner, search: Search, batch: Batch) -> Tried:
    tried = Tried()
    try:
        tried.found = _first_failure(runner, search, batch, tried)
    except JudgeError as error:
        return Tried(error=error)
    return tried


def _first_failure(runner: Runner, search: Search, batch: Batch, tried: Tried) -> Found | None:
    source = search.sources[batch.source]
    problem = search.order.problem.for_generator(source.name)
    order = search.order._replace(problem=problem, is_first=batch.number < len(search.sources))
    search = search._replace(order=order)
    places, deadline = range(batch.cases), time.monotonic() + batch.seconds_left
    while places:
        started = time.monotonic()
        inputs = source.inputs(runner, order, batch, places[: search.pace.get(batch.source, 1)])
        (clean, suspects), unasked = _screened(runner, search, source, inputs)
        for place, drawn in enumerate(inputs):
            is_sanitized, places = places[0] < batch.sanitized, places[len(drawn.families) :]
            judged_before, found = tried.coverage.cases, None
            if place in clean:
                is_checked = bool(problem.checks) and place not in unasked
                _count(drawn, is_checked, tried.coverage)
            else:
                suspect = suspects.pop(place, None)
                found = _judge(runner, search, source, drawn, suspect, tried.coverage)
            if tried.coverage.cases > judged_before:
                _note(drawn, tried)
                tried.coverage.reached_largest = batch.is_largest
            if is_sanitized and not found and sanitized(search.solver):
                test = problem.new_test(drawn.name, drawn.data)
                tried.coverage.sanitized_cases += 1
                if stopped := finding(runner, problem, search.solver, test):
                    found = Found(test, stopped.outcome, solver=stopped.build)
            if found:
                is_repeatable = drawn.seed is not None or source.check
                return (
                    found._replace(source=source, seed=drawn.seed or 0, drawn=drawn)
                    if is_repeatable
                    else found
                )
            if time.monotonic() > deadline and not suspects:
                return None
        fitting = int(_SECONDS_AT_ONCE * len(inputs) / (time.monotonic() - started))
        search.pace[batch.source] = max(1, min(fitting, MOST_TURNS))
        if time.monotonic() > deadline:
            break
    return None


def _screened(
    runner: Runner, search: Search, source: InputSource, inputs: list[Drawn]
) -> tuple[Screened, list[int]]:
    """Screen together the inputs for which the reference gets the same time.

    The second result holds the places of those about which it was not asked.
    """
    problem, found = search.order.problem, Screened(set(), {})
    problem = problem.changed(validators=[e for e in problem.validators if e != source.check])
    groups: dict[float | None, list[int]] = {}
    for place, drawn in enumerate(inputs if len(inputs) > 1 else ()):
        groups.setdefault(source.reference_seconds(problem, drawn), []).append(place)
    for seconds, places in groups.items():
        judged = problem.changed(reference_seconds=seconds)
        if seconds == 0:
            judged = problem.changed(checks=(), reference=None)
        right, suspects = screen(runner, judged, search.solver, [inputs[at].data for at in places])
        found.right.update(places[at] for at in right)
        found.suspects.update((places[at], run) for at, run in suspects.items())
        for at in right if seconds else ():
            source.note_answer(inputs[places[at]])
    return found, groups.get(0, [])


def _count(drawn: Drawn, is_checked: bool, coverage: Coverage) -> None:
    coverage.count(Counter(drawn.families), drawn.sizes)
    if is_checked:
        coverage.note_answered(drawn.sizes)
    else:
        coverage.unanswered_cases += len(drawn.families)


def _note(drawn: Drawn, tried: Tried) -> None:
    """Remember how large the input is, so that a pass can say what was tried."""
    tried.checksums.append(checksum(drawn.data))
    if drawn.sizes:
        return tried.coverage.reach(drawn.largest_value)
    numbers = re.findall(rb"(?<![^\s-])\d{1,19}(?![^\s.])", drawn.data[:_LONGEST_EXAMPLE])
    tried.coverage.reach(max(map(int, numbers), default=None))
    tried.examples = [max([*tried.examples, drawn.data], key=lambda e: (e.count(b" "), len(e)))]
    return None


def _judge(
    runner: Runner,
    search: Search,
    source: InputSource,
    drawn: Drawn,
    suspect: Run | None,
    coverage: Coverage,
) -> Found | None:
    if (test := source.prepared(runner, search.order, drawn)) is None:
        coverage.skipped_cases += 1
        return None
    problem = search.order.problem.as_far_as_answered(test)
    outcome = judge_suspect(runner, problem, search.solver, test, suspect)
    if outcome.verdict == Verdict.TLE and source.check:
        # The largest inputs bring a right solution near its limit, where one run proves little.
        outcome = attempt(runner, problem, search.solver, test)
        if not outcome.verdict.failed:
            note_once(f"{search.solver.name} ran out of time once on {drawn.name}, but not again")
    if test.why_unanswered:
        shown = excerpt(drawn.data, 200).rstrip()
        coverage.note_unanswered(
            Unanswered(drawn.name, shown, len(drawn.data), test.why_unanswered)
        )
    if outcome.verdict == Verdict.SKIP:
        coverage.skipped_cases += len(drawn.families)
        return None
    _count(drawn, bool(problem.checks or problem.interactor), coverage)
    for answer in drawn.notable_answers:
        coverage.answers[answer] += load(test.answer or b"").decode().splitlines().count(answer)
    found = Found(test, outcome) if outcome.verdict.failed else None
    if found and outcome.verdict == Verdict.TLE and len(drawn.families) > 1:
        found = _unpack_time_out(runner, search, found)
    if found and drawn.answer is not None:
        origin = " or ".join(sorted(set(drawn.families))[:3])
        require_valid(runner, problem, replace(found.test, name=f"generator {origin}"))
    return found


def _unpack_time_out(runner: Runner, search: Search, found: Found) -> Found | None:
    """Return a failure that is the solver's own, or None if there were only too many cases."""
    problem = search.order.problem
    probe = replace(problem.limits, seconds=problem.limits.seconds * PROBE_SHARE)

    def parts(test: Test) -> Iterator[Test]:
        for half in problem.require_cases().halves(load(test.input)) or ():
            yield prepare(runner, problem, problem.new_test(test.name, half))

    def smallest_parts_first(test: Test) -> Iterator[Test]:
        """Quick runs cost little, so a common hang is met after few slow ones."""
        for place, half in enumerate(parts(test)):
            if place == 0:
                yield from smallest_parts_first(half)
            yield half

    def judged(test: Test) -> Found | None:
        outcome = attempt(runner, problem, search.solver, test)
        return Found(test, outcome) if outcome.verdict.failed else None

    def is_slow(test: Test) -> bool:
        return attempt(runner, problem, search.solver, test, probe).verdict == Verdict.TLE

    # Narrow down to one case, or to cases whose halves are both quick: then no sum explains it.
    suspect = found.test
    while slow := next(filter(is_slow, smallest_parts_first(suspect)), None):
        suspect = slow
    if suspect is found.test:
        return found
    if confirmed := judged(suspect):
        return confirmed
    for half in parts(found.test):
        failure = judged(half)
        if failure and failure.outcome.verdict == Verdict.TLE:
            failure = _unpack_time_out(runner, search, failure)
        if failure:
            return failure
    return None
