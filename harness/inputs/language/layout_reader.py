"""Reads the part of input.spec before `where`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from harness.errors import InputError
from harness.inputs.expressions import Expression, combined
from harness.inputs.language.mistakes import Mistakes, names_on
from harness.inputs.language.parser import ARITHMETIC, Parser
from harness.inputs.language.words import Word
from harness.inputs.layout import Field, Line, Node, Repeat, Tagged, repeats_of
from harness.inputs.linear import ONE, tidied
from harness.inputs.records import as_token
from harness.inputs.source_line import SourceLine

_DEEPEST = 8
"""Of repeats inside each other. Real inputs have three at most."""
Visible = dict[str, Expression]
"""The names that a count may use."""


class LayoutReader:
    def __init__(self, lines: Sequence[SourceLine], mistakes: Mistakes) -> None:
        self._lines, self._at, self._mistakes = lines, 0, mistakes
        self._row_letters: set[str] = set()
        self.names: dict[str, Field] = {}
        self.declared: dict[Field | Repeat, SourceLine] = {}
        self.nodes = self._block(lines[0].indent, {}, [])
        if self._at < len(lines):
            raise lines[self._at].error("this line is indented less than the first one")
        if not mistakes:
            self._end_open_repeats(self.nodes, None, is_top=True)

    def _block(self, indent: int, visible: Visible, around: list[Repeat]) -> list[Node]:
        """The lines with this indent. A count may use the names that are `visible`."""
        nodes: list[Node] = []
        visible = dict(visible)
        while self._at < len(self._lines) and (line := self._lines[self._at]).indent >= indent:
            start, known = self._at, set(self.names)
            self._at += 1
            try:
                if line.indent > indent:
                    raise line.error("this line is indented, but follows no `repeat:` or `one of:`")
                nodes.append(self._node(self._parser(line, visible), visible, around))
            except InputError as error:
                if not self._mistakes.rests_on_a_doubt(line):
                    self._mistakes.add(error, line)
                self._pass_over(start, indent, known)
        return nodes

    def _pass_over(self, start: int, indent: int, known: set[str]) -> None:
        """Go on after a faulty line and all that is indented below it."""
        while self._at < len(self._lines) and self._lines[self._at].indent > indent:
            self._at += 1
        for line in self._lines[start : self._at]:
            self._mistakes.doubt(names_on(line) - known - {"repeat", "one", "of"})
        for name in set(self.names) - known:
            del self.names[name]

    def _node(self, parser: Parser, visible: Visible, around: list[Repeat]) -> Node:
        if re.fullmatch(r"one\s+of(\s*:?|\s+\w+\s*:)", parser.line.text):
            return self._choices(parser, visible, around)
        if parser.takes("repeat"):
            return self._repeat(parser, visible, around)
        return self._line(parser, visible, around, {})

    def _repeat(self, parser: Parser, visible: Visible, around: list[Repeat]) -> Repeat:
        line = parser.line
        repeat = Repeat(f"the rows of line {line.number}", None, [])
        if parser.ahead(1).text == "==":
            letter = parser.take()
            parser.take()
            if letter.kind != "name" or letter.text in self.names or letter.text in visible:
                parser.fail("the row's number needs a new name, as in `repeat i = 1..n:`", letter)
            repeat.letter, repeat.first = letter.text, self._count(parser, around)
            parser.expect("..", "expected the first and the last number, as in `repeat i = 1..n:`")
            repeat.count = tidied(self._count(parser, around) - repeat.first + 1)
            self._row_letters.add(letter.text)
            visible = visible | {letter.text: repeat.row_number}
        elif parser.next.text not in (":", ""):
            repeat.count = self._count(parser, around)
        parser.expect(":", "a repeat ends with a colon, as in `repeat n:`")
        parser.expect_the_end("the lines to repeat go below, indented")
        if len(around) == _DEEPEST:
            raise line.error(f"repeats may be nested {_DEEPEST} deep at most")
        self.declared[repeat] = line
        repeat.body = self._block(self._inner_indent(line), visible, [*around, repeat])
        repeat.body = repeat.body or [Line([Field("0", literal=0)])]  # All its lines are faulty.
        return repeat

    def _inner_indent(self, line: SourceLine) -> int:
        if self._at == len(self._lines) or self._lines[self._at].indent <= line.indent:
            raise line.error("indent the lines that belong to this one")
        return self._lines[self._at].indent

    def _choices(self, parser: Parser, visible: Visible, around: list[Repeat]) -> Tagged:
        parser.expect("one")
        parser.expect("of")
        node = Tagged(Field(f"the kind of line {parser.line.number}"))
        if parser.next.text not in (":", ""):
            if parser.next.kind != "name":
                parser.fail("expected a name for the first token, as in `one of kind:`")
            node.tag = self._field(parser)
        indent = self._inner_indent(parser.line)
        while self._at < len(self._lines) and (choice := self._lines[self._at]).indent >= indent:
            self._at += 1
            own = dict(visible)
            shared = {each.name: each for line in node.lines.values() for each in line.fields}
            tag, *fields = self._line(self._parser(choice, own), own, around, shared).fields
            if tag.literal is None or tag.is_list or tag.literal in node.lines:
                raise choice.error('each choice starts with a token of its own, such as 1 or "add"')
            node.lines[tag.literal] = Line(fields)
        return node

    def _line(
        self, parser: Parser, visible: Visible, around: list[Repeat], shared: Mapping[str, Field]
    ) -> Line:
        """`shared` has the names on the earlier lines of the same `one of`."""
        fields: list[Field] = []
        while parser.next.text:
            if (same := shared.get(parser.next.text)) and parser.next.kind == "name":
                fields.append(self._again(parser, same, fields, around))
                visible[same.name] = same
                continue
            is_group = parser.takes("(")
            group = [self._field(parser)]
            while is_group and not parser.takes(")"):
                group.append(self._field(parser))
            if is_group or parser.next.text == "[":
                first, count = self._extent(parser, around, needs_a_count=bool(is_group))
                for each in group:
                    each.is_list, each.is_joined = True, each is not group[0]
                    each.first, each.count = first, count
            visible.update((each.name, each) for each in group if each.literal is None)
            fields += group
        return Line(fields)

    def _extent(
        self, parser: Parser, around: list[Repeat], needs_a_count: bool = False
    ) -> tuple[Expression, Expression | None]:
        """The first place and the count of a list, from `[n]`, `[2..n]` or `[]`."""
        parser.expect("[", "a group needs a count, as in (x y)[n]")
        if not needs_a_count and parser.takes("]"):
            parser.expect_the_end("a list without a count takes the rest of its line")
            return ONE, None
        first: Expression = ONE
        count = self._count(parser, around)
        if parser.takes("..", "..."):
            first, count = count, tidied(self._count(parser, around) - count + 1)
        parser.expect("]")
        return first, count

    def _again(
        self, parser: Parser, field: Field, before: list[Field], around: list[Repeat]
    ) -> Field:
        """A name on several lines of a `one of` is one name."""
        word, is_alike = parser.take(), True
        if is_list := parser.next.text == "[":
            is_alike = (field.first, field.count) == self._extent(parser, around)
        is_in_a_group = re.search(rf"\([^()[\]]*\b{field.name}\b", self.declared[field].text)
        if field in before:
            parser.fail(f"{field} is declared twice; give this one another name", word)
        if is_list != field.is_list or not is_alike or (is_list and is_in_a_group):
            parser.fail(f"{field} is something else on an earlier line; give it another name", word)
        return field

    def _field(self, parser: Parser) -> Field:
        word = parser.take()
        if word.text == "-" and parser.next.kind == "number":
            word = Word("number", "-" + parser.take().text, word.start)
        if word.kind in ("number", "text"):
            if not re.fullmatch(r"\S+", text := word.text.strip('"')):
                parser.fail("a token is not empty, and has no space in it", word)
            return Field(word.text, literal=as_token(text.encode()))
        if word.kind != "name":
            advice = 'put a sign in "quotes"'
            if re.search("[<>=]", parser.line.text):
                advice = "rules go after a line that says `where`"
            parser.fail(f"expected a name, as in `n m` or `a[n]`; {advice}", word)
        name = word.text
        if name in self.names or name in self._row_letters:
            parser.fail(f"{name} is declared twice; give this one another name", word)
        self.names[name] = Field(name)
        self.declared[self.names[name]] = parser.line
        return self.names[name]

    def _count(self, parser: Parser, around: list[Repeat]) -> Expression:
        start, count = parser.next, parser.expression()
        for name in (each for each in count.names() if isinstance(each, Field) and each.is_list):
            later = [e for e in around if self.declared[e].number > self.declared[name].number]
            beside = [each for each in later if each.count == name.count]
            if not beside:
                parser.fail(f"{name} is a list, and a count is one number", start)
            beside[0].alongside.append(name)
        return count

    def _parser(self, line: SourceLine, visible: Visible) -> Parser:
        def call(name: str, arguments: list[Any]) -> Expression:
            if name not in (*ARITHMETIC, "|") or (len(arguments) < 2 and name in ("min", "max")):
                raise ValueError(f"a count cannot use {name}; give the number a name of its own")
            return combined(name.replace("|", "abs"), *arguments)

        def missing(name: str) -> str:
            if name in self.names:
                return "it is declared in a block that has ended"
            rest = " ".join(each.text for each in self._lines[self._at :])
            later = f"{line.text.partition(']')[2]} {rest}"
            if name in re.findall(r"\w+", re.sub(r"\[.*?\]|repeat.*?:", "", later)):
                return "a count uses only earlier names, so declare it first"
            return ""

        parser = Parser(line, visible, call)
        parser.missing = missing
        return parser

    def _end_open_repeats(self, nodes: list[Node], after: Line | None, is_top: bool) -> None:
        """Tell each repeat without a count where it ends. `after` is the line after the block."""
        for place, node in enumerate(nodes):
            if isinstance(node, Repeat):
                if node.count is None:
                    self._end(node, nodes[place + 1 :], after, is_top)
                self._end_open_repeats(node.body, node.until, is_top=False)

    def _end(self, repeat: Repeat, rest: list[Node], after: Line | None, is_top: bool) -> None:
        follower = next(iter(rest), after)
        is_marked = isinstance(follower, Line) and any(
            each.literal is not None for each in follower.fields
        )
        if rest and is_top and not is_marked and not repeats_of(rest):
            repeat.tail = len(rest)
        elif isinstance(follower, Line):
            repeat.until = follower
        elif rest or not is_top:
            raise self.declared[repeat].error(
                "nothing tells where this repeat ends; give it a count, or follow it with a line "
                "such as `0 0`"
            )
