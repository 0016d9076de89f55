"""Gives a program what the user's terminal would: their CLASSPATH and virtual environment."""

import os
import re
import shlex
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from harness.building.jvm import LIBRARIES
from harness.building.mentions import python_imports
from harness.building.programs import Program
from harness.files import read_file

_MOST_FOLDERS = 2000


def as_in_the_terminal(program: Program) -> Program:
    return _in_virtual_environment(_with_class_path(program))


def _with_class_path(program: Program) -> Program:
    """Jars and class folders are copied in, so that a change to one rebuilds the program."""
    language, files, places = program.language, dict[str, bytes](), []
    is_usual = "-cp {dir}" in language.run and "{flags}" in language.compile
    for number, entry in enumerate(_class_path() if is_usual else ()):
        place = f"{LIBRARIES}/{number}"
        if entry.is_file():
            place += ".jar"
            found = {place: entry}
        else:
            found = dict(_classes_in(entry, place))
        files |= {name: read_file(path) for name, path in found.items()}
        if found:
            places.append(place)
        program = replace(program, origins=(*program.origins, *map(str, found.values())))
    if not places:
        return program
    more = "".join(f":{{dir}}/{each}" for each in places)
    return replace(
        program,
        language=replace(language, run=re.sub(r"(-cp \S+)", rf"\1{more}", language.run)),
        files={**program.files, **files},
        flags=f"-cp {':'.join(['.', *places])} {program.flags}",
        dependencies=program.dependencies.union(files),
    )


def _class_path() -> Iterator[Path]:
    for entry in filter(None, os.environ.get("CLASSPATH", "").split(":")):
        yield from sorted(Path(entry).parent.glob("*.jar")) if entry[-1] == "*" else [Path(entry)]


def _classes_in(top: Path, place: str) -> Iterator[tuple[str, Path]]:
    """In the working folder only classes count, as its sources are other people's solutions."""
    suffixes = (".class",) if Path.cwd().is_relative_to(top.resolve()) else (".class", ".java")
    for folder, inner, names in islice(os.walk(top), _MOST_FOLDERS):
        inner[:] = sorted(filter(str.isidentifier, inner))
        for path in (Path(folder, each) for each in names if each.endswith(suffixes)):
            if path.is_file() and not path.is_symlink():
                yield f"{place}/{path.relative_to(top)}", path


def _in_virtual_environment(program: Program) -> Program:
    """The active environment's Python runs a program that imports something installed there."""
    active, language = Path(os.environ.get("VIRTUAL_ENV", sys.prefix)), program.language
    python = active.absolute() / "bin/python3"
    is_other = active.resolve() != Path(sys.prefix).resolve() and python.is_file()
    if not (is_other and language.run.startswith("python3 ")):
        return program
    installed = {each.name.partition(".")[0] for each in active.glob("lib*/*/site-packages/*")}
    imported = python_imports(b"\n".join(program.files.values()))
    if installed.isdisjoint(filter(None, (each.partition(".")[0] for each in imported))):
        return program
    run, check = (
        re.sub("^python3", lambda _: shlex.quote(str(python)), each)
        for each in (language.run, language.compile)
    )
    return replace(program, language=replace(language, run=run, compile=check))
