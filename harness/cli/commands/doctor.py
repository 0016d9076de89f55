"""Example: harness doctor"""

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import JsonFlag, OutputOptions
from harness.jobs.inventory import doctor
from harness.reports.inventory import doctor_report
from harness.running.runner import Runner, Setup


def command(context: typer.Context, json: JsonFlag = False) -> int:
    request = CommandLine(context, output=OutputOptions(json))
    with Runner(Setup(), request.registry) as runner:
        result = doctor(runner)
    return request.deliver("doctor", result, doctor_report)
