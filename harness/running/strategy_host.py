"""Runs a strategy in a process of its own, where it may hang, crash or print.

Standard output carries a line with the seconds, those of the CPU and, in hexadecimal, any reason
for declining; then the answers.
"""

from __future__ import annotations

import io
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NoReturn

from harness.allocator import keep_freed_memory, reserve_memory
from harness.plugins.case_problem import CaseProblem
from harness.plugins.registry import Registry
from harness.plugins.types import Skip, Strategy
from harness.running import function_host
from harness.running.rehearsal import Rehearsal

_PAUSE_SECONDS = 1e-4
"""Whatever else waits for this core gets it before the clock starts, and not during the call."""


def prepare(problem: str, plugins: Sequence[str]) -> Callable[[Sequence[str], str], int]:
    keep_freed_memory()
    registry = Registry(plugins)
    strategies = registry.strategies(problem)
    if problem not in registry.problems():
        return lambda argv, _: _call_by_names(strategies[argv[0]])
    return _Host(registry.problems()[problem], strategies)


def _call_by_names(strategy: Strategy) -> NoReturn:
    """On a user's own problem, a strategy is called and timed as a function from a file is."""
    request = function_host.read_request()
    module = sys.modules.get(getattr(strategy.solve, "__module__", ""))
    if module is None or not hasattr(module, "harness_strategies"):
        function_host.serve(request, lambda: strategy.solve, None)

    def find() -> Callable[..., object]:
        offered: Strategy | Iterable[Strategy] = module.harness_strategies()
        if isinstance(offered, Strategy):
            return offered.solve
        wanted = strategy.name, strategy.problem
        return next(each.solve for each in offered if (each.name, each.problem) == wanted)

    function_host.serve(request, find, function_host.Modules([module]))


def main() -> None:
    name, problem, *plugins = sys.argv[1:]
    sys.exit(prepare(problem, plugins)([name], ""))


class _Host:
    """It is called in a fork, which solves each case once and then ends.

    So whatever a strategy does to its case, or keeps in a cache, never reaches another run.
    """

    def __init__(self, problem: CaseProblem, strategies: Mapping[str, Strategy]) -> None:
        self._problem, self._strategies = problem, strategies
        self._shared: list[object] | None = None
        self._rehearsals: dict[str, Rehearsal] = {}

    def __call__(self, argv: Sequence[str], _: str) -> int:
        """Run the strategy that `argv` names. Without `argv`, set up what a series shares."""
        if self._shared is not None:
            return self._solve(argv[0], self._shared)
        stream = os.fdopen(os.dup(0), "rb")
        sys.stdin, sys.stdout = io.StringIO(), sys.stderr
        if argv:
            return self._solve(argv[0], self._problem.read(stream))
        # A series has one input for all of its runs, and reads it once.
        self._shared = list(self._problem.read(stream))
        self._rehearsals = {name: Rehearsal() for name in self._strategies}
        reserve_memory()
        return 0

    def _solve(self, name: str, cases: Iterable[object]) -> int:
        solve = self._strategies[name].solve
        results = os.dup(1)
        os.dup2(2, 1)
        if rehearsal := self._rehearsals.get(name):
            rehearsal.prepare_for(lambda: [solve(case) for case in cases])
            time.sleep(_PAUSE_SECONDS)
        seconds, busy, lines, skipped = 0.0, 0.0, [], ""
        try:
            for case in cases:
                cpu_started, started = time.process_time(), time.perf_counter()
                answer = solve(case)
                seconds += time.perf_counter() - started
                busy += time.process_time() - cpu_started
                lines.append(self._problem.answer_line(answer))
        except Skip as reason:
            skipped = str(reason) or "the strategy declined the case"
        except BaseException as error:
            inner = error.__traceback__ and error.__traceback__.tb_next
            traceback.print_exception(type(error), error, inner or error.__traceback__)
            return 1
        finally:
            sys.stderr.flush()
        header = f"{seconds} {busy} {skipped.encode(errors='replace').hex()}"
        report = "\n".join([header, *lines, ""])
        left = report.encode(errors="backslashreplace")
        while left:
            left = left[os.write(results, left) :]
        return 0
