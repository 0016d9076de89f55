"""The layout of an input: its lines, lists and counts.

For example, `n` on one line and then n numbers is `[Line([n]), Line([a])]`, where the field `a`
is a list whose count is the field `n`. Several specs may share a layout, as rules never change it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from harness.inputs.expressions import Expression, Index, Labelled, as_expression
from harness.inputs.linear import ONE, tidied

Token = int | bytes
_INDENT = "    "


@dataclass(eq=False)
class Field(Expression):
    """One token, or a list of tokens on one line."""

    name: str
    is_list: bool = False
    count: Expression | None = None
    """A list without one takes the rest of its line."""
    literal: Token | None = None
    """The one token that it may be."""
    is_joined: bool = False
    """Whether its items alternate with those of the list before it, as y does in `(x y)[n]`."""
    is_spelled_out: bool = False
    """Whether it is one token that is read as the list of its letters, as shrinking needs."""
    first: Expression = ONE
    """The place of a list's first item, which is 2 for `p[2..n]`."""
    takes_the_rest: bool = False
    """Whether it is a string that may be empty or have spaces, and so is the rest of its line."""

    def __str__(self) -> str:
        if self.literal is not None:
            return str(as_expression(self.literal))
        return self.name


@dataclass(eq=False)
class Line:
    fields: list[Field]
    tags: frozenset[Token] = frozenset()
    """For one that holds the names which several lines of a `one of` share: those lines' tags."""

    @cached_property
    def groups(self) -> list[list[Field]]:
        """Its fields, with those whose items alternate put together."""
        found: list[list[Field]] = []
        for each in self.fields:
            if each.is_joined:
                found[-1].append(each)
            else:
                found.append([each])
        return found

    def __str__(self) -> str:
        words = []
        for group in self.groups:
            word = " ".join(map(str, group))
            if len(group) > 1:
                word = f"({word})"
            if group[0].is_list:
                word += f"[{_extent(group[0])}]"
            words.append(word)
        return " ".join(words)


@dataclass(eq=False)
class Tagged:
    """A `one of`: a line whose first token, its tag, says what follows. Queries are such lines."""

    tag: Field
    lines: dict[Token, Line] = field(default_factory=dict)

    def choices(self) -> list[str]:
        """Each of its lines as input.spec has it."""
        return [f"{as_expression(tag)} {line}".rstrip() for tag, line in self.lines.items()]

    def by_presence(self) -> list[Line]:
        """Its names, put together by the lines on which they stand."""
        tags_of: dict[Field, frozenset[Token]] = {}
        for tag, line in self.lines.items():
            tags_of |= {each: tags_of.get(each, frozenset()) | {tag} for each in line.fields}
        kinds = dict.fromkeys(tags_of.values())
        return [Line([each for each in tags_of if tags_of[each] == tags], tags) for tags in kinds]


@dataclass(eq=False)
class Repeat(Expression):
    name: str
    count: Expression | None
    body: list[Node]
    tail: int = 0
    """Without a count it goes on until only this many lines are left."""
    until: Line | None = None
    """It also ends before a line that fits this one, such as `0 0`."""
    alongside: list[Field] = field(default_factory=list)
    """Earlier lists of the same count, whose items are the counts of the lists in its rows."""
    letter: str = ""
    """The name of its row's number, as in `repeat i = 1..n:`."""
    first: Expression = ONE
    """The number of its first row."""
    original: Repeat | None = None
    """For a copy: the repeat whose `Index` the counts in its rows name."""

    def __str__(self) -> str:
        return self.name

    @property
    def row_number(self) -> Expression:
        """What its `letter` stands for."""
        if self.first == ONE:
            return Index(self)
        return Labelled("+", (Index(self), tidied(self.first - 1)), self.letter)

    @property
    def is_table(self) -> bool:
        """Whether each of its rows is one line."""
        return len(self.body) == 1 and not isinstance(self.body[0], Repeat)

    @property
    def columns(self) -> list[Field]:
        """Its fields if each row is one line of single tokens, which can be handled in bulk."""
        if len(self.body) == 1 and isinstance(self.body[0], Line):
            fields = self.body[0].fields
            if not any(each.is_list for each in fields):
                return fields
        return []


