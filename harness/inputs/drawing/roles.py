"""What each name of a spec is for: a size, an index, a value. It is worked out once for a spec."""

from collections import defaultdict
from functools import cached_property

from harness.inputs.drawing.narrowing import Link
from harness.inputs.drawing.solving import MOST_ITEMS, Solver
from harness.inputs.expressions import Each, Expression, Index, Operation, Sum, Width
from harness.inputs.layout import (
    Field,
    Length,
    Repeat,
    Tagged,
    counts_within,
    fields_of,
)
from harness.inputs.rules.order import Comparison
from harness.inputs.rules.rule import Rule, plain
from harness.inputs.scopes import Scope
from harness.inputs.written import WrittenSpec


class Roles:
    def __init__(self, spec: WrittenSpec) -> None:
        self.spec, self.places, self.solver = spec, spec.places, Solver(spec)
        self.rules = [rule for rules in spec.rules.values() for rule in rules]
        self.rules_on: dict[Expression, list[Rule]] = defaultdict(list)
        self.builder: dict[Expression, Rule] = {}
        """The rule that draws a name's values, for those that have one."""
        for rule in sorted(self.rules, key=lambda each: each.priority):
            for key in dict.fromkeys(map(plain, rule.keys)):
                self.rules_on[key].append(rule)
            is_plain = all(isinstance(each, Field) for each in rule.builds())
            for key in rule.builds() if is_plain else ():
                self.builder[key] = rule
        lengths: list[Expression] = [Length(each) for each in self.places.repeats if not each.count]
        self.names = [*self.solver.numbers, *lengths]
        self.series = {e for e in [*self.names, *self.places.fields] if self.places.is_series(e)}
        """The names that have many values in the block that declares them."""
        self._homes: dict[Expression, Scope] = {}
        self.scope_of = {each: self.home(each) for each in [*self.names, *self.places.fields]}
        vertices = {name for rule in self.rules for name in rule.sizes()}
        self.sizes = counts_within(spec.layout.nodes) | vertices | set(lengths)
        self.sizes |= {each for each in self.names if isinstance(each, Width)}
        # In `len(row) == m`, the number m is a size too.
        for rule in (e for e in self.rules if isinstance(e, Comparison) and e.setting == "=="):
            names = {name for key in rule.keys for name in key.names()}
            if any(isinstance(each, Width) for each in names):
                self.sizes |= names & set(self.names)
        # So is the n of `1 <= l <= r <= n`, unless it is too large for a program to count up to.
        for low, high in (e.keys for e in self.rules if isinstance(e, Comparison)):
            if not self.series.isdisjoint(low.names()) and not self.series.intersection(
                high.names()
            ):
                tops = (e for e in high.names() if e in self.names and e not in self.solver.steps)
                self.sizes |= {e for e in tops if self.solver.spans[e][1] <= MOST_ITEMS}
        self.case_counts = {
            self.places.size(repeat)
            for scope in spec.layout.all()
            for repeat, inner in scope.inner.items()
            if not repeat.is_table and any(self.scope_of.get(e) is inner for e in self.sizes)
        }

    def home(self, key: Expression) -> Scope:
        """The kind of block in which it is worked out."""
        if key not in self._homes:
            self._homes[key] = self.places.scope(self.solver.path(key))
        return self._homes[key]

    def declared_in(self, scope: Scope) -> list[Expression]:
        """Its numbers, strings and series, without those of the lines of its own `one of`s."""
        names = [*(e for e in self.places.fields if e in self.spec.declared), *self.names]
        own = (each for each in dict.fromkeys(names) if self.scope_of[each] is scope)
        return [each for each in own if getattr(each, "of", each) not in scope.optional]

    @cached_property
    def by_row(self) -> dict[Expression, list[Link]]:
        """The comparisons that each item of a name has to keep, other than those of totals."""
        found: dict[Expression, list[Link]] = defaultdict(list)
        for name, links in self.solver.links_of.items():
            found[name] = [e for e in links if not any(isinstance(n, Sum) for n in e.names)]
        return found

    @cached_property
    def outer_sizes(self) -> set[Expression]:
        """The sizes that count rows which have sizes of their own, as the number of words does."""
        paths = map(self.solver.path, self.sizes & set(self.names))
        counts = (self.places.size(each) for path in paths for each in path)
        return {name for count in counts for name in count.names()} - self.case_counts

    @cached_property
    def parts(self) -> set[Expression]:
        """The sizes that stay under another, as the length of a pattern does under its text's."""
        below = (e.keys for e in self.rules if isinstance(e, Comparison) and e.setting[0] == "<")
        return {keys[0] for keys in below if (self.sizes - self.series).issuperset(keys)}

    @cached_property
    def has_values_in_series(self) -> bool:
        return bool(self.series - self.indices - self.sizes)

    @cached_property
    def indices(self) -> set[Expression]:
        """The names that point into something, as l and r do in `l <= r <= n`."""
        found: set[Expression] = set()
        below = [e.keys for e in self.rules if isinstance(e, Comparison) and e.setting[0] == "<"]
        for _ in range(3):
            for low, high in below:
                tops = set(high.names())
                if tops and all(
                    e in self.sizes or e in found or isinstance(e, Index) for e in tops
                ):
                    found |= set(low.names()) - self.sizes
        return found

    @cached_property
    def exponents(self) -> set[Expression]:
        """The sizes that stand for a power, as k does in `a[2^k]`."""
        lists: list[Field | Repeat] = [*self.places.fields, *self.places.repeats]
        return {name for each in lists if each.count for name in _exponents(each.count)}

    @cached_property
    def aspects(self) -> list[str]:
        """The aspects of a shape that make a difference to this spec's inputs."""
        built = {key for key, rule in self.builder.items() if rule.priority >= 0}
        values = [e for e in self.solver.numbers if e not in self.sizes and e not in built]
        links = [link for name in self.series for link in self.solver.links_of.get(name, ())]
        nodes = [*self.spec.layout.nodes, *(e for each in self.places.repeats for e in each.body)]
        has = {
            "sizes": self.sizes - self.case_counts,
            "cases": self.case_counts,
            "parts": self.parts,
            "values": values,
            "order": self.series.intersection(values),
            "graph": any(isinstance(name, Index) for link in links for name in link.names),
            "queries": any(isinstance(each, Tagged) for each in nodes),
            "ranges": any(
                link.rule.setting[0] == "<" and self.series.issuperset(link.rule.keys)
                for link in links
            ),
        }
        own = [aspect for rule in self.rules for aspect in rule.aspects]
        return list(dict.fromkeys([*(aspect for aspect, some in has.items() if some), *own]))

    def across(self, scope: Scope, repeat: Repeat) -> list[Expression]:
        """The scalars of a repeat's rows that a rule relates to each other, as `distinct` does."""
        keys = (key for rule in self.spec.rules.get(scope, ()) for key in rule.keys)
        terms = {key.term for key in keys if isinstance(key, Each)}
        return [each for each in fields_of(repeat.body) if each in terms and not each.is_list]


def _exponents(expression: Expression) -> list[Expression]:
    if not isinstance(expression, Operation):
        return []
    own = list(expression.operands[1].names()) if expression.symbol == "^" else []
    return own + [name for each in expression.operands for name in _exponents(each)]
