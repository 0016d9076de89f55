"""The one loop that spends a budget. `stress`, `--slowest`, `compare` and `scale` all run in it."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from typing import Generic, TypeVar

from harness.problems.context import JobContext
from harness.running.executors import OnDemand
from harness.running.runner import Runner

Shared = TypeVar("Shared")
Step = TypeVar("Step")
Result = TypeVar("Result")


class Budget:
    """Seconds by the wall clock, from when it is made."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self._started = seconds, time.monotonic()

    @property
    def spent(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @contextmanager
    def uncharged(self) -> Iterator[None]:
        """For work such as compiling, which is no part of the search."""
        before = time.monotonic()
        try:
            yield
        finally:
            self._started += time.monotonic() - before


class Search(Generic[Shared, Step, Result]):
    """Decides what to try next, from what has come of the tries so far."""

    shared: Shared
    """What every step needs. A worker is sent it once."""
    is_side_by_side = True
    """Whether several steps may run at once. If not, no timing disturbs another."""
    is_over = False
    """Once it is, the steps that are still running are given up."""

    @staticmethod
    def work(runner: Runner, shared: Shared, step: Step) -> Result:
        raise NotImplementedError

    def next_step(self, budget: Budget) -> Step | None:
        """None means that there is nothing to do until a running step has ended, if any is."""
        raise NotImplementedError

    def take(self, step: Step, result: Result) -> None:
        """Results come in the order in which their steps end."""
        raise NotImplementedError

    def activity(self) -> str:
        """For the progress bar."""
        raise NotImplementedError

    def share_done(self) -> float:
        """By the search's own measure, such as its cases. The bar shows that or the time spent."""
        return 0


def spend(job: JobContext, budget: Budget, search: Search[Shared, Step, Result]) -> None:
    running = 0

    def next_step() -> Step | None:
        nonlocal running
        if running and not search.is_side_by_side:
            return None
        step = search.next_step(budget)
        running += step is not None
        return step

    if search.is_side_by_side or not job.executor.is_local:
        results = job.executor.map(search.work, search.shared, OnDemand(next_step))
    else:
        results = _one_by_one(search.work, job.runner, search.shared, OnDemand(next_step))
    with closing(results):
        for step, result in results:
            running -= 1
            search.take(step, result)
            if search.is_over:
                return
            job.progress(search.activity(), max(search.share_done(), budget.spent / budget.seconds))


def _one_by_one(
    work: Callable[[Runner, Shared, Step], Result],
    runner: Runner,
    shared: Shared,
    steps: Iterator[Step],
) -> Generator[tuple[Step, Result]]:
    for step in steps:
        yield step, work(runner, shared, step)
