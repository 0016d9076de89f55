"""`AimedShape`: a shape that is made to slow down, or to fool, one kind of algorithm."""

from dataclasses import dataclass

from harness.plugins.types import Shape

COLLIDING_BUCKETS = "colliding-map-keys"
"""The one shape that depends on the compiler in use."""


@dataclass(frozen=True)
class AimedShape(Shape):
    """Such a shape shows its effect only in large inputs, so small ones never take it by chance."""

    brings: tuple[str, ...] = ()
    """The shapes that it needs beside it. One that is asked for in the same aspect wins."""
    is_aimed: bool = True
    """It is false for an ordinary shape that only brings others."""
    least_size: int = 2
    least_value: int = 0
    """A spec whose sizes or values stay under these has no room for it."""
    makes_each_string: bool = False
    """For a text: whether each string is made by itself, and not cut from one long text."""
    keeps_values_apart: bool = False
    """For values: whether they differ as far as they can, so that `distinct` may leave them be."""


def is_aimed(shape: Shape) -> bool:
    return isinstance(shape, AimedShape) and shape.is_aimed
