"""`init`: writes down in harness.toml who is who, and keeps whatever the user has written."""

import os
import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harness.building.reach import PACKAGE_MARKERS
from harness.files import read_file
from harness.formats.unread import is_hydro_export, unread_settings
from harness.plugins.registry import Registry
from harness.problems.plain import PLAIN
from harness.text import as_utf8, counted
from harness.trust import write_found
from harness.workspace.from_the_statement import FromTheStatement, Remark
from harness.workspace.roles.folder import HOLDS_A_GENERATOR, ROLES, FolderRoles
from harness.workspace.settings import FILE, SOLUTION, read_settings_file, setting_line
from harness.workspace.statement_files import statement_here

_MISSING = {
    "solution": ("sol.cpp", "the program on trial"),
    "tests": ("tests", "for judge"),
    "generator": ("gen.py", "for stress: prints one input, and is given a seed"),
    "reference": ("brute.py", "for stress: slow but right"),
    "checker": ("check.cpp", "where several outputs are right"),
    "interactor": ("interactor.cpp", "for an interactive problem"),
    "validator": ("valid.py", "says whether an input is legal"),
}
"""For each role, an example of its file and what it is for."""
_NEEDED = ("solution", "tests", "generator", "reference")


@dataclass
class InitResult:
    remarks: list[Remark] = field(default_factory=list)
    summary: str = ""


def initialise(registry: Registry) -> InitResult:
    is_new = not os.path.lexists(FILE)
    kept: dict[str, Any] = {}
    if not is_new:
        kept = read_settings_file(FILE)
    made = None
    is_a_package = kept.get("problem", PLAIN) != PLAIN or any(map(os.path.isfile, PACKAGE_MARKERS))
    if (statement := statement_here()) and not is_a_package:
        made = FromTheStatement(registry, statement, kept)
    description = _Description(kept)
    description.add_everything(is_new)
    if made:
        description.remarks[:0] = made.remarks
        description.lines += [setting_line(*each) for each in made.settings.items()]
    if is_new:
        done = _write_new(description.lines)
    else:
        done = _add_to_the_file(description.lines)
    step = "harness judge, stress, compare or run"
    if len(description.solutions) > 1:
        step = shlex.join(["harness", "stress", description.solutions[0]])
    return InitResult(description.remarks, f"{done} Next: {step}")


class _Description:
    """The lines for harness.toml, and what is said of each. `kept` is what the file has now."""

    def __init__(self, kept: dict[str, Any]) -> None:
        self._kept, self._roles = kept, FolderRoles()
        self._found = self._roles.candidates(kept.get(SOLUTION))
        self._found["tests"] = self._roles.test_folders()
        self.solutions = self._found[SOLUTION]
        self.lines: list[str] = []
        self.remarks: list[Remark] = []

    def add_everything(self, is_new: bool) -> None:
        for each in unread_settings(Path()):
            self._warn(f"{each}.")
        if not self._found["generator"] and "generator" not in self._kept:
            for each in self._roles.loops_with_a_generator():
                self._warn(f"{each} {HOLDS_A_GENERATOR}.")
        is_package = self._kept.get("problem", PLAIN) != PLAIN
        if is_new and any(map(os.path.isfile, PACKAGE_MARKERS)) and not is_hydro_export(Path()):
            is_package = True
            self.lines.append(setting_line("problem", "."))
            self.remarks.append(Remark("problem: this folder is a package"))
        for role in ROLES:
            if role == SOLUTION or not is_package:
                self._add_role(role)
        loop = self._roles.loop(None)
        if len(self.solutions) == 1:
            loop = self._roles.loop(self.solutions[0])
        if (
            loop
            and loop.arguments
            and self._kept.keys().isdisjoint(("generator", "generator-args"))
        ):
            self._add_candidates("generator-args", [loop.arguments])

    def _warn(self, text: str) -> None:
        self.lines.append(f"# {text}")
        self.remarks.append(Remark(text, is_a_warning=True))

    def _add_role(self, role: str) -> None:
        names = self._found[role]
        if role in self._kept:
            if not isinstance(value := self._kept[role], str):
                value = ", ".join(value)
            self.remarks.append(Remark(f"{role}: {value}, as {FILE} says"))
        elif role not in (SOLUTION, "tests") and self._depend_on_the_solution(names):
            self.remarks.append(Remark(f"{role}: one of {', '.join(names)}, by the solution"))
        else:
            self._add_candidates(role, names)

    def _depend_on_the_solution(self, files: list[str]) -> bool:
        """In a contest's folder, each solution that is named later picks its own helpers."""
        pairs = ((file, solution) for file in files for solution in self.solutions)
        return len(self.solutions) > 1 and any(self._roles.is_foreign(*each) for each in pairs)

    def _add_candidates(self, role: str, names: list[str]) -> None:
        if len(names) == 1:
            self.lines.append(setting_line(role, names[0]))
            self.remarks.append(Remark(f"{role}: {names[0]}"))
        elif names and role == "generator":
            self.lines.append(setting_line(role, names))
            self.remarks.append(Remark(f"{role}: {', '.join(names)}"))
        elif names:
            self.lines += [f"# {setting_line(role, name)}" for name in names]
            choice = f"{role}: ambiguous, one of {', '.join(names)}; choose in {FILE}"
            self.remarks.append(Remark(choice, is_a_warning=True))
        else:
            self.lines.append(_placeholder(role))
            if role in _NEEDED:
                example, purpose = _MISSING[role]
                missing = f"{role}: missing, such as {example} ({purpose})"
                self.remarks.append(Remark(missing, is_a_warning=True))


def _placeholder(role: str) -> str:
    example, purpose = _MISSING[role]
    return f"# {setting_line(role, example)}  # {purpose}"


def _write_new(lines: list[str]) -> str:
    head = "# Keys are the long flags of the commands, and a flag overrides its key."
    keys = {line.partition(" ")[0] for line in lines}
    limits = {"time-limit": 2, "memory-limit": 256}
    lines = [head, *lines, *(f"# {key} = {limits[key]}" for key in limits if key not in keys)]
    write_found(FILE, "".join(line + "\n" for line in lines).encode(errors="replace"))
    return f"Wrote {FILE}."


def _add_to_the_file(lines: list[str]) -> str:
    """New keys go after what the user wrote. Only our own placeholders for them are removed."""
    new = [each for each in lines if not each.startswith("#")]
    if not new:
        return f"{FILE} has nothing to add."
    text = as_utf8(read_file(FILE))
    for role in (each.partition(" ")[0] for each in new):
        if role in _MISSING:
            text = text.replace(f"{_placeholder(role)}\n".encode(), b"")
    end = b"\n"
    if b"\r\n" in text:
        end = b"\r\n"
    if text and not text.endswith(b"\n"):
        text += end
    write_found(FILE, text + b"".join(line.encode(errors="replace") + end for line in new))
    return f"Added {counted(len(new), 'key')} to {FILE}."
