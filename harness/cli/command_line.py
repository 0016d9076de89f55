"""A `Request` as Typer makes it: with defaults from the settings, a progress bar and reports."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from harness.cli.delivery import deliver, destinations
from harness.cli.options import OutputOptions
from harness.cli.parameters import taken_from_defaults
from harness.reports.blocks import Block
from harness.reports.terminal import progress_bar
from harness.running.executors import Progress
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.request import Request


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
            taken_from_defaults(context),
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
