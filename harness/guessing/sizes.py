"""Tells the sizes that a generator program reached, which it does not say itself."""

from collections.abc import Sequence

from harness.guessing.layouts import find_layout, tokens_by_field
from harness.inputs.expressions import names_in
from harness.inputs.layout import Repeat, counts_within
from harness.inputs.records import Record, spelled

EXAMPLES = 6
"""So many of the first inputs, and so many of the longest, show the layout."""
_MOST_BYTES = 20_000
"""Finding the layout of more would take longer than the figure is worth."""


def sizes_in(inputs: Sequence[bytes]) -> list[int]:
    """The counts and lengths in the longest of these inputs, and in a few others."""
    longest = sorted(inputs, key=len)[-EXAMPLES:]
    examples = list(dict.fromkeys([*inputs[:EXAMPLES], *longest]))
    if sum(map(len, examples)) > _MOST_BYTES:
        # The rows after a first line, or else the longest list, tell enough.
        _, *rows = lines = longest[-1].splitlines()
        return [max(len(rows), *(len(each.split()) for each in lines))]
    nodes, strings, records = find_layout(examples)
    tokens = tokens_by_field(records)
    counts = counts_within(nodes).union(names_in(*filter(None, strings.values())))
    sizes = [size for count in counts for size in tokens[count] if isinstance(size, int)]
    for field in (each for each, count in strings.items() if not count):
        sizes += [len(spelled(each)) for each in tokens[field]]
    return sizes + [length for each in records for length in _unannounced_lengths(each)]


def _unannounced_lengths(record: Record) -> list[int]:
    found = []
    for key, held in record.items():
        if isinstance(held, list) and not key.count:
            found.append(len(held))
        if isinstance(key, Repeat):
            found += [length for row in held for length in _unannounced_lengths(row)]
    return found
