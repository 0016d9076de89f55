"""Joins a solution that is only a function with the grader that holds `main`, as at the IOI."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from harness.building.build import Access, Build, Compile
from harness.building.compiling import Compiled
from harness.building.families import family
from harness.building.flags import HEADER_FOLDERS, Flag, joined, read_flags, split_words
from harness.building.jvm import NOT_CODE
from harness.building.programs import Program
from harness.building.spelling import python_imports
from harness.building.toolchains import Tool
from harness.errors import InputError
from harness.sandbox.confinement import PYTHON_SITE
from harness.sandbox.protocol import MOVED_FOLDERS
from harness.verdicts import Verdict

_FOLDER = "harness_grader"
_COMMENTS_AND_DOCSTRINGS = r"(?s)#[^\n]*|\"\"\".*?\"\"\"|'''.*?'''"
# The program gets one line through a pipe. If `cat` still finds it, the program has read nothing.
_TRY_READING = 'echo unread | { "$@" > /dev/null 2>&1; cat; }'


def with_graders(solution: Program, graders: Sequence[Program], may_need_none: bool) -> Program:
    """The graders in other languages are passed over, so one setting serves all solutions.

    `may_need_none` is for a reference, which may be a whole program. Only its build can tell.
    """
    kind = family(solution.language)
    own = [each for each in graders if family(each.language) == kind]
    join = {"c": _linked, "cpp": _linked, "java": _on_the_jvm, "python": _imported}.get(kind)
    if not (own and join):
        if may_need_none:
            return solution
        raise InputError(
            f"no grader fits {solution.name}; it needs one in its own language, which may be "
            "C, C++, Python or Java"
        )
    origins = (*solution.origins, *(path for each in own for path in each.origins))
    alone = solution.entry if may_need_none else ""
    return replace(join(replace(solution, entry_without_grader=alone), own), origins=origins)


def without_graders(program: Program) -> Program | None:
    """A reference as it was before it was given the graders."""
    if not (entry := program.entry_without_grader):
        return None
    files = {name: data for name, data in program.files.items() if not name.startswith(_FOLDER)}
    return replace(program, files=files, entry=entry, dependencies=program.dependencies - {entry})


def reads_input(program: Program, tools: Mapping[str, Tool], run: Compile) -> bool:
    """Python has no linker to ask for `main`. A whole program is one that reads when it starts."""
    interpreter = split_words(program.language.run)[0]
    words = [tools[interpreter].path if interpreter in tools else interpreter, program.entry]
    variables = {
        "PYTHONPATH": ":".join([*program.search, PYTHON_SITE]),
        MOVED_FOLDERS: "\n".join(each for pair in program.moved.items() for each in pair),
    }
    access = program.access | Access(variables=variables)
    trial = Build(["/bin/sh", "-c", _TRY_READING, "sh", *words], list(tools.values()), access)
    return run(trial, program.view).output != b"unread\n"


def without_those_included(
    sources: Sequence[str], files: Mapping[str, bytes], compiled: Compiled
) -> list[str]:
    """If a build has failed as a source includes a grader: the sources to try again with."""
    if compiled.run.verdict != Verdict.RTE:
        return []
    included = {files.get(name) for name in compiled.read if name not in sources}
    fewer = [e for e in sources if not (e.startswith(_FOLDER) and files[e] in included)]
    return fewer if len(fewer) < len(sources) else []


def _below(top: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {f"{top}/{name}": data for name, data in files.items()}


def _linked(solution: Program, graders: Sequence[Program]) -> Program:
    for number, grader in enumerate(graders):
        top = f"{_FOLDER}/{number}"
        main = str(PurePosixPath(top, grader.entry).with_name(PurePosixPath(grader.name).name))
        named = _below(top, {each: grader.files[each] for each in grader.dependencies})
        folders = [
            Flag(each.option, os.path.join(top, each.path))
            for each in read_flags(grader.flags)
            if each.option in HEADER_FOLDERS
        ]
        solution = replace(
            solution,
            files={**solution.files, **named, main: grader.files[grader.entry]},
            offered={**solution.offered, **_below(top, grader.offered)},
            dependencies=solution.dependencies.union(named) - {main},
            flags=f"{solution.flags} {joined(folders)}",
            search=(*solution.search, *(f"{top}/{each}" for each in grader.search)),
        )
    return solution


def _own_files(solution: Program, graders: Sequence[Program]) -> dict[str, bytes]:
    """Without the graders that it names, as these come by themselves."""
    theirs = {each.files[each.entry] for each in graders}
    return {
        name: data
        for name, data in solution.files.items()
        if name not in solution.dependencies or data not in theirs
    }


def _classes(source: bytes) -> set[bytes]:
    return set(re.findall(rb"\b(?:class|interface)\s+(\w+)", re.sub(NOT_CODE, b" ", source)))


def _on_the_jvm(solution: Program, graders: Sequence[Program]) -> Program:
    """Another solution beside the grader may declare the same class, and is left out."""
    files = _own_files(solution, graders)
    declared = set().union(*(_classes(e) for name, e in files.items() if name.endswith(".java")))
    for number, grader in enumerate(graders):
        for name, source in grader.files.items():
            if name.endswith(".java") and declared.isdisjoint(_classes(source)):
                files[f"{_FOLDER}/{number}/{name}"] = source
                declared |= _classes(source)

    def has_main(grader: Program) -> bool:
        return bool(re.search(rb"\bmain\s*\(", re.sub(NOT_CODE, b" ", grader.files[grader.entry])))

    main = next(filter(has_main, graders), graders[0])
    return replace(solution, files=files, entry=PurePosixPath(main.name).stem)


def _code(program: Program) -> str:
    return re.sub(_COMMENTS_AND_DOCSTRINGS, "", os.fsdecode(program.files[program.entry]))


def _imported(solution: Program, graders: Sequence[Program]) -> Program:
    """The solution takes the name that the grader imports, whatever its own file is called."""
    imported = {name for each in graders for name in python_imports(_code(each))}
    unimported = [each for each in graders if PurePosixPath(each.name).stem not in imported]
    reading = (each for each in graders if re.search(r"\binput\(|stdin|open\(0", _code(each)))
    main = unimported[0] if len(unimported) == 1 else next(reading, graders[0])
    home, module = PurePosixPath(_FOLDER, main.entry).parent, _module_name(solution, graders)
    # A file of that name beside the grader is another solution.
    others = (main.entry, os.path.join(os.path.dirname(main.entry), f"{module}.py"))
    files, offered = (
        _below(_FOLDER, {name: data for name, data in each.items() if name not in others})
        for each in (main.files, main.offered)
    )
    # The solution may call back into a grader, under the grader's own name.
    files |= {str(home / PurePosixPath(e.name).name): e.files[e.entry] for e in graders}
    files |= _own_files(solution, graders)
    # It stays in its own folder, from where it may find its modules by `__file__`.
    own_folder = os.path.dirname(solution.entry)
    files[os.path.join(own_folder, f"{module}.py")] = solution.files[solution.entry]
    entry = str(home / "harness_main.py")
    files[entry] = main.files[main.entry]
    moved = {name: f"{_FOLDER}/{folder}" for name, folder in main.moved.items()}
    return replace(
        solution,
        files=files,
        offered={**solution.offered, **offered},
        entry=entry,
        dependencies=frozenset(files) - {entry},
        search=(own_folder, *solution.search, *(f"{_FOLDER}/{each}" for each in main.search)),
        moved={**moved, **solution.moved},
        blames_entry=False,
    )


def _module_name(solution: Program, graders: Sequence[Program]) -> str:
    """Of the modules that the graders import, the one whose functions the solution defines."""
    text = "\n".join(map(_code, graders))
    taken = {*sys.stdlib_module_names, "numpy", *(PurePosixPath(e.name).stem for e in graders)}
    modules = [e for e in dict.fromkeys(python_imports(text)) if e not in taken and "." not in e]
    defined = re.findall(r"(?m)^(?:def |class )?(\w+)", _code(solution))
    used = "|".join(defined) or "$^"
    fitting = [e for e in modules if re.search(rf"\b{e}(\.|\s+import\b.*\b)({used})\b", text)]
    if (own := PurePosixPath(solution.name).stem) in modules:
        return own
    if len(candidates := fitting or modules) == 1:
        return candidates[0]
    if solution.entry_without_grader and not fitting:
        return own  # It defines nothing that the grader uses, so it can only be a whole program.
    raise InputError(
        f"cannot tell under which name the grader imports {solution.name}; give the file "
        f"that name ({', '.join(candidates) or 'the grader imports nothing of its own'})"
    )
