"""Turns what a statement says of its graph into a rule on the names of the edges' ends."""

from harness.statements.claims import Context, Wordings
from harness.statements.outline import Name, NotUnderstood

OF_A_GRAPH = {
    "tree": "tree({u}, {v})",
    "forest": "forest({u}, {v})",
    "connected": "connected({u}, {v})",
    "simple": "simple({u}, {v})",
    "no_loop": "{u} != {v}",
    "no_edge_twice": "no_edge_twice({u}, {v})",
    "acyclic": "forest({u}, {v})",
    "bipartite": "bipartite({u}, {v})",
}
_OF_A_DIRECTED_GRAPH = {
    "simple": "{u} != {v}; distinct({u}, {v})",
    "no_edge_twice": "distinct({u}, {v})",
    "acyclic": "acyclic({u}, {v})",
    # No rule says that each vertex is reached along such edges, or which way they point.
    "connected": "",
}


def graph_rule(context: Context, meaning: str, said_at: int) -> Wordings:
    pairs = context.edges(said_at)
    rule = OF_A_GRAPH[meaning]
    if len(context.directions) > 1 and meaning in _OF_A_DIRECTED_GRAPH:
        raise NotUnderstood  # The statement speaks of both kinds of edge.
    if "directed" in context.directions:
        rule = _OF_A_DIRECTED_GRAPH.get(meaning, rule)
    wordings = [rule.format(u=one.in_spec, v=other.in_spec) for one, other in pairs if rule]
    if meaning == "connected" and wordings and _has_the_edges_of_a_tree(context, pairs[0][0]):
        return graph_rule(context, "tree", said_at)
    if meaning == "tree":
        wordings += [f"parents({each.in_spec}, 2)" for each in context.parent_lists()]
    if not wordings:
        raise NotUnderstood
    return tuple(wordings)


def _has_the_edges_of_a_tree(context: Context, end: Name) -> bool:
    return end.around[-1].extent.last.replace(" ", "") == f"{context.ceilings[end]}-1"
