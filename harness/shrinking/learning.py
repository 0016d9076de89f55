"""Learns what holds in all of some inputs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from harness.shrinking.inference import infer, is_any_text
from harness.shrinking.layout import Field, Mismatch, Record, fields_of, parse, render, token_lines
from harness.shrinking.rules import balance, bounds, graphs, guarantees, order, sequences
from harness.shrinking.scopes import Key, Rule, Scope, scopes_of, views_in

_KINDS = (order, sequences, balance, graphs, guarantees)
"""`bounds` comes after these, as it has to know which numbers are sizes."""


class Learned:
    def __init__(self, samples: Sequence[bytes]) -> None:
        self.nodes, records = infer(list(map(token_lines, samples)))
        self.is_spaced_plainly = all(
            re.sub(rb"[ \r]+(?=\n)", b"", each.rstrip()).split(b"\n")
            == render(self.nodes, record).rstrip().split(b"\n")
            for each, record in zip(samples[:3], records, strict=False)
        )
        """If not, the spaces may mean something that the layout loses."""
        self.is_blind = is_any_text(self.nodes)
        self._scopes = scopes_of(self.nodes)
        for record in records:
            for inside, view in views_in(self._scopes, record):
                self._scopes[inside].views.append(view)
        seen = {inside: scope for inside, scope in self._scopes.items() if scope.views}
        self._rules = {
            inside: _kept(scope, chain(*(kind.propose(scope) for kind in _KINDS)))
            for inside, scope in seen.items()
        }
        self.bounded: dict[Key, list[Key]] = defaultdict(list)
        """The indices into each size, and the numbers that are a part of it."""
        sizes = set(self._scopes[None].sizes)
        for inside, rules in self._rules.items():
            for low, high in (rule.keys for rule in rules if rule.is_bound):
                self.bounded[high].append(low)
                sizes |= {high, low} if low in seen[inside].scalars else {high}
        self.floors: dict[Key, int] = {}
        self.alphabets: dict[Field, list[int]] = {}
        for inside, scope in seen.items():
            self._rules[inside][:0] = _kept(scope, bounds.propose(scope, sizes, self.floors))
            for each in (each for each in fields_of(scope.nodes) if each.letters):
                self.alphabets[each] = sorted(set(scope.values(each)))

    def read(self, data: bytes) -> Record:
        return parse(self.nodes, token_lines(data))

    def objection(self, data: bytes) -> str | None:
        """A rule that the input breaks, or None."""
        try:
            record = self.read(data)
        except Mismatch:
            return "its lines and counts fit together"
        for inside, view in views_in(self._scopes, record):
            for rule in self._rules.get(inside, ()):
                if not rule.holds_in(view):
                    return rule.text
        return None


def _kept(scope: Scope, proposed: Iterable[Rule]) -> list[Rule]:
    return [rule for rule in proposed if all(map(rule.holds_in, scope.views))]
