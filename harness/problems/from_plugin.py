"""A plugin's `CaseProblem` behind the interface of any other problem."""

import io
from dataclasses import replace
from itertools import islice
from pathlib import Path

from harness.building.programs import Languages, Program, detect_language
from harness.checking.checks import EXACT
from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.plugins.case_problem import CaseProblem
from harness.plugins.registry import Registry
from harness.problems.expectations import FOLDER_RULES, KnownSubmission
from harness.problems.problem import Problem
from harness.problems.suites import cached_suite
from harness.running.runner import Runner
from harness.text import excerpt
from harness.verdicts import Verdict


class PluginProblem(Problem):
    cases: CaseProblem

    def __init__(self, cases: CaseProblem) -> None:
        self.cases, self.name = cases, cases.name
        self.limit_source = "the problem's own"
        self.limits, self.largest_size = cases.limits, cases.largest_size

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        found = []
        for path, source in self.cases.known_solutions().items():
            files = {(entry := "main" + Path(path).suffix): source}
            program = Program(path, detect_language(path, files, languages), files, entry)
            found.append(KnownSubmission(path, program, (FOLDER_RULES[path.partition("/")[0]],)))
        return found

    @property
    def checks_inputs(self) -> bool:
        return True

    @property
    def finds_answers(self) -> bool:
        return True

    def tests(self, registry: Registry) -> list[Test]:

        return cached_suite(self.cases, registry.generators(self.name))

    def complaint(self, runner: Runner, test: Test) -> str | None:
        return self.cases.violation(load(test.input)) or super().complaint(runner, test)

    def prepare(self, runner: Runner, test: Test) -> Test:
        """An answer file or a reference is held to the problem's own answer."""
        if test.answer is not None and not test.saved_as:
            return super().prepare(runner, test)
        input_path, answer_path = test.saved_as or (test.name, "")
        data = load(test.input)
        try:
            cases = self.cases.cases_in(data)
        except InputError as error:
            raise InputError(f"{input_path}: {error}") from None
        # Programs get the layout that the statement promises, however the file was saved.
        own = replace(
            test, input=self.cases.write(cases), answer=self.cases.answers(cases), saved_as=None
        )
        claimed = super().prepare(runner, replace(test, input=own.input)).answer
        if claimed is not None and (found := self.check(runner, own, load(claimed))).verdict.failed:
            culprit = f"answer file {answer_path}"
            if self.reference and not answer_path:
                culprit = f"reference {self.reference.name}"
            message = found.message.replace(", printed ", ", it has ", 1)
            raise JudgeError(f"the {culprit} is wrong: {message}")
        return own

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        outcome = super().check(runner, test, output)
        if outcome.verdict == Verdict.WA and self.checks == EXACT:
            self._name_the_case(outcome, test, output)
        return outcome

    def _name_the_case(self, outcome: Outcome, test: Test, output: bytes) -> None:
        answer = load(test.answer or b"")
        lines = answer.splitlines()
        tokens = iter(output.split(maxsplit=len(answer.split())))
        for index, line in enumerate(lines):
            printed = list(islice(tokens, len(line.split())))
            if printed == line.split():
                continue
            case = next(islice(self.cases.read(io.BytesIO(load(test.input))), index, None))
            outcome.input = excerpt(self.cases.write([case]), 600)
            outcome.expected, outcome.actual = excerpt(line, 200), excerpt(b" ".join(printed), 200)
            place = f"case {index + 1} of {len(lines)}: " if len(lines) > 1 else ""
            reason = self.cases.why_not(case, outcome.actual) if printed else ""
            versus = f"expected {outcome.expected}, printed {outcome.actual or 'nothing'}"
            outcome.message = f"{place}{versus}\n{reason}".strip()
            return
