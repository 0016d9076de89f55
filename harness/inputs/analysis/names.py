"""What each name of a spec is for: a size, an index, a value. It is worked out once for a spec."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from harness.inputs.analysis.bounds import Bounds
from harness.inputs.analysis.caps import MOST_ITEMS
from harness.inputs.analysis.edge_lists import EdgeList, edge_lists
from harness.inputs.analysis.links import Link
from harness.inputs.conditions.condition import Condition
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Operation,
    Sum,
    Width,
    names_in,
    parts_of,
    plain,
)
from harness.inputs.layout import Field, Line, Repeat, counts_within, fields_of
from harness.inputs.rules.checked import RuleOnValues
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Builder, Constraint, Priority
from harness.inputs.rules.sequences import Distinct
from harness.inputs.spec import Spec
from harness.inputs.views import Scope


class NameAnalysis:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.places, self.bounds = spec, spec.places, Bounds(spec)
        self.comparisons = [each for each in spec.all_constraints if isinstance(each, Comparison)]
        self.orders = [each.keys for each in self.comparisons if each.is_an_order]
        """The lower and the higher side of each `<` and `<=`."""
        self.constraints_on: dict[Expression, list[Constraint]] = defaultdict(list)
        self.own_rules: dict[Expression, list[RuleOnValues]] = defaultdict(list)
        """The rules that each value of a name has to keep by itself, such as `prime`."""
        for each in spec.all_constraints:
            for key in dict.fromkeys(map(plain, each.keys)):
                self.constraints_on[key].append(each)
            if isinstance(each, RuleOnValues) and each.is_on_one_name:
                self.own_rules[each.subjects[0]].append(each)
        self._builders = [each for each in spec.all_constraints if isinstance(each, Builder)]
        self.builder_of: dict[Expression, Builder] = {}
        """What draws a name's values, for those that are not drawn by their bounds alone."""
        for builder in sorted(self._builders, key=lambda each: each.priority):
            if all(isinstance(each, Field) for each in builder.builds()):
                self.builder_of |= dict.fromkeys(builder.builds(), builder)
        self.numbers = [*self.bounds.numbers, *self.places.lengths]
        everything = [*self.numbers, *self.places.fields]
        self.series = set(filter(self.places.is_series, everything))
        """The names that have many values in the block that declares them."""
        self._homes: dict[Expression, Scope] = {}
        self.scope_of = {each: self.home(each) for each in everything}
        self.sizes = set(self._find_sizes())
        self.case_counts = set(self._find_case_counts())

    def _find_sizes(self) -> Iterator[Expression]:
        yield from counts_within(self.spec.layout.nodes)
        yield from self.places.lengths
        yield from (name for builder in self._builders for name in builder.sizes())
        yield from (each for each in self.numbers if isinstance(each, Width))
        for comparison in self.comparisons:
            low, high = map(names_in, comparison.keys)
            # In `len(row) == m`, the number m is a size too.
            if comparison.sign == "==" and any(isinstance(each, Width) for each in (*low, *high)):
                yield from (each for each in (*low, *high) if each in self.numbers)
            # So is the n of `1 <= l <= r <= n`, unless a program could not count up to it.
            # Distinct values need far more room than there are items, or they hardly vary.
            is_roomy = any(isinstance(self.builder_of.get(each), Distinct) for each in low)
            if self.series.intersection(low) and self.series.isdisjoint(high) and not is_roomy:
                yield from filter(self._may_be_counted_to, high)

    def _may_be_counted_to(self, name: Expression) -> bool:
        is_whole = name in self.numbers and name not in self.bounds.steps
        return is_whole and self.bounds.spans[name][1] <= MOST_ITEMS

    def _find_case_counts(self) -> Iterator[Expression]:
        """A test case is a row of several lines that has sizes of its own."""
        with_sizes = {self.scope_of.get(each) for each in self.sizes}
        for scope in self.spec.layout.all():
            for repeat, inner in scope.inner.items():
                if not repeat.is_table and inner in with_sizes:
                    yield self.places.size(repeat)

    def home(self, key: Expression) -> Scope:
        """The kind of block in which it is worked out."""
        if key not in self._homes:
            self._homes[key] = self.places.scope(self.bounds.paths[key])
        return self._homes[key]

    def declared_in(self, scope: Scope) -> list[Expression]:
        """Its numbers, strings and series, without those of the lines of its own `one of`s."""
        names = dict.fromkeys([*self.places.variables, *self.numbers])
        own = (each for each in names if self.scope_of[each] is scope)
        return [each for each in own if getattr(each, "of", each) not in scope.optional]

    def across(self, scope: Scope, repeat: Repeat) -> list[Expression]:
        """The single values of a repeat's rows that a rule relates to each other."""
        keys = (key for each in self.spec.constraints.get(scope, ()) for key in each.keys)
        terms = {key.term for key in keys if isinstance(key, Each)} - self.places.tags
        lines = (each for each in repeat.body if isinstance(each, Line))
        return [each for each in fields_of(lines) if each in terms and not each.is_list]

    @cached_property
    def by_row(self) -> dict[Expression, list[Link]]:
        """The comparisons that each item of a name has to keep, other than those of totals."""
        found: dict[Expression, list[Link]] = defaultdict(list)
        for name, links in self.bounds.links_of.items():
            found[name] = [e for e in links if not any(isinstance(n, Sum) for n in e.names)]
        return found

    @cached_property
    def have_one_range(self) -> set[Expression]:
        """The series whose items are only held between bounds that are the same for all of them."""

        def is_a_bound(name: Expression, comparison: Comparison) -> bool:
            others = [each for each in names_in(*comparison.keys) if each != name]
            is_single = not any(map(self.places.is_series, others))
            return comparison.is_an_order and name in comparison.keys and is_single

        return {
            name
            for name in self.series
            if all(is_a_bound(name, link.comparison) for link in self.by_row[name])
        }

    @cached_property
    def outer_sizes(self) -> set[Expression]:
        """The sizes that count rows which have sizes of their own, as the number of words does."""
        paths = (self.bounds.paths[each] for each in self.sizes.intersection(self.numbers))
        counts = (self.places.size(each) for path in paths for each in path)
        return set(names_in(*counts)) - self.case_counts

    @cached_property
    def parts(self) -> set[Expression]:
        """The sizes that stay under another, as the length of a pattern does under its text's."""
        single_sizes = self.sizes - self.series
        return {low for low, high in self.orders if {low, high} <= single_sizes}

    @cached_property
    def has_values_in_series(self) -> bool:
        return bool(self.series - self.indices - self.sizes)

    @cached_property
    def indices(self) -> set[Expression]:
        """The names that point into something, as l and r do in `l <= r <= n`."""
        found: set[Expression] = set()

        def is_a_top(name: Expression) -> bool:
            return name in self.sizes or name in found or isinstance(name, Index)

        known = -1
        while known < len(found):
            known = len(found)
            for low, high in self.orders:
                if (tops := names_in(high)) and all(map(is_a_top, tops)):
                    found |= set(low.names()) - self.sizes
        return found

    @cached_property
    def edge_lists(self) -> list[EdgeList]:
        """The first is the graph of the input. Others that no rule names are mostly queries."""
        return list(edge_lists(self.spec, self.sizes, self.indices, self.orders))

    @cached_property
    def edge_list_of(self) -> dict[Expression, EdgeList]:
        """For each end of an edge, and for each weight."""
        return {name: e for e in self.edge_lists for name in (e.start, e.end, *e.weights)}

    @cached_property
    def conditions(self) -> list[Condition]:
        return [each for each in self.spec.all_constraints if isinstance(each, Condition)]

    @cached_property
    def exponents(self) -> set[Expression]:
        """The sizes that stand for a power, as k does in `a[2^k]`."""
        parts = (part for each in self.places.lists if each.count for part in parts_of(each.count))
        powers = (each for each in parts if isinstance(each, Operation) and each.symbol == "^")
        return set(names_in(*(power.operands[1] for power in powers)))

    @cached_property
    def largest_size(self) -> int:
        """The largest count or length that the spec allows, or 0 if it has none."""
        spans = (self.bounds.spans.get(each, (0, 0)) for each in self.sizes)
        return int(max((high for _, high in spans), default=0))

    @cached_property
    def largest_value(self) -> int:
        """The largest absolute value of the numbers that are no sizes."""
        spans = (self.bounds.spans[e] for e in self.bounds.numbers if e not in self.sizes)
        return int(max((abs(end) for span in spans for end in span), default=0))

    @cached_property
    def aspects(self) -> list[str]:
        """The aspects of a shape that make a difference to this spec's inputs."""
        built = {key for key, e in self.builder_of.items() if e.priority > Priority.DISTINCT}
        values = set(self.bounds.numbers) - self.sizes - built
        links = [link for name in self.series for link in self.bounds.links_of.get(name, ())]
        ranges = (link.comparison.keys for link in links if link.comparison.is_an_order)
        graphs = [each for each in self.edge_lists[:1] if not each.may_be_ranges]
        matters = {
            "sizes": self.sizes - self.case_counts,
            "cases": self.case_counts,
            "parts": self.parts,
            "values": values,
            "order": values & self.series,
            "graph": graphs or any(isinstance(e, Index) for link in links for e in link.names),
            "queries": self.places.tags,
            "ranges": any(map(self.series.issuperset, ranges)),
        }
        of_rules = [aspect for builder in self._builders for aspect in builder.aspects]
        of_graphs = {
            "labels": graphs,
            "density": any(each.edges for each in graphs),
            "weights": any(each.weights for each in graphs),
        }
        found = [*filter(matters.get, matters), *of_rules, *filter(of_graphs.get, of_graphs)]
        return list(dict.fromkeys(found))
