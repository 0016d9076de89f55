"""What values one whole number takes: a range, a residue, only primes."""

import math
from collections.abc import Iterator

from harness.guessing.examples import Examples
from harness.guessing.tokens import Range
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Expression, Width
from harness.inputs.layout import Length, Repeat, lists_within
from harness.inputs.records import count_in
from harness.inputs.statements import Statement, call, chain


def whole_numbers(seen: Examples) -> Iterator[tuple[Expression, list[int]]]:
    """The block's own whole numbers, each with all of its values."""
    keys = [key for key in seen.numbers if key in seen.scalars]
    for key in [*keys, *(each.key for each in seen.columns)]:
        yield key, seen.values(key)


def range_of(seen: Examples, key: Expression, values: list[int]) -> Range:
    low, high = _least_value(values), max(values)
    if key in seen.sizes:
        low = _least_size(seen, key, values)
    if len(values) < Evidence.VALUES_FOR_A_RANGE:
        high = max(high, 1)
    is_a_limit = high <= 0 or len(values) > Evidence.DRAWS_FOR_A_CEILING * (high - low + 1)
    return Range(chain(low, "<=", key, "<=", high), is_a_limit)


def _least_size(seen: Examples, key: Expression, values: list[int]) -> int:
    least = min(values)
    announced = [e for e in lists_within(seen.scope.nodes) if e.count and key in e.count.names()]
    counts_cases = any(isinstance(each, Repeat) and not each.is_table for each in announced)
    if len(values) >= Evidence.MANY and not counts_cases:
        if least <= Evidence.MEANT_AS_A_LIMIT:
            return least
        if least == max(values) and _is_fixed_by_the_problem(key, least):
            return least
    counts = [each.count for each in announced if each.count]
    counts += [count for count in seen.strings.values() if count and key in count.names()]
    if any(count_in(count, {key: 1}) == 0 for count in counts):
        return min(least, 2)  # At 1 its list would be empty, as that of a tree's edges is.
    return min(least, 1)


def _is_fixed_by_the_problem(key: Expression, size: int) -> bool:
    """Otherwise it is only the choice of a generator's author, and may shrink."""
    if isinstance(key, Length | Width) and size <= Evidence.LONGEST_FIXED_LENGTH:
        return True
    is_round = size % Evidence.ROUND_SIZE == 0
    return not is_round and size <= Evidence.LARGEST_FIXED_SIZE


def _least_value(values: list[int]) -> int:
    """The lowest value, unless the draws are sparse enough to have merely missed 1."""
    low, high = min(values), max(values)
    missed = Evidence.MISSED_LOW_VALUES * (high - low) // len(values)
    if low > 1 and (low <= missed + 1 or len(values) < Evidence.VALUES_FOR_A_RANGE):
        return 1
    return low


def never_zero(seen: Examples) -> Iterator[Statement]:
    for key, values in whole_numbers(seen):
        low, high = min(values), max(values)
        if low < 0 < high and len(values) > Evidence.DRAWS_WITHOUT_A_ZERO * (high - low):
            yield chain(key, "!=", 0)


def residues(seen: Examples) -> Iterator[Statement]:
    """A number is always even, for example."""
    for key, values in whole_numbers(seen):
        step = math.gcd(*(each - values[0] for each in set(values)))
        has_shown_it = len(set(values)) >= Evidence.DIFFERENT_VALUES
        if step > 1 and (has_shown_it or len(values) >= Evidence.CONVINCING):
            yield chain(key % step, "==", values[0] % step)


def special_numbers(seen: Examples) -> Iterator[Statement]:
    for key, values in whole_numbers(seen):
        needed = Evidence.DIFFERENT_VALUES
        if len(values) >= Evidence.CONVINCING:
            needed = Evidence.DIFFERENT_AMONG_MANY
        if len(set(values)) >= needed:
            yield call("power_of_two", key)
            yield call("prime", key)


def traits_in_samples(seen: Examples) -> Iterator[Statement]:
    """Only for a guess: a number that is even, odd or prime in a few samples may have to be."""
    for key in (each for each in seen.numbers if each in seen.scalars):
        if len(values := set(seen.values(key))) >= Evidence.DIFFERENT_IN_SAMPLES:
            yield chain(key % 2, "==", min(values) % 2)
            # Samples of sizes 2, 3 and 5 are common, and mean nothing.
            if key not in seen.counts:
                yield call("prime", key)
    for key in (each.key for each in seen.columns):
        values = set(seen.values(key))
        if (
            len(values) >= Evidence.DIFFERENT_IN_SAMPLES
            and max(values) > Evidence.LARGEST_PRIME_BY_CHANCE
        ):
            yield call("prime", key)
