"""What the findings show when they are taken together: the graphs, the indices, the test cases."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from harness.guessing.examples import Examples
from harness.guessing.findings import Finding, Propose
from harness.guessing.proposals import comparisons, tables
from harness.inputs.expressions import Expression
from harness.inputs.layout import Repeat, fields_of


class Overview:
    def __init__(self, examples: Sequence[Examples], findings: list[Finding], is_few: bool) -> None:
        self.findings, self.is_few = findings, is_few
        self.places, self.strings = examples[0].places, examples[0].strings
        self.counts = examples[0].counts
        self.seen: dict[Expression, Examples] = {}
        """For each name, the innermost blocks that have it."""
        self.table_of: dict[Expression, Repeat] = {}
        """For each column, in the order of the text."""
        for seen in examples:
            own = [*fields_of(seen.scope.nodes), *seen.scope.table_of, *seen.scalars]
            self.seen |= dict.fromkeys([*own, *(each.key for each in seen.series)], seen)
            self.table_of |= seen.scope.table_of
        scopes = list(self.places.layout.all())
        self.case_counts = {e.count for scope in scopes for e in scope.inner if not e.is_table}
        self.indices = [each.keys for each in self.made_by(comparisons.indices)]
        """Each series that points into something, with the size of that."""
        self.under: dict[Expression, list[Expression]] = defaultdict(list)
        """For each size, the indices into it and the numbers that are a part of it."""
        for each in self.made_by(comparisons.indices, comparisons.parts_of_sizes):
            self.under[each.keys[1]].append(each.keys[0])
        self.graphs = self._graphs()
        self.ends = {end for each in self.graphs for end in each.keys[:2]}

    def made_by(self, *proposers: Propose) -> list[Finding]:
        return [each for each in self.findings if each.proposer.propose in proposers]

    def values(self, key: Expression) -> list[Any]:
        return self.seen[key].values(key)

    def _graphs(self) -> list[Finding]:
        """A table is one graph at most, on its first two columns whose values are vertices."""
        graphs = [each for each in self.made_by(tables.graphs) if self.vertices(each)]
        order: list[Expression] = list(self.places.fields)
        first: dict[Repeat | None, object] = {}
        for graph in sorted(graphs, key=lambda each: list(map(order.index, each.keys[:2]))):
            first.setdefault(self.table_of.get(graph.keys[0]), graph.keys[:2])
        return [each for each in graphs if each.keys[:2] in first.values()]

    def vertices(self, graph: Finding) -> tuple[int, Expression] | None:
        """The first vertex and the number of vertices, if the two columns can be their names."""
        ends, seen = graph.keys[:2], graph.seen
        if any(self.seen[each] is not seen for each in ends):
            return None  # Their rows have lists too, so they are no plain edges.
        first = min(1, *(min(seen.values(each)) for each in ends))
        shared = [n for key, n in self.indices if key is ends[0] and (ends[1], n) in self.indices]
        counts = {each.count for each in seen.scope.tables}
        # The rules of a tree and of a connected graph name the size themselves.
        for size in graph.keys[2:] or sorted(shared, key=lambda each: each in counts):
            tops = ((max(e[end], default=first), e[size]) for e in seen.views for end in ends)
            if first >= 0 and all(top < count + first for top, count in tops):
                return first, size
        return None

    def counts_only_cases(self, name: Expression) -> bool:
        return name in self.case_counts and self.seen[name].scalars == [name]
