"""Where each name of a spec lies: inside which repeats and lists."""

from collections.abc import Iterable, Iterator
from typing import Any

from harness.inputs.expressions import (
    Cells,
    Each,
    Expression,
    Index,
    Number,
    Rows,
    Sum,
    Tally,
    Width,
)
from harness.inputs.layout import Field, Length, Line, Node, Repeat, Tagged, fields_of, nodes_within
from harness.inputs.views import Scope

Container = Repeat | Line | Field
"""A repeat, a list, or the names that stand on the same lines of a `one of`."""
Path = tuple[Container, ...]


class Unrelated(ValueError):
    """Two names lie in lists or repeats whose items do not go together."""


class Places:
    def __init__(self, layout: Scope) -> None:
        self.layout = layout
        self._paths: dict[Any, Path] = dict(_paths(layout.nodes, ()))
        self._scopes = {key: inner for scope in layout.all() for key, inner in scope.inner.items()}
        self.fields = [each for each in self._paths if isinstance(each, Field)]
        self.repeats = [each for each in self._paths if isinstance(each, Repeat)]
        self.tags = {each.tag for each in nodes_within(layout.nodes) if isinstance(each, Tagged)}
        self.choice_of: dict[Line, Tagged] = {
            line: node
            for node in nodes_within(layout.nodes)
            if isinstance(node, Tagged)
            for each in fields_of(node.lines.values())
            for line in self._paths[each]
            if isinstance(line, Line)
        }
        """For each line in a path, its `one of`."""
        self.variables = [e for e in self.fields if e.literal is None and e not in self.tags]
        """The fields whose values the rules decide."""
        lists = [each for each in self.fields if each.is_list]
        self.lists: list[Field | Repeat] = [*self.repeats, *lists]
        self.lengths = [Length(each) for each in self.lists if not each.count]

    def path(self, *expressions: Expression) -> Path:
        """The containers of the innermost name. Raises Unrelated if the others are not in them."""
        paths = [self._path_of(name) for each in expressions for name in each.names()]
        deepest = max(paths, key=_narrowness, default=())
        for path in paths:
            if not self._is_inside(deepest, path):
                raise Unrelated
        return deepest

    def _path_of(self, name: Expression) -> Path:
        if isinstance(name, Sum | Tally | Each):
            path = self.path(name.term)
            if _ends_in(path, Line):
                return path[:-2]
            return path[:-1]
        if isinstance(name, Rows | Cells):
            return self._paths[self.repeat_around(name.of)]
        if isinstance(name, Length) and isinstance(name.of, Field):
            return self._paths[name.of][:-1]
        if isinstance(name, Index) and isinstance(name.of, Repeat):
            return (*self._paths[name.of], name.of)
        if isinstance(name, Index | Width | Length):
            name = name.of
        if name not in self._paths:
            raise ValueError(f"{name} cannot stand here")
        return self._paths[name]

    def _is_inside(self, inner: Path, outer: Path) -> bool:
        if inner[: len(outer)] == outer:
            return True
        place = len(outer) - 1
        if self._is_on_fewer_lines(inner, outer):
            return True
        if inner[:place] != outer[:place] or isinstance(outer[-1], Line):
            return False
        one, other = inner[place], outer[place]
        if isinstance(one, Line) or one.count is None or one.count != self.size(other):
            return False
        # Only a list can hand each row of a block its own item.
        return other not in self._scopes and (one not in self._scopes or isinstance(other, Field))

    def _is_on_fewer_lines(self, inner: Path, outer: Path) -> bool:
        """Whether a block that has the names of `inner` has those of `outer`, on the same line.

        That does not serve a table, whose two columns would differ in length.
        """
        *around, shared = outer
        own = inner[len(around)]
        if not (isinstance(own, Line) and isinstance(shared, Line) and own.tags < shared.tags):
            return False
        return self.share_a_line(own, shared) and (not around or around[-1] in self._scopes)

    def share_a_line(self, one: Line, other: Line) -> bool:
        """Whether some line of a `one of` has the names of both."""
        is_same_choice = self.choice_of[one] is self.choice_of[other]
        return is_same_choice and not one.tags.isdisjoint(other.tags)

    def holders(self, name: Expression) -> list[Field | Repeat]:
        """The lists and repeats in which it lies, the outermost first."""
        return [each for each in self.path(name) if not isinstance(each, Line)]

    def size(self, container: Container) -> Expression:
        """How many items it has. For a line of a `one of`, this is the least: none."""
        if isinstance(container, Line):
            return Number(0)
        return container.count or Length(container)

    def depth(self, expression: Expression) -> int:
        """In how many lists and repeats it lies."""
        return len(self.holders(expression))

    def holder(self, term: Expression) -> Repeat | Field | None:
        """The innermost list or repeat that holds a term."""
        for each in reversed(self.path(term)):
            if not isinstance(each, Line):
                return each
        return None

    def repeat_around(self, term: Expression) -> Repeat | None:
        """The innermost repeat that holds a term."""
        for each in reversed(self.path(term)):
            if isinstance(each, Repeat):
                return each
        return None

    def is_on_a_choice(self, term: Expression) -> bool:
        """Whether it is a single token on one line of a `one of`."""
        return _ends_in(self.path(term), Line)

    def scope(self, path: Path) -> Scope:
        """The kind of block in which something on this path is worked out."""
        for each in reversed(path):
            if isinstance(each, Repeat) and each in self._scopes:
                return self._scopes[each]
        return self.layout

    def is_series(self, expression: Expression) -> bool:
        """Whether it has many values in one block."""
        holder = self.holder(expression)
        return holder is not None and holder not in self._scopes


def _narrowness(path: Path) -> tuple[int, bool, int]:
    lines = sum(len(each.tags) for each in path if isinstance(each, Line))
    return len(path), _ends_in(path, Repeat), -lines


def _ends_in(path: Path, kind: type) -> bool:
    return bool(path) and isinstance(path[-1], kind)


def _paths(nodes: Iterable[Node], around: Path) -> Iterator[tuple[object, Path]]:
    for node in nodes:
        if isinstance(node, Repeat):
            yield node, around
            yield from _paths(node.body, (*around, node))
        elif isinstance(node, Tagged):
            yield node.tag, around
            for line in node.by_presence():
                yield from _paths([line], (*around, line))
        else:
            for group in node.groups:
                path = around
                if group[0].is_list:
                    path = (*around, group[0])
                yield from ((each, path) for each in group)
