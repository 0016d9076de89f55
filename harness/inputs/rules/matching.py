"""The rule that a string fits a pattern."""

from collections.abc import Sequence
from typing import Any

from harness.inputs.expressions import Width, items
from harness.inputs.patterns import read_pattern
from harness.inputs.rules.canvas import Canvas
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Constraint, Mender, Priority, SpecSoFar
from harness.inputs.rules.tokens import StringBuilder, declaring, names_and_constants
from harness.inputs.token_kinds import STRING

_MOST_FRESH_WORDS = 20_000
"""Drawing so many takes about a second, and further ones are copies unless a rule minds."""
_LONGEST_WORD = 100
"""No length up to this makes a solution slow."""


class Matches(StringBuilder):
    """A string fits the `Pattern` that is the setting."""

    priority, aspects = Priority.WHOLE_TOKEN, ("text",)

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        fields, (written,) = names_and_constants(arguments)
        pattern = read_pattern(written)
        is_text = b" " in pattern.letters or not pattern.shortest
        return [cls((spec.declare(each, STRING, is_text),), pattern) for each in fields]

    def holds(self, *values: Any) -> object:
        return all(map(self.setting.matches, set(items(values[0]))))

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        width, pattern = Width(self.keys[0]), self.setting
        return [
            Comparison.of(pattern.shortest, "<=", width),
            Comparison.of(width, "<=", pattern.longest),
        ]

    def strings(self, canvas: Canvas, widths: list[int]) -> list[bytes]:
        rng, pattern, variety = canvas.rng, self.setting, len(self.setting.letters)
        if canvas.shape("text", self.keys[0]).name != "random":
            variety = rng.randint(1, 3)  # With so few letters, words come again.
        if canvas.constraints_on(Width(self.keys[0])) or pattern.longest > _LONGEST_WORD:
            return [pattern.drawn_exactly(rng, each, variety) for each in widths]
        # Its lengths are kinds of word, as in "left|right", and no sizes that could be large.
        longest = rng.choice((pattern.longest, rng.randint(pattern.shortest, pattern.longest)))
        fresh = len(widths)
        if not any(isinstance(each, Mender) for each in canvas.constraints_on(self.keys[0])):
            fresh = min(fresh, _MOST_FRESH_WORDS)
        lengths = (rng.randint(pattern.shortest, longest) for _ in range(fresh))
        words = [pattern.drawn(rng, each, variety) for each in lengths]
        return words + rng.choices(words, k=len(widths) - len(words))


RULES = [
    declaring("matches", Matches.read, 'matches(s, "[a-z]{1,9}")', "a string of this pattern"),
]
