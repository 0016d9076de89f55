"""Tells which learned rules a statement may have promised, and which hold only by chance."""

from collections.abc import Iterator
from itertools import combinations

from harness.inputs.expressions import Expression, Index
from harness.inputs.layout import Length, Tagged, fields_of
from harness.inputs.rules.bounds import Prime
from harness.inputs.rules.graphs import Disjoint, DistinctPairs, Forest, NoEdgeTwice, Parents
from harness.inputs.rules.order import AtMost, ByPosition, Ceiling, Comparison, IndexInto
from harness.inputs.rules.rule import Rule
from harness.inputs.rules.sequences import Distinct, FixedTimes, Palindrome, Sorted, SortedDownwards
from harness.inputs.scopes import Examples
from harness.inputs.spec import Spec

_GRAPH_WORDS = ("tree", "connected", "simple", "acyclic")
_LONG_WORD = 6


class Promises:
    def __init__(self, spec: Spec, examples: list[Examples], is_few: bool) -> None:
        self._is_few, self._sizes = is_few, spec.layout.sizes
        self.seen = {
            each: seen
            for seen in examples
            for each in [*fields_of(seen.scope.nodes), *(e.key for e in seen.scope.series)]
        }
        """For each name, the blocks that have it."""
        self.seen |= {each: seen for seen in examples for each in seen.scope.scalars}
        self.rules = [(scope, e) for scope, rules in spec.rules.items() for e in reversed(rules)]
        self.rules += [(e.scope, rule) for e in examples if is_few for rule in self._traits(e)]
        scopes = list(spec.layout.all())
        self._table_of = {key: table for each in scopes for key, table in each.table_of.items()}
        self._indices = [rule.keys for _, rule in self.rules if isinstance(rule, IndexInto)]
        self._counts = {e.count for each in scopes for e in each.inner}
        self.case_counts = {e.count for each in scopes for e in each.inner if not e.is_table}
        queries = (e for each in scopes for e in each.tables if isinstance(e.body[0], Tagged))
        self._query_fields = {field for each in queries for field in fields_of(each.body)[1:]}
        self.graphs = self._graphs()

    def _traits(self, seen: Examples) -> Iterator[Rule]:
        """A number that is even, odd or prime in three different values may have to be."""
        for key in (each for each in seen.numbers if each in seen.scope.scalars):
            if len(values := set(seen.values(key))) >= 3:
                rules: list[Rule] = [Comparison.of(key % 2, "==", min(values) % 2)]
                # Samples of sizes 2, 3 and 5 are common, and mean nothing.
                rules += [Prime((key,))] * (key not in self._sizes)
                yield from (each for each in rules if each.holds_in_all(seen))

    def _graphs(self) -> list[Rule]:
        """A table is one graph at most, on its first two columns whose values are vertices."""
        graphs = [e for _, e in self.rules if e.word in _GRAPH_WORDS and self.vertices(e)]
        order, first = list(self.seen), dict[object, object]()
        for rule in sorted(graphs, key=lambda each: list(map(order.index, each.keys[:2]))):
            first.setdefault(self._table_of.get(rule.keys[0]), rule.keys[:2])
        return [rule for rule in graphs if rule.keys[:2] in first.values()]

    def vertices(self, graph: Rule) -> tuple[int, Expression] | None:
        """The first vertex and the number of vertices, if the two columns can be their names."""
        ends, seen = graph.keys[:2], self.seen[graph.keys[0]]
        if not all(self.seen[each] is seen and each not in seen.scope.scalars for each in ends):
            return None  # Their rows have lists too, so they are no plain edges.
        first = min(1, *(min(seen.values(each), default=1) for each in ends))
        shared = [n for key, n in self._indices if key is ends[0] and (ends[1], n) in self._indices]
        counts = {each.count for each in seen.scope.tables}
        # The rules of a tree and of a connected graph name the size themselves.
        for size in graph.keys[2:] or sorted(shared, key=lambda each: each in counts):
            tops = ((max(e[end], default=first), e[size]) for e in seen.views for end in ends)
            if first >= 0 and all(top < count + first for top, count in tops):
                return first, size
        return None

    def has_parents(self, key: Expression) -> bool:
        """Whether a list of n - 1 numbers names an earlier vertex for each vertex from 2 on."""
        rule = Comparison.of(key, "<=", Index(key))
        is_of_a_tree = str(getattr(key, "count", "")).endswith("- 1") and key not in self._table_of
        seen = self.seen[key]
        return is_of_a_tree and min(seen.values(key)) == 1 and rule.holds_in_all(seen)

    def distinct_indices(self, stated: list[Rule]) -> list[Rule]:
        """Two indices that differ in every sample, such as a start and a goal, may have to."""
        sizes = {size for key, size in self._indices if key in self._table_of}
        below = (e.keys[0] for e in stated if isinstance(e, AtMost) and e.keys[1] in sizes)
        single = dict.fromkeys(key for key in below if key not in self._sizes)
        pairs = (e for e in combinations(single, 2) if self.seen[e[0]] is self.seen[e[1]])
        rules = (Comparison.of(one, "!=", other) for one, other in pairs)
        return [e for e in rules if self._is_few and e.holds_in_all(self.seen[e.keys[0]])]

    def is_chance(self, rule: Rule) -> bool:
        names = {name for key in rule.keys for name in key.names()}
        # Statements promise a query's ranges, and hardly ever how it relates to other queries.
        is_of_a_query = self._is_few and not self._query_fields.isdisjoint(names)
        if is_of_a_query and not (rule.is_of_one_token or rule.setting in ("<", "<=")):
            return True
        if rule.word in _GRAPH_WORDS:
            return rule not in self.graphs or self._says_nothing_of_a_tree(rule)
        is_of_an_end = any(rule.keys[0] in e.keys[:2] for e in self.graphs if e.word != "acyclic")
        if isinstance(rule, NoEdgeTwice | Forest | Disjoint) and is_of_an_end:
            return True
        if isinstance(rule, Sorted | SortedDownwards | Distinct | ByPosition) and is_of_an_end:
            return self._is_few  # The order of edges is seldom promised.
        return self._is_few and self._is_far_fetched(rule, names)

    def _says_nothing_of_a_tree(self, rule: Rule) -> bool:
        """Every tree is acyclic. That matters only if all edges lead from a parent to a child."""
        is_tree = any(e.word == "tree" and e.keys[:2] == rule.keys for e in self.graphs)
        views = self.seen[rule.keys[0]].views
        is_rooted = any(
            all(len({*e[key]}) == len(e[key]) for e in views) for key in rule.keys[:2] if is_tree
        )
        return rule.word == "acyclic" and is_tree and not is_rooted

    def _is_far_fetched(self, rule: Rule, names: set[Expression]) -> bool:
        """Whether hardly any statement promises this, so that a few samples do not prove it."""
        key, columns = rule.keys[0], names & self._table_of.keys()
        is_text = getattr(key, "letters", False)
        ends = {end for each in self.graphs for end in each.keys[:2]}
        if len(columns) > 1 and len(ends & columns) == 1:
            return True  # It ties one end of an edge to its weight.
        if len(columns) == 2 and rule.setting in (None, "!=") and self._lie_apart(*columns):
            return True
        if isinstance(rule, Sorted | SortedDownwards | Distinct | Palindrome):
            return is_text and max(map(len, self.seen[key].each(key))) < _LONG_WORD
        if isinstance(rule, FixedTimes):
            return not (is_text and chr(rule.setting[0]).isupper())
        if isinstance(rule, Parents):
            own = (each for _, each in self.rules if each.keys == rule.keys)
            return isinstance(key, Length) or any(each.word == "permutation" for each in own)
        if isinstance(rule, Ceiling) and isinstance(key, Length):
            return True
        if isinstance(key, Length) and isinstance(rule, AtMost) and rule.keys[1] in self._counts:
            return True  # The length of a word has nothing to do with the number of words.
        # The number of test cases has nothing to do with the numbers in them.
        return isinstance(rule, AtMost | Ceiling) and any(map(self.counts_only_cases, names))

    def _lie_apart(self, *columns: Expression) -> bool:
        """The two halves of a point, a range or an edge stand side by side."""
        order = list(self._table_of)
        return abs(order.index(columns[0]) - order.index(columns[1])) > 1

    def counts_only_cases(self, name: Expression) -> bool:
        return name in self.case_counts and self.seen[name].scope.scalars == [name]


