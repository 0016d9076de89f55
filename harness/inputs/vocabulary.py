"""The rules and the shapes that plugins offer, the built-in ones among them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from harness.errors import InputError, unknown_name
from harness.inputs.rules.constraint import NativeRule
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
    """The same, for drawing one by chance."""

    def shapes_named(self, names: list[str]) -> dict[str, str]:
        """From names such as "path" and "largest-values" to the shape of each aspect."""
        aspect_of = {name: aspect for aspect, own in self.shapes.items() for name in own}
        for name in names:
            if name not in aspect_of:
                raise unknown_name("shape", name, aspect_of)
        return {aspect_of[name]: name for name in names if name != "random"}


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
    names = {aspect: list(own) for aspect, own in shapes.items()}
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
