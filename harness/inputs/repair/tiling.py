"""Fills a long list with copies of its start, where repairing all of it would take too long."""

from itertools import cycle, islice
from typing import Any

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.conditions.claims import Claim
from harness.inputs.conditions.condition import Condition
from harness.inputs.conditions.evaluation import Evaluation
from harness.inputs.conditions.subscripts import Holder
from harness.inputs.editing.dimensions import changed
from harness.inputs.expressions import Sum, Tally, parts_of
from harness.inputs.records import Record
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.tokens import IsReal, IsWhole, StringBuilder

STRETCH = 4999
"""So many items are repaired. It is a prime, so that no block size of a solution divides it."""


def lists_to_tile(analysis: NameAnalysis, claim: Claim) -> list[Holder]:
    """The lists that the claim runs through. There are none if copies could break another rule."""
    places, through = analysis.places, claim.runs[-1].through
    holders = places.holders(through.of)
    if claim.pairs_places or len(through.places) >= len(holders):
        return []
    count = places.size(holders[len(through.places)])
    found = [each for each in places.lists if places.size(each) == count]
    for rule in analysis.spec.all_constraints:
        parts = [part for key in rule.keys for part in parts_of(key)]
        is_by_item = isinstance(rule, Comparison | Condition | IsWhole | IsReal | StringBuilder)
        is_by_item = is_by_item and not any(isinstance(each, Sum | Tally) for each in parts)
        held = {
            holder for each in parts if each in places.fields for holder in places.holders(each)
        }
        if not is_by_item and not held.isdisjoint(found):
            return []
    return found


def tile(analysis: NameAnalysis, record: Record, lists: list[Holder]) -> None:
    """Where the conditions hold backwards too, every second copy is mirrored, with no seam."""
    backwards = changed(record, dict.fromkeys(lists, lambda items: items[:STRETCH][::-1]))
    evaluation = Evaluation(analysis.places, backwards)
    claims = [each.setting.claim for each in analysis.conditions]
    along = (each for each in claims if each.runs and not each.pairs_places)
    is_mirrored = all(next(evaluation.faults(each, 0), None) is None for each in along)

    def copied(items: list[Any]) -> list[Any]:
        stretch = items[:STRETCH]
        if is_mirrored:
            stretch += stretch[-2:0:-1]
        copies = list(islice(cycle(stretch), len(items)))
        if copies and isinstance(copies[0], dict):
            return list(map(_own_copy, copies))
        return copies

    record.update(changed(record, dict.fromkeys(lists, copied)))


def _own_copy(value: Any) -> Any:
    """A later repair changes rows in place."""
    if isinstance(value, dict):
        return {key: _own_copy(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_own_copy, value))
    return value
