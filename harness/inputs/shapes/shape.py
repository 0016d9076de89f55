"""A `Shape`: the named choices that make one input what it is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from harness.errors import unknown_name
from harness.inputs.shapes.graphs import PARENTS
from harness.inputs.shapes.orders import BRACKETS, CYCLES, MIXES, ORDERS, TEXTS
from harness.inputs.shapes.values import VALUES

# The styles of each aspect. A search for large inputs takes them in this order.
ASPECTS: dict[str, list[str]] = {
    "sizes": [
        *("largest", "first-large", "last-large", "one-large"),
        *("tall", "wide", "any-size", "smallest"),
    ],
    "cases": ["one-case", "many-cases", "few-cases", "one-huge-case", "full-cases"],
    "parts": ["whole-parts", "half-parts"],
    "values": list(VALUES),
    "order": list(ORDERS),
    "text": list(TEXTS),
    "brackets": list(BRACKETS),
    "cycles": list(CYCLES),
    "graph": list(PARENTS),
    "labels": ["shuffled", "in-order", "backwards"],
    "queries": list(MIXES),
    "ranges": ["random", "whole-ranges", "single-ranges", "short-ranges"],
}
_USUAL = {"any-size", "few-cases", *(styles[0] for styles in ASPECTS.values())}


@dataclass(frozen=True)
class Shape:
    styles: Mapping[str, str] = field(default_factory=dict)
    """By aspect. An aspect that is not here has its first style, or a random one if `is_mixed`."""
    size: int | None = None
    """No list or string is longer, unless the rules ask for that."""
    magnitude: int | None = None
    """No value is further from the simplest one."""
    is_mixed: bool = False
    """Whether each name of the input takes styles of its own."""

    @property
    def name(self) -> str:
        chosen = (style for style in self.styles.values() if style not in _USUAL)
        return "+".join(chosen) or ("mixed" if self.is_mixed else "random")


def styles_named(names: Iterable[str]) -> dict[str, str]:
    """From names such as "path" and "largest-values" to the style of each aspect."""
    aspect_of = {style: aspect for aspect, styles in ASPECTS.items() for style in styles}
    for name in names:
        if name not in aspect_of:
            raise unknown_name("shape", name, aspect_of)
    return {aspect_of[name]: name for name in names if name != "random"}
