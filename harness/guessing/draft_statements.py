"""Chooses the statements of a draft: each name's bounds, and the rules that may be promises."""

import operator
from collections.abc import Iterator
from itertools import combinations, pairwise

from harness.guessing.chance import is_an_accident
from harness.guessing.counts import is_one_less
from harness.guessing.findings import Finding
from harness.guessing.learning import Lesson
from harness.guessing.plain_bounds import plain_bounds
from harness.guessing.proposals import comparisons, tables
from harness.guessing.weights import Evidence, Layouts
from harness.inputs.expressions import Expression, Index, Width, is_quotable, items
from harness.inputs.layout import Field, Line, Repeat, fields_of
from harness.inputs.records import DECIMAL, as_token
from harness.inputs.statements import Call, Statement, call, chain

DraftStatements = dict[Statement, Expression | None]
"""Each statement, with the name whose bounds it gives, if it does."""

_CEILINGS = (comparisons.ceilings, comparisons.indices)
_SAID_BY = {
    "<=": ("<", "=="),
    "!=": ("<", "simple"),
    "distinct": ("permutation", "simple"),
    "no_equal_neighbours": ("distinct", "permutation"),
    "simple": ("tree",),
    "connected": ("tree",),
    "no_edge_twice": ("forest",),
    "symmetric": ("metric",),
    "no_shortcut": ("metric",),
    "diagonal": ("metric",),
    "once_a_row": ("metric",),
}
"""For each rule, the rules on the same names that make it needless."""


class StatementChooser:
    """`growth` is how far sizes may go beyond those that were seen."""

    def __init__(self, lesson: Lesson, tokens: dict[Field, list[bytes]], growth: int) -> None:
        self._lesson, self._overview, self._tokens = lesson, lesson.overview, tokens
        self._growth = growth
        findings = [
            each
            for each in self._overview.findings
            if not is_an_accident(each, self._overview) and not any(map(_is_fixed, each.names))
        ]
        self._kept = _strongest(findings)

    def statements(self) -> DraftStatements:
        places = self._overview.places
        open_repeats = [e for e in places.lengths if isinstance(e.of, Repeat) and e.wording]
        chosen: DraftStatements = {}
        for key in [*(each for each in places.variables if not _is_fixed(each)), *open_repeats]:
            chosen |= dict.fromkeys(self._bounds(key), key)
        for statement in [*map(_as_written, self._kept), *self._distinct_indices()]:
            chosen.setdefault(statement, None)
        return chosen

    def _bounds(self, key: Expression) -> list[Statement]:
        if isinstance(key, Field) and (self._lesson.tokens[key].words or not self._tokens[key]):
            return self._of_other_tokens(key)
        if self._overview.is_few and self._are_parents(key):
            return [chain(1, "<=", key, "<=", Index(key))]
        tops = [e for e in self._kept if e.proposer.propose in _CEILINGS and e.keys[0] is key]
        return [self._as_a_vertex(key, tops) or self._as_an_index(key, tops) or self._as_seen(key)]

    def _of_other_tokens(self, field: Field) -> list[Statement]:
        words = self._tokens[field]
        if not words:
            return [chain(0, "<=", field, "<=", 0)]
        stated = [*self._lesson.tokens[field].words, *(e.statement for e in self._kept)]
        for each in stated:
            if isinstance(each, Call) and each.arguments[0] is field:
                are_numbers = each.word == "among" and all(map(DECIMAL.fullmatch, words))
                if each.word in ("among", "parts", "anagram") and not are_numbers:
                    return [each]
        if field not in self._overview.strings:
            return plain_bounds(field, words, is_string=False)
        length = self._range(Width(field), list(map(len, words)), is_size=True)
        if count := self._overview.strings[field]:
            length = chain(Width(field), "==", count)
        return [*self._lesson.tokens[field].words, length]

    def _are_parents(self, key: Expression) -> bool:
        """Whether a list of n - 1 numbers names an earlier vertex for each vertex from 2 on."""
        if (
            not (isinstance(key, Field) and is_one_less(key.count))
            or key in self._overview.table_of
        ):
            return False
        lists = self._overview.seen[key].each(key)
        are_earlier = all(value <= place for each in lists for place, value in enumerate(each, 1))
        return are_earlier and min(self._overview.values(key)) == 1

    def _as_a_vertex(self, key: Expression, tops: list[Finding]) -> Statement | None:
        graphs = [each for each in self._overview.graphs if key in each.keys[:2]]
        if not graphs:
            return None
        # A tree or a connected graph knows its number of vertices best.
        vertices = self._overview.vertices(max(graphs, key=lambda each: len(each.keys)))
        assert vertices
        self._kept = [each for each in self._kept if each not in tops]
        first, size = vertices
        if first == 0:
            return chain(0, "<=", key, "<", size)
        return chain(first, "<=", key, "<=", size)

    def _as_an_index(self, key: Expression, tops: list[Finding]) -> Statement | None:
        is_a_permutation = any(e.word == "permutation" and key in e.keys for e in self._kept)
        if not tops or not (is_a_permutation or self._points_into(key, tops[0].keys[1])):
            return None
        size, peers = tops[0].keys[1], [key]
        if is_a_permutation or any(key in e.keys[:2] for e in self._kept if e not in tops):
            # All the indices into one size start at the same place, seen or not.
            ceilings = (each for each in self._kept if each.proposer.propose in _CEILINGS)
            peers = [each.keys[0] for each in ceilings if each.keys[1] == size]
        self._kept.remove(tops[0])
        first = min(1, *(min(self._overview.values(each)) for each in peers))
        return chain(first, "<=", key, tops[0].word, size)

    def _points_into(self, key: Expression, size: Expression) -> bool:
        """Whether a series comes so near a size that it must be meant to point into it."""
        if not self._overview.is_few:
            return key in self._overview.under.get(size, ())
        return any(
            max(items(view[key]), default=0) >= view[size] >= Evidence.SMALLEST_POINTED_INTO
            for view in self._overview.seen[key].views
        )

    def _as_seen(self, key: Expression) -> Statement:
        overview, values = self._overview, list(self._overview.values(key))
        if not overview.is_few:
            values.append(self._lesson.ranges[key].statement.arguments[0].value({}))
        if overview.counts_only_cases(key):
            values.append(1)
        is_size = key in overview.seen[key].counts or key in overview.under
        # Rows that all have three numbers may be no matrix, and then their width is fixed.
        is_a_width = any(isinstance(e, Field) and e.count == key for e in overview.table_of)
        if is_a_width and min(values) == max(values) <= Layouts.NARROW:
            is_size = False
        return self._range(key, values, is_size)

    def _range(self, key: Expression, values: list[int], is_size: bool) -> Statement:
        high, is_fixed = max(values), len(values) > 1 and min(values) == max(values)
        if is_size and not is_fixed:
            high += self._growth
        return chain(min(values), "<=", key, "<=", high)

    def _distinct_indices(self) -> Iterator[Statement]:
        """Two indices that differ in every sample, such as a start and a goal, may have to."""
        overview = self._overview
        if not overview.is_few:
            return
        sizes = {size for key, size in overview.indices if key in overview.table_of}
        orders = overview.made_by(comparisons.ordered_numbers, comparisons.parts_of_sizes)
        below = (
            e.keys[0] for e in orders if e.keys[1] in sizes and not is_an_accident(e, overview)
        )
        singles = dict.fromkeys(key for key in below if key not in overview.counts)
        strict = [set(each.keys) for each in self._kept if each.word == "<"]
        for one, other in combinations(singles, 2):
            if overview.seen[one] is not overview.seen[other] or {one, other} in strict:
                continue
            if all(map(operator.ne, overview.values(one), overview.values(other))):
                yield chain(one, "!=", other)


