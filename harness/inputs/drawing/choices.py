"""Chooses which line of a `one of` each row of a table takes."""

from harness.inputs.analysis.links import Link
from harness.inputs.drawing.values import BlockValues
from harness.inputs.expressions import Tally, Width
from harness.inputs.layout import Line, Repeat, Tagged, Token
from harness.inputs.rules.canvas import Stuck


def choose_tags(block: BlockValues, table: Repeat, node: Tagged) -> list[Token]:
    count = block.size(block.analysis.places.size(table))
    possible = [tag for tag, line in node.lines.items() if _is_possible(block, line)]
    tags: list[Token] = []
    if count and not possible:
        raise Stuck(f"that one of the lines of {table} is possible")
    if count:
        kinds = block.shape("queries", table).make(block.rng, len(possible), count)
        tags = [possible[kind] for kind in kinds]
    for line in (e for e, its in block.analysis.places.choice_of.items() if its is node):
        own = [each for each in possible if each in line.tags]
        for tally in map(Tally, line.fields):
            if own and tally in block.analysis.bounds.spans:
                others = [each for each in possible if each not in own] or own
                _keep_tally(block, tags, own, tally, others)
    return tags


def _is_possible(block: BlockValues, line: Line) -> bool:
    """With n = 1, for example, no line can have `l < r`."""
    names = (name for field in line.fields for name in (field, Width(field)))
    return not any(isinstance(block.analysis.bounds.span(e, block.given), Link) for e in names)


def _keep_tally(
    block: BlockValues, tags: list[Token], own: list[Token], tally: Tally, others: list[Token]
) -> None:
    """Change some tags, so that a rule such as `count(x) >= 1` holds."""
    grid, have, rng = block.grid(tally), sum(map(tags.count, own)), block.rng
    if have < grid.low:
        places = [place for place, each in enumerate(tags) if each not in own]
        for place in rng.sample(places, min(grid.low - have, len(places))):
            tags[place] = rng.choice(own)
    elif have > grid.high:
        places = [place for place, each in enumerate(tags) if each in own]
        for place in rng.sample(places, min(have - grid.high, have)):
            tags[place] = rng.choice(others)
