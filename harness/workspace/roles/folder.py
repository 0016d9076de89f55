"""What each file of a working folder is for, going by the user's own loop and the usual names."""

import os
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path

from harness.building.languages import LANGUAGES
from harness.errors import InputError
from harness.files import naming, read_file
from harness.text import clean_file
from harness.workspace.roles.loops import SCRIPT_SUFFIXES, Loop, read_loop
from harness.workspace.roles.names import LIKELY_WORDS, Name, Stems, read_name
from harness.workspace.test_folders import holds_tests, usual_test_folders

_HELPERS = ("generator", "reference", "checker", "interactor", "validator")
ROLES = ("solution", "tests", *_HELPERS)
HOLDS_A_GENERATOR = (
    "is a stress loop that holds a generator of its own, and a loop is never run. Move the lines "
    "that make one input into a program that prints it, such as gen.py"
)
_SUFFIXES = {each for language in LANGUAGES for each in language.suffixes} | {".ctd"}
_LONGEST_LOOP, _LONGEST_LINE, _MOST_FILES_READ = 20_000, 400, 300
"""A stress loop is short, and an archive of thousands of solutions has none."""


Candidates = dict[str, list[str]]
"""For each role, the files that may have it."""


class FolderRoles:
    """The programs of the working folder. Paths are given as a user would type them."""

    def __init__(self) -> None:
        with naming("read", Path()):
            self._entries = sorted(Path().glob("[!.]*"))
        files = list(self._entries)
        for each in self._entries:
            if each.is_dir() and not each.is_symlink() and read_name(each.name).is_sure:
                files += sorted(each.glob("[!.]*"))
        files = list(filter(Path.is_file, files))
        sources = [str(each) for each in files if each.suffix.lower() in _SUFFIXES]
        self._stems = Stems.of(each for each in sources if not read_name(each).role)
        loops = {str(each): _loop_in(each, sources) for each in files[:_MOST_FILES_READ]}
        self._loops = {file: loop for file, loop in loops.items() if loop}
        self._name = cache(self._read_name)
        self._names = {each: self._name(each) for each in sources if each not in self._loops}
        self._plain_names = {name.rest for name in self._names.values() if not name.role}

    def _read_name(self, file: str) -> Name:
        file = file and os.path.normpath(file)
        name, folder = read_name(file, self._stems), read_name(os.path.dirname(file))
        if file.endswith(".ctd"):
            return Name("validator", True, name.rest)
        if name.role == "loop":
            return Name("", False, name.rest)
        # Whatever lies in gen/ is a generator, while sol/ also holds brute forces.
        if folder.is_sure and folder.role != "solution" and not name.is_sure:
            return Name(folder.role, True, name.rest)
        return name

    def loop(self, solution: str | None) -> Loop | None:
        """The loop that runs this solution, or else the only one that names its programs."""
        loops = [each for each in self._loops.values() if each.solvers]
        own = [each for each in loops if solution and os.path.normpath(solution) in each.solvers]
        if own or (solution and any(self.is_foreign(e.solvers[0], solution) for e in loops)):
            return next(iter(own), None)
        if len({(each.generator, *each.solvers) for each in loops}) == 1:
            return loops[0]
        return None

    def candidates(self, solution: str | None = None) -> Candidates:
        """The candidates for each role. In a contest's folder, `solution` picks the problem."""
        solution = solution and os.path.normpath(solution)
        names = {file: name for file, name in self._names.items() if file != solution}
        found = {role: [f for f, e in names.items() if e[:2] == (role, True)] for role in ROLES}
        if loop := self.loop(solution):
            told = _told_by(loop, solution)
            taken = {file for files in told.values() for file in files}
            found = {e: told.get(e) or [f for f in found[e] if f not in taken] for e in ROLES}
        placed = {file for files in found.values() for file in files}
        spare = [file for file in names if file not in placed]
        for role in LIKELY_WORDS:
            likely = [file for file in spare if names[file].role == role]
            # The last program that is left has to be the solution, whatever its name.
            if not found[role] and (solution or found["solution"] or likely != spare):
                found[role], spare = likely, [e for e in spare if names[e].role != role]
        if solution:
            found["solution"] = [solution]
            for role in _HELPERS:
                if not (loop and role in ("generator", "reference")):
                    found[role] = self._of_its_problem(found[role], solution)
        else:
            found["solution"] = found["solution"] or spare
            if len(found["solution"]) == 1:
                return self.candidates(found["solution"][0])
        if os.path.lexists("input.spec"):
            found["generator"].append("input.spec")
        return found

    def helpers(self) -> list[str]:
        """The loops, and the programs whose names say that they serve some problem's judge."""
        named = (f for f, e in self._names.items() if e.is_sure and e.role != "solution")
        return [*named, *self._loops]

    def loops_with_a_generator(self) -> list[str]:
        return [file for file, loop in self._loops.items() if loop.makes_inputs]

    def others(self, taken: Collection[str | None]) -> list[str]:
        """The programs that have no sure role."""
        return [file for file, name in self._names.items() if not (name.is_sure or file in taken)]

    def _of_its_problem(self, files: list[str], solution: str | None) -> list[str]:
        words = self._name(solution or "").rest
        own = [each for each in files if words and self._names[each].rest[: len(words)] == words]
        letter = self._name(solution or "").letter
        own = own or [each for each in files if letter and self._names[each].letter == letter]
        return own or [each for each in files if not self.is_foreign(each, solution or "")]

    def is_foreign(self, file: str, solution: str) -> bool:
        """Whether its name says that it belongs to another problem than this solution."""
        theirs, ours = self._name(file), self._name(solution)
        if theirs.letter and ours.letter:
            return theirs.letter[0] != ours.letter[0]
        is_named_after_one = theirs.rest in self._plain_names
        is_variant = not ours.rest or ours.rest[: len(theirs.rest)] == theirs.rest
        return bool(theirs.role) and is_named_after_one and not is_variant

    def test_folders(self, looks_deep: bool = True) -> list[str]:
        """Without `looks_deep`, a folder of no usual name has to hold its tests directly."""
        here = Path()
        folders = [each for each in self._entries if each.is_dir() and each.name != "failures"]
        for candidates, deeply in (
            (usual_test_folders(here), True),
            ([here], False),
            (folders, looks_deep),
        ):
            if found := [str(each) for each in candidates if holds_tests(each, deeply)]:
                return found
        return []


