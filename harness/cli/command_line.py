"""A `Request` as Typer makes it: with defaults from the settings, a progress bar and reports."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

from harness.cli.delivery import deliver, destinations
from harness.cli.options import OutputOptions
from harness.reports.blocks import Block
from harness.reports.terminal import progress_bar
from harness.running.executors import Progress
from harness.workspace import defaults
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.request import Request
from harness.workspace.settings import SOLUTION


class CommandLine(Request):
    def __init__(
        self,
        context: Any,
        which: ProblemOptions | None = None,
        checks: CheckOptions | None = None,
        programs: ProgramOptions | None = None,
        running: RunOptions | None = None,
        output: OutputOptions | None = None,
        cluster: str | None = None,
    ) -> None:
        """`context` is Typer's, which tells what was typed."""
        super().__init__(
            context.obj,
            _taken_from_defaults(context),
            which or ProblemOptions(),
            checks or CheckOptions(),
            programs or ProgramOptions(),
            running or RunOptions(),
            cluster,
        )
        self._output = output or OutputOptions()
        self._report_files = destinations(self.registry, self._output)

    def progress_bar(self) -> AbstractContextManager[Progress]:
        return progress_bar()

    def deliver(
        self,
        title: str,
        result: Any,
        report: Callable[[Any], Iterable[Block]],
        also: Sequence[str] = (),
    ) -> int:
        return deliver(title, result, report, self._output, self._report_files, also)


def defaults_for(command: str, parameters: Sequence[Any], words: Sequence[str]) -> dict[str, Any]:
    """What the settings give each of a command's parameters, by its name."""
    if "--help" in words or command not in defaults.COMMANDS:
        return {}
    typed = {word[2:].partition("=")[0] for word in words if word.startswith("--")}
    if "-g" in words:
        typed.add("generator")
    settings, found = defaults.settings_for(command, typed), {}
    for parameter in parameters:
        value = settings.get(_long_flag(parameter) or "")
        if parameter.name in ("named", "word"):
            value = defaults.default_solvers(command, typed, settings) or None
        if isinstance(value, list) and not (parameter.multiple or parameter.name == "named"):
            value = value[0]
        if value is not None:
            found[parameter.name] = value
    return found


def _taken_from_defaults(context: Any) -> Iterator[tuple[str, str]]:
    for parameter in context.command.params:
        source = context.get_parameter_source(parameter.name)
        if source and source.name == "DEFAULT_MAP":
            values = context.params[parameter.name]
            if not isinstance(values, list | tuple):
                values = [values]
            yield from ((_long_flag(parameter) or SOLUTION, str(each)) for each in values)


def _long_flag(parameter: Any) -> str | None:
    """Without its dashes. An argument has none."""
    return next((flag[2:] for flag in parameter.opts if flag.startswith("--")), None)
