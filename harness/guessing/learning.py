"""Learns a `Spec` from examples: a layout that fits them, and the rules that hold in them all."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from harness.guessing import proposers
from harness.guessing.examples import Examples
from harness.guessing.findings import Finding, Proposer
from harness.guessing.layouts import find_layout, tokens_by_field
from harness.guessing.naming import name_fields
from harness.guessing.overview import Overview
from harness.guessing.proposals import comparisons
from harness.guessing.proposals.numbers import range_of, whole_numbers
from harness.guessing.ties import Ties
from harness.guessing.tokens import Range, TokenStatements, token_rules
from harness.guessing.weights import Evidence
from harness.inputs.breaches import Breach
from harness.inputs.builder import BadStatement, SpecBuilder
from harness.inputs.expressions import Expression, Text, is_quotable
from harness.inputs.language.pasting import LONGEST_LINE
from harness.inputs.layout import Field, Length
from harness.inputs.rules.checked import RuleFailed
from harness.inputs.rules.constraint import Constraint
from harness.inputs.spec import Spec
from harness.inputs.statements import Statement, chain, parts_in
from harness.inputs.views import Block, Scope
from harness.inputs.vocabulary import installed_vocabulary

_ROOM_FOR_NAMES = 40
"""Of a line of input.spec. The fields have no names yet while their rules are found."""


@dataclass(frozen=True)
class Lesson:
    """A spec that was learned, and how it was."""

    spec: Spec
    merely_seen: frozenset[Constraint]
    """Its upper bounds that are only the largest values of the examples, and may be no limits."""
    overview: Overview
    tokens: dict[Field, TokenStatements]
    ranges: dict[Expression, Range]
    examples: Sequence[bytes]

    @cached_property
    def _ties(self) -> Ties:
        return Ties(self.spec, self.examples)

    def breach(self, data: bytes) -> Breach | None:
        """Why an input looks illegal. A rare large value does not, and nor do stray spaces."""
        if breach := self.spec.breach(data, is_exact=False, ignored=self.merely_seen):
            return breach
        if tie := self._ties.broken_by(data):
            return Breach(tie.__str__)
        return None


def learn(samples: Sequence[bytes], is_guess: bool = False) -> Lesson:
    """A guess is made from a statement's few samples, which cannot tell a promise from an accident.

    It keeps the usual promises on no more evidence than that they hold.
    """
    return _Learner(samples, is_guess).lesson()


class _Learner:
    def __init__(self, samples: Sequence[bytes], is_guess: bool) -> None:
        self._is_guess, self._layout = is_guess, find_layout(samples, is_guess)
        self._samples = samples
        self._builder = SpecBuilder(self._layout.nodes, installed_vocabulary())
        self._values = tokens_by_field(self._layout.records)
        self._blocks: dict[Scope, list[Block]] = defaultdict(list)
        self._examples: list[Examples] = []
        self._findings: list[Finding] = []
        self._verdicts: dict[Statement, bool] = {}
        """Whether each statement that was tried holds, and so has been added."""
        self._merely_seen: set[Constraint] = set()
        self._ranges: dict[Expression, Range] = {}

    def lesson(self) -> Lesson:
        tokens = self._learn_tokens()
        self._look_at_the_blocks()
        self._learn(proposers.BOUNDS_OF_SERIES, Evidence.MOST_COMPARISONS)
        self._note_sizes()
        self._learn(proposers.BOUNDS_OF_NUMBERS, Evidence.MOST_COMPARISONS)
        self._note_sizes()
        self._learn_ranges(tokens)
        self._learn(proposers.OTHER_COMPARISONS, Evidence.MOST_COMPARISONS)
        self._learn(proposers.WORDS, Evidence.MOST_RULES)
        if self._is_guess:
            self._learn(proposers.ONLY_IN_A_GUESS, Evidence.MOST_RULES)
        overview = Overview(self._examples, self._findings, self._is_guess)
        name_fields(overview)
        statements = [each for each, holds in self._verdicts.items() if holds]
        spec = self._builder.spec(statements, "what was learned")
        return Lesson(
            spec, frozenset(self._merely_seen), overview, tokens, self._ranges, self._samples
        )

    def _learn_tokens(self) -> dict[Field, TokenStatements]:
        fields, strings = self._builder.places.variables, self._layout.strings
        found = {
            each: token_rules(each, self._values[each], strings, self._is_guess) for each in fields
        }
        for statement in (each for rules in found.values() for each in rules.words):
            self._add(statement)
        for each in (each for rules in found.values() for each in rules.ranges):
            self._add_range(each)
        return found

    def _look_at_the_blocks(self) -> None:
        for record in self._layout.records:
            for block in Block(self._builder.layout, record).all():
                self._blocks[block.scope].append(block)
        for scope, blocks in self._blocks.items():
            self._examples.append(Examples(scope, blocks, self._builder, self._layout.strings))

    def _note_sizes(self) -> None:
        """What others point into is a size, and so is a single number that is a part of one."""
        sizes = set(self._examples[0].counts)
        scalars = {each for seen in self._examples for each in seen.scalars}
        for finding in self._findings:
            if finding.proposer.propose in (comparisons.indices, comparisons.parts_of_sizes):
                low, high = finding.keys
                sizes |= {high} | ({low} & scalars)
        for seen in self._examples:
            seen.sizes = sizes

    def _learn_ranges(self, tokens: dict[Field, TokenStatements]) -> None:
        for seen in self._examples:
            for key, values in whole_numbers(seen):
                self._ranges[key] = range_of(seen, key, values)
        # A name on a line of its own `one of` is in no list of examples, and some never came.
        for field, rules in tokens.items():
            if field not in self._ranges and not rules.words:
                values = list(map(int, self._values[field])) or [0]
                self._ranges[field] = Range(
                    chain(min(values), "<=", field, "<=", max(values)), False
                )
        for length in self._builder.places.lengths:
            self._ranges.setdefault(length, Range(chain(length, "<=", 0), is_a_limit=False))
        for each in self._ranges.values():
            if _can_be_written(each.statement):
                self._add_range(each)

    def _add_range(self, found: Range) -> None:
        *_, upper = self._add(found.statement)
        if not found.is_a_limit:
            self._merely_seen.add(upper)

    def _add(self, statement: Statement) -> list[Constraint]:
        constraints = self._builder.constraints_of(statement)
        self._builder.add(constraints)
        self._verdicts[statement] = True
        return constraints

    def _learn(self, kinds: Sequence[Proposer], most: int) -> None:
        for proposer in kinds:
            for seen in self._examples:
                shown = seen
                if self._is_guess and proposer.is_worth_a_guess:
                    shown = seen.repeated()
                for statement in proposer.propose(shown):
                    if len(self._findings) < most and self._add_if_true(statement):
                        self._findings.append(Finding(statement, seen, proposer))

    def _add_if_true(self, statement: Statement) -> bool:
        if statement not in self._verdicts:
            self._verdicts[statement] = False
            try:
                holds = all(map(self._holds, self._builder.constraints_of(statement)))
            except (BadStatement, RuleFailed):
                return False  # It does not suit these names, as `permutation` does not suit a tag.
            if holds and _can_be_written(statement):
                self._add(statement)
        return self._verdicts[statement]

    def _holds(self, constraint: Constraint) -> bool:
        blocks = self._blocks.get(self._builder.scope_of(constraint), ())
        return all(map(constraint.holds_in, blocks))


def _can_be_written(statement: Statement) -> bool:
    for part in parts_in(statement):
        if isinstance(part, Text) and not is_quotable(part.content):
            return False
        if isinstance(part, Length) and not part.wording:
            return False
    return len(str(statement)) + _ROOM_FOR_NAMES <= LONGEST_LINE
