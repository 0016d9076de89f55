"""A program in a form that other judges can build: a file, a folder, or one with two scripts."""

import os
import shlex
from collections.abc import Mapping
from pathlib import PurePosixPath

from harness.building.build import fill
from harness.building.bundling import bundle, can_be_bundled
from harness.building.compiling import is_built_by_cargo, last_resort_flags
from harness.building.flags import read_flags, split_words
from harness.building.programs import EXECUTABLE, SCRIPTED, Program
from harness.errors import InputError
from harness.formats.exporting.functions import function_files
from harness.formats.exporting.package import plain_name
from harness.running.runner import Runner
from harness.running.solvers import Function

_SHELL = "#!/bin/sh\n"
_HEAP = {"heap": 1024, "young": 256, "stack": 64}
"""In megabytes, for a checker on the JVM or on Node. The format promises it twice as much."""


def as_a_submission(runner: Runner, program: Program) -> Program:
    """The program as a package holds it. It has no flags, and one file if that can be done.

    Raises InputError if a package cannot hold it.
    """
    if program.language in (EXECUTABLE, SCRIPTED) or not program.language.suffixes:
        raise InputError("a package holds only sources in a language that judges know")
    name = os.path.basename(program.path.rstrip("/"))
    if isinstance(program, Function):
        name, files = (
            f"{PurePosixPath(name).stem}_{program.variant}",
            function_files(runner.registry, program),
        )
        return Program(plain_name(name), program.language, files, "main.py")
    files = program.view
    if len(files) > 1 and can_be_bundled(program):
        files = {program.entry: bundle(program, runner.compiler_for(program))}
    # A judge builds a submission by the language's plain command, which reads no go.mod.
    files = {each: data for each, data in files.items() if each != program.manifest}
    if len(files) > 1 or os.path.isdir(program.path):
        return Program(plain_name(PurePosixPath(name).stem), program.language, files, program.entry)
    if PurePosixPath(name).suffix not in program.language.suffixes:
        name += program.language.suffixes[0]
    (source,) = files.values()
    return Program(plain_name(name), program.language, {plain_name(name): source})


def wrapped(runner: Runner, programs: Mapping[str, Program], script: str) -> dict[str, bytes]:
    """A folder with the scripts `build` and `run`, which is how a package takes any program.

    `script` is the body of `run`. In it, `{NAME}` is the command that starts that program.
    BAPCtools takes no subfolder here, so `build` copies each program's files into one of their own.
    """
    files, build = dict[str, bytes](), [_SHELL, "set -e\n"]
    for role, given in programs.items():
        # The other judge may have no Cargo.
        program = as_a_submission(runner, given) if is_built_by_cargo(given) else given
        folder = f"{role}_program"
        for name, data in program.view.items():
            flat = plain_name(f"{role}_{name.replace('/', '_')}", [*files, folder])
            files[flat], place = data, PurePosixPath(folder, name)
            build.append(shlex.join(["mkdir", "-p", str(place.parent)]) + "\n")
            build.append(shlex.join(["cp", flat, str(place)]) + "\n")
        if compiling := _command(program, program.language.compile, "."):
            build.append(f"(cd {folder} && {compiling})\n")
        running = _command(program, program.language.run, f"$here/{folder}")
        script = script.replace(f"{{{role}}}", running)
    run = f'{_SHELL}here=$(dirname "$0")\n{script}'
    return files | {"build": "".join(dict.fromkeys(build)).encode(), "run": run.encode()}


def _command(program: Program, template: str, folder: str) -> str:
    if program.language in (EXECUTABLE, SCRIPTED):
        raise InputError(f"a package cannot hold {program.name}; name its source in its place")
    own = [each for each in program.files if each.endswith(program.language.suffixes)]
    own = [each for each in own if each not in program.dependencies] or list(program.files)
    entry = program.entry or next((e for e in own if e.lower().startswith("main")), own[0])
    # A folder of this machine would mean nothing on another.
    kept = (e for e in read_flags(program.flags) if not (e.names_a_folder and e.path[:1] == "/"))
    flags = [*(word for each in kept for word in each.words), *last_resort_flags(program)]
    lists = {"{sources}": own, "{flags}": flags}
    values = {"main": entry, "class": PurePosixPath(entry).stem, "dir": "\0", **_HEAP}
    words: list[str] = []
    for word in split_words(template):
        words += map(shlex.quote, lists.get(word, [fill(word, values)]))
    # The folder is a variable of the script, and so has to stand outside the single quotes.
    return " ".join(words).replace("'\0", f'"{folder}"\'').replace("\0", f"'\"{folder}\"'")
