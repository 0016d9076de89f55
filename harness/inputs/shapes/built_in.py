"""All the built-in shapes. A search takes those of each aspect in this order."""

from typing import NoReturn

from harness.inputs.shapes import collisions, graphs, orders, texts, values, weights
from harness.inputs.shapes.aimed import AimedShape
from harness.plugins.types import Shape

# These make no values. They are choices that drawing follows as it sets sizes and ends.
_CHOICES = {
    "sizes": {
        "largest": "all sizes as large as they can be together",
        "first-large": "the first size large, and the others least",
        "last-large": "the last size large, and the others least",
        "one-large": "any one size large, and the others least",
        "tall": "the first size takes all it can, and the others the rest",
        "wide": "the last size takes all it can, and the others the rest",
        "any-size": "any sizes",
        "smallest": "all sizes least",
    },
    "cases": {
        "one-case": "one test case",
        "many-cases": "as many tiny test cases as are allowed",
        "few-cases": "two to four test cases",
        "one-huge-case": "one large test case among many tiny ones",
        "full-cases": "the most test cases, all as large as they can be",
    },
    "parts": {
        "whole-parts": "a size that stays under another is as large as that",
        "half-parts": "a size that stays under another is half of that",
    },
    "labels": {
        "shuffled": "vertices and edges in any order",
        "in-order": "each parent is numbered before its children",
        "backwards": "each parent is numbered after its children",
    },
    "density": {"random": "vertices and edges in proportion to their bounds"},
    "ranges": {
        "random": "any ranges",
        "whole-ranges": "each range covers everything",
        "single-ranges": "each range has one item",
        "short-ranges": "each range has a few items",
    },
}
_AIMED_CHOICES = {
    "sizes": {"few-long-rows": "a few strings or lists, each as long as it can be"},
    "labels": {"edges-reversed": "parents before their children, and the last edge first"},
    "density": {
        "sparse": "twice as many edges as vertices",
        "many-edges": "about n * sqrt(n) edges on n vertices",
        "complete": "so few vertices that the edges can join every pair",
    },
}


def _makes_nothing(*_: object) -> NoReturn:
    raise TypeError("drawing follows this shape by its name")


SHAPES = [
    *(
        Shape(name, aspect, _makes_nothing, description)
        for aspect, choices in _CHOICES.items()
        for name, description in choices.items()
    ),
    *(
        AimedShape(name, aspect, _makes_nothing, description)
        for aspect, choices in _AIMED_CHOICES.items()
        for name, description in choices.items()
    ),
    *values.SHAPES,
    *collisions.SHAPES,
    *orders.SHAPES,
    *texts.SHAPES,
    *graphs.SHAPES,
    *weights.SHAPES,
]
