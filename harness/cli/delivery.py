"""Hands a result over: on stdout, and as the reports that were asked for."""

import json
import shlex
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from harness.cli.guard import emit
from harness.cli.options import OutputOptions
from harness.errors import InputError, JudgeError, describe
from harness.files import naming, write_atomically
from harness.plugins.registry import LATER_NAMES, Registry
from harness.plugins.types import Finished, Report
from harness.reports.blocks import Block
from harness.reports.json_document import as_document
from harness.reports.terminal import render_terminal


class _Result(Protocol):
    @property
    def exit_code(self) -> int: ...


Result = TypeVar("Result", bound=_Result)


def destinations(registry: Registry, output: OutputOptions) -> list[tuple[Report, Path]]:
    """Checked before the work starts. A forgotten file name must not cost the user a solution."""
    wanted = [f"{name}={path}" for name in ("junit", "html") if (path := vars(output)[name])]
    found = []
    for word in [*wanted, *(output.report or ())]:
        reports = registry.all("reports")
        name, _, file = word.partition("=")
        if not file or name not in reports:
            fitting = [e for e, report in reports.items() if word.lower().endswith(report.suffixes)]
            # A plugin could claim a suffix before a built-in report did, and keeps it.
            later = LATER_NAMES["reports"].split()
            name = min(fitting, key=lambda kind: kind in later, default="")
            file = word
        if not name:
            raise InputError(f"--report {word}: give KIND=FILE, with one of {', '.join(reports)}")
        found.append((reports[name], path := Path(file)))
        with naming("write", path):
            if path.is_dir():
                raise InputError(f"{path} is a folder; name a file for the report")
            if path.is_file() and not _is_a_report(path, reports.values()):
                raise InputError(f"{path} exists and is not a report; name another file")
    return found


def _is_a_report(path: Path, reports: Collection[Report]) -> bool:
    """By its start, or by its suffix. But a README.md or a marks.csv may well be the user's own."""
    with path.open("rb") as existing:
        start = existing.read(1024).decode("utf-8-sig", errors="replace")
    openings = filter(None, (each.opening for each in reports))
    if not start or start.startswith(("<?xml", "<!doc", *openings)):
        return True
    others = (each for each in reports if not each.opening)
    return path.name.lower().endswith(tuple(suffix for each in others for suffix in each.suffixes))


def _rendered(report: Report, finished: Finished) -> bytes:
    try:
        content = report.render(finished)
        return content if isinstance(content, bytes) else content.encode(errors="backslashreplace")
    except Exception as error:
        raise JudgeError(f"the report {report.name} failed: {describe(error)}") from None


def deliver(
    title: str,
    result: Result,
    report: Callable[[Result], Iterable[Block]],
    output: OutputOptions,
    files: Sequence[tuple[Report, Path]],
    also: Sequence[str] = (),
) -> int:
    """`also` holds the arguments, such as a drawn seed, that it takes to repeat the run."""
    command = shlex.join(["harness", *sys.argv[1:], *also])
    blocks = list(report(result))
    document = as_document(result, command) if files or output.json else {}
    try:
        for kind, path in files:
            write_atomically(path, _rendered(kind, Finished(title, document, blocks)))
    finally:
        # The result is shown even if a file could not be written.
        emit(json.dumps(document, indent=1) + "\n" if output.json else render_terminal(blocks))
    return result.exit_code
