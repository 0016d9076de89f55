"""Lays a source out with its view, and points its flags and search paths at the copies."""

import os
from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path

from harness.building import cargo, go_modules
from harness.building.build import fill
from harness.building.families import C_FAMILIES, family
from harness.building.flags import BEFORE_THE_SYSTEM, Flag, joined, read_flags, split_words
from harness.building.programs import Program
from harness.building.spelling import (
    SPELLERS,
    Names,
    Speller,
    changes_import_path,
    in_any_language,
    in_c,
    package_depth,
    python_imports,
)
from harness.building.toolchains import is_a_system_header
from harness.building.variables import paths_of_the_compiler, searched_folders, users_settings
from harness.building.views import View, is_in_the_system, listing
from harness.plugins.types import Language, Project
from harness.trust import Trust, is_hidden

_MOST_REMARKS = 5
"""On files that were left out. One wildcard can match hundreds."""


def lay_out(
    path: Path, source: bytes, language: Language, flags: str, trust: Trust, is_helper: bool
) -> Program:
    """The program of one source file."""
    named, kind = path.parent.resolve() / path.name, family(language)
    takes_paths = kind in (*C_FAMILIES, "pascal")
    own_flags = read_flags(flags) if takes_paths else list(map(Flag, split_words(flags)))
    own_flags = [*paths_of_the_compiler(kind), *own_flags]
    searched = _all_searched(kind, own_flags, trust)
    last_resort = _last_resort(kind, named, source, trust, is_helper)
    project = language.project(named) if language.project else None
    trust, parts = _opened_for(project, named, trust, kind)

    view = View(named, language, _speller(language), trust, is_helper)
    if (main := view.main) != named:
        last_resort.append(named.parent)
    folders = [each.place for each in (*own_flags, *searched) if each.names_a_folder]
    folders += [each.place for each in searched if not each.option]
    view.gather(source, [*folders, *last_resort], _named_by([*own_flags, *searched], kind), parts)
    places = _Places(view)

    manifest = _manifest_among(project, language, view)
    files = dict(view.files)
    entry = main if manifest and kind == "rust" else _entry(main, language, {*files, *view.offered})
    files[entry] = files[main] if _keeps_its_name(view, kind) else files.pop(main)
    program = Program(
        str(path),
        replace(language, project=None),
        places.of_all(files),
        places.of(entry),
        dependencies=frozenset(places.of(each) for each in files if each != entry),
        offered=places.of_all(view.offered),
        left_out=tuple(view.left_out.values())[:_MOST_REMARKS],
        origins=tuple(map(str, view.files)),
        offered_origins=tuple(map(str, view.offered)),
        manifest=places.of(manifest) if manifest else "",
        access=users_settings(kind),
    )
    if kind in C_FAMILIES:
        own_flags += searched
    else:
        last_resort = [*(each.place for each in searched), *last_resort]
    program = replace(
        program,
        flags=joined(filter(None, map(places.followed, own_flags))),
        search=tuple(places.of(e) for e in dict.fromkeys(last_resort) if view.gives_files(e)),
    )
    if project and project.compile:
        return _built_by(project, program, places.of_all_or_missing(project))
    if manifest and kind == "rust":
        return cargo.completed(program, view, trust)
    if kind == "python":
        return _with_moved_folders(program, view, places)
    return program


class _Places:
    """Where the files of a view lie in the build's folder."""

    def __init__(self, view: View) -> None:
        self._view, self._top = view, view.top

    def of(self, path: Path) -> str:
        return path.relative_to(self._top).as_posix()

    def of_all(self, files: Mapping[Path, bytes]) -> dict[str, bytes]:
        return {self.of(path): data for path, data in files.items()}

    def of_all_or_missing(self, project: Project) -> list[str]:
        return [self.of(e) if e in self._view.files else "missing" for e in project.files]

    def followed(self, flag: Flag) -> Flag | None:
        """The flag as the build needs it. It keeps its kind and its place among the others."""
        if not flag.path:
            return flag
        if self._view.gives_files(flag.place):
            return Flag(flag.option, self.of(flag.place))
        if not flag.names_a_folder:
            return flag
        # Nothing of it is in the view. It may be a folder of the system's, or of --allow-read.
        is_unused = flag.place.is_relative_to(Path.cwd()) or isinstance(flag, _Shared)
        return None if is_unused else Flag(flag.option, str(flag.place))


class _Shared(Flag):
    """A folder that serves every program, whether or not that has a use for it."""


def _speller(language: Language) -> Speller:
    kind = family(language)
    if kind == "go":
        return go_modules.Speller()
    if kind == "rust":
        return cargo.speller
    return SPELLERS.get(kind) or in_any_language(language.suffixes)


def _all_searched(kind: str, flags: list[Flag], trust: Trust) -> list[Flag]:
    """The folders of the user's variables and settings, and those of the solution's flags."""
    searched = searched_folders(kind)
    if kind in (*C_FAMILIES, "python"):
        known = {each.place for each in (*flags, *searched) if each.path}
        option = "-I" if kind in C_FAMILIES else ""
        searched += [_Shared(option, str(each)) for each in trust.search if each not in known]
    return searched


