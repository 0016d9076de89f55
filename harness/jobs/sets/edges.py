"""Makes the tests that a source asks for by their shapes, as large as the reference can answer."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from harness.jobs.sets.finishing import NoTest, finished
from harness.jobs.sets.result import NewTest
from harness.problems.context import JobContext
from harness.running.runner import Runner
from harness.sources.source import DrawRequest, EdgeCase, InputSource

_STEP = 4
"""Sizes fall by this factor, which gives a quadratic reference a sixteenth of the work."""
_LEAST_SIZE = 10
"""Smaller inputs are among those that a set chooses from."""
_SMALLER_TRIES = 2
"""For a shape that is harder on the reference than a random input is. Each may cost a time-out."""
_NAMES_SHOWN = 4


class _Order(NamedTuple):
    edge: EdgeCase
    sizes: Sequence[int | None]
    """They are tried in turn. None is the largest."""


class _Made(NamedTuple):
    test: NewTest | None
    size: int = 0
    cause: str = ""
    """Why the first size, at least, gave no test."""


def edge_tests(
    job: JobContext, request: DrawRequest, source: InputSource, most: int
) -> tuple[list[NewTest], list[str]]:
    """At most so many tests, and sentences on what they leave uncovered."""
    edges = source.edge_cases(job.runner.registry)[:most]
    largest = min(filter(None, [source.extent().size, request.size]), default=0)
    shared, uncovered = (request, source), []
    sizes, first = [request.size, *_smaller(largest)], None
    if plainest := next((each for each in edges if each.is_large), None):
        job.progress("trying the reference on the largest input", 0)
        first = job.alone(_make, shared, _Order(plainest, [request.size]))
    if plainest and first and not first.test:
        sizes, cause = _sizes_in_reach(job, shared, plainest, largest, first.cause)
        uncovered.append(_out_of_reach(request, sizes, largest, cause))
    orders = []
    for edge in edges:
        if not edge.is_large:
            orders.append(_Order(edge, [request.size]))
        elif sizes:
            orders.append(_Order(edge, sizes[: 1 + _SMALLER_TRIES]))
    made = {}
    if plainest and first and first.test:
        made[plainest] = first
    left = [each for each in orders if each.edge not in made]
    with closing(job.executor.map(_make, shared, left)) as results:
        for order, result in results:
            made[order.edge] = result
            job.progress(f"making {order.edge.name}", len(made) / len(orders))
    in_order = {each.edge: made[each.edge] for each in orders}
    tests = [each.test for each in in_order.values() if each.test]
    return tests, [*uncovered, *_shapes_out_of_reach(request, in_order)]


def _smaller(size: int) -> Iterator[int]:
    while (size := size // _STEP) >= _LEAST_SIZE:
        yield size


def _sizes_in_reach(
    job: JobContext,
    shared: tuple[DrawRequest, InputSource],
    edge: EdgeCase,
    largest: int,
    cause: str,
) -> tuple[list[int | None], str]:
    """The sizes that the reference answers, from the largest down, and what stops it beyond them.

    They are tried from below, so that only one run is in vain.
    """
    sizes: list[int | None] = []
    for size in sorted(_smaller(largest)):
        job.progress(f"trying the reference at size {size:,}", 0)
        made = job.alone(_make, shared, _Order(edge, [size]))
        if not made.test:
            return sizes, made.cause
        sizes.insert(0, size)
    return sizes, cause


def _make(runner: Runner, shared: tuple[DrawRequest, InputSource], order: _Order) -> _Made:
    (request, source), edge, cause = shared, order.edge, ""
    for size in order.sizes:
        drawn = source.varied(edge.variation).drawn(runner, request._replace(size=size))
        name, reached = edge.name, max(drawn.sizes, default=0)
        if edge.is_large and not drawn.has_its_shape:
            name = "largest_random"  # The rules allow no input of that shape.
        if edge.is_large and (size != request.size or drawn.obstacle):
            name = name.replace("largest", f"size-{reached}", 1)
        test = finished(runner, request.problem, request.problem.new_test(name, drawn.data))
        if isinstance(test, NoTest):
            cause = cause or test.cause
            continue
        if edge.is_large:
            return _Made(NewTest(test, "large"), reached, cause)
        return _Made(NewTest(test, "bound"), reached, cause)
    return _Made(None, cause=cause)


def _reference(request: DrawRequest) -> str:
    assert request.problem.reference
    return f"the reference {request.problem.reference.name}"


def _out_of_reach(
    request: DrawRequest, sizes: Sequence[int | None], largest: int, cause: str
) -> str:
    missing = f"Large inputs, up to size {largest:,}, are"
    if sizes and sizes[0]:
        missing = f"Sizes from {sizes[0] + 1:,} to {largest:,} are"
    return f"{missing} not covered, as there {_reference(request)} {cause}."


def _shapes_out_of_reach(request: DrawRequest, made: dict[EdgeCase, _Made]) -> Iterator[str]:
    names = defaultdict(list)
    for edge, each in made.items():
        if each.cause and each.test:
            names[each.cause].append(f"{edge.name} above size {each.size:,}")
        elif each.cause:
            names[each.cause].append(edge.name)
    for cause, own in names.items():
        listed = ", ".join(own[:_NAMES_SHOWN])
        if len(own) > _NAMES_SHOWN:
            listed += f" and {len(own) - _NAMES_SHOWN} more"
        yield f"Not covered, as there {_reference(request)} {cause}: {listed}."
