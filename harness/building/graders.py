"""Joins a solution that is only a function with the grader that holds `main`, as at the IOI."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from harness.building.jvm import NOT_CODE
from harness.building.mentions import family, python_imports
from harness.building.programs import Program, split_words
from harness.errors import InputError

_FOLDER = "harness_grader"


def has_main(program: Program) -> bool:
    """Whether it can run alone. In Python that means that it reads an input."""
    text = program.files.get(program.entry, b"")
    if family(program.language) == "python":
        return bool(re.search(rb"\binput\s*\(|\bstdin\b|open\(0", text))
    return bool(re.search(rb"\bmain\s*\(", re.sub(NOT_CODE, b" ", text)))


def with_graders(solution: Program, graders: Sequence[Program]) -> Program:
    """The graders in other languages are passed over, so one setting serves all solutions."""
    kind = family(solution.language)
    own = [each for each in graders if family(each.language) == kind]
    join = {"c": _linked, "cpp": _linked, "java": _on_the_jvm, "python": _imported}.get(kind)
    if not (own and join):
        raise InputError(
            f"no grader fits {solution.name}; it needs one in its own language, which may be "
            "C, C++, Python or Java"
        )
    origins = (*solution.origins, *(path for each in own for path in each.origins))
    return replace(join(solution, own), origins=origins)


def _linked(solution: Program, graders: Sequence[Program]) -> Program:
    files, flags = dict(solution.files), split_words(solution.flags)
    dependencies = set(solution.dependencies)
    for number, grader in enumerate(graders):
        top, name = f"{_FOLDER}/{number}", PurePosixPath(grader.name).name
        main = str(PurePosixPath(top, grader.entry).with_name(name))
        files |= {f"{top}/{each}": grader.files[each] for each in grader.dependencies}
        dependencies |= {f"{top}/{each}" for each in grader.dependencies}
        folders = [each[2:] for each in split_words(grader.flags) if each.startswith("-I")]
        flags += [f"-I{os.path.join(top, each)}" for each in folders]
        # A grader that another file includes must not be compiled a second time.
        others = (each for program in (solution, *graders) for each in program.dependencies)
        if name not in map(os.path.basename, others):
            files[main] = grader.files[grader.entry]
    return replace(
        solution, files=files, flags=shlex.join(flags), dependencies=frozenset(dependencies)
    )


def _classes(source: bytes) -> set[bytes]:
    return set(re.findall(rb"\b(?:class|interface)\s+(\w+)", re.sub(NOT_CODE, b" ", source)))


def _on_the_jvm(solution: Program, graders: Sequence[Program]) -> Program:
    """Another solution beside the grader may declare the same class, and is left out."""
    files = dict(solution.files)
    declared = set().union(*map(_classes, files.values()))
    for number, grader in enumerate(graders):
        for name, source in grader.files.items():
            if name.endswith(".java") and declared.isdisjoint(_classes(source)):
                files[f"{_FOLDER}/{number}/{name}"] = source
                declared |= _classes(source)
    main = next(filter(has_main, graders), graders[0])
    return replace(solution, files=files, entry=PurePosixPath(main.name).stem)


def _imported(solution: Program, graders: Sequence[Program]) -> Program:
    """The solution takes the name that the grader imports, whatever its own file is called."""
    main = next(filter(has_main, graders), graders[0])
    home = PurePosixPath(_FOLDER, main.entry).parent
    files = {f"{_FOLDER}/{name}": data for name, data in main.files.items()}
    others = {PurePosixPath(each.name).name: each for each in graders if each is not main}
    files |= {str(home / name): each.files[each.entry] for name, each in others.items()}
    source = solution.files[solution.entry]
    files[str(home / f"{_module_name(solution, graders)}.py")] = source
    files |= {name: solution.files[name] for name in solution.dependencies}
    entry = str(home / "harness_main.py")
    files.pop(f"{_FOLDER}/{main.entry}", None)
    # The solution may call back into the grader, under the grader's own name.
    files[entry] = files[str(home / PurePosixPath(main.name).name)] = main.files[main.entry]
    return replace(
        solution,
        files=files,
        entry=entry,
        dependencies=frozenset(files) - {entry},
        search=(*solution.search, os.path.dirname(solution.entry)),
        blames_entry=False,
    )


def _module_name(solution: Program, graders: Sequence[Program]) -> str:
    """Of the modules that the graders import, the one whose functions the solution defines."""
    source = b"\n".join(each.files[each.entry] for each in graders)
    taken = {*sys.stdlib_module_names, "numpy", *(PurePosixPath(e.name).stem for e in graders)}
    modules = [e for e in dict.fromkeys(python_imports(source)) if e not in taken and "." not in e]
    defined = re.findall(r"(?m)^(?:def |class )?(\w+)", os.fsdecode(solution.files[solution.entry]))
    used, text = "|".join(defined) or "$^", os.fsdecode(source)
    fitting = [e for e in modules if re.search(rf"\b{e}(\.|\s+import\b.*\b)({used})\b", text)]
    if (own := PurePosixPath(solution.name).stem) in modules:
        return own
    if len(candidates := fitting or modules) != 1:
        raise InputError(
            f"cannot tell under which name the grader imports {solution.name}; give the file "
            f"that name ({', '.join(candidates) or 'the grader imports nothing of its own'})"
        )
    return candidates[0]
