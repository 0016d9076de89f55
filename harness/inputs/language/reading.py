"""Reads an input.spec into a `Spec`."""

from collections.abc import Sequence

from harness.errors import InputError, suggestion
from harness.inputs.builder import BadStatement, SpecBuilder, reading_turn
from harness.inputs.expressions import (
    Cells,
    Chars,
    Expression,
    Index,
    Number,
    Sum,
    Width,
    combined,
    parts_of,
)
from harness.inputs.language import misreadings
from harness.inputs.language.layout_reader import LayoutReader
from harness.inputs.language.parser import Parser, Word
from harness.inputs.language.pasting import source_lines
from harness.inputs.layout import Field
from harness.inputs.rules.checked import require_matrix
from harness.inputs.rules.comparisons import MIRRORED
from harness.inputs.source_line import SET_FLAG, SourceLine
from harness.inputs.spec import Spec
from harness.inputs.statements import Call, Chain, Statement
from harness.inputs.token_kinds import STRING
from harness.inputs.vocabulary import Vocabulary, installed_vocabulary
from harness.text import clean_file

MOST_CONSTRAINTS = 400
"""Each of them is tried against the others as sizes are drawn, and the file may be a stranger's."""


def read_spec(
    data: bytes,
    file: str = "input.spec",
    vocabulary: Vocabulary | None = None,
    added: Sequence[str] = (),
) -> Spec:
    """Raises InputError, with the line and what to type, for a mistake in the file.

    `added` holds the rules of --set.
    """
    text = clean_file(data)
    try:
        decoded = text.decode()
    except UnicodeDecodeError:
        decoded = text.decode("cp1252", "replace")
    lines = list(source_lines(file, decoded))
    end = [*(each.text.rstrip(":") for each in lines), "where"].index("where")
    if not end:
        raise InputError(f"{file} has no layout; its first lines name the input's, as in `n m`")
    reader = _StatementReader(LayoutReader(lines[:end]), vocabulary or installed_vocabulary())
    _, *more = source_lines(SET_FLAG, "\n".join(["where", *added]))
    more = [each._replace(number=each.number - 1) for each in more]
    return reader.read([*lines[end + 1 :], *more], file)


class _StatementReader:
    """Reads the lines after `where`."""

    def __init__(self, layout: LayoutReader, vocabulary: Vocabulary) -> None:
        self._layout, self._vocabulary = layout, vocabulary
        self._builder = SpecBuilder(layout.nodes, vocabulary)

    def read(self, lines: Sequence[SourceLine], file: str) -> Spec:
        statements = {}
        for line in sorted(lines, key=lambda e: reading_turn(self._word_of(e), self._vocabulary)):
            statements[line] = self._read_line(line)
            if len(self._builder.constraints) > MOST_CONSTRAINTS:
                raise line.error(f"a spec may state at most {MOST_CONSTRAINTS} rules")
        return self._builder.spec([statements[each] for each in lines], file, self._layout.declared)

    def _word_of(self, line: SourceLine) -> str | None:
        """The rule that the line calls, if it does.

        A name of the layout wins over a word, so `times(n - 1) <= 100` may be a product.
        """
        word, bracket, rest = line.text.partition("(")
        word = word.strip()
        if not bracket or word not in self._vocabulary.rules:
            return None
        if word in self._layout.names and _has_a_sign(rest):
            return None
        return word

    def _read_line(self, line: SourceLine) -> Statement:
        parser = Parser(line, self._layout.names, self._function)
        statement: Statement
        if self._word_of(line):
            statement, marks = self._call(parser)
        elif any(sign in line.text for sign in "<>="):
            statement, marks = self._chain(parser)
        else:
            word = parser.next.text
            hint = suggestion(word, self._vocabulary.rules)
            parser.fail(f"this is no comparison, and no rule is named {word!r}; {hint}")
        try:
            self._builder.add(self._builder.constraints_of(statement, line))
        except BadStatement as error:
            parser.fail(str(error), marks[error.sign])
        misreadings.check_items(parser, self._layout.names, self._builder)
        misreadings.note_lost_powers(line)
        return statement

    def _call(self, parser: Parser) -> tuple[Call, list[Word]]:
        word = parser.take()
        parser.expect("(")
        arguments = parser.expressions()
        parser.expect(")")
        parser.expect_the_end()
        for each in arguments:
            _refuse_lists_in_arithmetic(parser, list(parts_of(each))[1:], word)
        return Call(word.text, tuple(arguments)), [word]

    def _chain(self, parser: Parser) -> tuple[Chain, list[Word]]:
        sides, signs = [parser.terms()], []
        while parser.next.text in MIRRORED:
            signs.append(sign := parser.take())
            sides.append(parser.terms())
            if any(sum(isinstance(e.value, Number) for e in side) > 1 for side in sides[-2:]):
                parser.fail("a number has no comma in it, and each line has one rule", sign)
        advice = "expected a sign such as <= here, or the end of the line"
        parser.expect_the_end(advice)
        if not signs:
            parser.fail(advice)
        misreadings.check_chain(parser, sides, signs)
        for sign, left, right in zip(signs, sides, sides[1:], strict=False):
            for one in left:
                for other in right:
                    parts = [*parts_of(one.value), *parts_of(other.value)]
                    _refuse_lists_in_arithmetic(parser, parts, sign)
                    misreadings.check_comparison(parser, one, sign, other, self._builder)
        values = tuple(tuple(term.value for term in side) for side in sides)
        return Chain(values, tuple(sign.text for sign in signs)), signs

    def _function(self, name: str, arguments: list[Expression]) -> Expression:
        """What a function such as sum stands for. Bars are the function "|"."""
        first, spec = arguments[0], self._builder
        is_string = spec.token_kind(first) is STRING
        if name in ("len", "chars") and not is_string:
            advice = f'say what {first} holds: letters({first}, "a-z")'
            raise ValueError(f"{name} is for strings; {advice}")
        if name == "len" or (name == "|" and is_string):
            return Width(first)
        if name == "chars":
            return Chars(first)
        if name == "cells":
            return Cells(require_matrix(first, spec))
        if name in ("min", "max", "abs", "|"):
            return combined(name.replace("|", "abs"), *arguments)
        return self._of_a_series(name, first)

    def _of_a_series(self, name: str, term: Expression) -> Expression:
        spec = self._builder
        if spec.places.holder(term) is None or (name != "sum" and not isinstance(term, Field)):
            raise ValueError(f"{name} needs a name that is in a list or a repeat")
        if name == "count":
            return spec.count(term)
        if name == "index":
            return Index(term)
        if name == "rows":
            if not (repeat := spec.places.repeat_around(term)):
                raise ValueError("rows needs a name that is in a repeat")
            return spec.places.size(repeat)
        if any(spec.token_kind(each) is STRING for each in term.names()):
            raise ValueError(f"{term} holds a string; the total of the lengths is sum(len(s))")
        return Sum(term)


def _has_a_sign(text: str) -> bool:
    outside_quotes = "".join(text.split('"')[::2])
    return any(sign in outside_quotes for sign in "<>=")


def _refuse_lists_in_arithmetic(parser: Parser, parts: list[Expression], word: Word) -> None:
    for part in parts:
        if isinstance(part, Chars | Cells):
            parser.fail(f"{part} can only be the whole argument of a rule such as sorted", word)
