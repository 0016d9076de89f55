"""Which values each number of a spec may take, given those that have been drawn so far."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import add
from typing import Any, NamedTuple

from harness.errors import InputError
from harness.inputs.analysis.caps import SizeCaps
from harness.inputs.analysis.links import Link, Narrower
from harness.inputs.expressions import (
    LARGEST,
    Each,
    Expression,
    Index,
    Number,
    Sum,
    Tally,
    Width,
    combined,
    names_in,
)
from harness.inputs.intervals import EVERYTHING, Span, Spans, must_hold, span_of
from harness.inputs.layout import Field, Length, Line, Repeat
from harness.inputs.places import Path, Places
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.spec import Spec
from harness.inputs.statements import Statement
from harness.inputs.token_kinds import STRING, Real

_ROWS_WITHOUT_A_BOUND = 1000
"""For a `repeat:` whose rows nothing limits. Problems that read to the end have about so many."""
_MOST_REMEMBERED = 20_000
"""Of answers, which take about a kilobyte each."""
_RULES_SHOWN = 4


class Contradiction(InputError):
    """No input was found that keeps a spec's rules. `statement` is the one that was in the way."""

    statement: Statement | None = None


class MissingBounds(InputError):
    def __init__(self, errors: Mapping[Expression, InputError]) -> None:
        super().__init__("\n".join(map(str, errors.values())))
        self.errors = errors


class _Paths(dict[Expression, Path]):
    """Remembers where each name lies, as every draw asks for that."""

    def __init__(self, places: Places) -> None:
        self._places = places

    def __missing__(self, name: Expression) -> Path:
        path = self[name] = self._places.path(name)
        return path


class _Group(NamedTuple):
    """Names that bear on each other, with the links between them."""

    names: list[Expression]
    links: list[Link]


