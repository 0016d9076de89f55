"""Says which shape each name of a block takes, from the blueprint or by chance."""

from dataclasses import replace
from functools import partial
from random import Random

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.arrays.columns import Column
from harness.inputs.drawing.changes import Change, changes_by_name
from harness.inputs.expressions import Expression
from harness.inputs.shapes.aimed import AimedShape
from harness.inputs.shapes.blueprint import Blueprint, own_aspect
from harness.inputs.shapes.collisions import colliding_buckets
from harness.plugins.types import Shape

_SHARE_OF_THE_NAMED_SHAPE, _SHARE_OF_THE_USUAL_SHAPE = 0.75, 0.5
"""Of the names in a mixed input. The others take any shape of the aspect."""


class BlockShapes:
    """It is a part of `BlockValues`, which sets these fields."""

    analysis: NameAnalysis
    rng: Random
    blueprint: Blueprint
    own_shapes: dict[tuple[str, object], str]
    """In a mixed input, the shape that each name has taken in each aspect."""
    edges: dict[Expression, tuple[Column, Column]]

    def shape(self, aspect: str, key: object) -> Shape:
        shape = self.analysis.spec.vocabulary.shapes[aspect][self.shape_name(aspect, key)]
        if shape.make is colliding_buckets and (buckets := self.blueprint.bucket_counts):
            return replace(shape, make=partial(colliding_buckets, buckets=buckets))
        return shape

    def own_shape(self, aspect: str, key: object) -> str | None:
        """The shape that the blueprint asks for this very name."""
        if not self.blueprint.has_own_shapes:
            return None
        return self.blueprint.shapes.get(own_aspect(aspect, key))

    def named_shape(self, aspect: str, key: object) -> str | None:
        """The shape that the blueprint asks for, in an aspect that is never left to chance."""
        return self.own_shape(aspect, key) or self.blueprint.shapes.get(aspect)

    def keeps_values_apart(self, key: Expression) -> bool:
        shape = self.analysis.spec.vocabulary.by_name.get(self.named_shape("values", key) or "")
        return isinstance(shape, AimedShape) and shape.keeps_values_apart

    def changes_to(self, key: Expression) -> list[Change]:
        if not self.blueprint.changes:
            return []
        return changes_by_name(self.analysis, self.blueprint.changes).get(key, [])

    def shape_name(self, aspect: str, key: object) -> str:
        if own := self.own_shape(aspect, key):
            return own
        named = self.blueprint.shapes.get(aspect)
        names = self.analysis.spec.vocabulary.shape_names[aspect]
        if not self.blueprint.is_mixed or (named and aspect in ("sizes", "cases")):
            return named or names[0]
        if (aspect, key) not in self.own_shapes:
            chosen, share = names[0], _SHARE_OF_THE_USUAL_SHAPE
            if named:
                chosen, share = named, _SHARE_OF_THE_NAMED_SHAPE
            if self.rng.random() >= share:
                chosen = self.rng.choice(names)
            self.own_shapes[aspect, key] = chosen
        return self.own_shapes[aspect, key]

    def weights(self, key: Expression, low: int, high: int) -> Column | None:
        """Steps that follow the shape of a graph, if the name is a weight and has such a shape."""
        edge_list = self.analysis.edge_list_of.get(key)
        if not (edge_list and edge_list.start in self.edges):
            return None
        if not (name := self.named_shape("weights", edge_list.start)):
            return None
        shape = self.analysis.spec.vocabulary.shapes["weights"][name]
        return shape.make(self.rng, low, high, *self.edges[edge_list.start])
