"""Example: harness export mammoths --format legacy"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    argument,
    option,
)
from harness.errors import unknown_name
from harness.formats.icpc.exporting import export
from harness.text import counted, note
from harness.workspace.options import (
    ProblemName,
    ProblemOptions,
)
from harness.workspace.which_problem import decide_whole_problem


def command(
    context: typer.Context,
    folder: Annotated[Path, argument("A new or empty folder.", "DIR")],
    version: Annotated[
        str, option("2025-09 or legacy.", "VERSION", "--format", show_default=True)
    ] = "2025-09",
    problem: ProblemName = None,
) -> int:
    request = CommandLine(context, ProblemOptions(problem))

    if version not in ("2025-09", "legacy"):
        raise unknown_name("format", version, ("2025-09", "legacy"))
    decide_whole_problem(request, "export")
    chosen = request.problem()
    files = export(chosen, request.registry, folder, version == "legacy")
    note(f"{chosen.name}: wrote {counted(files, 'file')} to {folder}, in the {version} format")
    return 0