def strongest(rules: list[Rule]) -> list[Rule]:
    """Leave out what other rules on the same names say already."""
    # A connected graph has just one range of vertices, and it is seldom the number of edges.
    vertices = {
        key: e.keys[2]
        for e in reversed(rules)
        if e.word in ("tree", "connected")
        for key in e.keys[:2]
    }
    said = {(frozenset(each.keys[:2]), each.word or str(each.setting)) for each in rules}
    stronger = {
        "<=": ("<", "=="),
        "!=": ("<", "simple"),
        "distinct": ("permutation", "simple"),
        "simple": ("tree",),
        "connected": ("tree",),
        "None": ("simple",),
    }
    kept: dict[object, Rule] = {}
    for rule in rules:
        keys, kind = frozenset(rule.keys[:2]), rule.word or str(rule.setting)
        is_other_range = (
            isinstance(rule, Ceiling)
            and vertices.get(rule.keys[0], rule.keys[1]) is not rule.keys[1]
        )
        is_implied = isinstance(rule, DistinctPairs) and any(
            (frozenset([each]), "distinct") in said for each in keys
        )
        if not (is_other_range or is_implied) and not any(
            (keys, each) in said for each in stronger.get(kind, ())
        ):
            kept.setdefault((keys, kind), rule)
    return list(kept.values())