@dataclass(frozen=True)
class Length(Expression):
    """The count of a list or a repeat that the input does not announce."""

    of: Field | Repeat

    @property
    def wording(self) -> str | None:
        """How input.spec names it. A repeat that has no name of its own cannot be named."""
        if isinstance(self.of, Field):
            return f"count({self.of})"
        lines = [node for node in self.of.body if isinstance(node, Line)]
        for each in fields_of(lines):
            if each.literal is None and not each.is_list:
                return f"count({each})"
        for each in fields_of(lines_within(self.of.body)):
            if each.literal is None:
                return f"rows({each})"
        return None

    def __str__(self) -> str:
        return self.wording or f"the number of {self.of}"


Node = Line | Tagged | Repeat


def last_place(holder: Field | Repeat) -> Expression:
    """The place of the last item of a list, or the number of the last row of a repeat."""
    count = holder.count or Length(holder)
    if holder.first == ONE:
        return count
    return tidied(count + holder.first - 1)


def _extent(holder: Field | Repeat) -> str:
    """What stands between the brackets of a list, or after the word `repeat`."""
    if isinstance(holder, Repeat) and holder.letter:
        return f"{holder.letter} = {holder.first}..{last_place(holder)}"
    if holder.first != ONE:
        return f"{holder.first}..{last_place(holder)}"
    return str(holder.count or "")


def lines_within(nodes: Iterable[Node]) -> Iterator[Line]:
    """The lines of this block, with each of a `one of`, and without those of its repeats."""
    for node in nodes:
        if isinstance(node, Tagged):
            yield from node.lines.values()
        elif isinstance(node, Line):
            yield node


def fields_of(nodes: Iterable[Node]) -> list[Field]:
    """The fields and the tags of this block, without those of the blocks inside it."""
    found = []
    for node in nodes:
        if isinstance(node, Tagged):
            found += [node.tag, *dict.fromkeys(fields_of(node.lines.values()))]
        elif isinstance(node, Line):
            found += node.fields
    return found


def repeats_of(nodes: Iterable[Node]) -> list[Repeat]:
    return [node for node in nodes if isinstance(node, Repeat)]


def nodes_within(nodes: Iterable[Node]) -> Iterator[Node]:
    """All nodes at any depth, in the order of the text."""
    for node in nodes:
        yield node
        if isinstance(node, Repeat):
            yield from nodes_within(node.body)


def lists_within(nodes: Sequence[Node]) -> Iterator[Field | Repeat]:
    """All lists and repeats, at any depth."""
    yield from (each for each in fields_of(nodes) if each.is_list)
    for repeat in repeats_of(nodes):
        yield repeat
        yield from lists_within(repeat.body)


def counts_within(nodes: Sequence[Node]) -> set[Expression]:
    """The numbers that announce a list or a repeat, at any depth."""
    names = {name for each in lists_within(nodes) if each.count for name in each.count.names()}
    return {name for name in names if not isinstance(name, Index)}


def has_free_text(nodes: Sequence[Node]) -> bool:
    """Whether some string is the rest of its line, so that the spaces of an input matter."""
    return any(each.takes_the_rest for each in fields_of(nodes_within(nodes)))


def layout_lines(nodes: Iterable[Node], named: Collection[Expression]) -> Iterator[str]:
    """The layout as input.spec has it. A tag is given its name only if it is among the `named`."""
    for node in nodes:
        if isinstance(node, Line):
            yield str(node)
        elif isinstance(node, Repeat):
            yield f"repeat {_extent(node)}".rstrip() + ":"
            yield from (_INDENT + line for line in layout_lines(node.body, named))
        else:
            if node.tag in named:
                yield f"one of {node.tag}:"
            else:
                yield "one of:"
            yield from (_INDENT + line for line in node.choices())
