"""The table of commands. Each has a file in commands/, whose docstring ends its help."""

from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import harness
from harness.cli.options import option, with_groups

COMMANDS = {
    "compare": "Outputs and timings, head to head. By default, every strategy on every generator.",
    "solve": "An input to its contest output.",
    "generate": "One complete input on stdout.",
    "validate": "Is this input exactly what the statement allows?",
    "list": "What the plugins offer, and the plugin of each.",
    "judge": "Verdicts, as a strict online judge would give them.",
    "stress": "Search for a failing input and shrink it, or for the slowest input.",
    "scale": "Time against size, with the fitted exponent.",
    "verify": "Check a problem's data, and that its known submissions get their known verdicts.",
    "export": "Write the built-in problem as an ICPC package.",
    "doctor": "Which compilers and which protections this machine has.",
}


class _LoadOnCall(TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, listed, rest = super().resolve_command(ctx, args)
        if name is None or name not in COMMANDS:
            return name, listed, rest
        module = import_module(f"harness.cli.commands.{name}")
        single = typer.Typer(add_completion=False)
        single.command(name, help=COMMANDS[name], epilog=module.__doc__)(
            with_groups(module.command)
        )
        return name, typer.main.get_command(single), rest


app = typer.Typer(cls=_LoadOnCall, no_args_is_help=True, pretty_exceptions_enable=False)
for _name, _summary in COMMANDS.items():
    app.command(_name, help=_summary)(lambda: None)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"harness {harness.__version__}")
        raise typer.Exit


@app.callback(epilog="Example: harness stress my.cpp")
def main(
    context: typer.Context,
    plugin: Annotated[list[str] | None, option("Load this plugin too.", "FILE_OR_MODULE")] = None,
    version: Annotated[
        bool, option("Show the version.", None, "--version", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """An offline judge, stress tester and benchmark harness."""
    context.obj = plugin or []