def _last_resort(kind: str, main: Path, source: bytes, trust: Trust, is_helper: bool) -> list[Path]:
    """The folders that the terminal's command does not search, and that we add as a favour."""
    if kind in C_FAMILIES:
        # The working folder is where a helper finds testlib.h.
        return [*trust.beside_graders, main.parent, *([Path.cwd()] if is_helper else [])]
    if kind == "python":
        return [each for each in trust.beside_graders if each != main.parent]
    if kind == "java":
        depth = package_depth(os.fsdecode(source))
        return [*main.parents[depth : depth + 1], main.parent]
    return []


def _named_by(flags: list[Flag], kind: str) -> Names:
    """A flag may name a file, a static library, or a header by way of a macro."""
    if kind not in C_FAMILIES:
        return Names()
    files = [each for each in flags if each.path and not each.names_a_folder]
    macros = "".join(f"#{each.option[2:]}\n" for each in flags if each.option.startswith("-D"))
    paths = [*in_c(Path(), macros.replace("=", " ")).paths]
    paths += [each.path for each in files if each.option]
    patterns = [(each.place.parent, each.place.name) for each in files]
    libraries = [f"lib{each.option[2:]}.a" for each in flags if each.option.startswith("-l")]
    patterns += [(each.place, name) for each in flags if each.option == "-L" for name in libraries]
    patterns += [(each.place, name) for each in flags for name in _system_headers_replaced(each)]
    return Names(paths, patterns)


def _system_headers_replaced(flag: Flag) -> list[str]:
    """No file of the user's may spell assert.h, and yet <cassert> finds it in a folder of -I."""
    is_first = flag.option in BEFORE_THE_SYSTEM and not isinstance(flag, _Shared)
    if not is_first or is_in_the_system(flag.place):
        return []
    headers = sorted(each for each in listing(flag.place) if each.endswith(".h"))
    return list(filter(is_a_system_header, headers))


def _opened_for(
    project: Project | None, main: Path, trust: Trust, kind: str
) -> tuple[Trust, Names]:
    """The user's own variables count as typed, and a project's files as parts of the source."""
    opened = [each.place for each in (*paths_of_the_compiler(kind), *searched_folders(kind))]
    parts = Names(patterns=[(each.parent, each.name) for each in opened if each.suffix == ".zip"])
    if project:
        parts = Names(
            patterns=[(each.parent, each.name) for each in project.files],
            libraries=project.libraries or (),
        )
        folders = [project.root]
        if project.libraries is None:
            folders += [each.parent for each in project.files]
        if not trust.own_folder_only:
            opened += [each for each in folders if not is_hidden(each, main.parent)]
    return replace(trust, libraries=(*trust.libraries, *opened)), parts


def _manifest_among(project: Project | None, language: Language, view: View) -> Path | None:
    """The Cargo.toml or go.mod by which the source is built, if it is admitted."""
    is_ours = language.project in (cargo.project_of, go_modules.project_of)
    if project and is_ours and language.compile.startswith(("rustc ", "go build ")):
        return next((each for each in project.files[:1] if each in view.files), None)
    return None


def _built_by(project: Project, program: Program, places: list[str]) -> Program:
    command = fill(project.compile, {f"file{n}": each for n, each in enumerate(places)})
    language = replace(program.language, compile=command, needs=project.needs)
    return replace(program, language=language)


def _entry(main: Path, language: Language, files: Container[Path]) -> Path:
    """It is renamed as an online judge would, so that no file name can upset a compiler."""
    fitting = (each for each in (main.suffix, main.suffix.lower()) if each in language.suffixes)
    suffix = next(chain(fitting, language.suffixes), main.suffix)
    entry = main.with_name(f"main{suffix}")
    return main.with_name(f"main_{suffix}") if entry != main and entry in files else entry


def _keeps_its_name(view: View, kind: str) -> bool:
    """Whether the source has to be there under its own name too.

    In Python it must not hide a module that it imports itself, such as `random`.
    """
    if kind == "python" and len(view.files) > 1:
        imported = python_imports(os.fsdecode(view.files[view.main]))
        return view.is_named_by_others and view.main.stem not in imported
    return view.is_named_by_others and kind in C_FAMILIES


def _with_moved_folders(program: Program, view: View, places: _Places) -> Program:
    """Tell Python where a folder has gone that the program may put on `sys.path`.

    A relative name is meant from the working folder, or else from the source's own.
    """
    if not any(changes_import_path(os.fsdecode(each)) for each in view.files.values()):
        return program
    archives = [each for each in view.files if each.suffix == ".zip"]
    folders = [each for each in (*view.folders_with_files, *archives) if each != view.main.parent]
    moved = {str(each): places.of(each) for each in folders}
    for base in (view.main.parent, Path.cwd()):
        moved |= {os.path.relpath(each, base): places.of(each) for each in folders}
    return replace(program, moved=moved)
