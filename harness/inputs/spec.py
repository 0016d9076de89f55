"""A `Spec`: what a legal input looks like, whether it was written, learned or guessed."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from harness.inputs import breaches
from harness.inputs.arrays import reading as in_arrays
from harness.inputs.breaches import Breach
from harness.inputs.conditions.answers import AnswerRule
from harness.inputs.expressions import Expression
from harness.inputs.layout import Field, Node, Repeat, has_free_text, repeats_of
from harness.inputs.places import Places
from harness.inputs.records import Mismatch, Reader, Record, lines_for, parse, render
from harness.inputs.rules.checked import RuleFailed
from harness.inputs.rules.constraint import Constraint
from harness.inputs.source_line import SourceLine
from harness.inputs.statements import Promise, Statement
from harness.inputs.token_kinds import WHOLE, TokenKind
from harness.inputs.views import Block, Scope
from harness.inputs.vocabulary import Vocabulary
from harness.inputs.writing import spec_text
from harness.text import excerpt

_LONGEST_SHOWN = 40


@dataclass(frozen=True, eq=False)
class Spec:
    """A layout and some statements. `SpecBuilder` makes one, and works out the other fields."""

    layout: Scope
    statements: Sequence[Statement]
    constraints: Mapping[Scope, Sequence[Constraint]]
    """What the statements mean. Each constraint holds in every block of its scope."""
    implied: Sequence[Constraint]
    """Comparisons that follow from those, and that help to draw sizes."""
    places: Places
    vocabulary: Vocabulary
    name: str
    """What messages call it, such as the name of its file."""
    declared: Mapping[Field | Repeat, SourceLine]
    """The line of each name and repeat, if it was read from a file."""
    answer_rules: Sequence[AnswerRule] = ()

    @property
    def promises(self) -> list[str]:
        """What it says in words, and so cannot check."""
        return [each.words for each in self.statements if isinstance(each, Promise)]

    @cached_property
    def has_free_text(self) -> bool:
        return has_free_text(self.layout.nodes)

    def objection_to_the_answer(self, data: bytes, answer: bytes) -> str | None:
        """For a legal input: the rule that the reference's answer breaks; or None."""
        for rule in self.answer_rules:
            record = {}
            if rule.names:
                record = self.read(data)
            if token := rule.breaking_token(answer, Block(self.layout, record)):
                shown = excerpt(token, _LONGEST_SHOWN)
                return f"its answer has {shown}, which breaks the rule {rule.wording}"
        return None

    @cached_property
    def text(self) -> str:
        """As an input.spec, which reads back as the same spec."""
        return spec_text(self.layout.nodes, self.statements)

    @cached_property
    def all_constraints(self) -> list[Constraint]:
        return [each for own in self.constraints.values() for each in own]

    def token_kind(self, name: Expression) -> TokenKind:
        return self.layout.token_kinds.get(name, WHOLE)

    def read(self, data: bytes) -> Record:
        """Raises Mismatch if the input has another layout. Its spacing does not matter."""
        return parse(self.layout.nodes, lines_for(self.layout.nodes, data))

    def write(self, record: Record) -> bytes:
        return render(self.layout.nodes, record)

    def objection(self, data: bytes) -> str | None:
        """The input's first line that breaks a rule, with that rule; or None."""
        if breach := self.breach(data):
            return str(breach)
        return None

    def breach(
        self, data: bytes, is_exact: bool = True, ignored: Collection[Constraint] = ()
    ) -> Breach | None:
        """Unless it `is_exact`, stray spaces pass, and so do empty lines at the end."""
        is_large = len(data) >= in_arrays.LEAST_BYTES
        if is_large and not self.has_free_text and self._holds_in_arrays(data):
            return None
        return self.plain_breach(data, is_exact, ignored)

    def plain_breach(
        self, data: bytes, is_exact: bool = True, ignored: Collection[Constraint] = ()
    ) -> Breach | None:
        """As `breach`, without the quick way for a large input."""
        if is_exact and (fault := breaches.spacing_fault(data, self.has_free_text)):
            return Breach(lambda: fault)
        reader = _reader_of(self.layout.nodes, data, is_exact)
        try:
            record = reader.read(self.layout.nodes)
        except Mismatch as error:
            return Breach(partial(breaches.misfit, reader, error.args[0]))
        if reader.left > 0:
            line = reader.at + 1
            return Breach(lambda: f"line {line}: the input should have ended before this line")
        return self._first_breach(Block(self.layout, record), is_exact, ignored)

    def _first_breach(
        self, whole: Block, is_exact: bool, ignored: Collection[Constraint]
    ) -> Breach | None:
        failure = None
        for block in whole.all():
            for constraint in self._constraints_in(block):
                try:
                    if not constraint.holds_in(block) and constraint not in ignored:
                        return Breach(
                            partial(breaches.broken, whole, block, constraint), constraint
                        )
                except RuleFailed as error:
                    # It may have met a word in place of a number, which another rule will name.
                    failure = error
            if is_exact and (repeat := _empty_open_repeat(block)):
                return Breach(partial(breaches.never_comes, repeat, self.name))
        if failure:
            raise failure
        return None

    def _holds_in_arrays(self, data: bytes) -> bool:
        """A quick way to find a large input legal. Whatever it doubts is then read as usual."""
        if (whole := in_arrays.read_in_arrays(self.layout, data)) is None:
            return False
        for block in whole.all():
            assert isinstance(block, in_arrays.ArrayBlock)
            for constraint in self._constraints_in(block):
                holds = constraint.holds_in_arrays(block)
                if holds is None:
                    holds = constraint.holds_in(block)
                if not holds:
                    return False
            if _empty_open_repeat(block):
                return False
        return True

    def _constraints_in(self, block: Block) -> Iterator[Constraint]:
        for constraint in self.constraints.get(block.scope, ()):
            if constraint.applies_to(block.has, block.scope):
                yield constraint


def _reader_of(nodes: Sequence[Node], data: bytes, is_exact: bool) -> Reader:
    lines = lines_for(nodes, data)
    if not is_exact:
        return Reader(lines)
    count = data.count(b"\n")
    reader = Reader(lines[:count] + [[] for _ in range(count - len(lines))])
    reader.has_every_line = True
    return reader


def _empty_open_repeat(block: Block) -> Repeat | None:
    """A `repeat:` without a count has at least one row."""
    for repeat in repeats_of(block.scope.nodes):
        if repeat.count is None and not block.record[repeat]:
            return repeat
    return None
