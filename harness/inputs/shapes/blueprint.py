"""A `Blueprint`: the choices that make one input what it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

OF = " of "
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
    """The name of a shape for some aspects. The others have their usual one.

    A key such as "order of a" gives one name of the input a shape of its own.
    """
    size: int | None = None
    """No list or string is longer, unless the rules ask for that."""
    magnitude: int | None = None
    """No value is further from the simplest one."""
    is_mixed: bool = False
    """Whether each name of the input may take shapes of its own."""
    changes: tuple[int, ...] = ()
    """Local changes, which are made once the shapes have been drawn."""
    bucket_counts: tuple[int, ...] = ()
    """Those through which the `unordered_map` of the compiler in use grows, if it was asked."""
    keeps_proportions: bool = True
    """Whether a graph under `size` is a small model of the largest one, as timing needs.

    If not, both its vertices and its edges are as many as `size` allows.
    """

    @cached_property
    def has_own_shapes(self) -> bool:
        return any(OF in each for each in self.shapes)

    @property
    def name(self) -> str:
        chosen = [shape_word(*each) for each in self.shapes.items() if each[1] not in _UNREMARKABLE]
        if chosen:
            return "+".join(chosen)
        if self.is_mixed:
            return "mixed"
        return "random"


def own_aspect(aspect: str, name: object) -> str:
    """The key of a blueprint's `shapes` for one name of the input."""
    return f"{aspect}{OF}{name}"


def shape_word(key: str, shape: str) -> str:
    """How a user asks for it: `ascending` for all names, and `a=ascending` for one."""
    if name := key.partition(OF)[2]:
        return f"{name}={shape}"
    return shape
