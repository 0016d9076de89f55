"""The options that say what a command works on, in groups. harness.toml has them as its keys."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, NamedTuple


class Flag(NamedTuple):
    """How the command line offers an option."""

    panel: str
    """Of the help."""
    text: str
    metavar: str | None
    names: tuple[str, ...]
    """By default, the option's own name with dashes."""
    is_positive: bool = False
    least: int | None = None


def _in(panel: str) -> Callable[..., Flag]:
    def flag(text: str, metavar: str | None = None, *names: str, **limits: Any) -> Flag:
        return Flag(panel, text, metavar, names, **limits)

    return flag


_problem, _checking, _programs = _in("Problem"), _in("Checking"), _in("Programs")
_running = _in("Running")

ProblemName = Annotated[
    str | None, _problem("A problem's name, or a package's folder or zip.", "NAME_OR_DIR")
]
ValidatorPath = Annotated[
    Path | None,
    _checking("An input.spec, a .ctd file, or a program that exits with 0 or 42.", "PATH"),
]


@dataclass(frozen=True)
class ProblemOptions:
    problem: ProblemName = None
    time_limit: Annotated[float | None, _problem("CPU seconds.", "S", is_positive=True)] = None
    memory_limit: Annotated[int | None, _problem("Peak memory.", "MB", is_positive=True)] = None
    output_limit: Annotated[float | None, _problem("Of stdout.", "MB", is_positive=True)] = None
    input_file: Annotated[str, _problem("The file that programs read.", "NAME")] = ""
    output_file: Annotated[str, _problem("The file that programs write.", "NAME")] = ""


@dataclass(frozen=True)
class CheckOptions:
    reference: Annotated[str | None, _checking("The solver that gives answers.", "SOLVER")] = None
    validator: ValidatorPath = None
    checker: Annotated[Path | None, _checking("Decides if an output is right.", "PATH")] = None
    interactor: Annotated[Path | None, _checking("A checker that talks back.", "PATH")] = None
    checker_kind: Annotated[str, _checking("See harness list; guessed by default.", "KIND")] = ""
    checker_args: Annotated[
        str, _checking("For the checker; with none, for the ICPC default validator.", "WORDS")
    ] = ""
    ignore_case: Annotated[bool, _checking("YES equals yes.", None, "--ignore-case")] = False
    case_sensitive: Annotated[
        bool, _checking("YES differs from yes.", None, "--case-sensitive")
    ] = False
    space_change_sensitive: Annotated[
        bool, _checking("Whitespace must match.", None, "--space-change-sensitive")
    ] = False
    float_tolerance: Annotated[str, _checking("Absolute or relative.", "E")] = ""
    float_absolute_tolerance: Annotated[str, _checking("Absolute.", "E")] = ""
    float_relative_tolerance: Annotated[str, _checking("Relative.", "E")] = ""


@dataclass(frozen=True)
class ProgramOptions:
    cmd: Annotated[list[str] | None, _programs("Adds a command as a solver.", "COMMAND")] = None
    debug: Annotated[
        bool, _programs("Sanitizers, assertions and line numbers.", None, "--debug/--no-debug")
    ] = False
    grader: Annotated[
        list[Path] | None, _programs("Built with the solution, and holds main.", "FILE")
    ] = None
    language: Annotated[str, _programs("Instead of going by the suffix.", "NAME")] = ""
    flags: Annotated[list[str] | None, _programs("More for the solvers' compiler.", "WORDS")] = None
    compile: Annotated[str, _programs("Replaces the compile command.", "TEMPLATE")] = ""
    run: Annotated[str, _programs("Replaces the run command: 'ruby {dir}/{main}'.", "TEMPLATE")] = (
        ""
    )

    @property
    def last_flags(self) -> str:
        """Only `compare` and `scale` take a source once for each --flags."""
        return "".join((self.flags or [])[-1:])


@dataclass(frozen=True)
class RunOptions:
    jobs: Annotated[
        int | None, _running("Workers; one a core by default.", "N", "-j", "--jobs", least=1)
    ] = None
    no_sandbox: Annotated[bool, _running("Do not confine programs.", None, "--no-sandbox")] = False
    require_sandbox: Annotated[
        bool, _running("Refuse if a protection is missing.", None, "--require-sandbox")
    ] = False
    allow_read: Annotated[list[Path] | None, _running("Let programs read this.", "PATH")] = None


def words_for(*groups: Any) -> list[str]:
    """The arguments that would set these groups again."""
    words = []
    for name, value in (each for group in groups for each in vars(group).items()):
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, list):
            words += [word for each in value for word in (flag, str(each))]
        elif value:
            words += [flag, str(value)]
    return words
