"""Example: harness --plugin mine.py list"""

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    JsonFlag,
    OutputOptions,
)
from harness.jobs.inventory import list_plugins
from harness.reports.inventory import list_report


def command(context: typer.Context, json: JsonFlag = False) -> int:
    request = CommandLine(context, output=OutputOptions(json))
    return request.deliver("list", list_plugins(request.registry), list_report)
