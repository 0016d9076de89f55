"""What learning finds: statements that hold in all the examples, each with where it came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from harness.guessing.examples import Examples
from harness.inputs.expressions import Cells, Chars, Expression, names_in
from harness.inputs.statements import Call, Chain, Statement

Propose = Callable[[Examples], Iterable[Statement]]
"""Gives the statements of one kind that would be no accident if all the examples kept them."""


@dataclass(frozen=True)
class Proposer:
    propose: Propose
    is_worth_a_guess: bool = False
    """Whether statements promise it so often that a guess keeps it if only the samples do."""
    accidents: tuple[Callable[[Finding, Any], bool], ...] = ()
    """Tests from chance.py. A draft leaves out a finding for which one of them says yes."""
    may_link_queries: bool = False
    """Whether statements promise it of queries, as they hardly do anything but their ranges."""


class Finding(NamedTuple):
    statement: Statement
    seen: Examples
    proposer: Proposer

    @property
    def keys(self) -> tuple[Expression, ...]:
        return self.statement.arguments

    @property
    def word(self) -> str:
        """The word of its rule, or else its first sign."""
        if isinstance(self.statement, Call):
            return self.statement.word
        if isinstance(self.statement, Chain):
            return self.statement.signs[0]
        return ""

    @property
    def names(self) -> set[Expression]:
        names = names_in(*self.keys)
        return {*names, *(each.of for each in names if isinstance(each, Cells | Chars))}
