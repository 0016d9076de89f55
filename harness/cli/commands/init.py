"""Example: harness init"""

import typer

from harness.cli.guard import emit
from harness.plugins.registry import Registry
from harness.reports.inventory import init_report
from harness.reports.terminal import render_terminal
from harness.workspace.initialising import initialise


def command(context: typer.Context) -> int:
    emit(render_terminal(list(init_report(initialise(Registry(context.obj))))))
    return 0
