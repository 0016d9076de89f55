"""A problem as the Competitive Companion browser extension sends it, and the folder made of it."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.errors import InputError
from harness.files import read_file, require_plain_name
from harness.limits import LEAST_MEMORY_MB
from harness.text import clean_file, counted, printable
from harness.trust import write_found
from harness.workspace.new_samples import add_samples
from harness.workspace.settings import FILE, setting_line
from harness.workspace.statement_files import is_a_folders_statement
from harness.workspace.user_settings import user_settings

_LONGEST_NAME, _LONGEST_SOURCE = 60, 500
_LEAST_SECONDS, _MOST_SECONDS, _MOST_MEMORY_MB = 1e-3, 1e6, 1e9
"""What harness.toml takes. A limit beyond these is a fault of the page, and is left out."""


@dataclass(frozen=True)
class Received:
    name: str
    source: str
    """Tells it from another problem of the same name."""
    settings: dict[str, object]
    samples: list[tuple[bytes, bytes]]
    remarks: list[str]


def read_payload(body: bytes) -> Received:
    try:
        return _read(json.loads(body))
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        RecursionError,
        OverflowError,
    ) as error:
        raise InputError(
            f"not a problem from Competitive Companion: {type(error).__name__}: {error}"
        ) from None


def _read(payload: Any) -> Received:
    settings: dict[str, object] = {}
    remarks = []
    if 0 < (seconds := float(payload.get("timeLimit") or 0) / 1000) < _MOST_SECONDS:
        settings["time-limit"] = max(seconds, _LEAST_SECONDS)
    if 0 < (memory := float(payload.get("memoryLimit") or 0)) < _MOST_MEMORY_MB:
        settings["memory-limit"] = max(int(memory), LEAST_MEMORY_MB)
    for side in ("input", "output"):
        stream = payload.get(side) or {}
        if stream.get("type") == "file":
            try:
                settings[f"{side}-file"] = require_plain_name(str(stream["fileName"]))
            except InputError as error:
                remarks.append(f"Its {side} file is not set: {error}.")
        elif stream.get("type") == "regex":
            remarks.append("It reads a file that matches a pattern: set input-file.")
    if payload.get("interactive"):
        remarks.append("It is interactive: set interactor, or use harness run.")
    samples = [
        (each["input"].encode(errors="replace"), each["output"].encode(errors="replace"))
        for each in payload["tests"]
    ]
    name = payload["name"].strip()
    source = printable(
        " ".join(f"{payload.get('url') or payload.get('group') or ''} {name}".split())
    )
    return Received(name, source[:_LONGEST_SOURCE], settings, samples, remarks)


def store(problem: Received) -> str:
    """Make the problem's folder, or add new samples to it. Return what to tell the user."""
    folder = folder_for(problem, Path())
    settings = [setting_line(*each) for each in {"tests": "tests", **problem.settings}.items()]
    remarks, noun = problem.remarks, "new sample"
    if not folder.exists():
        noun = "sample"
        _start_folder(folder, [problem.source, *map(printable, remarks)], settings)
    elif lacking := [
        e for e in settings if e.encode(errors="replace") not in read_file(folder / FILE)
    ]:
        remarks = [f"Its {FILE} is left as it is, and lacks {', '.join(lacking)}."]
    added = add_samples(problem.samples, folder / "tests")
    if not any(map(is_a_folders_statement, folder.iterdir())):
        remarks = [
            *remarks,
            f"For inputs to stress it with, save its page as {folder}/statement.html.",
        ]
    return " ".join([f"{folder}/: {counted(added, noun)}.", *remarks])


def _start_folder(folder: Path, comments: list[str], settings: list[str]) -> None:
    lines = [*(f"# {each}" for each in comments), *settings]
    if template := user_settings().template:
        name = f"sol{template.suffix}"
        if template.stem.lower() == "main":  # Java ties a class to the name of its file.
            name = template.name
        write_found(folder / name, read_file(template))
        lines.append(setting_line("solution", name))
    write_found(folder / FILE, "".join(line + "\n" for line in lines).encode(errors="replace"))


def folder_for(problem: Received, parent: Path) -> Path:
    """Its own from an earlier time, or else one that does not exist yet."""
    words = re.findall(r"[^\W_]+", problem.name.lower())
    stem = "-".join(words)[:_LONGEST_NAME].strip("-") or "problem"
    folder, number = parent / stem, 1
    while os.path.lexists(folder) and not _is_its_own(folder, problem):
        number += 1
        folder = parent / f"{stem}-{number}"
    return folder


def _is_its_own(folder: Path, problem: Received) -> bool:
    if folder.is_symlink() or (folder / "tests").is_symlink() or not (folder / FILE).is_file():
        return False
    return f"# {problem.source}\n".encode() in clean_file(read_file(folder / FILE))
