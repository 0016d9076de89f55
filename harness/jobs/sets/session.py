"""`tests`: the steps from a folder that may be empty to a set that kills the wrong solutions."""

from collections.abc import Sequence
from dataclasses import replace

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError
from harness.files import load
from harness.jobs.sets.finishing import NoTest
from harness.jobs.sets.holding import Entrant, failure_of, judge_on, killer_for, time_limit_advice
from harness.jobs.sets.making import Making, require_a_sound_reference
from harness.jobs.sets.result import (
    MOST_TESTS,
    REFERENCE,
    RIGHT,
    WRONG,
    NewTest,
    SetPlan,
    SetResult,
    SetTest,
)
from harness.jobs.sets.samples import sample_tests
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.problems.sanitizing import sanitized
from harness.problems.validating import complaint, unchecked_promises
from harness.running.runner import Runner
from harness.searching.hash_tables import bucket_counts
from harness.sources.source import DrawRequest
from harness.text import clean_file, counted
from harness.verdicts import Verdict
from harness.workspace.made_sets import KILLER, SetRecord

_ROOM_FOR_KILLERS = 4
"""A new set leaves so many places free, so that later runs can add to it within its bound."""
_LEAST_ROOM = 30
"""For the tests that are made, however many of the user's own are in the folder."""


def make_set(job: JobContext, plan: SetPlan) -> SetResult:
    return _Session(job, plan).run()


