"""`list` and `doctor`: what is installed, and what this machine enforces."""

import os
from dataclasses import dataclass

from harness.building import cache
from harness.building.compiling import tools_for
from harness.building.programs import Program
from harness.building.toolchains import MissingTool
from harness.errors import describe
from harness.limits import GENEROUS
from harness.plugins.registry import KINDS, Registry
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.sandbox.confinement import Protection, advice
from harness.text import excerpt, hushed
from harness.verdicts import Verdict
from harness.workspace.settings import FILE, folder_settings
from harness.workspace.user_file import user_file
from harness.workspace.user_settings import user_settings

_VARIABLES = "CC CXX CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH PYTHONPATH CLASSPATH VIRTUAL_ENV"
"""Those of the environment that bear on a build."""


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
    formats: list[Entry]
    checkers: list[Entry]
    reports: list[Entry]
    rules: list[Entry]
    shapes: list[Entry]
    readers: list[Entry]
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
class Setting:
    name: str
    value: str
    source: str


@dataclass
class DoctorResult:
    languages: list[Toolchain]
    protections: list[Protection]
    cache: str
    advice: list[str]
    settings: list[Setting]
    trial_failure: str | None
    """Why a program in Python could not be run here, or None if it ran."""

    @property
    def exit_code(self) -> int:
        return 3 if self.trial_failure else 0


def doctor(runner: Runner) -> DoctorResult:
    settings, languages = _settings_in_force(), []
    for name, language in runner.registry.languages().items():
        try:
            paths = [tool.path for tool in tools_for(language).values()]
            languages.append(Toolchain(name, True, " ".join(paths)))
        except MissingTool as error:
            languages.append(Toolchain(name, False, str(error)))
    protections, remedies = [], []
    try:
        protections, remedies = runner.protections(), advice(runner.mechanisms())
        with hushed():  # The table of protections says what a run would note.
            failure = _trial_failure(runner)
    except Exception as error:  # Whatever goes wrong here is what `doctor` is there to show.
        failure = describe(error)
    return DoctorResult(
        languages, protections, str(cache.root().parent), remedies, settings, failure
    )


def _settings_in_force() -> list[Setting]:
    own, source = user_settings(), str(user_file())
    values = {"include": list(map(str, own.include)), "template": own.template} | own.defaults
    found = {key: (value, source) for key, value in values.items() if value not in (None, [])}
    found |= {key: (value, str(FILE)) for key, value in folder_settings().items()}
    found |= {e: (os.environ[e], "environment") for e in _VARIABLES.split() if os.environ.get(e)}
    settings = []
    for key, (value, place) in found.items():
        if isinstance(value, list):
            value = ", ".join(value)
        settings.append(Setting(key, str(value), place))
    return settings


def _trial_failure(runner: Runner) -> str | None:
    """Run a program as a solution is run, and then as a generator is."""
    source = {"main.py": b"print(input()[::-1])"}
    program = Program("a trial", runner.registry.languages()["python3"], source, "main.py")
    for mode in (Mode.JUDGED, Mode.HELPER):
        run = runner.run(Invocation(program, GENEROUS, mode=mode), b"123\n")
        if run.verdict != Verdict.AC:
            return f"{run.verdict}, {run.account}"
        if run.output != b"321\n":
            return f"it printed {excerpt(run.output, 80)!r}, and not '321'"
    return None
