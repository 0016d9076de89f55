"""A second problem: the largest sum of a run of neighbours that is not empty.

The input is the number of cases, then for each its length on one line and its values on the next.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import BinaryIO

import harness


class MaxSubarray(harness.CaseProblem):
    name = "max-subarray"
    description = "The largest sum of neighbours"
    limits = harness.Limits(seconds=1)
    largest_size = 300

    def read(self, stream: BinaryIO) -> Iterator[list[int]]:
        numbers = map(int, stream.read().split())
        try:
            for _ in range(next(numbers)):
                length = next(numbers)
                if not 0 < length == len(values := list(islice(numbers, length))):
                    raise ValueError
                yield values
        except (ValueError, StopIteration):
            raise harness.InputError("expected a count, then lengths with their values") from None

    def write(self, cases: Sequence[list[int]]) -> bytes:
        blocks = (f"{len(case)}\n{' '.join(map(str, case))}\n" for case in cases)
        return f"{len(cases)}\n{''.join(blocks)}".encode()

    def solve(self, case: list[int]) -> int:
        """The judge's answer: slow, and too simple to be wrong."""
        return max(max(accumulate(case[start:])) for start in range(len(case)))

    def simpler(self, case: list[int]) -> Iterator[list[int]]:
        for place, value in enumerate(case):
            if len(case) > 1:
                yield case[:place] + case[place + 1 :]
            yield [*case[:place], int(value / 2), *case[place + 1 :]]


def kadane(case: list[int]) -> int:
    return max(accumulate(case, lambda run, value: max(run, 0) + value))


@harness.hookimpl
def harness_problems() -> list[harness.CaseProblem]:
    return [MaxSubarray()]


@harness.hookimpl
def harness_generators() -> list[harness.Generator]:
    def signed(rng, size: int) -> list[int]:
        return rng.integers(-99, 100, size).tolist()

    return [harness.Generator("signed", signed, problem="max-subarray")]


@harness.hookimpl
def harness_strategies() -> list[harness.Strategy]:
    return [
        harness.Strategy("kadane", kadane, problem="max-subarray"),
        harness.Strategy("allows-empty", lambda case: max(0, kadane(case)), "max-subarray"),
    ]
