"""Garbage is no reason for MLE: a runtime that collects it is tried with other sizes of heap.

No one size serves all programs, since heap, stacks and the runtime itself share the limit.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from harness.building.build import usual_heap
from harness.limits import MEGABYTE
from harness.running.invocation import Invocation
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

Attempt = TypeVar("Attempt", bound=tuple[Run, Any])
_MOST_RETRIES = 5


def with_fitting_heap(
    runner: Runner, call: Invocation, attempt: Callable[[Invocation], Attempt]
) -> Attempt:
    """The first attempt that ends within the memory limit, or else the very first."""
    first = latest = attempt(call)
    if not _lacked_memory(first[0]) or not runner.build(call.solver).has_heap:
        return first
    limit = call.limits.memory_mb
    too_small, too_large, heap = 0, limit, usual_heap(call.limits)
    for _ in range(_MOST_RETRIES):
        # Too small a heap fails in many ways; too large a one only by filling the limit.
        if latest[0].memory_bytes > limit * MEGABYTE:
            too_large = heap
        else:
            too_small = heap
        if too_large - too_small <= max(2, limit // 50):
            break
        heap = (too_small + too_large) // 2
        latest = attempt(replace(call, heap_mb=heap))
        if latest[0].verdict == Verdict.AC and not latest[0].ran_out:
            return latest
    return first


def _lacked_memory(run: Run) -> bool:
    return run.verdict == Verdict.MLE or run.ran_out
