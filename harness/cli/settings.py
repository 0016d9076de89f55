"""harness.toml: the long flags of one folder, written down once. It may come from a stranger."""

import json
import os
import re
from pathlib import Path
from typing import Any

from harness.building.programs import split_words
from harness.errors import InputError, suggestion
from harness.files import read_toml
from harness.text import finite_number
from harness.trust import Role, Trust

FILE = Path("harness.toml")
SOLUTION = "solution"
_KEYS: dict[type, str] = {
    str: (
        "solution problem tests reference validator checker interactor checker-kind checker-args "
        "language flags compile run input-file output-file generator-args out junit html baseline"
    ),
    list: "generator report grader",
    bool: "ignore-case case-sensitive space-change-sensitive debug all require-sandbox json",
    int: "memory-limit jobs size max-size seed cases repeat",
    float: (
        "time-limit output-limit seconds shrink-seconds tolerate float-tolerance "
        "float-absolute-tolerance float-relative-tolerance"
    ),
}
KINDS = {key: kind for kind, keys in _KEYS.items() for key in keys.split()}
_USERS_KINDS = KINDS | {"include": list, "template": str}
_UNSAFE = ("plugin", "no-sandbox", "allow-read", "cmd", "cluster")
_MAY_BE_ZERO = ("seed", "shrink-seconds", "tolerate", *(key for key in KINDS if "tolerance" in key))
_MOST_JOBS = 256
WRITTEN = ("out", "junit", "html", "report")


def read_settings_file(path: Path, is_users_own: bool = False) -> dict[str, Any]:
    is_settings = Role(f"named {FILE}", lambda real: real.name == FILE.name)
    if not is_users_own:
        Trust().admit(path, is_settings, "its settings as flags", path.parent)
    values, text = read_toml(path)
    for key, value in values.items():
        try:
            values[key] = _checked(
                key, value, None if is_users_own else path.absolute().parent.resolve()
            )
        except (ValueError, InputError) as error:
            found = re.search(rf"(?m)^[ \t\[\"']*{re.escape(key)}(?![\w-])", text)
            line = text.count("\n", 0, found.start() if found else 0) + 1
            raise InputError(f"{path}, line {line}: {error}") from None
    return values


def _checked(key: str, value: Any, folder: Path | None) -> Any:
    """`folder` is that of a harness.toml, and None for the user's own settings."""
    kinds = KINDS if folder else _USERS_KINDS
    if key.replace("_", "-") in _UNSAFE:
        raise ValueError(
            f"{key} cannot be set in a file, which may be a stranger's; give it as a flag"
        )
    if key not in kinds:
        hint = (
            "it belongs in your own config.toml" if key in _USERS_KINDS else suggestion(key, kinds)
        )
        raise ValueError(f"unknown key {key!r}; {hint}")
    kind = kinds[key]
    if key == "include" and value == []:
        return value
    if kind in (int, float):
        if isinstance(value, str) and "tolerance" in key:
            value = finite_number(value.encode())
        least = 0 if key in _MAY_BE_ZERO else 1e-3
        most = _MOST_JOBS if key == "jobs" else 1e9
        if type(value) not in (int, kind) or not least <= value <= most:
            wanted = "a whole number" if kind is int else "a number"
            raise ValueError(
                f"{key} must be {wanted} {'above' if least else 'from'} 0, up to {most:g}"
            )
        return str(value) if "tolerance" in key else value
    if kind is bool:
        if not isinstance(value, bool):
            raise ValueError(f"{key} must be true or false")
        return value
    words = value if kind is list and isinstance(value, list) and value else [value]
    if not all(isinstance(each, str) and "\0" not in each for each in words):
        raise ValueError(f"{key} must be a string in quotes")
    for word in words:
        if folder:
            _refuse_reaching_out(key, word, folder)
    return words if kind is list else value


def _refuse_reaching_out(key: str, word: str, folder: Path) -> None:
    # A command's own installation becomes readable.
    command = "".join(split_words(word)[:1]) if key in ("compile", "run") else ""
    if "/" in command and not re.match(r"\{dir\}/(\w|\{main\})", command):
        raise ValueError(f"{key} must start with a command's name, and not a path")
    for name in (word, word.partition("=")[2]) if key in WRITTEN else ():
        target = Path(os.path.realpath(folder / name))
        if not target.is_relative_to(folder) or any(
            part.startswith(".") for part in target.relative_to(folder).parts
        ):
            raise ValueError(f"{key} must stay inside this folder, and out of hidden ones")


def setting_line(key: str, value: object) -> str:
    return f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", "\\u007f")