class Bounds:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: Spec) -> None:
        self._spec, self._places = spec, spec.places
        self.paths = _Paths(spec.places)
        kinds = spec.layout.token_kinds.items()
        self.steps = {name: kind.step for name, kind in kinds if isinstance(kind, Real)}
        """For each real number, the distance between its values."""
        self.numbers = [self._number_of(each) for each in spec.places.variables]
        """Every name that is a number, and the length of every string."""
        self._narrower = Narrower(spec.places, self.paths, self.steps)
        stated = [e for e in [*spec.all_constraints, *spec.implied] if isinstance(e, Comparison)]
        self._links = [self._link(each) for each in [*stated, *self._of_the_layout()]]
        self.spans: Spans = {}
        """What each number may be in any input."""
        self.sums: list[Sum] = []
        self._settle()
        self._require_bounds()
        self.is_capped = self._cap_sizes()
        """Whether the spec allows inputs that are larger than any that will be drawn."""
        # What the spans alone make sure of needs no further thought.
        self._links = [each for each in self._links if not must_hold(each.comparison, self.spans)]
        for total in self.sums:
            # Each row is given its room in the total under the name `Each`.
            room = Comparison.of(total.term, "==", Each(total.term))
            self._links.append(Link(room, room.path(self._places), names_in(total.term)))
        self.links_of: dict[Expression, list[Link]] = defaultdict(list)
        """The comparisons that each item of a name has to keep."""
        for link in self._links:
            if link.names == names_in(*link.comparison.keys):
                for name in link.names:
                    self.links_of[name].append(link)
        self._groups = self._grouped()
        self._remembered: dict[object, Spans | Link] = {}

    def span(self, name: Expression, given: Mapping[Expression, Span]) -> Span | Link:
        """What the name may be where it occurs; or else the link that leaves it no value."""
        found = self.narrowed(name, given)
        if isinstance(found, Link):
            return found
        return found.get(name, EVERYTHING)

    def narrowed(self, name: Expression, given: Mapping[Expression, Span]) -> Spans | Link:
        """The spans of the name and of all that bear on it. Small inputs ask the same again."""
        if (group := self._groups.get(name)) is None:
            return self.spans
        path = self.paths[name]
        key = (id(group), path, *map(given.get, group.names))
        if (found := self._remembered.get(key)) is None:
            spans = self.spans | {each: given[each] for each in group.names if each in given}
            # One row says nothing of the others. It keeps to a total by the room that it is given.
            active = [each for each in group.links if given.keys().isdisjoint(each.unless_given)]
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            found = self._remembered[key] = self._narrower.narrow(active, spans, path) or spans
        return found

    def contradiction(self, obstacle: object) -> Contradiction:
        """The error for a rule that no input could keep, with the rules on the same names."""
        names = set(names_in(*getattr(obstacle, "keys", ())))
        stated = (each for each in self._spec.all_constraints if each.statement)
        others = {str(each) for each in stated if names.intersection(names_in(*each.keys))}
        message = f"{self._spec.name}: no input was found that keeps the rule {obstacle}"
        if shown := sorted(others - {str(obstacle)})[:_RULES_SHOWN]:
            message = "\n    ".join([f"{message} together with", *shown])
        error = Contradiction(message)
        error.statement = getattr(obstacle, "statement", None)
        return error

    def _number_of(self, field: Field) -> Expression:
        if self._spec.token_kind(field) is STRING:
            return Width(field)
        return field

    def _link(self, comparison: Comparison) -> Link:
        return Link(comparison, comparison.path(self._places), names_in(*comparison.keys))

    def _of_the_layout(self) -> Iterator[Comparison]:
        for each in self._places.lists:
            is_an_open_repeat = isinstance(each, Repeat) and each.count is None
            reason = f"that the count of {each} is not negative"
            if line := self._spec.declared.get(each):
                reason = f"that the count on line {line.number} is not negative"
            yield Comparison.of(int(is_an_open_repeat), "<=", self._places.size(each), reason)
        for width in (each for each in self.numbers if isinstance(each, Width)):
            yield Comparison.of(int(not self._may_be_empty(width)), "<=", width)
        yield from filter(None, map(self._unlike_its_end, self._places.repeats))

    def _may_be_empty(self, width: Width) -> bool:
        stated = (each.keys for each in [*self._spec.all_constraints, *self._spec.implied])
        is_text = isinstance(width.of, Field) and width.of.takes_the_rest
        return is_text and (Number(0), width) in stated

    def _unlike_its_end(self, repeat: Repeat) -> Comparison | None:
        """A row must not look like the line that ends its repeat."""
        first, end = repeat.body[0], repeat.until
        if not (end and isinstance(first, Line) and len(first.fields) == len(end.fields)):
            return None
        gaps = []
        for field, mark in zip(first.fields, end.fields, strict=True):
            if field not in self.numbers or field.is_list or not isinstance(mark.literal, int):
                return None
            gaps.append(combined("abs", field - Number(mark.literal)))
        return Comparison.of(reduce(add, gaps), "!=", 0, f"that no row is `{end}`")

    def _settle(self) -> None:
        """Tie each index, count and sum to what it is made of, and narrow all spans."""
        tied: set[Expression] = set(self.sums)
        for link in self._links:
            for name in names_in(*link.comparison.keys):
                if name not in tied:
                    tied.add(name)
                    self._links += self._ties(name)
        # The first round shows which terms are never negative, and so stay under their totals.
        for _ in range(2):
            if broken := self._narrower.narrow(self._links, self.spans, ()):
                raise self.contradiction(broken.comparison)
            for total in self.sums:
                if span_of(total.term, self.spans)[0] >= 0:
                    self._links.append(self._link(Comparison.of(total.term, "<=", total)))

    def _ties(self, name: Expression) -> list[Link]:
        term: Expression
        if isinstance(name, Index):
            least, term = 1, name
        elif isinstance(name, Tally | Sum):
            least, term = 0, name.term
        else:
            return []
        if not (holder := self._places.holder(term)):
            return []
        count = self._places.size(holder)
        if not isinstance(name, Sum):
            ends = Comparison.of(least, "<=", name), Comparison.of(name, "<=", count)
            return list(map(self._link, ends))
        self.sums.append(name)
        low = high = term
        if self._places.is_on_a_choice(term):
            low, high = combined("min", term, 0), combined("max", term, 0)
        ends = Comparison.of(count * low, "<=", name), Comparison.of(name, "<=", count * high)
        row = tuple(each for each in names_in(term) if holder in self.paths[each])
        return [Link(each, self.paths[name], names_in(name, count), row) for each in ends]

    def _require_bounds(self) -> None:
        # A bound that only a list implies is taken as meant for the empty list too.
        implied = dict(self.spans)
        every_list = [guard for link in self._links for guard in link.guards]
        self._narrower.narrow(self._links, implied, every_list)
        missing: dict[Expression, InputError] = {}
        for name in [*self.numbers, *self._places.lengths]:
            low, high = self.spans.get(name, EVERYTHING)
            if -low > LARGEST:
                low = implied.get(name, EVERYTHING)[0]
            if high > LARGEST:
                high = implied.get(name, EVERYTHING)[1]
            if high > LARGEST and isinstance(name, Length) and isinstance(name.of, Repeat):
                high = max(low, _ROWS_WITHOUT_A_BOUND)
            if high > LARGEST:
                missing[name] = self._unbounded(name, "upper", f"{name} <= ...")
            elif -low > LARGEST:
                missing[name] = self._unbounded(name, "lower", f"... <= {name}")
            self.spans[name] = low, high
        if missing:
            raise MissingBounds(missing)

    def _unbounded(self, name: Expression, side: str, rule: str) -> InputError:
        advice = f"after `where`, add the statement's one as `{rule}`"
        message = f"{name} has no {side} bound; {advice}"
        declared: Any = getattr(name, "of", name)  # A length stands on the line of its list.
        if line := self._spec.declared.get(declared):
            return line.error(message)
        return InputError(f"{self._spec.name}: {message}")

    def _cap_sizes(self) -> bool:
        comparisons = [link.comparison for link in self._links]
        caps = dict.fromkeys(SizeCaps(self._places, self.numbers, comparisons, self.spans).needed())
        self._links += map(self._link, caps)
        if caps:
            self._settle()
        return bool(caps)

    def _grouped(self) -> dict[Expression, _Group]:
        groups: dict[Expression, _Group] = {}
        for link in self._links:
            own = names_in(*link.comparison.keys, *map(self._places.size, link.guards))
            met = {id(groups[each]): groups[each] for each in own if each in groups}.values()
            names = list(dict.fromkeys([*(each for group in met for each in group.names), *own]))
            links = [*(each for group in met for each in group.links), link]
            groups.update(dict.fromkeys(names, _Group(names, links)))
        return groups
