"""Makes the tests of a new set, from its sources and its reference alone."""

import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice

from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.sets.choosing import in_order_of_merit, packs
from harness.jobs.sets.edges import edge_tests
from harness.jobs.sets.finishing import NoTest, finished
from harness.jobs.sets.pool import Candidate, draw_pool
from harness.jobs.sets.result import NewTest
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.problems.reference_trial import try_reference
from harness.problems.validating import complaint
from harness.running.runner import Runner
from harness.sources.source import DrawRequest, InputSource
from harness.text import counted
from harness.verdicts import Verdict

_SHARE_OF_EDGE_CASES = 0.55
"""Of the room in a set. Most faults of logic show on the small tests that get the rest."""
_ROUNDS_OF_CHOOSING = 3
"""A chosen input may yet give no test, and then the next best one takes its place."""


def require_a_sound_reference(job: JobContext) -> None:
    """Raises JudgeError if it fails on a sample. A search may forgive that, but a set lasts."""
    if not (doubt := try_reference(job, [])):
        return
    message = f"the {doubt.fault}\nSo no set is made of its answers."
    if doubt.verdict == Verdict.WA and job.problem.compares_tokens:
        message += (
            " Mend it, or give a --checker or a --float-tolerance if several outputs are right."
        )
    raise JudgeError(message)


@dataclass
class Making:
    """`known` holds the inputs that the set has already."""

    job: JobContext
    request: DrawRequest
    sources: Sequence[InputSource]
    known: set[bytes]
    tests: list[NewTest] = field(default_factory=list)
    uncovered: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _refusals: list[str] = field(default_factory=list)

    def fill(self, room: int) -> None:
        """Make at most so many tests. Raises JudgeError if the reference answers no input."""
        # The pool comes first, as it shows a broken reference on an input that is easy to read.
        pool = draw_pool(self.job, self.request, self.sources)
        if pool.is_cut_short:
            self.warnings.append(
                f"The small tests were chosen from only {counted(len(pool.candidates), 'input')}, "
                "as those took long to make and to answer. So the seed may give others next time."
            )
        self._add_edge_cases(int(room * _SHARE_OF_EDGE_CASES))
        edges, self.tests = self.tests, []
        self._add_chosen(pool.candidates, room - len(edges))
        self.tests.sort(key=lambda each: len(load(each.test.input)))
        bounds = [each for each in edges if each.kind == "bound"]
        self.tests = [*bounds, *self.tests, *(each for each in edges if each not in bounds)]
        reference = self.request.problem.reference
        assert reference
        for cause in dict.fromkeys(self._refusals[:1]):
            count = counted(len(self._refusals), "small input")
            self.uncovered.append(
                f"{count} gave no test. On the first, the reference {reference.name} {cause}."
            )
        if not self.tests and (self.uncovered or not pool.candidates):
            raise JudgeError(
                f"the reference {reference.name} answered no input, so no set was made. "
                + " ".join(self.uncovered)
            )

    def _take(self, new: NewTest) -> None:
        if (data := load(new.test.input)) not in self.known:
            self.known.add(data)
            self.tests.append(new)

    def _add_edge_cases(self, room: int) -> None:
        registry = self.job.runner.registry
        shaped = [each for each in self.sources if each.edge_cases(registry)]
        for source in shaped:
            tests, uncovered = edge_tests(self.job, self.request, source, room // len(shaped))
            self.uncovered += uncovered
            for each in tests:
                self._take(each)

    def _add_chosen(self, candidates: Sequence[Candidate], room: int) -> None:
        candidates = [each for each in candidates if each.data not in self.known]
        ranked = list(in_order_of_merit(candidates))
        self._add_packs(ranked, room)
        # A generator may be the only source of large inputs, so its longest one is always taken.
        for number, source in enumerate(self.sources):
            own = [each for each in ranked if each.source == number]
            if own and not source.edge_cases(self.job.runner.registry):
                longest = max(own, key=lambda each: len(each.data))
                ranked.insert(0, ranked.pop(ranked.index(longest)))
        left = iter(ranked)
        for _ in range(_ROUNDS_OF_CHOOSING):
            for test in self._finished(list(islice(left, max(0, room - len(self.tests))))):
                if test:
                    self._take(NewTest(test, "chosen"))

    def _add_packs(self, ranked: Sequence[Candidate], room: int) -> None:
        source, own = self.sources[0], [each for each in ranked if each.source == 0]
        wanted = list(packs(self.job.runner.registry, source, own, room))
        for pack, test in zip(wanted, self._finished(wanted, are_tried=True), strict=True):
            # If the rows were no test cases, the answer is not that of all of them.
            if test and len(load(test.answer or b"").split()) == len(pack.answer.split()):
                self._take(NewTest(test, "packed"))

    def _finished(
        self, candidates: Sequence[Candidate], are_tried: bool = False
    ) -> list[Test | None]:
        """Those that `are_tried` may well fail, and are not missed then."""
        problem, done = self.request.problem, dict[int, Test | NoTest]()
        items = [(at, problem.new_test(_name_of(e), e.data)) for at, e in enumerate(candidates)]
        with closing(self.job.executor.map(_finish, (problem, are_tried), items)) as results:
            for (place, _), result in results:
                done[place] = result
                self.job.progress("answering the small tests", len(done) / len(items))
        found: list[Test | None] = []
        for _, result in sorted(done.items()):
            if isinstance(result, Test):
                found.append(result)
                continue
            found.append(None)
            if not are_tried:
                self._refusals.append(result.cause)
        return found


def _name_of(candidate: Candidate) -> str:
    """An answer such as -1 or No is a part of what a test is."""
    if special := re.fullmatch(rb"\s*(?:(0|[A-Z][A-Za-z]{1,11})|-1)\s*", candidate.answer):
        return f"{candidate.origin}_answer-{(special[1] or b'minus-1').decode()}"
    return candidate.origin


def _finish(runner: Runner, shared: tuple[Problem, bool], item: tuple[int, Test]) -> Test | NoTest:
    (problem, may_be_illegal), (_, test) = shared, item
    if may_be_illegal and (fault := complaint(runner, problem, test)):
        return NoTest(fault)
    return finished(runner, problem, test)