def _told_by(loop: Loop, solution: str | None) -> Candidates:
    told: Candidates = {"solution": loop.solvers}
    if loop.generator:
        told["generator"] = [loop.generator]
    if loop.is_told:
        told["solution"] = loop.solvers[:1]
    if len(loop.solvers) > 1 and (loop.is_told or solution in loop.solvers):
        # A solution that the loop does not run takes the place of the one that it does.
        told["reference"] = [each for each in loop.solvers if each != solution][-1:]
    return told


def holds_a_generator(path: Path) -> bool:
    """Whether the file is a stress loop that draws its inputs itself."""
    with suppress(OSError):
        beside = [each.name for each in path.parent.iterdir() if each.suffix.lower() in _SUFFIXES]
        loop = _loop_in(path, [each for each in beside if each != path.name])
        return bool(loop and loop.makes_inputs)
    return False


def _text_of(path: Path) -> str:
    """The text of a short file of the folder's own, or else nothing."""
    with suppress(InputError):
        if not path.is_symlink():
            return clean_file(read_file(path, _LONGEST_LOOP)).decode(errors="replace")
    return ""


def _loop_in(path: Path, sources: list[str]) -> Loop | None:
    if path.suffix.lower() not in (*SCRIPT_SUFFIXES, ".py", ".c", ".cc", ".cpp"):
        return None
    text = "\n".join(line[:_LONGEST_LINE] for line in _text_of(path).splitlines())
    if path.suffix or text.startswith("#!") or path.name.lower() == "makefile":
        return read_loop(str(path), text, sources)
    return None
