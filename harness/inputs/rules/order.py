"""One number against another: k <= n, l < r, an index in range, a parent before its child."""

import operator
from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import Any, Self

from harness.inputs.canvas import Canvas
from harness.inputs.expressions import Expression, Index, as_expression, item_by_item
from harness.inputs.layout import Field, Length, Tagged
from harness.inputs.places import Path, Places
from harness.inputs.rules.rule import Hints, Names, Rule, items, plain
from harness.inputs.scopes import Examples, Series

SIGNS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne, "==": operator.eq}
_MOST_REDRAWS, _CROSSINGS = 40, 5
MANY = 20
"""With so many examples, what holds in all of them is seldom an accident."""


class Comparison(Rule, is_kind=False):
    """Two expressions with one of the `SIGNS` between them, which is the setting."""

    wording = "{0} {setting} {1}"

    @classmethod
    def of(cls, left: Expression | int, sign: str, right: Expression | int) -> Self:
        return cls((as_expression(left), as_expression(right)), sign)

    def holds(self, *values: Any) -> object:
        left, right = values
        test = SIGNS[self.setting]
        if type(left) is not list and type(right) is not list:
            return test(left, right)
        if self.setting[0] == "<" and type(left) is not list:
            return not right or test(left, min(right))
        if self.setting[0] == "<" and type(right) is not list:
            return not left or test(max(left), right)
        return all(item_by_item(test, left, right))

    def written(self) -> list[str]:
        return [str(self)]

    def advise(self, hints: Hints) -> None:
        if self.setting == "==" and all(isinstance(each, Field) for each in self.keys):
            for one, other in permutations(self.keys):
                hints.ties[one] += [other] * (other not in hints.ties[one])


class AllPairs(Comparison, is_kind=False):
    """Every item of one series against every item of another, whose count is not the same."""

    is_by_row = False

    def holds(self, *values: Any) -> object:
        left, right = map(items, values)
        if self.setting == "!=":
            return set(left).isdisjoint(right)
        return not (left and right) or SIGNS[self.setting](max(left), min(right))

    def path(self, places: Places) -> Path:
        paths = [places.path(each) for each in self.keys]
        outer, inner = sorted(paths, key=lambda path: len(places.scope(path).outer))
        is_within = places.scope(inner) in places.scope(outer).all()
        if not is_within:
            raise ValueError("these names lie in repeats that do not go together")
        return inner


class Differ(Rule, is_kind=False):
    """Two strings are not the same."""

    wording = "{0} != {1}"

    def holds(self, *values: Any) -> object:
        return all(items(item_by_item(operator.ne, *values)))

    def mend(self, canvas: Canvas) -> None:
        one, other = self.keys
        for _ in range(_MOST_REDRAWS):
            if self.holds(canvas[one], canvas[other]):
                return
            fresh = canvas.fresh_rows(self.keys)
            same = item_by_item(operator.eq, canvas[one], canvas[other])
            for key, values in fresh.items():
                canvas[key] = item_by_item(lambda *each: each[each[-1]], canvas[key], values, same)


class Apart(Rule):
    """Two lists have no value in common."""

    word, example, wording = "disjoint", "disjoint(a, b)", "disjoint({0}, {1})"
    is_by_row = False

    def holds(self, *values: Any) -> object:
        return set(values[0]).isdisjoint(values[1])

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        """It is no accident if the lists of different examples do share values."""
        keys = [each.key for each in seen.scope.series if not getattr(each.key, "letters", False)]
        for one, other in combinations(keys, 2):
            crossed = zip(seen.each(one), seen.each(other)[1:], strict=False)
            if sum(not set(a).isdisjoint(b) for a, b in crossed) >= _CROSSINGS:
                yield cls((one, other))

    @classmethod
    def read(cls, arguments: list[Any], names: Names) -> list[Rule]:
        if len(arguments) < 2:
            raise ValueError
        return [cls(pair) for pair in combinations(map(names.series, arguments), 2)]

    def path(self, places: Places) -> Path:
        return places.path(*self.keys)

    def mend(self, canvas: Canvas) -> None:
        one, other = map(plain, self.keys)
        taken, used = set(canvas[one]), {*canvas[one], *canvas[other]}
        for _ in range(_MOST_REDRAWS):
            if not (clashes := [at for at, each in enumerate(canvas[other]) if each in taken]):
                return
            fresh = canvas.fresh_rows((other,))
            free = {each: at for at, each in enumerate(fresh[other]) if each not in used}
            for place, source in zip(clashes, free.values(), strict=False):
                used.add(fresh[other][source])
                for key, values in fresh.items():
                    canvas[key][place] = values[source]


