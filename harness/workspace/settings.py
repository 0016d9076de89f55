"""harness.toml: the long flags of one folder, written down once. It may come from a stranger."""

import json
import os
import re
from pathlib import Path
from typing import Any

from harness.building.flags import split_words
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
    list: "generator report grader set",
    bool: (
        "ignore-case case-sensitive space-change-sensitive debug all require-sandbox json "
        "maximize minimize"
    ),
    int: "memory-limit jobs size max-size seed cases repeat seeds",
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
"""A stranger's file must not start processes by the thousand."""
_LEAST_AMOUNT, _MOST_AMOUNT = 1e-3, 1e9
WRITTEN = ("out", "junit", "html", "report")


def folder_settings() -> dict[str, Any]:
    """Those of the working folder, which may have none."""
    if not FILE.exists():
        return {}
    return read_settings_file(FILE)


def read_settings_file(path: Path, is_users_own: bool = False) -> dict[str, Any]:
    folder = None
    if not is_users_own:
        is_settings = Role(f"named {FILE}", lambda real: real.name == FILE.name)
        Trust().admit(path, is_settings, "its settings as flags", path.parent)
        folder = path.absolute().parent.resolve()
    values, text = read_toml(path)
    for key, value in values.items():
        try:
            values[key] = _checked(key, value, folder)
        except (ValueError, InputError) as error:
            raise InputError(f"{path}, line {_line_of(key, text)}: {error}") from None
    return values


def _line_of(key: str, text: str) -> int:
    if found := re.search(rf"(?m)^[ \t\[\"']*{re.escape(key)}(?![\w-])", text):
        return text.count("\n", 0, found.start()) + 1
    return 1


def _checked(key: str, value: Any, folder: Path | None) -> Any:
    """`folder` is that of a harness.toml, and None for the user's own settings."""
    if key.replace("_", "-") in _UNSAFE:
        raise ValueError(
            f"{key} cannot be set in a file, which may be a stranger's; give it as a flag"
        )
    kinds = _USERS_KINDS
    if folder:
        kinds = KINDS
    if key not in _USERS_KINDS:
        raise ValueError(f"unknown key {key!r}; {suggestion(key, kinds)}")
    if key not in kinds:
        raise ValueError(f"unknown key {key!r}; it belongs in your own config.toml")
    if kinds[key] in (int, float):
        return _checked_number(key, value, kinds[key])
    if kinds[key] is bool:
        if not isinstance(value, bool):
            raise ValueError(f"{key} must be true or false")
        return value
    if kinds[key] is str:
        return _checked_word(key, value, folder)
    if not isinstance(value, list) or not (value or key == "include"):
        value = [value]
    return [_checked_word(key, each, folder) for each in value]


def _checked_number(key: str, value: Any, kind: type) -> Any:
    """A tolerance is handed on as text, and may be written as that."""
    if isinstance(value, str) and "tolerance" in key:
        value = finite_number(value.encode())
    least, most, wanted, start = _LEAST_AMOUNT, _MOST_AMOUNT, "a number", "above"
    if key in _MAY_BE_ZERO:
        least, start = 0, "from"
    if key == "jobs":
        most = _MOST_JOBS
    if kind is int:
        wanted = "a whole number"
    if type(value) not in (int, kind) or not least <= value <= most:
        raise ValueError(f"{key} must be {wanted} {start} 0, up to {most:g}")
    if "tolerance" in key:
        return str(value)
    return value


def _checked_word(key: str, word: Any, folder: Path | None) -> str:
    if not isinstance(word, str) or "\0" in word:
        raise ValueError(f"{key} must be a string in quotes")
    if folder:
        _refuse_reaching_out(key, word, folder)
    return word


def _refuse_reaching_out(key: str, word: str, folder: Path) -> None:
    if key in ("compile", "run"):
        # A command's own installation becomes readable.
        command = "".join(split_words(word)[:1])
        if "/" in command and not re.match(r"\{dir\}/(\w|\{main\})", command):
            raise ValueError(f"{key} must start with a command's name, and not a path")
    if key not in WRITTEN:
        return
    for name in (word, word.partition("=")[2]):
        target = Path(os.path.realpath(folder / name))
        if not target.is_relative_to(folder) or any(
            part.startswith(".") for part in target.relative_to(folder).parts
        ):
            raise ValueError(f"{key} must stay inside this folder, and out of hidden ones")


def setting_line(key: str, value: object) -> str:
    return f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", "\\u007f")
