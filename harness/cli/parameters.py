"""Gives Typer's parameters their defaults from the settings, and tells which ones took them."""

from collections.abc import Iterator, Sequence
from typing import Any

from harness.workspace import defaults
from harness.workspace.settings import SOLUTION


def defaults_for(command: str, parameters: Sequence[Any], words: Sequence[str]) -> dict[str, Any]:
    """What the settings give each of a command's parameters, by its name."""
    if "--help" in words or command not in defaults.COMMANDS:
        return {}
    typed = {word[2:].partition("=")[0] for word in words if word.startswith("--")}
    if "-g" in words:
        typed.add("generator")
    settings, found = defaults.settings_for(command, typed), {}
    for parameter in parameters:
        value = settings.get(_long_flag(parameter) or "")
        if parameter.name in ("named", "word"):
            value = defaults.default_solvers(command, typed, settings) or None
        if isinstance(value, list) and not (parameter.multiple or parameter.name == "named"):
            value = value[0]
        elif parameter.multiple and not isinstance(value, list | None):
            value = [value]
        if value is not None:
            found[parameter.name] = value
    return found


def taken_from_defaults(context: Any) -> Iterator[tuple[str, str]]:
    """The keys and values that the command has from the settings, and that were not typed."""
    for parameter in context.command.params:
        source = context.get_parameter_source(parameter.name)
        if source and source.name == "DEFAULT_MAP":
            values = context.params[parameter.name]
            if not isinstance(values, list | tuple):
                values = [values]
            yield from ((_long_flag(parameter) or SOLUTION, str(each)) for each in values)


def _long_flag(parameter: Any) -> str | None:
    """Without its dashes. An argument has none."""
    return next((flag[2:] for flag in parameter.opts if flag.startswith("--")), None)
