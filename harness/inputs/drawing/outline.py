"""What there is to do in one kind of block. Thousands of small inputs share one such outline."""

from functools import lru_cache
from typing import NamedTuple

from harness.inputs.drawing.roles import Roles
from harness.inputs.expressions import Each, Expression, Sum, Width
from harness.inputs.layout import Repeat, Tagged, repeats_of
from harness.inputs.rules.rule import Rule
from harness.inputs.scopes import Scope


class Outline(NamedTuple):
    names: list[Expression]
    """All the numbers, strings and series of the block."""
    sizes: list[Expression]
    """Its single numbers that are sizes."""
    singles: list[Expression]
    choices: list[tuple[Repeat, Tagged]]
    """Its tables whose rows are a `one of`."""
    series: list[Expression]
    """In the order of drawing. What a rule builds cannot give way to others, so it comes first."""
    mending: list[tuple[Rule, list[Expression]]]
    """The rules that change what has been drawn, each with the series that it needs."""
    totals: list[Sum]


@lru_cache(maxsize=256)
def outline(roles: Roles, scope: Scope, chosen: tuple[Expression, ...]) -> Outline:
    """`chosen` has the names on the lines that the block's own `one of`s have taken."""
    names = [*roles.declared_in(scope), *chosen]
    singles = [each for each in names if each not in roles.series]
    series = [each for each in names if each in roles.series and not isinstance(each, Width)]
    series += [each for repeat in scope.inner for each in roles.across(scope, repeat)]
    tables = (each for each in repeats_of(scope.nodes) if each not in scope.inner)
    rules = sorted(roles.spec.rules.get(scope, ()), key=lambda each: each.word == "sorted")

    def priority(name: Expression) -> int:
        return max(0, roles.builder[name].priority) if name in roles.builder else 0

    return Outline(
        names,
        [each for each in singles if each in roles.sizes],
        [each for each in singles if not isinstance(each, Width)],
        [(each, node) for each in tables if isinstance(node := each.body[0], Tagged)],
        sorted(series, key=priority, reverse=True),
        [(e, [key.term for key in e.keys if isinstance(key, Each)]) for e in rules if e.mends],
        [each for each in roles.solver.sums if roles.home(each) is scope],
    )
