"""Runs a strategy in a process of its own, where it may hang, crash or print.

Standard output carries one line of JSON about the run, then the answers.
"""

from __future__ import annotations

import io
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from functools import partial

from harness.allocator import keep_freed_memory
from harness.plugins.registry import Registry
from harness.plugins.types import Skip


def prepare(problem: str, plugins: Sequence[str]) -> Callable[[Sequence[str], str], int]:
    keep_freed_memory()
    registry = Registry(plugins)
    registry.problems()
    registry.strategies(problem)
    return partial(_solve_input, registry, problem, [])


def main() -> None:
    name, problem, *plugins = sys.argv[1:]
    sys.exit(prepare(problem, plugins)(["0", name], ""))


def _solve_input(
    registry: Registry, problem_name: str, shared: list[object], argv: Sequence[str], _: str
) -> int:
    """A first call quicker than `argv[0]` seconds is only a warm-up, and is timed again."""
    problem = registry.problems()[problem_name]
    if not argv:
        shared += problem.read(sys.stdin.buffer)
        return 0
    solve, warm_up_seconds = registry.strategy(problem_name, argv[1]).solve, float(argv[0])
    results, cases = os.fdopen(os.dup(1), "w"), os.fdopen(os.dup(0), "rb")
    os.dup2(2, 1)
    sys.stdin, sys.stdout = io.StringIO(), sys.stderr
    seconds, lines, skipped = 0.0, [], None
    try:
        for case in shared or problem.read(cases):
            answer, taken = _timed(solve, case)
            if seconds + taken < warm_up_seconds:
                taken = _timed(solve, case)[1]
            seconds += taken
            lines.append(problem.answer_line(answer))
    except Skip as reason:
        skipped = str(reason) or "the strategy declined the case"
    except BaseException as error:
        inner = error.__traceback__ and error.__traceback__.tb_next
        traceback.print_exception(type(error), error, inner and (inner.tb_next or inner))
        return 1
    finally:
        sys.stderr.flush()
    with results:
        print(json.dumps({"seconds": seconds, "skipped": skipped}), *lines, sep="\n", file=results)
    return 0


def _timed(solve: Callable[[object], object], case: object) -> tuple[object, float]:
    started = time.perf_counter()
    answer = solve(case)
    return answer, time.perf_counter() - started
