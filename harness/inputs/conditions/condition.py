"""The constraint behind a rule that has no plainer form."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from harness.inputs.conditions.claims import Claim, Gathered, Item, own_parts
from harness.inputs.conditions.evaluation import Evaluation, Spot, TooManyPlaces
from harness.inputs.expressions import Expression, View
from harness.inputs.layout import Repeat
from harness.inputs.places import Path, Places
from harness.inputs.records import Record
from harness.inputs.rules.checked import RuleFailed
from harness.inputs.rules.constraint import WRONG_VALUES, ArrayView, Constraint
from harness.inputs.views import Block, Scope

_MOST_PLACES_CHECKED = 10**7
"""That takes some seconds, and is enough for all pairs among 3,000 items."""


class Setting(NamedTuple):
    claim: Claim
    places: Places


class Culprit(NamedTuple):
    """A value at the place where a condition fails."""

    wording: str
    value: Any
    name: Expression
    record: Record
    """That of its row."""


class Condition(Constraint):
    """It is about the whole input. Its keys are the fields that it names."""

    setting: Setting
    ties_rows = False

    def path(self, places: Places) -> Path:
        return ()

    def applies_to(self, has: Callable[[Expression], bool], scope: Scope) -> bool:
        return True

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        return False  # That leaves the answer to the plain reading.

    def holds_in(self, view: View) -> bool:
        assert isinstance(view, Block)
        return self._first_fault(Evaluation(self.setting.places, view.record)) is None

    def _first_fault(self, evaluation: Evaluation) -> Spot | None:
        try:
            return next(evaluation.faults(self.setting.claim, _MOST_PLACES_CHECKED), None)
        except TooManyPlaces:
            raise RuleFailed(
                f"the rule {self} would have to be checked at more than {_MOST_PLACES_CHECKED:,} "
                "places of this input; leave it to a validator, and say it in a promise"
            ) from None

    def culprits(self, record: Record) -> Iterator[Culprit]:
        """The values at the first place where it fails."""
        evaluation = Evaluation(self.setting.places, record)
        evaluation.go_to(self._first_fault(evaluation) or {})
        for part in dict.fromkeys(own_parts(self.setting.claim.truth)):
            with suppress(*WRONG_VALUES):
                if isinstance(part, Item):
                    yield self._culprit(evaluation, part, record)
                elif isinstance(part, Gathered) and isinstance(part.term, Item):
                    item = part.term
                    if part.run:
                        item = Item(item.of, part.run.through.places)
                    word = part.word.replace("letters", "count").replace("len", "count")
                    found = self._culprit(evaluation, item, record)
                    yield found._replace(wording=f"the {word}", value=evaluation.value(part)())

    def _culprit(self, evaluation: Evaluation, item: Item, record: Record) -> Culprit:
        places = [evaluation.value(each)() for each in item.places]
        wording, holders = str(item.of), self.setting.places.holders(item.of)
        for holder, place in zip([*holders, None], places, strict=False):
            if isinstance(holder, Repeat):
                record = record[holder][place]
            if not isinstance(holder, Repeat) or holder.is_table:
                wording += f"[{place + getattr(holder and holder.first, 'amount', 1)}]"
        return Culprit(wording, evaluation.value(item)(), item.of, record)