class _Session:
    def __init__(self, job: JobContext, plan: SetPlan) -> None:
        self._job, self._plan, self._folder = job, plan, plan.folder
        self._record = plan.folder.record or SetRecord(plan.seed)
        self._tests = plan.folder.tests()
        self._is_new = not any(each.name in self._record.kinds for each in self._tests)
        if self._is_new:
            self._record = SetRecord(plan.seed, solutions=self._record.solutions)
        self._kept = {each.name for each in self._tests}
        problem = job.problem
        self._result = SetResult(
            problem.name, str(plan.folder.path), self._record.seed, problem.limits.seconds
        )

    def run(self) -> SetResult:
        job, entrants = self._job, self._built()
        trusted = [each for each in entrants if each.role != WRONG]
        self._require_legal_tests()
        new = []
        if self._is_new:
            new = self._numbered(self._made(entrants))
        self._tests = [*self._tests, *new]
        judge_on(job, trusted, self._answered_tests())
        if self._answers_hold(trusted):
            names = (each.solver.name for each in entrants if each.role != REFERENCE)
            self._record.solutions = list(dict.fromkeys([*self._record.solutions, *names]))
            self._folder.add(new, self._record)
            self._result.is_written = True
            self._kill(entrants)
        else:
            entrants = trusted
        return self._summed_up(entrants)

    def _built(self) -> list[Entrant]:
        job, plan = self._job, self._plan
        solvers = [*plan.right, *plan.wrong]
        checked = filter(None, [sanitized(job.problem.reference)])
        job.build_helpers([each.program for each in plan.sources], beside=[*solvers, *checked])
        assert job.problem.reference
        entrants = [Entrant(job.problem.admit(job.problem.reference), REFERENCE)]
        for place, ready in enumerate(job.build_all(solvers)):
            if isinstance(ready, Outcome):
                raise InputError(f"{solvers[place].name} does not compile:\n{ready.message}")
            role = WRONG
            if place < len(plan.right):
                role = RIGHT
            entrants.append(Entrant(ready, role))
        require_a_sound_reference(job)
        return entrants

    def _answered_tests(self) -> list[Test]:
        """An input of the user's that has no answer yet judges nobody."""
        return [each for each in self._tests if each.answer is not None]

    def _require_legal_tests(self) -> None:
        """The spec may have changed since the set was made."""
        problem = self._job.problem
        checks = [each.as_written() for each in problem.validators]
        problem = problem.changed(validators=checks, has_windows_files=True)
        made = [each for each in self._tests if each.name in self._record.kinds]
        faults = {test.place: e for test, e in self._job.executor.map(_fault, problem, made) if e}
        if faults:
            raise InputError(
                f"{min(faults)} is no longer legal, like {len(faults)} of the set's tests in all: "
                f"{faults[min(faults)]}\nDelete those, or name a new folder with --out."
            )

    def _made(self, entrants: Sequence[Entrant]) -> list[NewTest]:
        job, plan = self._job, self._plan
        buckets = bucket_counts(job, [each.solver for each in entrants], plan.sources)
        request = DrawRequest(job.problem, plan.seed, plan.size, bucket_counts=buckets)
        known = {clean_file(load(each.input)) for each in self._tests}
        samples = sample_tests(job, plan.samples, known, self._result.warnings)
        making = Making(job, request, plan.sources, known)
        taken = len(self._tests) + len(samples) + max(_ROOM_FOR_KILLERS, len(plan.wrong))
        making.fill(max(_LEAST_ROOM, MOST_TESTS - taken))
        self._record.uncovered = making.uncovered
        self._result.warnings += making.warnings
        return [*samples, *making.tests]

    def _numbered(self, new: Sequence[NewTest]) -> list[Test]:
        names = self._folder.named([each.test for each in new])
        self._record.kinds |= {name: each.kind for name, each in zip(names, new, strict=True)}
        return [replace(each.test, name=name) for name, each in zip(names, new, strict=True)]

    def _answers_hold(self, trusted: Sequence[Entrant]) -> bool:
        """Whether no right solution has a wrong answer. If one has, either side may be wrong."""
        for entrant in trusted:
            wrong = {e.name for e in entrant.failures if e.verdict in (Verdict.WA, Verdict.JE)}
            if not wrong:
                continue
            test = entrant.shortest_failed([each for each in self._tests if each.name in wrong])
            assert test
            is_made = test.name in self._record.kinds
            if entrant.role == RIGHT and is_made and entrant.outcomes[test.name].verdict == "WA":
                self._result.disagreement = failure_of(
                    self._job, self._plan, entrant.solver, test, self._plan.saved
                )
            return False
        return True

    def _kill(self, entrants: Sequence[Entrant]) -> None:
        job, wrong = self._job, [each for each in entrants if each.role == WRONG]
        judge_on(job, wrong, self._answered_tests())
        for entrant in wrong:
            name = entrant.solver.name
            job.progress(f"searching against {name}", 0)
            tests = self._answered_tests()
            killer = killer_for(job, self._plan, entrant, tests, shrinks_known=self._is_new)
            if isinstance(killer, NoTest) and not entrant.failures:
                self._result.warnings.append(
                    f"{name} fails on an input that gives no test, as there the reference "
                    f"{killer.cause}."
                )
            if not isinstance(killer, Test):
                continue
            new = self._numbered([NewTest(killer, KILLER)])
            judge_on(job, entrants, new)
            self._tests += new
            if not self._answers_hold([each for each in entrants if each.role != WRONG]):
                return
            self._folder.add(new, self._record)

    def _summed_up(self, entrants: Sequence[Entrant]) -> SetResult:
        job, result, kinds = self._job, self._result, self._record.kinds
        result.submissions = [each.summary(job, self._tests) for each in entrants]
        result.survivors = [
            each.solver for each in result.submissions if each.role == WRONG and not each.killed_by
        ]
        written = {each.name for each in self._folder.tests()}
        result.tests = [
            SetTest(e.name, kinds.get(e.name, "own"), len(load(e.input)), e.name not in self._kept)
            for e in self._tests
            if e.name in written
        ]
        result.test_count, result.uncovered = len(result.tests), self._record.uncovered
        if result.is_written:
            result.suggested_time_limit = time_limit_advice(job, entrants, self._answered_tests())
        checks = [*filter(None, (e.check for e in self._plan.sources)), *job.problem.validators]
        result.promises = unchecked_promises(job.runner.registry, checks, has_answer=True)
        if not (
            checks and all(each.check or job.problem.validators for each in self._plan.sources)
        ):
            result.warnings.append("No validator has checked the generator's inputs.")
        if result.test_count > MOST_TESTS:
            result.warnings.append(
                f"The folder now has {counted(result.test_count, 'test')}, as none is ever "
                f"deleted. For at most {MOST_TESTS}, name a new folder."
            )
        return result


def _fault(runner: Runner, problem: Problem, test: Test) -> str | None:
    return complaint(runner, problem, test)
