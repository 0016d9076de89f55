"""Rules on the values of one series: their order, their ends, and how often they come."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from harness.guessing.examples import Examples
from harness.guessing.findings import Propose
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Cells, Chars, Expression, items
from harness.inputs.rules.stacks import with_heights
from harness.inputs.rules.tokens import written_letters
from harness.inputs.statements import Argument, Statement, call
from harness.inputs.token_kinds import STRING

_BRACKETS = ("()", "[]", "{}", "<>")


class SeenLists(NamedTuple):
    """What the examples show of one series."""

    key: Expression
    lists: list[list[Any]]
    """Those that are not empty."""
    items: int
    symbols: list[Any]
    """Its different values, in a fixed order."""


def constant(symbol: Any) -> Argument:
    """A value of a series as the argument of a rule."""
    if isinstance(symbol, str):
        return STRING.write(symbol)
    value: Argument = symbol
    return value


def _for_each_series(propose: Callable[[SeenLists], Iterable[Statement]]) -> Propose:
    @wraps(propose)
    def for_all(seen: Examples) -> Iterator[Statement]:
        for key in (each.key for each in seen.series):
            lists, values = list(filter(None, seen.each(key))), seen.values(key)
            symbols = set(values)
            if len(values) - len(lists) >= Evidence.NEIGHBOURS and len(symbols) > 1:
                yield from propose(SeenLists(key, lists, len(values), sorted(symbols, key=str)))

    return for_all


@_for_each_series
def sorted_lists(seen: SeenLists) -> Iterator[Statement]:
    yield call("sorted", seen.key)
    yield call("descending", seen.key)


@_for_each_series
def unequal_neighbours(seen: SeenLists) -> Iterator[Statement]:
    if seen.items >= Evidence.USES_OF_EACH_SYMBOL * len(seen.symbols):
        yield call("no_equal_neighbours", seen.key)


@_for_each_series
def distinct_values(seen: SeenLists) -> Iterator[Statement]:
    if seen.items >= Evidence.ITEMS:
        yield call("distinct", seen.key)


@_for_each_series
def permutations_of_places(seen: SeenLists) -> Iterator[Statement]:
    if all(type(each) is int for each in seen.symbols) and min(seen.symbols) in (0, 1):
        yield call("permutation", seen.key)


@_for_each_series
def palindromes(seen: SeenLists) -> Iterator[Statement]:
    # Of a column of words, the rule would be about each word and not about the column.
    if isinstance(seen.key, Chars):
        yield call("palindrome", seen.key.of)
    elif isinstance(seen.key, Cells) or not isinstance(seen.symbols[0], str):
        yield call("palindrome", seen.key)


@_for_each_series
def frequencies(seen: SeenLists) -> Iterator[Statement]:
    if len(seen.lists) >= Evidence.MANY:
        yield call("in_pairs", seen.key)
        yield call("in_pairs", seen.key, 1)
        if len(seen.symbols) >= Evidence.SYMBOLS_FOR_A_MAJORITY:
            yield call("majority", seen.key)


@_for_each_series
def fixed_ends(seen: SeenLists) -> Iterator[Statement]:
    """Either one value is always there, or one of a few never is, as a leading zero."""
    if len(seen.lists) < Evidence.MANY:
        return
    few = min(Evidence.FEW_SYMBOLS, len(seen.lists) / Evidence.MANY)
    for word, place in (("starts_with", 0), ("ends_with", -1)):
        ends = {each[place] for each in seen.lists}
        if len(ends) == 1 or len(ends) + 1 == len(seen.symbols) <= few:
            yield call(word, seen.key, *(constant(each) for each in seen.symbols if each in ends))


@_for_each_series
def fixed_times(seen: SeenLists) -> Iterator[Statement]:
    """A symbol comes a fixed number of times, as the one S of a maze does."""
    if len(seen.lists) >= Evidence.MANY and len(seen.symbols) <= Evidence.FEW_SYMBOLS:
        times = Counter(seen.lists[0])
        for symbol in seen.symbols:
            if 0 < times[symbol] <= Evidence.MOST_FIXED_TIMES:
                yield call("times", seen.key, constant(symbol), times[symbol])


@_for_each_series
def anagrams(seen: SeenLists) -> Iterator[Statement]:
    if isinstance(seen.key, Chars) and len(seen.lists) >= Evidence.ANAGRAMS:
        letters = "".join(seen.symbols).encode(errors="surrogateescape")
        yield call("anagram", seen.key.of, *written_letters(letters))


@_for_each_series
def brackets(seen: SeenLists) -> Iterator[Statement]:
    if not (isinstance(seen.key, Chars) and len(seen.symbols) <= Evidence.STACK_SYMBOLS):
        return
    pairs = "".join(pair for pair in _BRACKETS if not set(pair).isdisjoint(seen.symbols))
    if pairs == _BRACKETS[0]:
        yield call("balanced", seen.key.of)
    elif pairs:
        yield call("balanced", seen.key.of, pairs.encode())


@_for_each_series
def stacks(seen: SeenLists) -> Iterator[Statement]:
    if len(seen.symbols) > Evidence.STACK_SYMBOLS:
        return
    times = Counter(each for values in seen.lists for each in values)
    moves = [pair for pair in permutations(seen.symbols, 2) if _often_runs_empty(seen, *pair)]
    for push, pop in moves:
        yield call("ends_level", seen.key, constant(push), constant(pop))
    for (push, pop), needy in product(moves, seen.symbols):
        if needy != push and times[needy] >= Evidence.USES_OF_A_FULL_STACK:
            # The rule is about the pops themselves unless another symbol is named.
            symbols = dict.fromkeys((push, pop, needy))
            yield call("never_empty", seen.key, *map(constant, symbols))


def _often_runs_empty(seen: SeenLists, push: Any, pop: Any) -> bool:
    steps = (step for values in seen.lists for step in with_heights(values, push, pop))
    return operator.countOf(steps, (pop, 1)) >= Evidence.EMPTIED_STACKS


def disjoint_lists(seen: Examples) -> Iterator[Statement]:
    """It is no accident if the lists of different examples do share values."""
    keys = [each.key for each in seen.series if not isinstance(each.key, Cells | Chars)]
    for one, other in combinations(keys, 2):
        crossed = zip(seen.each(one), seen.each(other)[1:], strict=False)
        if sum(not set(a).isdisjoint(b) for a, b in crossed) >= Evidence.CROSSINGS:
            yield call("disjoint", one, other)


def alphabets(seen: Examples) -> Iterator[Statement]:
    """Only the first k letters come, and somewhere the last of those does."""
    kinds = seen.places.layout.token_kinds
    for field in (each for each in seen.places.variables if kinds.get(each) is STRING):
        is_here = seen.places.scope(seen.places.path(field)) is seen.scope
        if not is_here or field in seen.scope.optional:
            continue
        tops = [max(b"".join(items(view[field])), default=0) for view in seen.views]
        for first, size in product(b"aA01", seen.numbers):
            if any(
                top == first + view[size] - 1 for top, view in zip(tops, seen.views, strict=True)
            ):
                yield call("alphabet", field, bytes([first]), size)
