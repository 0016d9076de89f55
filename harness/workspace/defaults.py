"""What harness.toml, the user's own settings and the folder give a command that is not told."""

from collections.abc import Set
from typing import Any

from harness.problems.plain import PLAIN
from harness.workspace.roles.folder import FolderRoles
from harness.workspace.settings import FILE, SOLUTION, read_settings_file
from harness.workspace.user_settings import user_settings

COMMANDS = (
    "judge",
    "stress",
    "compare",
    "run",
    "scale",
    "generate",
    "validate",
    "bundle",
    "tests",
    "export",
)
"""The commands that take settings."""

_TOLERANCES = "float-tolerance float-absolute-tolerance float-relative-tolerance"
_OVERRIDES = {
    "problem": (
        "tests generator generator-args grader reference validator checker interactor checker-kind "
        f"checker-args time-limit memory-limit input-file output-file {_TOLERANCES}"
    ),
    "cmd": SOLUTION,
    "no-sandbox": "require-sandbox",
    "ignore-case": "case-sensitive",
    "case-sensitive": "ignore-case",
    "checker": "ignore-case checker-kind",
    "cases": "seconds",
    "maximize": "minimize",
    "minimize": "maximize",
    "float-tolerance": _TOLERANCES,
    "float-absolute-tolerance": "float-tolerance",
    "float-relative-tolerance": "float-tolerance",
}
"""The keys that each flag puts aside, apart from its own."""


def settings_for(command: str, typed: Set[str]) -> dict[str, Any]:
    """By the long flags, where those that are `typed` leave any."""
    values = dict(user_settings().defaults)
    if FILE.exists():
        own = read_settings_file(FILE)
        values = _without_overridden(values, own.keys() - {"problem"}) | {"problem": PLAIN} | own
    values = _without_overridden(values, typed)
    if command == "compare":
        values.pop("out", None)  # `stress` would replay the large inputs that it found there.
    if command == "tests":
        values.pop("out", None)  # That is where `stress` saves its failures.
    if command == "compare" and typed & {"input", "tests", "generator"}:
        return {key: each for key, each in values.items() if key not in ("tests", "generator")}
    return values


def default_solvers(command: str, typed: Set[str], settings: dict[str, Any]) -> list[str]:
    """Those of a folder with a harness.toml, if it has just one solution."""
    if "cmd" in typed or not FILE.exists():
        return []
    if SOLUTION in settings:
        solvers = [settings[SOLUTION]]
    else:
        # A folder from `receive` gets its solution later.
        solvers = FolderRoles().candidates()[SOLUTION]
    if len(solvers) != 1:
        return []
    if command == "compare" and "reference" in settings:
        return [*solvers, settings["reference"]]
    return solvers


def _without_overridden(values: dict[str, Any], flags: Set[str]) -> dict[str, Any]:
    overridden = {key for flag in flags for key in _OVERRIDES.get(flag, "").split()}
    return {key: each for key, each in values.items() if key not in overridden}
