"""Which values each number of a spec may take, given those that have been drawn so far."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from harness.errors import InputError
from harness.inputs.drawing.narrowing import (
    EVERYTHING,
    Link,
    Span,
    Spans,
    may_hold,
    must_hold,
    narrow,
    span_of,
)
from harness.inputs.expressions import (
    LARGEST,
    Each,
    Expression,
    Index,
    Number,
    Operation,
    Sum,
    Tally,
    Width,
    combined,
)
from harness.inputs.layout import Field, Length, Line, Repeat, spelled
from harness.inputs.places import Container, Path
from harness.inputs.rules.order import Comparison
from harness.inputs.rules.tokens import Decimals
from harness.inputs.written import WrittenSpec

MOST_ITEMS, MOST_LETTERS = 4_000_000, 10_000_000
_ROWS_WITHOUT_A_BOUND = 1000
_MOST_REMEMBERED = 20_000


class Solver:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: WrittenSpec) -> None:
        self._spec, self._places = spec, spec.places
        stated = [rule for rules in spec.rules.values() for rule in rules]
        self.steps: dict[Expression, Any] = {
            rule.keys[0]: Fraction(1, 10**rule.setting)
            for rule in stated
            if isinstance(rule, Decimals)
        }
        """For each decimal, the distance between its values."""
        fields = [each for each in self._places.fields if each in spec.declared]
        self.numbers: list[Expression] = [Width(e) if e.convert is spelled else e for e in fields]
        comparisons = [e for e in [*stated, *spec.implied] if isinstance(e, Comparison)]
        self._paths: dict[Expression, Path] = {}
        self._links = [self._link(each) for each in [*comparisons, *self._of_the_layout()]]
        self.spans: Spans = {}
        """What each number may be in any input."""
        self.sums: list[Sum] = []
        self._settle()
        self._require_bounds()
        self.is_capped = self._cap_sizes()
        """Whether the spec allows inputs that are larger than any that will be drawn."""
        # What the spans alone make sure of needs no further thought.
        self._links = [each for each in self._links if not must_hold(each.rule, self.spans)]
        self._links += [
            self._link(Comparison.of(e.term, "==", Each(e.term)), e.term) for e in self.sums
        ]
        self.links_of: dict[Expression, list[Link]] = defaultdict(list)
        """The comparisons that each item of a name has to keep."""
        for link in self._links:
            for name in link.names if link.names == _names(*link.rule.keys) else ():
                self.links_of[name].append(link)
        self._groups = self._grouped()
        self._remembered: dict[object, Spans | Link] = {}

    def path(self, name: Expression) -> Path:
        if (found := self._paths.get(name)) is None:
            found = self._paths[name] = self._places.path(name)
        return found

    def span(self, name: Expression, given: Mapping[Expression, Span]) -> Span | Link:
        """What the name may be where it occurs; or else the link that leaves it no value."""
        found = self.narrowed(name, given)
        return found if isinstance(found, Link) else found.get(name, EVERYTHING)

    def narrowed(self, name: Expression, given: Mapping[Expression, Span]) -> Spans | Link:
        """The spans of the name and of all that bear on it. Small inputs ask the same again."""
        if (group := self._groups.get(name)) is None:
            return self.spans
        names, links = group
        key = (id(names), self.path(name), *map(given.get, names))
        if (found := self._remembered.get(key)) is None:
            spans = self.spans | {each: given[each] for each in names if each in given}
            # One row says nothing of the others. It keeps to a total by the room that it is given.
            active = [each for each in links if given.keys().isdisjoint(each.unless_given)]
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            found = self._remembered[key] = self._narrow(active, spans, self.path(name)) or spans
        return found

    def _link(self, rule: Comparison, only: Expression | None = None) -> Link:
        """With `only`, just the names in that part are narrowed."""
        return Link(rule, rule.path(self._places), _names(*([only] if only else rule.keys)))

    def _of_the_layout(self) -> Iterator[Comparison]:
        places = self._places
        lists: list[Field | Repeat] = [*places.repeats, *(e for e in places.fields if e.is_list)]
        for each in lists:
            source = f"that the count on line {self._line_of(each)} is not negative"
            yield Comparison((Number(each.count is None), places.size(each)), "<=", source)
        yield from (Comparison.of(1, "<=", e) for e in self.numbers if isinstance(e, Width))
        for repeat in places.repeats:
            # A row must not look like the line that ends its repeat.
            first, end = repeat.body[0], repeat.until
            if end and isinstance(first, Line) and len(first.fields) == len(end.fields):
                pairs = list(zip(first.fields, end.fields, strict=True))
                if all(
                    f in self.numbers and not f.is_list and type(e.literal) is int for f, e in pairs
                ):
                    gaps = [combined("abs", f - Number(e.literal)) for f, e in pairs]
                    source = f"that no row is `{end.text}`"
                    yield Comparison((reduce(add, gaps), Number(0)), "!=", source)

    def _line_of(self, part: Field | Repeat) -> int | str:
        return self._spec.declared[part].number if part in self._spec.declared else "?"

    def _settle(self) -> None:
        """Tie each index, count and sum to what it is made of, and narrow all spans."""
        tied: set[Expression] = set(self.sums)
        for link in self._links:
            for name in (each for each in _names(*link.rule.keys) if each not in tied):
                tied.add(name)
                self._links += self._ties(name)
        for _ in range(2):
            if broken := self._narrow(self._links, self.spans, ()):
                raise self.contradiction(broken.rule)
            for total in self.sums:
                if span_of(total.term, self.spans)[0] >= 0:
                    self._links.append(self._link(Comparison.of(total.term, "<=", total)))

    def _ties(self, name: Expression) -> list[Link]:
        holder = self._places.holder(getattr(name, "term", None) or getattr(name, "of", name))
        if not (holder and isinstance(name, Index | Tally | Sum)):
            return []
        count = self._places.size(holder)
        if not isinstance(name, Sum):
            ends = (isinstance(name, Index), name), (name, count)
            return [self._link(Comparison.of(low, "<=", high)) for low, high in ends]
        self.sums.append(name)
        is_optional = isinstance(self.path(name.term)[-1], Line)
        low, high = (
            combined(e, name.term, 0) if is_optional else name.term for e in ("min", "max")
        )
        rules = Comparison.of(count * low, "<=", name), Comparison.of(name, "<=", count * high)
        row = tuple(each for each in _names(name.term) if holder in self.path(each))
        return [Link(rule, self.path(name), _names(name, count), row) for rule in rules]

    def _narrow(self, links: Sequence[Link], spans: Spans, sure: Iterable[object]) -> Link | None:
        """`sure` are the containers that are known not to be empty."""

        def inside_the_doubtful(link: Link, spans: Spans) -> Iterable[Expression] | None:
            guards: Any = (each for each in link.guards if each not in sure)
            doubtful = [each for each in guards if span_of(self._places.size(each), spans)[0] < 1]
            if not doubtful:
                return None
            count = self._places.size(doubtful[-1])
            if len(doubtful) == 1 and isinstance(count, Field) and not may_hold(link.rule, spans):
                spans[count] = 0, 0
            return [each for each in link.names if doubtful[-1] in self.path(each)]

        return narrow(list(links), spans, lambda name: self.steps.get(name, 1), inside_the_doubtful)

    def _require_bounds(self) -> None:
        # A bound that only a list implies is taken as meant for the empty list too.
        bold = dict(self.spans)
        self._narrow(self._links, bold, [guard for link in self._links for guard in link.guards])
        for name in [*self.numbers, *(Length(e) for e in self._places.repeats if not e.count)]:
            own, other = self.spans.get(name, EVERYTHING), bold.get(name, EVERYTHING)
            low, high = (o if abs(o) <= LARGEST else b for o, b in zip(own, other, strict=True))
            if isinstance(name, Length) and high > LARGEST:
                high = max(low, _ROWS_WITHOUT_A_BOUND)
            if max(-low, high) > LARGEST:
                field: Any = getattr(name, "of", name)
                line = self._spec.declared[field]
                side = "upper" if high > LARGEST else "lower"
                advice = f"after `where`, add a line such as `1 <= {name} <= 100`"
                raise line.error(f"{name} has no {side} bound; {advice}")
            self.spans[name] = low, high

    def _cap_sizes(self) -> bool:
        caps = []
        for name in [*self.numbers, *self._places.fields]:
            is_text = isinstance(name, Width)
            size, most = (self._equal(name), MOST_LETTERS) if is_text else (Number(1), MOST_ITEMS)
            for container in (e for e in reversed(self.path(name)) if not isinstance(e, Line)):
                size = self._total(size, container)
            if self._most(size) > most:
                source = f"that an input has at most {most:,} {'letters' if is_text else 'items'}"
                caps.append(Comparison((size, Number(most)), "<=", source))
        self._links += map(self._link, dict.fromkeys(caps))
        if caps:
            self._settle()
        return bool(caps)

    def _total(self, each: Expression, container: Container) -> Expression:
        if any(container in self.path(name) for name in each.names()):
            return Sum(each)
        count = self._places.size(container)
        return count if each == Number(1) else count * each

    def _equal(self, width: Expression) -> Expression:
        """What a length always equals, as 2 * m does in `len(row) == 2 * m`; or else itself."""
        pairs = (link.rule.keys for link in self._links if link.rule.setting == "==")
        others = (each for pair in pairs if width in pair for each in pair)
        numbers = set(self.numbers) - {width}
        return next((e for e in others if _names(e) and numbers.issuperset(_names(e))), width)

    def _most(self, size: Expression) -> Any:
        """An upper bound that also heeds rules such as `n * m <= 10^6`, which spans cannot hold."""
        spans = dict(self.spans)
        for name in (each for each in size.names() if isinstance(each, Sum) and each not in spans):
            holder: Any = self._places.holder(name.term)
            most = self._most(self._places.size(holder)) * self._most(name.term)
            # A bound on sum(n) is one on sum(n - 1) and on sum(2 * n) too.
            (part, *others), term = name.term.names(), name.term
            if not others and Sum(part) in spans and _is_linear(term):
                most = min(most, span_of(term, {part: spans[Sum(part)]})[1])
            spans[name] = 0, most
        rules = (link.rule for link in self._links if link.rule.setting[0] == "<")
        bounds = (rule.keys[1] for rule in rules if _factors(rule.keys[0]) == _factors(size))
        return min(span_of(each, spans)[1] for each in (size, *bounds))

    def _grouped(self) -> dict[Expression, tuple[list[Expression], list[Link]]]:
        """For each name, all the names and links that can bear on it."""
        groups: dict[Expression, tuple[list[Expression], list[Link]]] = {}
        for link in self._links:
            guards: Any = link.guards
            own = _names(*link.rule.keys, *map(self._places.size, guards))
            met = {id(groups[each]): groups[each] for each in own if each in groups}.values()
            names = list(dict.fromkeys([*(each for group in met for each in group[0]), *own]))
            joined = names, [*(each for group in met for each in group[1]), link]
            groups.update(dict.fromkeys(names, joined))
        return groups

    def contradiction(self, rule: object) -> InputError:
        names = _names(*getattr(rule, "keys", ()))
        stated = (each for rules in self._spec.rules.values() for each in rules if each.source)
        first = getattr(rule, "source", "") or str(rule)
        others = {e.source: 0 for e in stated if set(_names(*e.keys)) & set(names)}.keys() - {first}
        beside = "".join(f"\n    {each}" for each in sorted(others)[:4])
        return InputError(
            f"{self._spec.file}: no input was found that keeps the rule {first}"
            + (beside and f" together with{beside}")
        )


def _factors(product: Expression) -> Counter[Expression]:
    if isinstance(product, Operation) and product.symbol == "*":
        return sum(map(_factors, product.operands), Counter())
    return Counter([product])


def _is_linear(term: Expression) -> bool:
    """Whether it is a multiple of its one name, or less."""
    if not isinstance(term, Operation):
        return True
    one, other = term.operands[0], term.operands[-1]
    if term.symbol == "*" and isinstance(one, Number):
        one, other = other, one
    is_scaled = term.symbol in ("-", "*", "/") and isinstance(other, Number) and other.amount >= 0
    return is_scaled and _is_linear(one)


def _names(*expressions: Expression) -> tuple[Expression, ...]:
    return tuple(dict.fromkeys(name for each in expressions for name in each.names()))
