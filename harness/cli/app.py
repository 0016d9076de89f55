"""The table of commands. Each has a file in commands/, whose docstring ends its help."""

import os
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import harness
from harness.cli.options import option, with_groups
from harness.workspace.user_file import user_file

COMMANDS = {
    "init": "Write harness.toml, and what a statement gives, so that commands need no arguments.",
    "receive": "Take problems from the Competitive Companion browser extension.",
    "run": "Build a program and run it once.",
    "bundle": "Print one file to submit, with your own headers or modules in it.",
    "compare": "Outputs and timings, head to head. By default, every strategy on every generator.",
    "solve": "An input to its contest output.",
    "generate": "One complete input on stdout.",
    "spec": "Print the input.spec of a statement, or a draft from samples or a generator.",
    "validate": "Is this input exactly what the statement allows?",
    "list": "What the plugins offer, and the plugin of each.",
    "judge": "Verdicts, as a strict online judge would give them.",
    "stress": "Search for a failing input and shrink it, or for the slowest input.",
    "scale": "Time against size, with the fitted exponent.",
    "tests": "Make a test set from a spec and a reference, and hold it to wrong solutions.",
    "verify": "Check a problem's data, and that its known submissions get their known verdicts.",
    "export": "Write this folder's problem, or the built-in one, as an ICPC package.",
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
        command = typer.main.get_command(single)
        _put_first(command.params, getattr(module, "MOST_USED", ""))
        if os.path.exists("harness.toml") or os.path.exists(user_file()):
            # Only then, as --help and --version need none of it.
            from harness.cli.parameters import defaults_for

            command.context_settings["default_map"] = defaults_for(name, command.params, rest)
        return name, command, rest


def _put_first(parameters: list[Any], flags: str) -> None:
    """The first panel of the help holds just these."""
    places = {flag: place for place, flag in enumerate(flags.split())}
    options = [each for each in parameters if each.opts[0].startswith("-")] if places else []
    for each in options:
        is_first = not places.keys().isdisjoint(each.opts)
        each.rich_help_panel = None if is_first else each.rich_help_panel or "More options"
    parameters.sort(key=lambda each: min(places.get(flag, len(places)) for flag in each.opts))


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
