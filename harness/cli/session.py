"""What surrounds a job: a bench to work at, and the reports afterwards."""

import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Protocol, TypeVar

from harness.cli.guard import emit
from harness.cli.options import OutputOptions, RunOptions
from harness.errors import InputError
from harness.files import naming, write_atomically
from harness.jobs.bench import Bench
from harness.plugins import Registry
from harness.problems.base import Problem
from harness.problems.testcases import Test
from harness.reports.blocks import Block
from harness.reports.terminal import progress_bar, render_terminal
from harness.running.confinement import Protection
from harness.running.executors import Executor, LocalPool
from harness.running.runner import Runner, Setup
from harness.running.solvers import Command, Program
from harness.text import note


class _Result(Protocol):
    @property
    def exit_code(self) -> int: ...


Result = TypeVar("Result", bound=_Result)


@contextmanager
def open_bench(
    registry: Registry,
    problem: Problem,
    options: RunOptions,
    involved: Sequence[object],
    cluster: str | None = None,
) -> Iterator[Bench]:
    """`involved` is the solvers, generators and tests, which decide what must be protected."""
    if options.no_sandbox and options.require_sandbox:
        raise InputError("give --no-sandbox or --require-sandbox, not both")
    for path in options.allow_read or ():
        with naming("allow reading", path):
            path.stat()
    saved = [path for each in involved if isinstance(each, Test) for path in each.saved_as or ()]
    setup = Setup(
        registry.requested,
        confined=not options.no_sandbox,
        secrets=frozenset(map(os.path.realpath, filter(None, [*saved, *problem.secrets]))),
        also_readable=tuple(map(os.path.abspath, options.allow_read or ())),
        compile_limits=problem.compile_limits,
    )
    with ExitStack() as stack:
        runner = stack.enter_context(Runner(setup, registry))
        executor: Executor = LocalPool(runner, options.jobs)
        if cluster:
            from harness.running.cluster import connect

            commands = [each for each in involved if isinstance(each, Command)]
            executor = stack.enter_context(connect(cluster, setup, commands))
        parts = [*involved, problem.reference, getattr(problem.checker, "program", None)]
        if setup.confined and (
            problem.validators or any(isinstance(p, Program | Command) for p in parts)
        ):
            _mention_gaps(executor.protections(), options.require_sandbox)
        yield Bench(problem, runner, executor, stack.enter_context(progress_bar()))


def _mention_gaps(protections: Iterable[Protection], required: bool) -> None:
    if gaps := list(dict.fromkeys(each.against for each in protections if not each.enforced)):
        message = f"the sandbox here cannot guard against {', '.join(gaps)} (see harness doctor)"
        if required:
            raise InputError(f"{message}, and --require-sandbox was given")
        note(message)


def check_destinations(output: OutputOptions) -> None:
    """Before the work starts. A forgotten file name must not cost the user a solution."""
    for path in filter(None, (output.junit, output.html)):
        with naming("write", path):
            if path.is_dir():
                raise InputError(f"{path} is a folder; name a file for the report")
            if path.is_file() and path.suffix.lower() not in (".xml", ".html", ".htm"):
                with path.open("rb") as file:
                    if file.read(5) not in (b"", b"<?xml", b"<!doc"):
                        raise InputError(f"{path} exists and is not a report; name another file")


def deliver(
    title: str,
    result: Result,
    report: Callable[[Result], Iterable[Block]],
    output: OutputOptions,
    also: Sequence[str] = (),
) -> int:
    """`also` holds the arguments, such as a drawn seed, that it takes to repeat the run."""
    command = shlex.join(["harness", *sys.argv[1:], *also])
    try:
        if output.junit:
            from harness.reports.junit import render_junit

            write_atomically(Path(output.junit), render_junit(result))
        if output.html:
            from harness.reports.page import render_page

            write_atomically(output.html, render_page(f"harness {title}", report(result), command))
    finally:
        # The result is shown even if a file could not be written.
        if output.json:
            from harness.reports.json_document import render_json

            emit(render_json(result, command))
        else:
            emit(render_terminal(report(result)))
    return result.exit_code
