"""Learns which inputs are too much for the reference, so that it is not asked them again."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass, field
from math import isqrt

from harness.checking.outcome import Test
from harness.errors import InputError, JudgeError
from harness.inputs.drawing.plan import SMALL
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.problem import Problem
from harness.problems.sources import Drawn, Weight
from harness.problems.validating import require_valid
from harness.running.runner import Runner
from harness.text import note_once
from harness.verdicts import Verdict

_FEW_ITEMS, _FEW_DIGITS = 300, 2
_TOO_MANY_DIGITS = 9
"""A reference whose time grows with the values cannot count up to such a number."""
_OUT_OF_STACK = (
    r"SIGSEGV|RecursionError|StackOverflow|stack overflow|call stack size|overflowed its"
)


@dataclass
class Patience:
    """Each worker has its own, and learns by itself."""

    _too_much: list[Weight] = field(default_factory=list)
    _most_answered: int = _FEW_ITEMS

    def allows(self, weight: Weight | None) -> bool:
        return not weight or not any(all(map(operator.ge, weight, e)) for e in self._too_much)

    def prepared(self, runner: Runner, problem: Problem, drawn: Drawn, weight: Weight) -> Test:
        """The test with its answer, or with none if the reference cannot give one."""
        test = problem.new_test(drawn.name, drawn.data)
        if problem.validators:
            require_valid(runner, problem, test)
        if not self.allows(weight):
            return prepare(runner, problem.changed(reference=None), test)
        try:
            test = prepare(runner, problem, test)
            self._most_answered = max(self._most_answered, weight.items)
            return test
        except ReferenceFailed as failure:
            self._learn(problem, failure, weight, max(drawn.sizes, default=0))
        except InputError as error:
            raise JudgeError(f"the spec gave an unreadable input: {error}") from None
        return prepare(runner, problem.changed(reference=None), test)

    def _learn(self, problem: Problem, failure: ReferenceFailed, weight: Weight, size: int) -> None:
        """Raises the failure if the input is too small to excuse it."""
        run, is_short = failure.run, weight.items <= _FEW_ITEMS
        has_large_values = weight.digits > _FEW_DIGITS
        is_broken = run.verdict in (Verdict.RTE, Verdict.JE, Verdict.CE)
        if is_broken and is_short and not has_large_values:
            raise failure
        is_a_limit = run.verdict != Verdict.RTE or re.search(_OUT_OF_STACK, run.account)
        if not is_a_limit:
            name = problem.reference and problem.reference.name
            note_once(f"the reference {name} crashes on some inputs, which get no answer")
        if is_short and has_large_values and not is_a_limit:
            return
        if is_short and has_large_values and size <= SMALL:
            # Even all subsets are quickly tried at this size, so the values were too large.
            digits, spread = (min(each * 2 // 3, _TOO_MANY_DIGITS) for each in weight[1:])
            self._too_much.append(Weight(0, max(_FEW_DIGITS + 1, digits), spread))
        else:
            by_values = any(not each.items for each in self._too_much)
            digits = by_values * (weight.digits // 2)
            # Each time-out costs a second, so the gap to what was answered is halved in one step.
            items = min(weight.items * 2 // 3, isqrt(weight.items * self._most_answered))
            self._too_much.append(Weight(items, digits, 0))