def fix_the_end_line(lesson: Lesson, tokens: dict[Field, list[bytes]]) -> None:
    """Turn the last line into one such as `0 0` that ends its repeat, if it is always the same."""
    nodes = lesson.spec.layout.nodes
    for repeat, line in pairwise(nodes):
        if isinstance(repeat, Repeat) and not repeat.count and isinstance(line, Line):
            for field in fields_of([line]):
                words = set(tokens[field])
                if not field.is_list and len(words) == 1 and is_quotable(*words):
                    field.literal = as_token(*words)
                    repeat.tail, repeat.until = 0, line


def _is_fixed(name: Expression) -> bool:
    """Whether it is a token of the end line, or the length of one."""
    if isinstance(name, Width):
        name = name.of
    return isinstance(name, Field) and name.literal is not None


def _as_written(finding: Finding) -> Statement:
    """The range of the vertices tells their number, as it does in a statement."""
    if finding.proposer.propose is tables.graphs:
        return call(finding.word, *finding.keys[:2])
    return finding.statement


def _subjects(finding: Finding) -> frozenset[Expression]:
    """Its first two arguments, but for a rule's constants."""
    if isinstance(finding.statement, Call):
        return frozenset(each for each in finding.keys[:2] if any(each.names()))
    return frozenset(finding.keys)


def _strongest(findings: list[Finding]) -> list[Finding]:
    """Leave out what other rules on the same names say already."""
    said = {(_subjects(each), each.word) for each in findings}
    # A connected graph has just one range of vertices, and it is seldom the number of edges.
    vertices = {
        end: each.keys[2]
        for each in reversed(findings)
        if each.word in ("tree", "connected")
        for end in each.keys[:2]
    }
    kept: dict[object, Finding] = {}
    for finding in findings:
        subjects, first = _subjects(finding), finding.keys[0]
        if any((subjects, word) in said for word in _SAID_BY.get(finding.word, ())):
            continue
        propose = finding.proposer.propose
        if propose in _CEILINGS and first in vertices and vertices[first] is not finding.keys[1]:
            continue
        has_a_distinct_column = any((frozenset([each]), "distinct") in said for each in subjects)
        if propose is tables.distinct_pairs and has_a_distinct_column:
            continue
        kept.setdefault((frozenset(_as_written(finding).arguments), finding.word), finding)
    return list(kept.values())
