"""Rules on what the reference prints, such as `answer != -1`."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from harness.inputs.conditions.truth import truth_of
from harness.inputs.expressions import Answer, Expression, Number, Text, View, names_in
from harness.inputs.rules.constraint import WRONG_VALUES
from harness.inputs.statements import Statement, rewritten

_NUMBER = re.compile(rb"[-+]?(\d{1,200}(\.\d{0,200})?|\.\d{1,200})([eE][-+]?\d{1,3})?")


class AnswerRule(NamedTuple):
    truth: Expression
    wording: str

    @classmethod
    def of(cls, statement: Statement, wording: str) -> "AnswerRule":
        return cls(truth_of(rewritten(statement, _as_a_token)), wording)

    @property
    def names(self) -> list[Expression]:
        """Those of the input that it needs."""
        return [each for each in names_in(self.truth) if each != Answer()]

    def breaking_token(self, answer: bytes, view: View) -> bytes | None:
        known = {each: _as_compared(view[each]) for each in self.names}
        for token in dict.fromkeys(answer.split()):
            try:
                if not self.truth.value(known | {Answer(): _as_compared(token)}):
                    return token
            except WRONG_VALUES:
                return token  # A word is under no bound.
        return None


def _as_compared(token: Any) -> Any:
    """A number counts by its value, and a word in either case."""
    if not isinstance(token, bytes):
        return token
    if not _NUMBER.fullmatch(token):
        return token.lower()
    if token.lstrip(b"-+").isdigit():
        return int(token)
    return Fraction(token.decode())


def _as_a_token(part: Expression) -> Expression | None:
    if not isinstance(part, Text):
        return None
    if len(part.content.split()) != 1:
        raise ValueError("an answer is looked at token by token, so give one word of it")
    if isinstance(value := _as_compared(part.content), bytes):
        return Text(value)
    return Number(value)
