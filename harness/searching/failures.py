"""The search for a failing input, in batches that the seed and their numbers alone decide."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle

from harness.errors import JudgeError
from harness.guessing.sizes import EXAMPLES, sizes_in
from harness.problems.context import JobContext
from harness.problems.sanitizing import sanitized
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.searching.batches import SearchTarget, Tried, try_batch
from harness.searching.budget import Budget, Search, spend
from harness.searching.coverage import Coverage
from harness.searching.variety import Variety
from harness.shrinking.failure import Found
from harness.sources.source import Batch, DrawRequest, InputSource, for_one_search
from harness.text import counted

_BATCHES_BEFORE_SANITIZERS, _SANITIZED_IN_A_BATCH = 5, 4
"""With no answers to compare, undefined behaviour is much of what can be found. The first inputs
do not wait for that build."""


class FailureSearch(Search[SearchTarget, Batch, Tried]):
    """Finds the failure with the lowest batch number, whichever worker finishes first."""

    may_sanitize = True

    def __init__(
        self,
        job: JobContext,
        request: DrawRequest,
        solver: Solver,
        sources: Sequence[InputSource],
        most_cases: int | None,
        coverage: Coverage,
        warnings: list[str],
    ) -> None:
        """`coverage` and `warnings` grow as it goes, so that an interrupt loses neither."""
        self.shared = SearchTarget(request, solver, for_one_search(sources), {})
        self._job, self._most_cases = job, most_cases
        self._coverage, self._warnings = coverage, warnings
        self._batches = self._in_turns()
        self._waiting: dict[int, tuple[Batch, Tried]] = {}
        """The batches that have ended before an earlier one did."""
        self._counted, self._failed_at = 0, math.inf
        self._error: JudgeError | None = None
        self._variety = Variety(self.shared)
        self._examples: list[bytes] = []
        self._has_sanitizers = False
        self.found: Found | None = None

    @staticmethod
    def work(runner: Runner, shared: SearchTarget, step: Batch) -> Tried:
        return try_batch(runner, shared, step)

    def run(self, budget: Budget) -> None:
        spend(self._job, budget, self)
        if self._error:
            raise self._error
        if not self.found:
            self._variety.require_several(self._job.runner)
        self._warnings += self._variety.warnings(self._job.runner)
        if self._examples and not self.found:
            self._coverage.count(Counter(), sizes_in(self._examples), inputs=0)

    def _in_turns(self) -> Iterator[Batch]:
        request, left = self.shared.request, self._most_cases or math.inf
        streams = [each.batches(request) for each in self.shared.sources]
        for number, (source, stream) in enumerate(cycle(enumerate(streams))):
            batch = next(stream)._replace(number=number, source=source)
            if not request.problem.checks and number >= _BATCHES_BEFORE_SANITIZERS:
                batch = batch._replace(sanitized=max(batch.sanitized, _SANITIZED_IN_A_BATCH))
            if not self.may_sanitize:
                batch = batch._replace(sanitized=0)
            if left <= batch.cases:
                yield batch._replace(cases=int(left))
                return
            left -= batch.cases
            yield batch

    def next_step(self, budget: Budget) -> Batch | None:
        batch = next(self._batches, None)
        if batch is None or self._failed_at < math.inf or (budget.left <= 0 and batch.number):
            return None
        if batch.sanitized and not self._has_sanitizers:
            with budget.uncharged():
                self._build_with_sanitizers()
        return batch._replace(seconds_left=budget.left)

    def _build_with_sanitizers(self) -> None:
        self._has_sanitizers = True
        if build := sanitized(self.shared.solver):
            for failure in self._job.compile([build]).values():
                reason = failure.message.strip().partition("\n")[0]
                self._warnings.append(f"no run has sanitizers, as that build fails: {reason}")

    def take(self, step: Batch, result: Tried) -> None:
        if (result.found or result.error) and step.number < self._failed_at:
            self.found, self._error, self._failed_at = result.found, result.error, step.number
        self._waiting[step.number] = step, result
        while self._counted in self._waiting and self._counted <= self._failed_at:
            self._count(*self._waiting.pop(self._counted))
            self._counted += 1
        self.is_over = self._counted > self._failed_at

    def _count(self, batch: Batch, tried: Tried) -> None:
        self._coverage.add(tried.coverage)
        self._coverage.distinct_inputs += self._variety.add(batch.source, tried.checksums)
        examples = self._examples + tried.examples
        self._examples = examples[:EXAMPLES] + sorted(examples[EXAMPLES:], key=len)[-EXAMPLES:]

    def activity(self) -> str:
        return f"{counted(self._coverage.cases, 'case')} passed"

    def share_done(self) -> float:
        return self._coverage.cases / (self._most_cases or math.inf)
