"""Reads an input.spec into a `Spec`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from harness.errors import InputError
from harness.inputs.analysis.bounds import Bounds, MissingBounds
from harness.inputs.builder import BadStatement, SpecBuilder, reading_turn
from harness.inputs.conditions.lowering import lowered
from harness.inputs.expressions import Expression, Width
from harness.inputs.language.declarations import as_a_declaration, real_numbers
from harness.inputs.language.functions import Functions
from harness.inputs.language.layout_reader import LayoutReader
from harness.inputs.language.mistakes import Mistakes
from harness.inputs.language.pasting import source_lines
from harness.inputs.language.rule_parser import RuleParser
from harness.inputs.source_line import SET_FLAG, SourceLine
from harness.inputs.spec import Spec
from harness.inputs.statements import Logic, Member, Statement, call
from harness.inputs.token_kinds import Real
from harness.inputs.vocabulary import Vocabulary, installed_vocabulary
from harness.inputs.writing import LOST_POWER
from harness.text import clean_file, counted, note_once

MOST_CONSTRAINTS = 400
"""Each of them is tried against the others as sizes are drawn, and the file may be a stranger's."""
_ONLY_WHOLE_NUMBERS = re.compile(
    r"(all (the )?(input |given )?(values|numbers|inputs)( (in|of) (the )?input)?"
    r"|[\w{}]+((, ?|,? and )[\w{}]+)*) (is|are) (an |all )?integers?",
    re.IGNORECASE,
)
"""Statements say so, and it is what every name is unless a rule says otherwise."""


def read_spec(
    data: bytes,
    file: str = "input.spec",
    vocabulary: Vocabulary | None = None,
    added: Sequence[str] = (),
) -> Spec:
    """Raises InputError, with each mistake of the file: its line, and what to type.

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
    mistakes = Mistakes()
    layout = LayoutReader(lines[:end], mistakes)
    reader = _StatementReader(layout, vocabulary or installed_vocabulary(), mistakes)
    _, *more = source_lines(SET_FLAG, "\n".join(["where", *added]))
    more = [each._replace(number=each.number - 1) for each in more]
    return reader.read([*lines[end + 1 :], *more], file)


class _StatementReader:
    """Reads the lines after `where`."""

    def __init__(self, layout: LayoutReader, vocabulary: Vocabulary, mistakes: Mistakes) -> None:
        self._layout, self._vocabulary, self._mistakes = layout, vocabulary, mistakes
        self._builder = SpecBuilder(layout.nodes, vocabulary)
        self._functions = Functions(self._builder)

    def read(self, lines: Sequence[SourceLine], file: str) -> Spec:
        mistakes, builder = self._mistakes, self._builder
        can_bound_all = not mistakes
        lines = [each for each in lines if not _ONLY_WHOLE_NUMBERS.fullmatch(each.text)]
        lines = [each for each in lines if not mistakes.rests_on_a_doubt(each)]
        implied = self._declare_kinds(lines)
        stated: list[tuple[Statement, SourceLine]] = []
        for line in lines:
            with mistakes.on(line):
                stated += [(each, line) for each in self._statements_on(line)]
        for statement, line in sorted(stated, key=lambda e: reading_turn(e[0], self._vocabulary)):
            try:
                builder.take(statement, line)
            except BadStatement as error:
                mistakes.add(line.error(str(error), 0, len(line.text)), line)
            if len(builder.constraints) > MOST_CONSTRAINTS:
                raise line.error(f"a spec may state at most {MOST_CONSTRAINTS} rules")
        statements = [*implied, *(each for each, _ in stated)]
        spec = builder.spec(statements, file, self._layout.declared)
        if mistakes and can_bound_all:
            self._add_missing_bounds(spec)
        mistakes.report()
        return spec

    def _add_missing_bounds(self, spec: Spec) -> None:
        """Those that no faulty line may have been meant to give."""
        with suppress(InputError):
            try:
                Bounds(spec)
            except MissingBounds as missing:
                for name, error in missing.errors.items():
                    if not self._mistakes.may_be_about(str(getattr(name, "of", name))):
                        self._mistakes.add(error)

    def _declare_kinds(self, lines: Sequence[SourceLine]) -> list[Statement]:
        """What `|s|` and `/` mean rests on the kinds of the names, so those are found first.

        Return the statements for the real numbers that only their bounds declare.
        """
        builder, rough = self._builder, list[tuple[Statement, SourceLine]]()
        for line in lines:
            with suppress(InputError):
                rough += [(each, line) for each in self._parsed(self._parser(line, is_rough=True))]
        for statement, _ in rough:
            if reading_turn(statement, self._vocabulary) == 0:
                with suppress(BadStatement):
                    builder.constraints_of(statement)
        implied: list[Statement] = []
        for name, places in real_numbers([each for each, _ in rough], builder).items():
            implied.append(call("real", name, places))
            builder.take(implied[-1])
            note_once(
                f"{self._layout.declared[name].place}: its bounds make {name} a real number, which "
                f"is drawn with {counted(places, 'decimal place')}. For more, add a line such as "
                f"decimals({name}, 6)"
            )
        return implied

    def _parser(self, line: SourceLine, is_rough: bool = False) -> RuleParser:
        def roughly(name: str, arguments: list[Expression]) -> Expression:
            try:
                return self._functions(name, arguments)
            except ValueError:
                return Width(arguments[0])

        letters = {each.letter for each in self._builder.places.repeats} - {""}
        parser = RuleParser(line, self._layout.names, self._functions, letters)
        if is_rough:
            parser = RuleParser(line, self._layout.names, roughly, letters)
        parser.rule_words = self._vocabulary.rules
        parser.is_real = lambda name: isinstance(self._builder.token_kind(name), Real)
        return parser

    def _parsed(self, parser: RuleParser) -> Iterator[Statement]:
        for statement in parser.statements():
            plain = statement
            # A limit that leaves no place out, as in `c_i in {"L", "R"} (1 <= i <= n)`.
            if isinstance(statement, Logic) and isinstance(statement.parts[-1], Member):
                with suppress(ValueError):
                    (only,) = lowered(statement, self._builder.places)
                    if statement.word == "if" and isinstance(only, Member):
                        plain = statement.parts[-1]
            try:
                yield as_a_declaration(plain, self._builder) or statement
            except ValueError:
                yield statement

    def _statements_on(self, line: SourceLine) -> list[Statement]:
        statements = list(self._parsed(parser := self._parser(line)))
        for remark in [*parser.remarks, *_lost_powers(line)]:
            note_once(f"{line.place}: {remark}")
        return statements


def _lost_powers(line: SourceLine) -> Iterator[str]:
    for found in LOST_POWER.finditer(re.sub(r'"[^"]*"', "", line.text)):
        base, exponent = filter(None, found.groups())
        yield (
            f"{found[0]} may be {base}^{exponent} as a browser copies it. Write {base}^{exponent}, "
            f"or ({found[0]}) if it is meant as it stands"
        )
