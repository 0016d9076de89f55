"""A union-find forest, kept as a dict from each member to its parent. A root has no entry."""


def root(parent: dict[int, int], member: int) -> int:
    top = member
    while top in parent:
        top = parent[top]
    while member != top:
        parent[member], member = top, parent[member]
    return top


def unite(parent: dict[int, int], one: int, other: int) -> bool:
    """Join two trees under the first one's root, and return whether they were apart."""
    one, other = root(parent, one), root(parent, other)
    if one != other:
        parent[other] = one
    return one != other
