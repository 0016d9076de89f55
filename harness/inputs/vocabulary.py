"""The rules and the shapes that plugins offer, the built-in ones among them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from harness.errors import InputError, unknown_name
from harness.inputs.rules.constraint import NativeRule
from harness.inputs.shapes.aimed import AimedShape, is_aimed
from harness.inputs.shapes.blueprint import own_aspect, shape_word
from harness.inputs.shapes.guarding import guarded
from harness.plugins.registry import Registry
from harness.plugins.types import Rule, Shape

FUNCTIONS = ("min", "max", "abs", "len", "sum", "count", "index", "rows", "chars", "cells")
"""The words that stand inside a rule, so that no rule may be named like one."""
_BUILT_IN_PLUGIN = "harness"
_WAYS_TO_TAKE = ("lists", "items", "rows")


@dataclass(frozen=True, eq=False)
class Vocabulary:
    rules: dict[str, Rule | NativeRule]
    shapes: dict[str, dict[str, Shape]]
    """By aspect and by name. The first shape of an aspect is its usual one."""
    shape_names: dict[str, list[str]]
    """Those of them that may be drawn by chance."""

    @cached_property
    def by_name(self) -> dict[str, Shape]:
        return {name: shape for own in self.shapes.values() for name, shape in own.items()}

    def shapes_named(self, words: Iterable[str]) -> dict[str, str]:
        """From words such as "path" and "w=largest-values" to the `shapes` of a blueprint."""
        found = {}
        for word in words:
            owner, name = "", word
            if word not in self.by_name:
                owner, _, name = word.rpartition("=")
            if name not in self.by_name:
                raise unknown_name("shape", name, self.by_name)
            key = self.by_name[name].aspect
            if owner:
                key = own_aspect(key, owner)
            if name != "random":
                found[key] = name
        return found

    def with_what_they_bring(self, shapes: Mapping[str, str]) -> Mapping[str, str]:
        for key, name in shapes.items():
            shape = self.by_name[name]
            if isinstance(shape, AimedShape) and shape.brings:
                brought = self.shapes_named(shape_word(key, each) for each in shape.brings)
                new = {aspect: each for aspect, each in brought.items() if aspect not in shapes}
                shapes = {**self.with_what_they_bring(new), **shapes}
        return shapes


@lru_cache(maxsize=4)
def vocabulary_of(registry: Registry) -> Vocabulary:
    for rule, plugin in registry.offers("rules"):
        if isinstance(rule, Rule) and (fault := _fault_of(rule)):
            raise InputError(f"plugin {plugin} is broken: its rule {rule.name!r} {fault}")
    shapes: dict[str, dict[str, Shape]] = {}
    for shape, plugin in registry.offers("shapes"):
        if plugin != _BUILT_IN_PLUGIN:
            shape = guarded(shape, plugin)
        shapes.setdefault(shape.aspect, {})[shape.name] = shape
    names = {
        aspect: [name for name, shape in own.items() if not is_aimed(shape)]
        for aspect, own in shapes.items()
    }
    return Vocabulary(registry.all("rules"), shapes, names)


@cache
def installed_vocabulary() -> Vocabulary:
    """For a spec that is read with no command around it, and so with no --plugin."""
    return vocabulary_of(Registry())


def _fault_of(rule: Rule) -> str | None:
    if not re.fullmatch(r"[a-zA-Z]\w*", rule.name):
        return "needs a name of letters, digits and underscores"
    if rule.name in FUNCTIONS:
        return "has the name of a function of input.spec"
    if rule.takes not in _WAYS_TO_TAKE:
        return f"takes {rule.takes!r}, which is none of {', '.join(_WAYS_TO_TAKE)}"
    if not callable(rule.check):
        return "needs a function as its check"
    return None
