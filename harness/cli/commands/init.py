"""Example: harness init"""

import os
import shlex
from pathlib import Path

from harness.building.reach import PACKAGE_MARKERS
from harness.cli.guard import emit
from harness.cli.settings import FILE, SOLUTION, read_settings_file, setting_line
from harness.files import read_file
from harness.formats.roles import HOLDS_A_GENERATOR, ROLES, Roles
from harness.formats.unread import is_hydro_export, unread_settings
from harness.problems.plain import PLAIN
from harness.reports.blocks import Text
from harness.reports.terminal import render_terminal
from harness.text import as_utf8, counted
from harness.trust import write_found

_MISSING = {
    "solution": ("sol.cpp", "the program on trial"),
    "tests": ("tests", "for judge"),
    "generator": ("gen.py", "for stress: prints one input, and is given a seed"),
    "reference": ("brute.py", "for stress: slow but right"),
    "checker": ("check.cpp", "where several outputs are right"),
    "interactor": ("interactor.cpp", "for an interactive problem"),
    "validator": ("valid.py", "says whether an input is legal"),
}
_NEEDED = ("solution", "tests", "generator", "reference")


def command() -> int:
    is_new = not os.path.lexists(FILE)
    kept = {} if is_new else read_settings_file(FILE)
    roles, remarks = Roles(), [f"{each}." for each in unread_settings(Path())]
    found = roles.candidates(kept.get(SOLUTION)) | {"tests": roles.test_folders()}
    if not found["generator"] and "generator" not in kept:
        remarks += [f"{each} {HOLDS_A_GENERATOR}." for each in roles.loops_with_a_generator()]
    lines, said = [f"# {each}" for each in remarks], [Text(each, "warning") for each in remarks]
    has_marker = any(os.path.isfile(name) for name in PACKAGE_MARKERS)
    is_package = kept.get("problem", PLAIN) != PLAIN
    if has_marker and not is_hydro_export(Path()) and is_new:
        is_package = True
        lines.append(setting_line("problem", "."))
        said.append(Text("problem: this folder is a package", "good"))
    solutions = found[SOLUTION]
    for role in [SOLUTION] if is_package else ROLES:
        names = found[role]
        # In a contest's folder, each solution that is named later picks its own helpers.
        is_open = role != SOLUTION and any(roles.is_foreign(f, s) for f in names for s in solutions)
        if role in kept:
            value = kept[role] if isinstance(kept[role], str) else ", ".join(kept[role])
            said.append(Text(f"{role}: {value}, as {FILE} says", "good"))
        elif is_open and len(solutions) > 1 and role != "tests":
            said.append(Text(f"{role}: one of {', '.join(names)}, by the solution", "good"))
        else:
            _describe(role, names, lines, said)
    loop = roles.loop(solutions[0] if len(solutions) == 1 else None)
    if loop and loop.arguments and kept.keys().isdisjoint(("generator", "generator-args")):
        _describe("generator-args", [loop.arguments], lines, said)
    done = _write_new(lines) if is_new else _add(lines)
    step = "harness judge, stress, compare or run"
    step = shlex.join(["harness", "stress", solutions[0]]) if solutions[1:] else step
    emit(render_terminal([*said, Text(f"{done} Next: {step}", "strong")]))
    return 0


def _describe(role: str, names: list[str], lines: list[str], said: list[Text]) -> None:
    """Add the role's lines of the file, and what is said of it."""
    if len(names) == 1 or (names and role == "generator"):
        lines.append(setting_line(role, names[0] if len(names) == 1 else names))
        said.append(Text(f"{role}: {', '.join(names)}", "good"))
    elif names:
        lines += [f"# {setting_line(role, name)}" for name in names]
        choice = f"{role}: ambiguous, one of {', '.join(names)}; choose in {FILE}"
        said.append(Text(choice, "warning"))
    else:
        example, purpose = _MISSING[role]
        lines.append(f"# {setting_line(role, example)}  # {purpose}")
        if role in _NEEDED:
            said.append(Text(f"{role}: missing, such as {example} ({purpose})", "warning"))


def _write_new(lines: list[str]) -> str:
    head = "# Keys are the long flags of the commands, and a flag overrides its key."
    lines = [head, *lines, "# time-limit = 2", "# memory-limit = 256"]
    write_found(FILE, "".join(line + "\n" for line in lines).encode(errors="replace"))
    return f"Wrote {FILE}."


def _add(lines: list[str]) -> str:
    """New keys go after what the user wrote. Only our own placeholders for them are removed."""
    new = [each for each in lines if not each.startswith("#")]
    if not new:
        return f"{FILE} has nothing to add."
    text = as_utf8(read_file(FILE))
    for role in (each.partition(" ")[0] for each in new):
        if role in _MISSING:
            example, purpose = _MISSING[role]
            text = text.replace(f"# {setting_line(role, example)}  # {purpose}\n".encode(), b"")
    end = "\r\n" if b"\r\n" in text else "\n"
    added = end * (text[-1:] not in b"\n") + "".join(line + end for line in new)
    write_found(FILE, text + added.encode(errors="replace"))
    return f"Added {counted(len(new), 'key')} to {FILE}."
