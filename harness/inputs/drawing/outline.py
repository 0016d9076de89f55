"""What there is to do in one kind of block. Thousands of small inputs share one such outline."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.conditions.condition import Condition
from harness.inputs.expressions import (
    Each,
    Expression,
    Sum,
    Width,
    names_in,
    parts_of,
    plain,
)
from harness.inputs.layout import Field, Length, Repeat, Tagged
from harness.inputs.rules.constraint import Constraint, Mender, Repairer
from harness.inputs.rules.tokens import IsWhole
from harness.inputs.views import Scope


class Outline(NamedTuple):
    names: list[Expression]
    """All the numbers, strings and series of the block."""
    sizes: list[Expression]
    """Its single numbers that are sizes."""
    singles: list[Expression]
    menders_of_singles: list[Mender]
    choices: list[tuple[Repeat, Tagged]]
    """Its tables whose rows are a `one of`."""
    menders_of_tags: list[Mender]
    series: list[Expression]
    """In the order of drawing. What a rule builds cannot give way to others, so it comes first."""
    menders_of_series: list[Mender]
    totals: list[Sum]
    verified: list[Constraint]
    """What has to be checked once the block is drawn."""


@lru_cache(maxsize=256)
def outline(analysis: NameAnalysis, scope: Scope, chosen: tuple[Field, ...]) -> Outline:
    """`chosen` has the names on the lines that the block's own `one of`s have taken."""
    names = [*analysis.declared_in(scope), *chosen]
    names += [Length(each) for each in chosen if each.is_list and not each.count]
    singles = [each for each in names if each not in analysis.series]
    series = [each for each in names if each in analysis.series and not isinstance(each, Width)]
    series += [each for repeat in scope.inner for each in analysis.across(scope, repeat)]
    tables = (each for each in scope.tables if each not in scope.inner)
    constraints = analysis.spec.constraints.get(scope, ())

    def priority(name: Expression) -> int:
        if builder := analysis.builder_of.get(name):
            return max(0, builder.priority)
        return 0

    of_singles: list[Mender] = []
    of_tags: list[Mender] = []
    of_series: list[Mender] = []
    for mender in sorted((e for e in constraints if isinstance(e, Mender)), key=lambda e: e.turn):
        keys = names_in(*mender.keys)
        if analysis.places.tags.intersection(map(plain, keys)):
            of_tags.append(mender)
        elif any(isinstance(key, Each) or analysis.places.is_series(key) for key in keys):
            of_series.append(mender)
        else:
            of_singles.append(mender)
    return Outline(
        names,
        [each for each in singles if each in analysis.sizes],
        [each for each in singles if not isinstance(each, Width)],
        of_singles,
        [(each, node) for each in tables if isinstance(node := each.body[0], Tagged)],
        of_tags,
        sorted(series, key=priority, reverse=True),
        of_series,
        [each for each in analysis.bounds.sums if analysis.home(each) is scope],
        _checked_at_once(constraints),
    )


def _checked_at_once(constraints: Sequence[Constraint]) -> list[Constraint]:
    """A matrix that is still to be repaired is checked later, when the input is read back."""
    repaired = {
        name for each in constraints if isinstance(each, Repairer) for name in _fields(each)
    }
    return [
        each
        for each in constraints
        if not isinstance(each, IsWhole | Repairer | Condition)
        and repaired.isdisjoint(_fields(each))
    ]


def _fields(constraint: Constraint) -> Iterator[Field]:
    return (part for key in constraint.keys for part in parts_of(key) if isinstance(part, Field))
