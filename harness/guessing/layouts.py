"""Finds the layout that inputs share: of all that fit them, the one that explains the most."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from harness.guessing.counts import Counts, formulas, plain_counts
from harness.guessing.layout_search import LayoutSearch
from harness.guessing.refining import Strings, refine
from harness.guessing.weights import Evidence, Layouts
from harness.inputs.expressions import Number
from harness.inputs.layout import (
    Field,
    Line,
    Node,
    Repeat,
    Tagged,
    lists_within,
    nodes_within,
)
from harness.inputs.records import Lines, Mismatch, Record, parse, spelled, token_lines


class FoundLayout(NamedTuple):
    nodes: list[Node]
    strings: Strings
    records: list[Record]
    """Each sample, as it reads in this layout."""


def find_layout(inputs: Sequence[bytes], is_guess: bool = False) -> FoundLayout:
    """`is_guess` says that these are a few small samples."""
    samples = list(map(token_lines, inputs))
    nodes = _fitting_all(samples, is_guess, plain_counts)
    if looseness(nodes) and len(samples) >= Layouts.SAMPLES_FOR_A_FORMULA:
        # There are so many formulas that they are tried only where plain counts explain too little.
        nodes = min(nodes, _fitting_all(samples, is_guess, formulas), key=looseness)
    if not is_guess and len(samples) >= Evidence.MANY and _is_one_open_table(nodes):
        # Test cases whose lines are all equally wide fit that too, but no count fits by chance.
        cases = _fitting_all(samples, is_guess, plain_counts, has_cases=True)
        if looseness(cases) == 1:
            nodes = cases
    strings = refine(nodes, [parse(nodes, each) for each in samples], is_guess)
    nodes = list(map(_writable, nodes))
    try:
        records = [parse(nodes, each, add_tags=True) for each in samples]
    except Mismatch:
        nodes, strings = _any_text(), {}
        records = [parse(nodes, each) for each in samples]
    _keep_the_lines_that_came(nodes, records)
    return FoundLayout(nodes, strings, records)


def looseness(nodes: Sequence[Node]) -> int:
    """How much a layout leaves unexplained: its lists and repeats that nothing announces."""
    return sum(not each.count for each in lists_within(nodes))


def is_any_text(nodes: Sequence[Node]) -> bool:
    """Whether this is the layout that every text has."""
    lists = list(lists_within(nodes))
    return len(nodes) == 1 and len(lists) == looseness(nodes) == 2


def tokens_by_field(records: Iterable[Record]) -> dict[Any, list[Any]]:
    """All the tokens of each field, and for each repeat the number of its rows in each block."""
    found: dict[Any, list[Any]] = defaultdict(list)

    def visit(record: Record) -> None:
        for key, held in record.items():
            if isinstance(key, Repeat):
                found[key].append(len(held))
                for row in held:
                    visit(row)
            elif key.is_list:
                found[key] += held
            else:
                found[key].append(held)

    for each in records:
        visit(each)
    return found


def _is_one_open_table(nodes: Sequence[Node]) -> bool:
    first = nodes[0]
    return isinstance(first, Repeat) and not first.count and bool(first.columns)


def _fitting_all(
    samples: Sequence[Lines], is_guess: bool, counts: Counts, has_cases: bool = False
) -> list[Node]:
    searched = list(samples[: Layouts.SAMPLES_SEARCHED])
    while len(searched) <= 2 * Layouts.SAMPLES_SEARCHED + 1:
        nodes = LayoutSearch(searched, is_guess, counts).best(has_cases) or _any_text()
        misfit = next((each for each in samples if not _fits(nodes, each)), None)
        if misfit is None:
            return nodes
        searched.append(misfit)
    return _any_text()


def _fits(nodes: list[Node], lines: Lines) -> bool:
    try:
        parse(nodes, lines, add_tags=True)
    except Mismatch:
        return False
    return True


def _any_text() -> list[Node]:
    return [Repeat("the lines", None, [Line([Field("", is_list=True)])])]


def _writable(node: Node) -> Node:
    """input.spec skips its own empty lines, so an empty line of an input is a list of no items."""
    if isinstance(node, Repeat):
        node.body = list(map(_writable, node.body))
    if isinstance(node, Line) and not node.fields:
        return Line([Field("0", is_list=True, count=Number(0), literal=0)])
    return node


def _keep_the_lines_that_came(nodes: list[Node], records: list[Record]) -> None:
    """A `one of` gains a line for each tag that it meets, also in a reading that was given up."""
    choices = [each for each in nodes_within(nodes) if isinstance(each, Tagged)]
    if not choices:
        return
    tokens = tokens_by_field(records)
    for node in choices:
        tags = set(tokens[node.tag]) or node.lines
        node.lines = {tag: node.lines[tag] for tag in sorted(tags, key=spelled)}
