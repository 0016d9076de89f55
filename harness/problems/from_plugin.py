"""A plugin's `CaseProblem` behind the interface of any other problem."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from harness.building.loading import detect_language
from harness.building.programs import Languages, Program
from harness.checking.checks import EXACT
from harness.checking.outcome import Outcome, Test
from harness.errors import InputError
from harness.files import load
from harness.plugins.case_problem import CaseProblem
from harness.plugins.drawing import random_source
from harness.plugins.registry import Registry
from harness.problems.case_passes import Shrinkable, simplify_cases
from harness.problems.expectations import FOLDER_RULES, KnownSubmission
from harness.problems.problem import Problem
from harness.problems.suites import cached_suite
from harness.text import excerpt


class PluginProblem(Problem):
    can_mutate = has_cases = True

    def __init__(self, plugin: CaseProblem) -> None:
        self._plugin, self.name, self.description = plugin, plugin.name, plugin.description
        self.limit_source = "the problem's own"
        self.limits, self.largest_size = plugin.limits, plugin.largest_size
        self.readable_size, self.largest_timed_size = (
            plugin.readable_size,
            plugin.largest_timed_size,
        )
        self.default_generators = [*filter(None, [plugin.default_generator])]

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        found = []
        for path, source in self._plugin.known_solutions().items():
            files = {(entry := "main" + Path(path).suffix): source}
            program = Program(path, detect_language(path, files, languages), files, entry)
            found.append(KnownSubmission(path, program, (FOLDER_RULES[path.partition("/")[0]],)))
        return found

    @property
    def checks_inputs(self) -> bool:
        return True

    @property
    def needs_reference(self) -> bool:
        return False

    def tests(self, registry: Registry) -> list[Test]:
        return cached_suite(self._plugin, registry.generators(self.name))

    def violation(self, data: bytes) -> str | None:
        return self._plugin.violation(data)

    def solved(self, test: Test) -> Test:
        try:
            cases = self._plugin.cases_in(load(test.input))
        except InputError as error:
            raise InputError(f"{test.place}: {error}") from None
        # Programs get the layout that the statement promises, however the file was saved.
        data, answer = self._plugin.write(cases), self._plugin.answers(cases)
        return replace(test, input=data, answer=answer, saved_as=None)

    def simplify(self, failing: Shrinkable) -> bool:
        simplify_cases(self._plugin, failing)
        return True

    def halves(self, data: bytes) -> Sequence[bytes]:
        return self._plugin.halves(data) or ()

    def mutated(self, data: bytes, seed: int, steps: Sequence[int]) -> bytes:
        cases = self._plugin.cases_in(data)
        for step in steps:
            rng = random_source(seed, "mutation", step)
            cases = [self._plugin.mutate(case, rng) for case in cases]
        return self._plugin.write(cases)

    def package_files(self, legacy: bool) -> Mapping[str, bytes]:
        return self._plugin.package_files(legacy)

    def describe_wrong(self, outcome: Outcome, test: Test, output: bytes) -> None:
        """Show the first wrong case alone, with the reason why the output cannot be right."""
        if self.checks != EXACT:
            return
        answer = load(test.answer or b"")
        lines = answer.splitlines()
        tokens = iter(output.split(maxsplit=len(answer.split())))
        for index, line in enumerate(lines):
            printed = list(islice(tokens, len(line.split())))
            if printed == line.split():
                continue
            case = next(islice(self._plugin.read(io.BytesIO(load(test.input))), index, None))
            outcome.input = excerpt(self._plugin.write([case]), 600)
            outcome.expected, outcome.actual = excerpt(line, 200), excerpt(b" ".join(printed), 200)
            place = f"case {index + 1} of {len(lines)}: " if len(lines) > 1 else ""
            reason = self._plugin.why_not(case, outcome.actual) if printed else ""
            versus = f"expected {outcome.expected}, printed {outcome.actual or 'nothing'}"
            outcome.message = f"{place}{versus}\n{reason}".strip()
            outcome.mismatch = None
            return
