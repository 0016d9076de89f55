"""What a name's tokens stand for: whole numbers, real numbers or strings."""

import operator
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from harness.inputs.expressions import with_places
from harness.inputs.layout import Token
from harness.inputs.records import spelled

MOST_PLACES = 29
LEAST_LONG_NUMBER = 10**19
"""From here on a record holds a whole number as text."""


class TokenKind:
    """By itself this is a whole number, which a record holds as it is."""

    def read(self, token: Token) -> Any:
        """The value that rules see. A token that is not of this kind is left as it is."""
        return token

    def write(self, value: Any) -> Token:
        """The token of a value. Raises TypeError if the value is of another kind."""
        return operator.index(value)


class LongWhole(TokenKind):
    """A whole number that may have 20 digits or more."""

    def read(self, token: Token) -> Any:
        if isinstance(token, bytes) and re.fullmatch(rb"-?[1-9]\d{0,200}", token):
            return int(token)
        return token


class String(TokenKind):
    def read(self, token: Token) -> Any:
        return spelled(token)

    def write(self, value: Any) -> Token:
        if isinstance(value, str):
            return value.encode(errors="surrogateescape")
        if not isinstance(value, bytes):
            raise TypeError(f"{value!r:.40} is no string")
        return value


@dataclass(frozen=True)
class Real(TokenKind):
    most_places: int
    least_places: int = 0
    accepts_more: bool = False
    """Whether `most_places` is only how many are drawn, as the statement gave no limit."""

    @property
    def step(self) -> Fraction:
        """The distance between its values."""
        return Fraction(1, 10**self.most_places)

    @cached_property
    def _spelling(self) -> re.Pattern[bytes]:
        whole = rb"-?(0|[1-9]\d{0,200})"
        if self.least_places:
            # Fixed places come from printf, which writes a tiny negative number as -0.00.
            return re.compile(whole + rb"\.\d{%d,%d}" % (self.least_places, self.most_places))
        most = self.most_places or 1
        if self.accepts_more:
            most = MOST_PLACES
        return re.compile(rb"(?!-[0.]*$)%b(\.\d{1,%d})?" % (whole, most))

    def read(self, token: Token) -> Any:
        if isinstance(token, int):
            if self.least_places:
                return spelled(token)
            return token
        if self.most_places and self._spelling.fullmatch(token):
            return Fraction(token.decode())
        return token

    def write(self, value: Any) -> Token:
        return with_places(value, self.most_places).encode()


WHOLE, LONG_WHOLE, STRING = TokenKind(), LongWhole(), String()
