"""A `Blueprint`: the choices that make one input what it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_UNREMARKABLE = (
    "random",
    "largest",
    "any-size",
    "one-case",
    "few-cases",
    "whole-parts",
    "shuffled",
)
"""Most inputs have these shapes, so an input's name leaves them out."""


@dataclass(frozen=True)
class Blueprint:
    shapes: Mapping[str, str] = field(default_factory=dict)
    """The name of a shape for some aspects. The others have their usual one."""
    size: int | None = None
    """No list or string is longer, unless the rules ask for that."""
    magnitude: int | None = None
    """No value is further from the simplest one."""
    is_mixed: bool = False
    """Whether each name of the input may take shapes of its own."""

    @property
    def name(self) -> str:
        if chosen := [each for each in self.shapes.values() if each not in _UNREMARKABLE]:
            return "+".join(chosen)
        if self.is_mixed:
            return "mixed"
        return "random"
