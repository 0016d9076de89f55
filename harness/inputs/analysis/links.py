"""Narrows the spans of many numbers by many comparisons, until none of them changes a span."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from harness.inputs.expressions import Expression
from harness.inputs.intervals import EVERYTHING, Spans, may_hold, must_hold, span_of, tightened
from harness.inputs.layout import Field
from harness.inputs.places import Container, Path, Places
from harness.inputs.rules.comparisons import Comparison

_MOST_ROUNDS = 40
"""Rules such as a < b and b < a would otherwise close in on each other one step at a time."""


@dataclass(frozen=True, eq=False)
class Link:
    """A comparison as a link between the spans of its names."""

    comparison: Comparison
    guards: Path
    """The lists and repeats that it is about. It says nothing where one of them is empty."""
    names: tuple[Expression, ...]
    """The names that it may narrow."""
    unless_given: tuple[Expression, ...] = ()
    """It no longer holds once one of these stands for a single row."""


@dataclass(frozen=True)
class Narrower:
    places: Places
    paths: Mapping[Expression, Path]
    steps: Mapping[Expression, Any]
    """For each real number, the distance between its values."""

    def narrow(
        self, links: Sequence[Link], spans: Spans, filled: Collection[Container]
    ) -> Link | None:
        """Narrow the spans in place. Return a link that cannot hold, if there is one.

        `filled` are the containers that are known not to be empty.
        """
        for _ in range(_MOST_ROUNDS):
            before = dict(spans)
            for link in links:
                if not must_hold(link.comparison, spans) and not self._apply(link, spans, filled):
                    return link
            if spans == before:
                break
        return None

    def _apply(self, link: Link, spans: Spans, filled: Collection[Container]) -> bool:
        """Return whether the link can still be kept."""
        maybe_empty = [
            each
            for each in link.guards
            if each not in filled and span_of(self.places.size(each), spans)[0] < 1
        ]
        if not may_hold(link.comparison, spans):
            # A rule that no item can keep is kept by a list with no items.
            if len(maybe_empty) == 1 and isinstance(count := self.places.size(*maybe_empty), Field):
                spans[count] = 0, 0
            return bool(maybe_empty)
        for name in link.names:
            # A list that may be empty says nothing of the names outside it.
            if maybe_empty and maybe_empty[-1] not in self.paths[name]:
                continue
            low, high = spans.get(name, EVERYTHING)
            if low != high:
                step = self.steps.get(name, 1)
                spans[name] = tightened(link.comparison, name, spans, step) or (low, high)
        return True
