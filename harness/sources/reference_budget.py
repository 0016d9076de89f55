"""Decides how long the reference gets for an input of a spec, and tells broken from slow.

A spec's inputs grow far beyond what a brute force can answer, and each time-out costs a second.
So after a time-out, inputs of that weight get only a brief wait, and ever fewer of them are asked
while those waits stay in vain. The asking never stops: a reference that hung on one odd input
goes on to answer the others.
"""

from __future__ import annotations

import re
import time
import zlib
from dataclasses import dataclass, field, replace
from math import isqrt

from harness.checking.outcome import Test
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.problem import Problem
from harness.problems.weight import Weight
from harness.running.runner import Runner
from harness.sources.source import Drawn
from harness.sources.spec_stages import SMALL
from harness.text import note_once
from harness.verdicts import Verdict

_LEAST_SECONDS, _SHARE_OF_THE_LIMIT = 1.0, 0.5
"""The usual wait. A default search of 10 s can afford only a few that are in vain."""
_BRIEF_SECONDS = 0.1
"""Enough for a reference that does not find the input hard at all, and cheap to lose."""
_FEW_ITEMS, _FEW_DIGITS = 300, 2
"""No stack or table is too small for such an input, so a crash on it is a fault."""
_TRIVIAL_ITEMS, _TRIVIAL_NUMBER = 10, 3
"""Even a search through all orders or subsets of such an input is soon over."""
_TOO_MANY_DIGITS = 9
"""A reference whose time grows with the values cannot count up to such a number."""
_OUT_OF_STACK = (
    r"SIGSEGV|RecursionError|StackOverflow|stack overflow|call stack size|overflowed its"
)


@dataclass
class _Region:
    """The inputs that are at least as heavy as `least`, in every respect."""

    least: Weight
    failed_at: Weight
    """The weight of the input that opened the region."""
    misses: int = 0
    """The brief waits that were in vain. Each halves the share of the inputs that are asked."""


@dataclass
class ReferenceBudget:
    """Each worker has its own, and learns by itself."""

    _regions: list[_Region] = field(default_factory=list)
    _most_answered: int = _FEW_ITEMS
    _start_up: float | None = None
    """The quickest answer to a tiny input, in seconds."""

    def seconds(self, problem: Problem, drawn: Drawn) -> float:
        """How long to wait for the answer to this input. It is 0 if the reference is not asked."""
        margin = 2 * (self._start_up or 0)
        regions = self._regions_of(drawn)
        if not regions or _is_trivial(drawn):
            return max(_LEAST_SECONDS, problem.limits.seconds * _SHARE_OF_THE_LIMIT) + margin
        one_in = 2 ** max(each.misses for each in regions)
        if zlib.crc32(drawn.data) % one_in:
            return 0
        return _BRIEF_SECONDS + margin

    def note_answer(self, drawn: Drawn) -> None:
        """An answer to an input as heavy as one that failed shows that weight was not the cause."""
        weight = _weight(drawn)
        self._most_answered = max(self._most_answered, weight.items)
        for region in self._regions:
            if weight.is_at_least(region.failed_at):
                region.misses = 0

    def answered(
        self, runner: Runner, problem: Problem, drawn: Drawn, lightest: Weight, is_first: bool
    ) -> Test:
        """The test with its answer, or with none if the input is too much for the reference.

        `lightest` is the weight of the spec's smallest input. Raises ReferenceFailed if the input
        is too small to excuse a failure.
        """
        test = problem.new_test(drawn.name, drawn.data)
        without_reference = problem.changed(reference=None)
        seconds: float | None = self.seconds(problem, drawn)
        if not seconds:
            return prepare(runner, without_reference, test)
        # A reference may be slow to start. Without `reference_seconds` it gets ten time limits.
        may_be_starting = is_first and self._start_up is None and not self._regions
        if may_be_starting or _is_trivial(drawn):
            seconds = None
        started = time.monotonic()
        try:
            test = prepare(runner, problem.changed(reference_seconds=seconds), test)
        except ReferenceFailed as failure:
            if _shows_a_fault(failure, drawn, lightest):
                raise
            self._learn(problem, failure, drawn)
            reason = f"{failure.run.verdict}, {failure.run.account.strip()}"
            return replace(prepare(runner, without_reference, test), why_unanswered=reason)
        if drawn.sizes and max(drawn.sizes) <= _TRIVIAL_NUMBER:
            taken = time.monotonic() - started
            self._start_up = min(taken, self._start_up or taken)
        self.note_answer(drawn)
        return test

    def _regions_of(self, drawn: Drawn) -> list[_Region]:
        return [each for each in self._regions if _weight(drawn).is_at_least(each.least)]

    def _learn(self, problem: Problem, failure: ReferenceFailed, drawn: Drawn) -> None:
        weight = _weight(drawn)
        is_about_values = weight.items <= _FEW_ITEMS and weight.digits > _FEW_DIGITS
        if not _is_a_limit(failure):
            name = problem.reference and problem.reference.name
            note_once(f"the reference {name} crashes on some inputs, which get no answer")
            if is_about_values:
                return  # Such a crash comes at once, so asking again costs nothing.
        if regions := self._regions_of(drawn):
            for region in regions:
                region.misses += 1
        elif is_about_values and max(drawn.sizes, default=0) <= SMALL:
            # Even all subsets are quickly tried at this size, so the values were too large.
            digits, spread = (min(_somewhat_less(each), _TOO_MANY_DIGITS) for each in weight[1:])
            least = Weight(0, max(_FEW_DIGITS + 1, digits), spread)
            self._regions.append(_Region(least, weight))
        else:
            digits = 0
            if any(not each.least.items for each in self._regions):
                digits = weight.digits // 2  # Large values have been too much for it before.
            # The gap to what was answered is halved in one step.
            items = min(_somewhat_less(weight.items), isqrt(weight.items * self._most_answered))
            self._regions.append(_Region(Weight(items, digits, 0), weight))


def _somewhat_less(amount: int) -> int:
    """What is nearly as heavy as an input that failed is likely to fail too."""
    return amount * 2 // 3


def _shows_a_fault(failure: ReferenceFailed, drawn: Drawn, lightest: Weight) -> bool:
    """Whether the reference is broken, and not merely slow or built for small inputs."""
    weight = _weight(drawn)
    if _is_trivial(drawn):
        return True
    has_crashed = failure.run.verdict in (Verdict.RTE, Verdict.JE, Verdict.CE)
    if has_crashed and weight.items <= _FEW_ITEMS and weight.digits <= _FEW_DIGITS:
        return True
    # A reference that cannot take the smallest inputs that there are is of no use either.
    is_as_short = weight.items <= lightest.items + _FEW_ITEMS
    has_values_as_small = weight.digits <= max(lightest.digits, _FEW_DIGITS)
    return not _is_a_limit(failure) and is_as_short and has_values_as_small


def _is_a_limit(failure: ReferenceFailed) -> bool:
    run = failure.run
    return run.verdict != Verdict.RTE or bool(re.search(_OUT_OF_STACK, run.account))


def _is_trivial(drawn: Drawn) -> bool:
    if not drawn.weight or drawn.weight.items > _TRIVIAL_ITEMS:
        return False
    return bool(max(*drawn.sizes, drawn.largest_value) <= _TRIVIAL_NUMBER)


def _weight(drawn: Drawn) -> Weight:
    return drawn.weight or Weight.of(drawn.data)
