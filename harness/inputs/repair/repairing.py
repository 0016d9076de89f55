"""Makes the conditions of a drawn input hold, by changing one value at a time.

At each place where a condition fails, the value that was changed longest ago gets one for which it
holds. That may break a condition at the next place, which is then repaired in its turn. So a change
travels along a list, as it has to for `abs(a_i - a_{i+1}) <= 1`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random
from typing import Any, NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.conditions.claims import Claim, Gathered, Item, comparisons_in, own_parts
from harness.inputs.conditions.evaluation import Evaluation, Spot, TooManyPlaces
from harness.inputs.conditions.reading import claim_for
from harness.inputs.conditions.subscripts import Holder
from harness.inputs.expressions import Expression, parts_of
from harness.inputs.records import Record
from harness.inputs.repair.cells import Cell, Cells
from harness.inputs.repair.proposals import Proposals
from harness.inputs.repair.sorting import sort_for
from harness.inputs.repair.summaries import aim_summary
from harness.inputs.repair.tiling import STRETCH, lists_to_tile, tile
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.constraint import Constraint
from harness.inputs.rules.sequences import Sorted

_MOST_PAIRS = 500**2
"""Of the places of a rule on pairs. They are gone through in half a second."""
_WORK_OF_ANY_INPUT, _WORK_FOR_EACH_PLACE, _MOST_WORK = 1000, 40, 500_000
"""In places that are looked at. A repair that needs more is going round in circles, or is slower
than the runs that the input is for."""
_MOST_ITEMS_IN_RULES = 10**7
"""Rules on whole lists go through so many in about a second."""
_MOST_FAULTS = 50_000
"""Mending so many takes some seconds."""
_VALUES_WEIGHED = 4
"""If each of so many values breaks something else, the one that breaks the least is taken."""


class TooLaborious(Stuck):
    """Another input of the same size would take as long."""


@dataclass
class _Rule:
    constraint: Constraint
    claim: Claim
    holds: Callable[[], bool]
    cells: list[Callable[[], Cell | None]]
    summaries: list[Gathered]
    proposals: Proposals
    is_firm: bool
    """Whether no change may break it, as it holds already and is no rule on neighbours."""

    @cached_property
    def _pair_letters(self) -> list[str]:
        """The letters that run through the innermost lists."""
        depth = max((len(each.through.places) for each in self.claim.runs), default=0)
        return [each.letter.name for each in self.claim.runs if len(each.through.places) == depth]

    @cached_property
    def is_on_pairs(self) -> bool:
        outer = [len(each.through.places) for each in self.claim.runs[: -len(self._pair_letters)]]
        return len(self._pair_letters) > 1 and len(set(outer)) == len(outer)

    def turn_of(self, spot: Spot) -> int:
        """For a rule on pairs: the place of the last item that the spot has."""
        return max(map(spot.__getitem__, self._pair_letters))


class _Fault(NamedTuple):
    rule: _Rule
    spot: Spot


def repair_conditions(analysis: NameAnalysis, rng: Random, record: Record) -> None:
    """Raises Stuck if that fails. The input still has to be read back, for its other rules."""
    try:
        if lists := _Repair(analysis, rng, record).run(may_stop_early=True):
            tile(analysis, record, lists)
            _Repair(analysis, rng, record).run(may_stop_early=False)
    except TooManyPlaces:
        raise TooLaborious(_claims(analysis)[len(analysis.conditions) - 1][0]) from None


@lru_cache(maxsize=16)
def _claims(analysis: NameAnalysis) -> list[tuple[Constraint, Claim]]:
    """The conditions, those on the fewest places first, and the rules that bound their names."""
    conditions = sorted(analysis.conditions, key=lambda each: len(each.setting.claim.runs))
    found: list[tuple[Constraint, Claim]] = [(each, each.setting.claim) for each in conditions]
    named = {key for each in conditions for key in each.keys}
    for constraint in analysis.spec.all_constraints:
        claim = claim_for(constraint, analysis.places)
        if claim and any(isinstance(e, Item) and e.of in named for e in own_parts(claim.truth)):
            found.append((constraint, claim))
    return found


def _may_be_rough(analysis: NameAnalysis) -> bool:
    """Floats serve for a rule on pairs, unless real numbers have to be exactly equal or unequal."""
    claims = [claim for _, claim in _claims(analysis)]
    comparisons = (each for claim in claims for each in comparisons_in(claim.truth))
    exact = (part for e in comparisons if e.symbol in ("==", "!=") for part in parts_of(e))
    return any(e.pairs_places for e in claims) and analysis.bounds.steps.keys().isdisjoint(exact)


class _Repair:
    def __init__(self, analysis: NameAnalysis, rng: Random, record: Record) -> None:
        self._analysis, self._rng = analysis, rng
        self._evaluation = Evaluation(analysis.places, record, _may_be_rough(analysis))
        self._evaluation.most_work = _MOST_ITEMS_IN_RULES
        self._cells = Cells(analysis, self._evaluation, rng)
        self._rules = [self._rule(*each) for each in _claims(analysis)]
        self._visits: dict[Expression, list[tuple[_Rule, Callable[[Cell], Iterator[None]]]]]
        self._visits = defaultdict(list)
        for rule in self._rules:
            for item in dict.fromkeys(
                e for e in own_parts(rule.claim.truth) if isinstance(e, Item)
            ):
                self._visits[item.of].append((rule, self._cells.visits(rule.claim, item)))
        self._changed_at: dict[Cell, int] = {}
        self._changes = 0
        self._at_hand: _Fault

    def _rule(self, constraint: Constraint, claim: Claim) -> _Rule:
        items = dict.fromkeys(each for each in own_parts(claim.truth) if isinstance(each, Item))
        cells = [self._cells.finder(each) for each in items if self._cells.may_change(each)]
        is_firm = constraint not in self._analysis.conditions and not isinstance(constraint, Sorted)
        proposals = Proposals(claim, self._evaluation, self._cells, self._rng)
        summaries = [each for each in own_parts(claim.truth) if isinstance(each, Gathered)]
        holds = self._evaluation.test(claim)
        return _Rule(constraint, claim, holds, cells, summaries, proposals, is_firm)

    def run(self, may_stop_early: bool) -> list[Holder]:
        """Return the lists of which only the start has been repaired."""
        conditions = self._rules[: len(self._analysis.conditions)]
        for rule in conditions:
            rule.proposals.keeps_close = sort_for(rule.claim, self._analysis, self._cells)
        faults = [each for rule in conditions for each in self._faults_of(rule)]
        lists: list[Holder] = []
        if len(known := [each for each in faults if not each.rule.is_on_pairs]) > 2 * STRETCH:
            commonest = known[len(known) // 2].rule
            if may_stop_early and not commonest.proposals.keeps_close:
                lists = lists_to_tile(self._analysis, commonest.claim)
            if len(known) > _MOST_FAULTS and not lists:
                raise TooLaborious(commonest.constraint)
        if lists:
            faults = list(filter(_is_in_the_stretch, faults))
        places = self._evaluation.work
        allowance = min(_MOST_WORK, _WORK_OF_ANY_INPUT + _WORK_FOR_EACH_PLACE * places)
        for fault in faults:
            self._mend_with_all_it_breaks(fault, 2 * places + allowance, bool(lists))
        self._cells.write_back()
        return lists

    def _mend_with_all_it_breaks(self, first: _Fault, most_work: int, stops_early: bool) -> None:
        faults, self._at_hand = [first], first
        while faults:
            rule, spot = fault = faults.pop()
            self._evaluation.go_to(spot)
            if (not stops_early or _is_in_the_stretch(fault)) and not rule.holds():
                faults += self._mended(fault)
            if self._evaluation.work > most_work:
                raise TooLaborious(rule.constraint)

    def _faults_of(self, rule: _Rule) -> list[_Fault]:
        """For a rule on pairs these are all its spots: each item is fitted to those before it."""
        evaluation, claim = self._evaluation, rule.claim
        try:
            if not rule.is_on_pairs:
                return [_Fault(rule, each) for each in evaluation.faults(claim, _MOST_PAIRS)]
            evaluation.require_few_places(claim, _MOST_PAIRS)
        except TooManyPlaces:
            raise TooLaborious(rule.constraint) from None
        spots = [dict(evaluation.spot) for _ in evaluation.spots(claim.runs)()]
        return [_Fault(rule, each) for each in sorted(spots, key=rule.turn_of)]

    def _mended(self, fault: _Fault) -> list[_Fault]:
        """Change something so that it holds, and return what that has broken."""
        rule = fault.rule
        self._evaluation.work += _VALUES_WEIGHED
        for part in rule.summaries:
            work = self._evaluation.work
            if aim_summary(part, rule.claim, self._cells):
                self._evaluation.go_to(fault.spot)
                if rule.holds():
                    self._evaluation.work = work  # This leads to no further fault.
                    return []
        cells = sorted(self._cells_of(rule), key=Cell.place_in_the_text, reverse=True)
        for cell in sorted(cells, key=lambda each: self._changed_at.get(each, 0)):
            if (broken := self._changed(cell, fault)) is not None:
                self._changes += 1
                self._changed_at[cell] = self._changes
                return broken
        raise Stuck(rule.constraint)

    def _cells_of(self, rule: _Rule) -> list[Cell]:
        return list(dict.fromkeys(filter(None, (each() for each in rule.cells))))

    def _changed(self, cell: Cell, fault: _Fault) -> list[_Fault] | None:
        """Give the cell a value that mends the fault. None says that there is none."""
        before = len(self._broken_at(cell, is_a_change=False) or ())
        weighed: list[tuple[int, Any]] = []
        self._evaluation.go_to(fault.spot)
        for value in fault.rule.proposals.for_cell(cell):
            undo, touched = self._cells.put(cell, value)
            broken = None
            if fault.rule.holds():
                broken = self._broken_at(*touched)
            if broken is not None and len(broken) < before:
                return broken
            undo()
            self._evaluation.go_to(fault.spot)
            if broken is not None:
                weighed.append((len(broken), value))
            if len(weighed) == _VALUES_WEIGHED:
                break
        if not weighed:
            return None
        _, touched = self._cells.put(cell, min(weighed, key=lambda each: each[0])[1])
        return self._broken_at(*touched)

    def _broken_at(self, *cells: Cell, is_a_change: bool = True) -> list[_Fault] | None:
        """The faults that involve these cells. None says that nothing else could mend one."""
        found, evaluation = [], self._evaluation
        for cell in cells:
            for rule, visits in self._visits[cell.field]:
                if rule.is_firm and not is_a_change:
                    continue
                # The items after the one at hand will be fitted to it in their turn.
                turn = math.inf
                if rule.is_on_pairs and rule is self._at_hand.rule:
                    turn = rule.turn_of(self._at_hand.spot)
                for _ in visits(cell):
                    if turn < math.inf and rule.turn_of(evaluation.spot) > turn:
                        break
                    evaluation.work += 1
                    if rule.holds():
                        continue
                    if is_a_change and (rule.is_firm or self._cells_of(rule) == [cell]):
                        return None
                    found.append(_Fault(rule, dict(evaluation.spot)))
        return found


def _is_in_the_stretch(fault: _Fault) -> bool:
    runs = fault.rule.claim.runs
    return not runs or fault.spot[runs[-1].letter.name] <= STRETCH + 1
