"""A Polygon package behind the same interface as any other problem."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from harness.building import cache
from harness.building.flags import split_words
from harness.building.programs import Languages, Program
from harness.checking.checks import EXACT, Check
from harness.checking.outcome import Outcome, Test
from harness.checking.validators import Validator
from harness.errors import InputError, suggestion
from harness.files import Data, StoredFile, read_file, require_plain_name, stamp
from harness.formats.archive import holds, package_folder
from harness.formats.polygon.description import Element, read_description
from harness.formats.polygon.making import Recipe, make_answers, make_inputs
from harness.formats.polygon.scoring import grade_groups, read_groups
from harness.formats.polygon.sources import Sources
from harness.formats.polygon.tags import known_solution
from harness.limits import MEGABYTE, Limits
from harness.plugins.registry import Registry
from harness.plugins.types import Format
from harness.problems.context import first_that_builds
from harness.problems.expectations import Grade, KnownSubmission
from harness.problems.problem import Problem
from harness.running.executors import Executor, Progress
from harness.running.runner import Runner
from harness.running.solvers import Solver

_ASKS_FOR_GROUP = rb"--(testset|group)|checker\s*\.\s*(testset|group)\b"
_CHECKER_VERDICTS = {
    "ok": "AC",
    "wrong-answer": "WA",
    "presentation-error": "WA",
    "crashed": "JE",
    "fail": "JE",
    "failed": "JE",
}


class PolygonPackage(Problem):
    limit_source = "problem.xml"
    has_windows_files = True

    def __init__(self, path: Path, plugins: Registry) -> None:
        folder = package_folder(path, "problem.xml")
        top = read_description(folder)
        judging, self._sources = top.one("judging"), Sources(top, plugins.languages())
        testsets = judging.all("testset")
        testset = next(
            (each for each in testsets if each.text("name") == "tests"), None
        ) or judging.one("testset")
        self.name, self.locations = path.resolve().stem, [str(folder.resolve())]
        self.warnings = warnings = [
            f"the testset {each.text('name')} is not judged" for each in testsets if each != testset
        ]
        self.gaps = list(warnings)
        for scorer in top.all("assets/scorer"):
            raise scorer.error("a scorer decides the score, and scorers are not supported")
        self._testset = testset.text("name")
        self._read_judging(judging, testset)
        listed = {f"{number:02}": each for number, each in enumerate(testset.all("tests/test"), 1)}
        if not listed:
            raise testset.error("it lists no tests")
        self._groups = read_groups(testset, listed)
        self.scored = any(
            group.total or any(group.points.values()) for group in self._groups.values()
        )
        self._read_checks(top)
        solutions = sorted(
            top.all("assets/solutions/solution"), key=lambda each: each.text("tag") != "main"
        )
        self._known = [
            known_solution(each, self._sources, self._groups, warnings) for each in solutions
        ]
        self._generators = {
            Path(each.one("source").text("path")).stem: each
            for each in top.all("files/executables/executable")
        }
        self.usual_test = self._test("", b"")
        self._lines: dict[str, Test] = {}
        """For each generator line, a blank test with the group and the points of its own test."""
        for each in listed.values():
            if each.text("cmd") and not each.text("from-file"):
                self._lines.setdefault(each.text("cmd"), self._test("", b"", each))
        self._read_tests(testset, listed)

    def _read_judging(self, judging: Element, testset: Element) -> None:
        if judging.number("run-count", 1) > 1:
            raise judging.error("problems that run a solution twice (run-count) are not supported")
        names = (judging.text(f"{side}-file") for side in ("input", "output"))
        self.input_file, self.output_file = (
            "" if each in ("stdin", "stdout") else require_plain_name(each) for each in names
        )
        self._in_percent = judging.text("treat-points-from-checker-as-percent") == "true"
        self.limits = Limits(
            testset.number("time-limit", least=1) / 1000,
            math.ceil(testset.number("memory-limit", least=1) / MEGABYTE),
        )

    def _read_checks(self, top: Element) -> None:
        self._others: dict[str, list[Test]] = defaultdict(list)
        for checker in top.all("assets/checker")[:1]:
            if checker.text("type") not in ("", "testlib"):
                raise checker.error(f"checkers of type {checker.text('type')} are not supported")
            program = self._sources.program(checker)
            # An older testlib refuses these arguments, so only a checker that uses them gets them.
            own_files = (text for name, text in program.files.items() if name != "testlib.h")
            asks = any(re.search(_ASKS_FOR_GROUP, text) for text in own_files)
            self.checks = [Check("testlib", program, asks_for_group=asks)]
            for number, test, own in _own_tests(checker):
                if verdict := _CHECKER_VERDICTS.get(test.text("verdict").lower().replace("_", "-")):
                    given, output, answer = (
                        _text_of(own.path(f"{part}-path-pattern", number))
                        for part in ("input", "output", "answer")
                    )
                    usual = self._test(f"checker test {number}", given, test)
                    self._others[verdict].append(
                        replace(usual, answer=answer, files={"out": output}, full_score=None)
                    )
        for interactor in top.all("assets/interactor")[:1]:
            self.interactor = Check("testlib", self._sources.program(interactor))
            self.checks = () if self.checks == EXACT else self.checks
        validators = top.all("assets/validators/validator") + top.all("assets/validator")
        self.validators = [Validator("", self._sources.program(each), (0,)) for each in validators]
        for place, validator in enumerate(validators):
            for number, test, own in _own_tests(validator):
                kind = "valid_input" if test.text("verdict").lower() == "valid" else "invalid_input"
                data = _text_of(own.path("input-path-pattern", number))
                name = f"validator test {number}"
                if place:
                    name = f"validator {place + 1} test {number}"
                self._others[kind].append(self._test(name, data, test))

    def _test(self, name: str, data: Data, element: Element | None = None) -> Test:
        """A test with its testset, its group and its points. A new one has no element."""
        testset = (element and element.text("testset")) or self._testset
        given = {"--testset": testset, "--group": element and element.text("group")}
        args = tuple(word for flag, value in given.items() if value for word in (flag, value))
        points = {each for group in self._groups.values() for each in group.points.values()} - {0}
        if element:
            points = {element.number("points", 0)} - {0}
        full = (
            100 if self._in_percent else math.inf if len(points) > 1 else max(points, default=None)
        )
        return Test(name, data, validator_args={"": args}, group_args=args, full_score=full)

    def for_generator(self, name: str) -> Self:
        return self.like(self._lines[name]) if name in self._lines else self

    def _read_tests(self, testset: Element, listed: Mapping[str, Element]) -> None:
        recipes: dict[tuple[str, str], Recipe] = {}
        paths = {
            name: [testset.path(f"{part}-path-pattern", int(name)) for part in ("input", "answer")]
            for name in listed
        }
        for name, test in listed.items():
            if not paths[name][0].is_file():
                if not (line := test.text("cmd")):
                    raise InputError(f"{paths[name][0]} is missing, and no generator makes it")
                file = require_plain_name(test.text("from-file"))
                recipe = recipes.setdefault(
                    (line, "" if file else name), Recipe(line, self._generator(line), {})
                )
                recipe.tests[name] = file
        self.locations = [*self.locations, *(str(answer.resolve()) for _, answer in paths.values())]
        self._recipes = list(recipes.values())
        self._unanswered = [name for name in listed if not paths[name][1].is_file()]
        self._own_tests = [
            (self._test(name, b"", test), paths[name]) for name, test in listed.items()
        ]

    def _answerers(self) -> list[Solver]:
        """Who may make the missing answers: the main solution, or else another that builds."""
        accepted: list[Solver] = [
            each.program
            for each in self._known
            if each.is_accepted and isinstance(each.program, Program)
        ]
        has_main = accepted[:1] == [each.program for each in self._known[:1]]
        accepted[has_main:has_main] = [self.reference] if self.reference else []
        if not accepted:
            raise InputError(
                f"{self.name} lacks answers, and has no accepted solution that runs here; "
                "give --reference"
            )
        return list(dict.fromkeys(accepted))

    @cached_property
    def _key(self) -> str:
        """Names the cache entry with the inputs and answers that are made here."""
        inputs = (given for _, (given, _) in self._own_tests if given.is_file())
        answerers = self._answerers() if self._unanswered else []
        return cache.digest(
            [(each.line, each.generator.digest, each.tests) for each in self._recipes],
            [stamp(StoredFile(str(given))) for given in inputs],
            (self.locations, self._unanswered, self.input_file, self.output_file),
            [each.digest if isinstance(each, Program) else each for each in answerers],
            self.interactor and self.interactor.program and self.interactor.program.digest,
        )

    @cached_property
    def _tests(self) -> list[Test]:
        tests = []
        for test, paths in self._own_tests:
            given, answer = (
                StoredFile(str(own if own.is_file() else cache.root() / self._key / made))
                for own, made in zip(paths, (f"{test.name}.in", f"{test.name}.ans"), strict=True)
            )
            tests.append(replace(test, input=given, answer=answer))
        return tests

    def _generator(self, line: str) -> Program:
        called = Path(next(iter(split_words(line)), ""))
        # `gen.big` calls gen.big.py, and `gen.exe` calls gen.cpp.
        is_file_name = called.suffix in (".exe", ".jar") or any(
            Path(each.one("source").text("path")).name == called.name
            for each in self._generators.values()
        )
        name = called.stem if is_file_name and called.name not in self._generators else called.name
        if name not in self._generators:
            raise InputError(
                f"{self.name}: '{line}' calls no generator of the package; "
                f"{suggestion(name, self._generators)}"
            )
        return self._sources.program(self._generators[name])

    def __getstate__(self) -> dict[str, object]:
        """A worker gets its tests one by one, and makes none."""
        return vars(self) | {
            "_tests": [],
            "_own_tests": [],
            "_others": {},
            "_known": [],
            "_recipes": [],
            "_generators": {},
        }

    def tests(self, registry: Registry) -> list[Test]:
        return self._tests

    def make_tests(self, executor: Executor, progress: Progress) -> None:
        def fill(folder: Path) -> None:
            make_inputs(self._recipes, folder, executor, progress)
            drafts = {
                name: StoredFile(str(folder / f"{name}.in"))
                for each in self._recipes
                for name in each.tests
            }
            wanted = [
                replace(each, input=drafts.get(each.name, each.input), answer=None)
                for each in self._tests
                if each.name in self._unanswered
            ]
            if wanted:
                answerer = first_that_builds(executor, self, self._answerers())
                make_answers(self, answerer, wanted, folder, executor, progress)

        if self._recipes or self._unanswered:
            cache.entry(self._key, fill)

    def generators(self) -> dict[str, Program]:
        """A seed is added to each line, since testlib seeds itself from all its arguments."""
        found: dict[str, Program] = {}
        for line in self._lines:
            with suppress(InputError):
                program, (name, *arguments) = self._generator(line), split_words(line)
                found |= {
                    name: program,
                    line: replace(program, name=line, arguments=(*arguments, "{seed}")),
                }
        return found

    def other_tests(self) -> Mapping[str, list[Test]]:
        return self._others

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        return self._known

    def admit(self, solver: Solver) -> Solver:
        return self._sources.with_graders(solver) if isinstance(solver, Program) else solver

    def grade(self, outcomes: Sequence[Outcome], runner: Runner) -> Grade | None:
        by_name = {each.name: each for each in outcomes}
        if not self.scored or any(test.name not in by_name for test in self._tests):
            return None
        return grade_groups(self._groups, by_name, self._in_percent)


def _own_tests(owner: Element) -> Iterator[tuple[int, Element, Element]]:
    for testset in owner.all("testset"):
        yield from (
            (number, test, testset) for number, test in enumerate(testset.all("tests/test"), 1)
        )


def _text_of(path: Path) -> bytes:
    return read_file(path).replace(b"\r\n", b"\n")


POLYGON_FORMAT = Format(
    "polygon",
    partial(holds, marker="problem.xml"),
    PolygonPackage,
    "Polygon packages: a folder or zip with problem.xml",
)
