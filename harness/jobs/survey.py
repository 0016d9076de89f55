"""The small jobs that only look: `list`, `doctor` and `validate`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.errors import InputError
from harness.files import read_file
from harness.jobs.bench import Bench
from harness.plugins import KINDS, Registry
from harness.running import cache
from harness.running.building import tools_for
from harness.running.confinement import Protection
from harness.running.runner import Runner
from harness.running.toolchains import MissingTool


@dataclass
class Entry:
    name: str
    plugin: str
    problem: str | None
    description: str


@dataclass
class ListResult:
    problems: list[Entry]
    strategies: list[Entry]
    generators: list[Entry]
    languages: list[Entry]
    exit_code = 0


def list_plugins(registry: Registry) -> ListResult:
    def entries(kind: str) -> list[Entry]:
        return [
            Entry(
                item.name,
                plugin,
                getattr(item, "problem", None),
                " ".join(item.suffixes) if kind == "languages" else item.description,
            )
            for item, plugin in registry.offers(kind)
        ]

    return ListResult(*map(entries, KINDS))


@dataclass
class Toolchain:
    name: str
    available: bool
    detail: str


@dataclass
class DoctorResult:
    languages: list[Toolchain]
    protections: list[Protection]
    cache: str
    exit_code = 0


def doctor(runner: Runner) -> DoctorResult:
    languages = []
    for name, language in runner.registry.languages().items():
        try:
            paths = [tool.path for tool in tools_for(language).values()]
            languages.append(Toolchain(name, True, " ".join(paths)))
        except MissingTool as error:
            languages.append(Toolchain(name, False, str(error)))
    return DoctorResult(languages, runner.protections(), str(cache.root().parent))


@dataclass
class Validity:
    file: str
    valid: bool
    message: str


@dataclass
class ValidateResult:
    files: list[Validity]

    @property
    def exit_code(self) -> int:
        return int(not all(each.valid for each in self.files))


def validate(bench: Bench, paths: Sequence[Path]) -> ValidateResult:
    problem = bench.problem
    if not problem.checks_inputs:
        raise InputError(f"the problem {problem.name} has no input validator; give --validator")
    bench.build_helpers()
    files = []
    for path in paths:
        data = read_file(Path("/dev/stdin") if str(path) == "-" else path)
        complaint = problem.complaint(bench.runner, problem.new_test(str(path), data))
        files.append(Validity(str(path), not complaint, complaint or ""))
    return ValidateResult(files)
