"""Example: harness init"""

from harness.cli.guard import emit
from harness.reports.inventory import init_report
from harness.reports.terminal import render_terminal
from harness.workspace.initialising import initialise


def command() -> int:
    emit(render_terminal(list(init_report(initialise()))))
    return 0
