"""Gives a Python program the installed modules that it would find in the user's terminal.

The harness's own Python runs most programs, as it can start them quickly. If a program imports
something that is installed, the interpreters themselves are asked where that is.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from harness.building import module_finder
from harness.building.build import Access
from harness.building.programs import Program
from harness.building.reach import is_a_test
from harness.building.spelling import computes_an_import, python_imports, strings_in
from harness.building.toolchains import own_python, path_of, tool_at
from harness.files import read_file
from harness.sandbox.confinement import PACKAGE
from harness.this_command import remembered
from harness.trust import Trust, is_hidden, is_within, real_path

_MOST_FOLDERS = 2000


class _Answer(NamedTuple):
    """What `module_finder.describe` says."""

    executable: str
    user_base: str
    user_site: str
    found: dict[str, list[str]]


def with_installed_modules(program: Program, trust: Trust) -> Program:
    """Call this last, since a grader's imports count too."""
    command = program.language.run.partition(" ")[0]
    if command not in ("python3", "pypy3") or not (wanted := _wanted(program)):
        return program
    interpreter = _interpreter(command, wanted, program)
    if interpreter is None or not (answer := _ask(interpreter, wanted)):
        return program
    if interpreter and command == "python3":
        run, check = (
            re.sub("^python3", lambda _: shlex.quote(answer.executable), each)
            for each in (program.language.run, program.language.compile)
        )
        program = replace(program, language=replace(program.language, run=run, compile=check))
    access = _access(interpreter, answer, wanted, trust)
    edited = (each for each in access.readable if each.endswith(".py"))
    return replace(program, access=access, offered_origins=(*program.offered_origins, *edited))


def imports_of(program: Program) -> frozenset[str]:
    """The packages and modules that it may import, without those of the standard library."""
    suffixes = (".py", *program.language.suffixes)
    return _imports_in([e for name, e in program.view.items() if name.endswith(suffixes)])


def _imports_in(sources: list[bytes]) -> frozenset[str]:
    modules = []
    for text in map(os.fsdecode, sources):
        modules += python_imports(text)
        if computes_an_import(text):
            modules += [each for each in strings_in(text) if re.fullmatch(r"[\w.]+", each)]
    names = {each.partition(".")[0] for each in modules}
    return frozenset(names - {"", "__main__", *sys.stdlib_module_names})


def _wanted(program: Program) -> frozenset[str]:
    """The imports that neither the standard library nor the folders before it can serve."""
    names = imports_of(program)
    first = (os.path.dirname(program.entry), *program.search)

    def is_own(name: str) -> bool:
        forms = (
            os.path.join(folder, name + e) for folder in first for e in (".py", "/__init__.py")
        )
        return any(os.path.normpath(each) in program.files for each in forms)

    return frozenset(each for each in names if not is_own(each))


def _interpreter(command: str, wanted: frozenset[str], program: Program) -> str | None:
    """The path of the one that is to run the program. It is "" for the harness's own."""
    if command != "python3":
        return path_of(command)
    terminals = path_of(command)
    active = os.environ.get("VIRTUAL_ENV") or os.environ.get("CONDA_PREFIX") or sys.prefix
    if terminals and "VIRTUAL_ENV" not in os.environ:
        # To put a virtual environment on PATH is enough to make it active.
        prefix = os.path.dirname(os.path.dirname(terminals))
        active = prefix if os.path.isfile(os.path.join(prefix, "pyvenv.cfg")) else active
    if os.path.isfile(named := os.path.join(os.path.abspath(active), "bin/python3")):
        terminals = named if "VIRTUAL_ENV" in os.environ else terminals
    if real_path(Path(active)) == real_path(Path(sys.prefix)):
        # No other environment is active, so the terminal's is asked only for what ours lacks.
        in_view = {part.partition(".")[0] for name in program.view for part in name.split("/")}
        wanted = wanted.difference(in_view, module_finder.describe(wanted)["found"])
    if not (wanted and terminals) or os.path.dirname(terminals) == os.path.dirname(sys.executable):
        return ""
    answer = _ask(terminals, wanted)
    return terminals if answer and answer.found else ""


@remembered
def _ask(interpreter: str, names: frozenset[str]) -> _Answer | None:
    """This runs unconfined, so it must not meet the folder's modules. It imports no `names`."""
    if not interpreter:
        return _Answer(**module_finder.describe(names))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if base := environment.get("PYTHONUSERBASE"):
        environment["PYTHONUSERBASE"] = os.path.abspath(base)
    try:
        answer = subprocess.run(
            [interpreter, "-c", read_file(module_finder.__file__), *sorted(names)],
            capture_output=True,
            stdin=subprocess.DEVNULL,
            cwd="/",
            env=environment | {"PWD": "/"},
        )
        return _Answer(**json.loads(answer.stdout.splitlines()[-1]))
    except (OSError, ValueError, IndexError, TypeError):
        return None  # It does not work, so the terminal finds no module either.


def _access(interpreter: str, answer: _Answer, asked: Set[str], trust: Trust) -> Access:
    """What the modules need beyond the interpreter's installation.

    An editable package lies among the user's other work, so only its sources become readable.
    """
    tool = tool_at(answer.executable) if interpreter else own_python()
    installed = [real_path(Path(each)) for each in (*tool.readable, "/usr", PACKAGE)]
    access, users_site = Access(), Access()
    if answer.user_site:
        installed.append(real_path(Path(answer.user_site)))
        users_site = Access((answer.user_site,), variables={"PYTHONUSERBASE": answer.user_base})
    while answer.found:
        places = [Path(each) for paths in answer.found.values() for each in paths]
        places = [each for each in places if not is_within(real_path(each), installed)]
        modules = [file for each in places for file in _modules_at(each, trust)]
        access |= Access(tuple(map(str, modules)), tuple(str(each.parent) for each in places))
        more = _imports_in([read_file(e) for e in modules if e.suffix == ".py"]) - asked
        asked = asked | more
        answer = (more and _ask(interpreter, more)) or answer._replace(found={})
    # Our own Python has the user's site anyway, and needs to be told only for its .pth files.
    return access | users_site if interpreter or access.readable else access


def _modules_at(place: Path, trust: Trust) -> Iterator[Path]:
    files = [place]
    for folder, inner, names in islice(os.walk(place), _MOST_FOLDERS):
        inner[:] = sorted(filter(str.isidentifier, inner))
        files += [Path(folder, each) for each in sorted(names) if each[0] != "."]
    for file in files:
        is_a_module = file.suffix in (".py", ".so", ".zip", ".egg") and file.is_file()
        # The working folder may be on the path, and the user did not write its links.
        leads_out = is_within(file, [Path.cwd()]) and not is_within(real_path(file), [Path.cwd()])
        is_secret = is_hidden(real_path(file), real_path(place.parent)) or is_a_test(
            file, trust, place
        )
        if is_a_module and not (leads_out or is_secret):
            yield file
