"""Gives a graph's shape to two columns that no rule makes a graph, such as a flow network's."""

from harness.inputs.drawing.values import BlockValues
from harness.inputs.expressions import Each, Expression, Number
from harness.inputs.rules.graphs import AnyGraph


def graph_without_a_rule(block: BlockValues, key: Expression) -> AnyGraph | None:
    """What draws two columns that index one range, if a graph's shape is asked for them."""
    pair = block.analysis.edge_list_of.get(key)
    if not pair or key != pair.start or block.has(pair.end):
        return None
    shape = block.own_shape("graph", key)
    if pair is block.analysis.edge_lists[0]:
        shape = block.named_shape("graph", key)
    if shape in (None, "random"):
        return None
    grids = block.grid(pair.start), block.grid(pair.end)
    if not all(each.is_plain for each in grids):
        return None
    first = min(each.low for each in grids)
    size = max(each.high for each in grids) - first + 1
    return AnyGraph((Each(pair.start), Each(pair.end), Number(size), Number(first)), pair.sign)
