"""Offers options through Typer. A command takes a whole group of them as one parameter."""

import dataclasses
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.guard import guarded
from harness.workspace.options import Flag


def option(text: str, metavar: str | None = None, *names: str, **settings: Any) -> Any:
    settings.setdefault("show_default", False)
    return typer.Option(*names, help=text, metavar=metavar, **settings)


def positive(value: float | None) -> float | None:
    if value is not None and not (0 < value <= 1e9 and math.isfinite(value)):
        raise typer.BadParameter("it must be above 0 and at most 1e9")
    return value


def _output(*arguments: Any) -> Any:
    return option(*arguments, rich_help_panel="Output")


ReportFiles = Annotated[
    list[str] | None, _output("Also write a report; its suffix tells the kind.", "[KIND=]FILE")
]
JsonFlag = Annotated[bool, _output("One JSON document on stdout.", None, "--json")]


@dataclass(frozen=True)
class OutputOptions:
    json: JsonFlag = False
    junit: Annotated[Path | None, _output("Also write JUnit XML.", "FILE")] = None
    html: Annotated[Path | None, _output("Also write a self-contained page.", "FILE")] = None
    report: ReportFiles = None


ClusterAddress = Annotated[
    str | None,
    option("Run on this Dask scheduler's workers.", "ADDRESS", rich_help_panel="Running"),
]


def _for_typer(parameter: inspect.Parameter) -> inspect.Parameter:
    """The parameter as a keyword, with Typer's option in place of a `Flag`."""
    annotation = parameter.annotation
    for flag in getattr(annotation, "__metadata__", ()):
        if isinstance(flag, Flag):
            info = option(flag.text, flag.metavar, *flag.names, rich_help_panel=flag.panel)
            info.min = flag.least
            if flag.is_positive:
                info.callback = positive
            annotation = Annotated[annotation.__origin__, info]
    return parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY, annotation=annotation)


def with_groups(command: Callable[..., int]) -> Callable[..., None]:
    """Shows Typer each group's fields as options, and exits with the code that is returned."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation
        for name, each in parameters.items()
        if dataclasses.is_dataclass(each.annotation)
    }
    flat = [each for name, each in parameters.items() if name not in groups]
    flat += [
        each for group in groups.values() for each in inspect.signature(group).parameters.values()
    ]

    @wraps(command)
    def call(**values: Any) -> None:
        for name, group in groups.items():
            fields = {each.name: values.pop(each.name) for each in dataclasses.fields(group)}
            values[name] = group(**fields)
        with guarded():
            code = command(**values)
        raise typer.Exit(code)

    flat = list(map(_for_typer, flat))
    vars(call)["__signature__"] = inspect.Signature(flat)
    call.__annotations__ = {each.name: each.annotation for each in flat}
    return call


def argument(text: str, metavar: str) -> Any:
    return typer.Argument(help=text, metavar=metavar, show_default=False)


Solvers = Annotated[
    list[str] | None,
    argument("Programs, FILE.py:FUNCTION, FILE.py:*, or strategies.", "[SOLVER]..."),
]
Generators = Annotated[
    list[str] | None,
    option("An input.spec, a program, or a generator's name.", "GENERATOR", "-g", "--generator"),
]
Tests = Annotated[
    Path | None, option("A folder of inputs and answers, or one input.", "DIR", "--tests")
]
GeneratorArguments = Annotated[
    str, option("Such as '-n {size} {seed}'.", "WORDS", "--generator-args")
]
Size = Annotated[int | None, option("The size of a case; the largest by default.", "N", min=1)]
Rules = Annotated[
    list[str] | None, option("One more rule for the spec, such as 'm = 4*n'.", "RULE", "--set")
]
Seed = Annotated[int, option("The same seed gives the same input.", "N", show_default=True)]
Repeat = Annotated[int | None, option("Exactly this many timed rounds.", "N", min=1)]
Budget = Annotated[float, option("The time budget.", "S", callback=positive, show_default=True)]