def _numeric_series(seen: Examples) -> list[Series]:
    tags = [table.body[0].tag for table in seen.scope.tables if isinstance(table.body[0], Tagged)]
    return [each for each in seen.columns if each.key not in tags]


class Ceiling(Comparison):
    """All values of a series stay under a number, such as a[i] <= k."""

    is_worth_a_guess = True
    is_index = False

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        """An index comes near its bound. A size that is never approached bounds nothing."""
        for series in _numeric_series(seen):
            key, values, found = series.key, seen.values(series.key), []
            for bound in seen.numbers if min(values) >= -1 else ():
                tops = ((max(view[key]), view[bound]) for view in seen.views if view[key])
                near = len(values) < 30 or any(top >= limit * 0.9 - 1 for top, limit in tops)
                # Values that stay as small when the bound is large do not depend on it.
                least, most = min(seen.each(bound)), max(seen.each(bound))
                near &= len(values) < 300 or not max(values) <= least < most - 1
                signs = ["<="] * (near or bound not in seen.sizes)
                signs += ["<"] * (near and (min(values) == 0 or len(values) >= 300))
                found += [(near, cls.of(key, sign, bound)) for sign in signs]
            found = [(near, rule) for near, rule in found if rule.holds_in_all(seen)]
            if len(seen.views) < MANY and isinstance(series.along, Expression):
                # Few examples cannot tell a bound from a large number, and a list's own count is
                # the least likely one.
                own = set(series.along.names())
                found = [each for each in found if each[1].keys[1] not in own] or found
            for near, rule in found:
                if cls.is_index == (near and rule.setting == "<=" and key not in seen.sizes):
                    yield rule


class IndexInto(Ceiling):
    """The values of a series point into something of a given size, as vertices do."""

    is_index = True

    def advise(self, hints: Hints) -> None:
        hints.bounded[self.keys[1]].append(self.keys[0])


class AtMost(Comparison):
    """One number stays under another, such as l <= r."""

    is_worth_a_guess = True
    stage = 1
    is_part = False

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        """Propose `low <= high` if every example has it.

        Skipped when `low` is a count that never comes close to `high`: a generator with n <= 8 and
        k >= 50 keeps n <= k by accident, and that rule would stop the shrinker from lowering k.
        """
        many = len(seen.views) >= MANY
        for low, high in permutations(seen.numbers, 2):
            slacks = list(map(operator.sub, seen.each(high), seen.each(low)))
            texts = all(isinstance(e, Length) and isinstance(e.of, Field) for e in (low, high))
            is_accident = low in seen.sizes and not texts and (min(slacks) > 1 or not many)
            if is_accident or not (low in seen.scope.scalars or high in seen.scope.scalars):
                continue
            sign = "<" if min(slacks) == 1 and many else "<="
            if cls.is_part == (high in seen.sizes and low not in seen.sizes):
                yield cls.of(low, "==" if not any(slacks) and (many or texts) else sign, high)


class PartOf(AtMost):
    """A number is a part of a size, as the k of "choose k of the n items" is."""

    is_part = True

    def advise(self, hints: Hints) -> None:
        hints.bounded[self.keys[1]].append(self.keys[0])


class Pairwise(Comparison):
    """Two values of each row are related, such as l <= r or u != v."""

    is_worth_a_guess = True

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for one, other in permutations(_numeric_series(seen), 2):
            if one.along == other.along and one.key not in seen.sizes:
                rows = len(seen.values(one.key))
                signs = SIGNS if rows >= 10 else ("<=", "==") if rows >= 3 else ()
                yield from (cls.of(one.key, sign, other.key) for sign in signs)


class ByPosition(Comparison):
    """A value counts the rows, or stays under its own position as a parent does."""

    is_worth_a_guess = True

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for key, _, _ in _numeric_series(seen):
            lists = seen.each(key)
            offsets = {value - place for each in lists for place, value in enumerate(each, 1)}
            if max(map(len, lists)) < 4:
                continue
            if len(offsets) == 1:
                yield cls.of(key, "==", Index(key) + max(offsets))
            elif -1 <= max(offsets) <= 1 and max(seen.values(key)) > 2:
                yield cls.of(key, "<=", Index(key) + max(offsets))


class Area(Comparison):
    """A list has one item for each cell of a grid."""

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        for whole, (rows, columns) in product(seen.scope.lengths, combinations(seen.numbers, 2)):
            yield cls.of(whole, "==", rows * columns)
