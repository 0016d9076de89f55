"""A problem package behind the same interface as any other problem."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from harness.building.build import CompileError
from harness.building.loading import UnknownLanguage, detect_language, program_files
from harness.building.programs import SCRIPTED, Languages, Program, is_python2
from harness.checking.checks import Check
from harness.checking.outcome import Outcome, Test
from harness.checking.tokens import TokenRules
from harness.checking.validators import Validator, checktestdata_validator
from harness.errors import InputError
from harness.files import StoredFile, load, naming, read_file
from harness.formats.archive import holds, package_folder
from harness.formats.icpc import scoring
from harness.formats.icpc.limit_files import stated_time_limit
from harness.formats.icpc.metadata import read_metadata
from harness.formats.icpc.submissions import declared
from harness.formats.icpc.testdata import DataReader, checker_args, validator_args, visible
from harness.formats.icpc.yaml_files import read_settings
from harness.formats.unread import is_hydro_export
from harness.limits import GENEROUS
from harness.plugins.registry import Registry
from harness.plugins.types import Format, Language
from harness.problems.answers import ANSWERS, as_answers
from harness.problems.expectations import Grade, KnownSubmission, matches
from harness.problems.problem import Problem
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.sandbox.runs import Run
from harness.text import note_once
from harness.verdicts import Verdict

# The format's names for languages that the table knows by another.
_LANGUAGE_CODES = {"python3numpy": "python3", "pypy": "python3"}
_DRIVERS = ("__main__.py", "main.py", "main.js", "main.rs", "Main.java", "Main.kt")
_NOT_APPLIED = (
    *("answer_validators", "answer_format_validators", "output_format_validators"),
    *("data/invalid_answer", "data/invalid_answers"),
)
_GAPS_SHOWN = 3
_STRAY = re.compile(
    r"(?i)readme.*|licen[sc]e.*|.*\.(md|txt|h|hpp|pyc|orig|bak|template|ctd|viva)|__pycache__"
)


class Package(Problem):
    def __init__(self, path: Path, plugins: Registry) -> None:
        self._folder = package_folder(path, "problem.yaml")
        with naming("read", path):
            self._read(path, plugins.languages())

    def _read(self, path: Path, languages: Languages) -> None:
        folder = self._folder
        self._metadata = metadata = read_metadata(read_settings(folder / "problem.yaml"))
        if visible(folder / "static_validator"):
            raise InputError(f"{path}: static validators are not supported")
        self.name = path.resolve().stem
        self.limits, self.compile_limits = metadata.limits, metadata.compile_limits
        self.timing, self.scored = metadata.timing, metadata.scoring
        self.passes, self.takes_answers = metadata.passes, metadata.takes_answers
        self.limit_source = "problem.yaml"
        if metadata.timing.inferred and (stated := stated_time_limit(folder)):
            self.limits, self.limit_source = replace(self.limits, seconds=stated[0]), stated[1]
            self.timing = replace(metadata.timing, inferred=False, binding=False)
        self.locations = [str(folder.resolve()), str((folder / "data").resolve())]
        data = DataReader(folder, metadata)
        self._top = data.judged()
        self.gaps = data.gaps[:_GAPS_SHOWN]
        if len(data.gaps) > _GAPS_SHOWN:
            self.gaps.append(f"{len(data.gaps) - _GAPS_SHOWN:,} more tests are left out likewise")
        self._others = {
            kind: list(data.part(kind).tests())
            for kind in ("invalid_input", "invalid_output", "valid_output")
        }
        self._warnings = [*metadata.warnings, *data.gaps, *data.warnings]
        for name in _NOT_APPLIED:
            self._warnings += [
                f"{each.relative_to(folder)} is not used: answer validators are not supported"
                for each in visible(folder / name)
            ]
        tests = list(self._top.tests())
        for test in tests:
            if not metadata.legacy and (shown := folder / f"data/{test.name}.out").is_file():
                files = {**test.files, "out": StoredFile(str(shown))}
                self._others["valid_output"].append(
                    replace(test, name=f"{test.name}.out", files=files)
                )
        if not any(test.name.startswith("secret/") for test in tests):
            generated = (folder / "generators/generators.yaml").is_file() or (
                folder / "generators.yaml"
            ).is_file()
            advice = ""
            if generated:
                advice = "; generate them from generators.yaml first, with bt generate of BAPCtools"
            if generated or not tests:
                raise InputError(f"{path}: data/secret holds no tests{advice}")
            note_once(f"{path}: data/secret holds no tests, so only the samples are judged")
        secret = next(group.settings for group in self._top.groups() if group.name == "secret")
        self.usual_test = Test(
            "",
            b"",
            checker_args=checker_args(metadata, secret),
            validator_args=validator_args(secret),
        )
        self._included = {each.name: self._files(each) for each in visible(folder / "include")}
        self.checks = self._checks(languages, tests)
        if metadata.interactive:
            self.interactor, self.checks = self.checks[0], ()
        self.validators = self._validators(languages)
        self.warnings = self._warnings
        self._grader = None
        if any(map(scoring.is_custom, self._top.groups())):
            if len(graders := self._programs_in(folder / "graders")) != 1:
                raise InputError(f"{path}: 'grading: custom' calls for one program in graders/")
            self._grader, self.scored = self._helper(graders[0], languages), True
        if self.scored:
            self._warnings += scoring.unknown_flags(self._top)
            scoring.grade(
                self._top,
                metadata,
                {test.name: Outcome(test.name, Verdict.WA) for test in tests},
                None,
            )

    def __getstate__(self) -> dict[str, object]:
        """A worker gets its tests one by one, and grades nothing."""
        return vars(self) | {"_top": None, "_others": {}}

    def tests(self, registry: Registry) -> list[Test]:
        return list(self._top.tests())

    def other_tests(self) -> Mapping[str, list[Test]]:
        return self._others

    def grade(self, outcomes: Sequence[Outcome], runner: Runner) -> Grade | None:
        by_name = {outcome.name: outcome for outcome in outcomes}
        if not self.scored or any(test.name not in by_name for test in self._top.tests()):
            return None
        program = self._grader

        def grader(flags: Sequence[str], results: bytes) -> Run:
            assert program
            return runner.run(Invocation(program, GENEROUS, flags, mode=Mode.HELPER), results)

        return scoring.grade(self._top, self._metadata, by_name, grader if program else None)

    def adapt(self, solver: Solver, test: Test) -> tuple[Solver, Test]:
        if isinstance(solver, Program) and not self._metadata.legacy:
            test = replace(
                test,
                checker_files={
                    name: data
                    for name, data in solver.files.items()
                    if not name.startswith("feedback")
                },
            )
            # A test's files lie beside the submission's and replace them, which an interpreter
            # sees.
            sources = {
                name: load(data)
                for name, data in test.files.items()
                if name in solver.files or name.endswith(solver.language.suffixes)
            }
            if sources and "{main}" in solver.language.run:
                solver = replace(solver, files={**solver.files, **sources})
        return solver, test

    def admit(self, solver: Solver) -> Solver:
        if not isinstance(solver, Program) or solver.language == ANSWERS:
            return solver
        code = _LANGUAGE_CODES.get(solver.language.name, solver.language.name)
        allowed = [_LANGUAGE_CODES.get(name, name) for name in self._metadata.languages]
        if allowed and code not in allowed:
            raise CompileError(
                f"{code} is not among this problem's languages: {', '.join(allowed)}"
            )
        files = dict(solver.files)
        included = self._included.get(code, self._included.get("default", {}))
        if sum(map(len, files.values())) > self._metadata.code_bytes:
            raise CompileError(f"the source is over {self._metadata.code_bytes / 1024:g} KiB")
        if not included:
            return solver
        entry = solver.entry
        if entry in files and Path(entry).stem in ("main", "main_") and Path(solver.name).suffix:
            # A driver refers to the submission by the name that it was submitted under.
            entry = str(Path(entry).with_name(Path(solver.name).name))
            files[entry] = files.pop(solver.entry)
        drivers = (name for name in _DRIVERS if name.endswith(solver.language.suffixes))
        driver = next((name for name in drivers if name in included), None)
        if driver:
            entry = driver.replace(".java", "").replace(".kt", "Kt")
        return replace(solver, files=files | included, entry=entry)

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        root = self._folder / "submissions"
        settings = read_settings(root / "submissions.yaml")
        tests = [test.name for test in self._top.tests()]
        found = []
        for path in (each for folder in visible(root) for each in visible(folder)):
            name = path.relative_to(root).as_posix()
            rules, code, entry, warnings = declared(name, settings, tests, self._metadata.legacy)
            self._warnings += [each for each in warnings if each not in self._warnings]
            program = self._submission(path, code, entry, languages)
            found.append(KnownSubmission(name, program, rules, _under_pypy(program, languages)))
        for pattern in settings.values:
            unused = f"submissions.yaml: {pattern!r} matches no submission"
            if not any(matches(pattern, each.name) for each in found):
                self._warnings += [] if unused in self._warnings else [unused]
        return found

    def _submission(self, path: Path, code: str, entry: str, languages: Languages) -> Program | str:
        name, files = f"{path.parent.name}/{path.name}", self._files(path)
        language = languages.get(code) or languages.get(_LANGUAGE_CODES.get(code, ""))
        if self.takes_answers and not code and (answers := as_answers(name, path, languages)):
            return answers
        if code and not language:
            return f"no compiler is set up for {code}"
        try:
            language = language or _language_of(name, files, languages)
        except UnknownLanguage:
            suffixes = " ".join(sorted({Path(file).suffix for file in files})).strip()
            return f"no compiler is set up for {suffixes} files" if suffixes else "it has no source"
        own = [file for file in files if file.endswith(language.suffixes) or len(files) == 1]
        lone = own[0] if len(own) == 1 and "{class}" not in language.run else ""
        return Program(name, language, files, entry or lone)

    def _checks(self, languages: Languages, tests: list[Test]) -> list[Check]:
        metadata, single = self._metadata, self._folder / "output_validator"
        paths = self._programs_in(self._folder / "output_validators")
        if inside := visible(single):
            # Drafts of the format kept the program in a folder of its own in there.
            paths = inside if len(inside) == 1 and inside[0].is_dir() else [single]
        if metadata.custom_validation is False and paths:
            self._warnings.append(
                f"{paths[0]} is not used: problem.yaml lacks 'validation: custom'"
            )
            paths = []
        if not paths and (
            metadata.custom_validation or metadata.interactive or metadata.passes > 1
        ):
            raise InputError(f"{self._folder}: problem.yaml calls for an output validator")
        if not paths:
            for test in tests:
                try:
                    TokenRules().with_arguments(test.checker_args)
                except InputError as error:
                    raise InputError(f"{self._folder}: test {test.name}: {error}") from None
            return [Check()]
        if len(paths) > 1 and (metadata.interactive or metadata.passes > 1):
            raise InputError(
                f"{self._folder}: several interactive or multi-pass validators are not supported"
            )
        return [
            Check("icpc", self._helper(path, languages), (), metadata.checker_limits)
            for path in paths
        ]

    def _validators(self, languages: Languages) -> list[Validator]:
        found = []
        folders = (self._folder / name for name in ("input_validators", "input_format_validators"))
        for path in (each for folder in folders for each in visible(folder)):
            name, shown = path.name.partition(".")[0], str(path.relative_to(self._folder))
            if path.suffix == ".spec":
                self.spec_files = [*self.spec_files, path]
                continue
            if path.suffix == ".ctd":
                grammar = self._metadata.substitute(read_file(path))
                found.append(checktestdata_validator(name, shown, grammar, languages["python3"]))
                continue
            try:
                found.append(Validator(name, self._helper(path, languages)))
            except UnknownLanguage:
                kind = "VIVA" if path.suffix == ".viva" else "its language"
                self._warnings.append(f"{shown} is not run: {kind} is not supported")
        return found

    def _programs_in(self, folder: Path) -> list[Path]:
        strays = [each for each in visible(folder) if _STRAY.fullmatch(each.name)]
        for each in strays:
            is_grammar = each.suffix in (".ctd", ".viva")
            why = (
                "is not used: answer grammars are not supported" if is_grammar else "is no program"
            )
            self._warnings.append(f"{each.relative_to(self._folder)} {why}")
        return [each for each in visible(folder) if each not in strays]

    def _helper(self, path: Path, languages: Languages) -> Program:
        name, files = str(path.relative_to(self._folder)), self._files(path)
        scripted = path.is_dir() and files.keys() & {"build", "run"}
        return Program(name, SCRIPTED if scripted else _language_of(name, files, languages), files)

    def _files(self, path: Path) -> dict[str, bytes]:
        return {
            name: self._metadata.substitute(data)
            for name, data in program_files(path, links_are_checked=True).items()
        }


def _language_of(name: str, files: Mapping[str, bytes], languages: Languages) -> Language:
    """Older packages hold Python 2 in .py files that do not say so."""
    language = detect_language(name, files, languages)
    if language.name == "python3" and is_python2(files):
        return replace(languages["python2"], suffixes=language.suffixes)
    return language


def _is_package(path: Path) -> bool:
    return holds(path, "problem.yaml") and not is_hydro_export(package_folder(path, "problem.yaml"))


ICPC_FORMAT = Format(
    "icpc",
    _is_package,
    Package,
    "ICPC and Kattis packages: a folder or zip with problem.yaml",
)


def _under_pypy(program: Program | str, languages: Languages) -> Program | None:
    """problemtools runs Python so, and contests set their limits by it."""
    if isinstance(program, str) or program.language.name != "python3" or "pypy" not in languages:
        return None
    return replace(program, language=replace(languages["pypy"], suffixes=program.language.suffixes))
