"""Shrinks a failure: the problem proposes simpler inputs, and this decides which to keep."""

import time
from contextlib import suppress
from dataclasses import replace

from harness.errors import HarnessError
from harness.files import load
from harness.limits import Limits
from harness.problems.context import JobContext
from harness.problems.generating import generate
from harness.running.solvers import Solver
from harness.shrinking.cases import simplify_cases
from harness.shrinking.failure import PROBE_SHARE, Found
from harness.shrinking.moves import complexity
from harness.shrinking.text import simplify_text
from harness.text import counted
from harness.verdicts import Verdict

_FURTHER_SEEDS = 150
_SHARE_FOR_SEEDS = 0.1
_MOST_CONFIRMATIONS = 10
_CONFIRMATION_SECONDS = 1.5


class _OutOfTime(Exception):
    pass


class Shrinker:
    """`best` is a real failure at every moment, so an interrupt loses nothing."""

    def __init__(
        self, job: JobContext, solver: Solver, size: int | None, found: Found, seconds: float
    ) -> None:
        self.job = job
        self._solver, self._size = solver, size
        self.seconds = seconds
        self.started = time.monotonic()
        self.best = self.original = found
        self.finished = False

    def shrink(self) -> None:
        limits = self.job.problem.limits
        if self.best.program:
            self._try_further_seeds(_Pass(self, limits, _SHARE_FOR_SEEDS))
        if self.best.outcome.verdict == Verdict.TLE:
            probe = replace(limits, seconds=limits.seconds * PROBE_SHARE)
            quick = _Pass(self, probe, 0.6, provisional=True)
            finished = quick.run()
            # Each confirmation costs a whole time limit, and an unchanged input has had one.
            unchanged = quick.best is self.best
            if again := (self.best if unchanged else self.rerun(quick.best, limits)):
                self.best, self.finished = again, finished
                return
        self.finished = _Pass(self, limits, 1).run()

    def is_flaky(self) -> bool:
        """Runs the result alone, a few times."""
        deadline = time.monotonic() + _CONFIRMATION_SECONDS
        for _ in range(_MOST_CONFIRMATIONS):
            if not self.rerun(self.best, self.job.problem.limits):
                return True
            if time.monotonic() > deadline:
                break
        return False

    def rerun(self, found: Found, limits: Limits) -> Found | None:
        job = self.job
        outcome = job.problem.attempt(job.runner, self._solver, found.test, limits)
        return found._replace(outcome=outcome) if outcome.verdict == found.outcome.verdict else None

    def _try_further_seeds(self, search: "_Pass") -> None:
        job, first = self.job, self.original
        with suppress(_OutOfTime, HarnessError):
            for seed in range(first.seed + 1, first.seed + 1 + _FURTHER_SEEDS):
                data = generate(job.runner, job.problem, first.program or "", seed, self._size)
                if search.keep(data):
                    self.best = self.original = self.best._replace(seed=seed)


class _Pass:
    def __init__(
        self, shrinker: Shrinker, limits: Limits, share: float, provisional: bool = False
    ) -> None:
        """It ends once `share` of the shrinker's time is gone."""
        self._shrinker = shrinker
        self._limits = limits
        self._share = share
        self._provisional = provisional
        self._rejected: set[int] = set()
        self.best = shrinker.best
        self._key = complexity(load(self.best.test.input))

    def run(self) -> bool:
        """Returns whether no step was left."""
        try:
            problem, data = self._shrinker.job.problem, load(self.best.test.input)
            if problem.cases:
                simplify_cases(problem.cases, data, self.keep)
            else:
                simplify_text(data, self.keep, bold=problem.checks_inputs)
        except _OutOfTime:
            return False
        return True

    def keep(self, data: bytes) -> bool:
        shrinker, job = self._shrinker, self._shrinker.job
        elapsed = time.monotonic() - shrinker.started
        if elapsed >= shrinker.seconds * self._share:
            raise _OutOfTime
        job.progress(f"shrinking: {counted(self._key[0], 'token')}", elapsed / shrinker.seconds)
        key = complexity(data)
        if key >= self._key or hash(data) in self._rejected:
            return False
        self._rejected.add(hash(data))
        test = job.problem.new_test(self.best.test.name, data)
        try:
            if job.problem.validators and job.problem.complaint(job.runner, test):
                return False
            test = job.problem.prepare(job.runner, test)
        except HarnessError:
            return False  # The reference cannot handle it, so it is probably not valid.
        found = shrinker.rerun(self.best._replace(test=test), self._limits)
        # Most steps fail, so the problem's own validation waits until one would be kept.
        if not found or job.problem.complaint(job.runner, test):
            return False
        self.best, self._key = found, key
        if not self._provisional:
            shrinker.best = found
        return True
