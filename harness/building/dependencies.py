"""Gathers a source with the files that it names, laid out as they lie on disk."""

import os
import re
from dataclasses import replace
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

from harness.building.encodings import source_text
from harness.building.mentions import Mention, Place, family, mentions
from harness.building.reach import looks_like_code, refusal
from harness.files import read_file
from harness.plugins.types import Language, Project
from harness.trust import Trust, is_hidden

_FOLDER_FLAGS = ("-I", "-iquote", "-isystem", "-idirafter")
_FOLDER_VARIABLES = {"c": "CPATH C_INCLUDE_PATH", "cpp": "CPATH CPLUS_INCLUDE_PATH"}
_MOST_FILES = 5000


class SourceTree(NamedTuple):
    files: dict[str, bytes]
    entry: str
    flags: list[str]
    search: tuple[str, ...]
    left_out: tuple[str, ...]
    origins: tuple[str, ...]
    project_files: list[str]


def gather(
    path: Path,
    source: bytes,
    language: Language,
    flags: list[str],
    trust: Trust,
    is_helper: bool,
    project: Project | None = None,
) -> SourceTree:
    home, kind = path.parent.resolve(), family(language)
    main, is_c, is_python = home / path.name, kind in _FOLDER_VARIABLES, kind == "python"
    flags, flagged, forced = _split_paths(flags)
    named = _folders_in_variables("PYTHONPATH" if is_python else _FOLDER_VARIABLES.get(kind, ""))
    # The user's own variables count as typed, and a project's files as parts of the source.
    parts = list(project.files) if project else []
    roots, closed = (
        _folders_of(project, home) if project and not trust.own_folder_only else ([], [])
    )
    trust = replace(trust, libraries=(*trust.libraries, *named, *roots))
    search = [*flagged, *named, *(trust.search if is_python or is_c else ())]
    search += _folders_added_to_path(source, home) if is_python else []
    # Where a helper finds testlib.h.
    fallback = [home, Path.cwd()] if is_helper and is_c else []
    linked = _linked_files(flags) if is_c else {}
    walk = _Walk(main, language, trust, is_helper, search, fallback, closed)
    walk.follow(source, [*forced, *linked.values()], parts)
    files, used, origins = walk.files, walk.used, tuple(map(str, walk.files))
    top = Path(os.path.commonpath([*used, *(each.parent for each in files)]))

    def staged(each: Path) -> str:
        return each.relative_to(top).as_posix()

    def staged_or(word: str, name: str | None) -> str:
        file = name and Path(os.path.abspath(name))
        return staged(file) if file and file in files else word

    entry = _entry(main, language, files)
    files[entry] = files[main] if is_c and walk.names_itself else files.pop(main)
    if is_c:
        flags = [staged_or(each, linked.get(each)) for each in flags]
        folders = dict.fromkeys([*search, *fallback, home])
        flags += [f"-I{staged(each)}" for each in folders if each in used and each != top]
        # These may be system folders, or be named by --allow-read.
        unused = (each for each in search if each not in used)
        asked = (each for each in unused if each in flagged or each not in trust.search)
        flags += [f"-I{each}" for each in asked if not each.is_relative_to(Path.cwd())]
        flags += [word for each in forced for word in ("-include", staged_or(each, each))]
    return SourceTree(
        {staged(each): data for each, data in files.items()},
        staged(entry),
        flags,
        tuple(staged(each) for each in search if is_python and each in used and each != home),
        tuple(walk.left_out.values()),
        origins,
        [staged(each) if each in files else "missing" for each in parts],
    )


def _folders_of(project: Project, home: Path) -> tuple[list[Path], list[Path]]:
    """The folders that the whole program may name files in, and those that only themselves may."""
    if project.libraries is None:
        shared, closed = [project.root, *(each.parent for each in project.files)], []
    else:
        shared, closed = [project.root], list(project.libraries)
    return (
        [each for each in shared if not is_hidden(each, home)],
        [each for each in closed if not is_hidden(each, home)],
    )


class _Walk:
    """Follows what a source names, and what those files name in turn."""

    def __init__(
        self,
        main: Path,
        language: Language,
        trust: Trust,
        is_helper: bool,
        search: list[Path],
        fallback: list[Path],
        closed: list[Path],
    ) -> None:
        self._main, self._language, self._trust, self._is_helper = main, language, trust, is_helper
        self._search, self._fallback, self._closed = search, fallback, closed
        self._parts: list[Path] = []
        self.files: dict[Path, bytes] = {}
        self.left_out: dict[Path, str] = {}
        self.used = {main.parent}
        """The folders that have to exist where the program is built."""
        self.names_itself = False

    def follow(self, source: bytes, in_flags: list[str], parts: list[Path]) -> None:
        """`in_flags` and `parts` are files that belong to it, though it does not name them."""
        self.files[self._main], self._parts = source, parts
        flagged = [Mention([Path.cwd()], [name]) for name in in_flags]
        pending = [(self._main, flagged + [Mention([e.parent], [e.name]) for e in parts])]
        while pending and len(self.files) < _MOST_FILES:
            current, more = pending.pop()
            place = Place(current, self._main.parent, self._search)
            for mention in chain(more, mentions(self._language, self.files[current], place)):
                file = self._find(mention, current, mention in flagged)
                self.names_itself |= file == self._main
                if file and file not in self.files:
                    self.files[file] = self._read(file)
                    pending.append((file, []))

    def _find(self, mention: Mention, current: Path, is_in_a_flag: bool) -> Path | None:
        """The file that is meant, if there is one and it may be taken along."""
        folders = [*mention.folders, *(self._fallback if "." in mention.names[0] else ())]
        existing = (e for e in product(folders, mention.names) if os.path.isfile(e[0] / e[1]))
        if not (found := next(existing, None)):
            return None
        folder, name = found
        file, suffixes = Path(os.path.normpath(folder / name)), (*self._language.suffixes, "go.mod")
        named_by = file if file in self._parts else current
        own = [each for each in self._closed if named_by.is_relative_to(each)]
        trust = replace(self._trust, libraries=(*self._trust.libraries, *own))
        why = refusal(trust, file, self._main.parent, suffixes, self._is_helper)
        # A flag may come from a folder other than that of the source.
        if is_in_a_flag and not looks_like_code(file):
            why = why or refusal(self._trust, file, Path.cwd())
        if why:
            self.left_out[file] = f"{os.path.relpath(file)} is not taken along: {why}"
            return None
        # The folder that ../ climbs to has to be there too.
        climb = re.sub(r"^((\.\./)*).*", r"\1", name)
        self.used |= {folder, Path(os.path.normpath(folder / climb))}
        if os.path.isabs(name):
            relative = os.fsencode(os.path.relpath(file, current.parent)).replace(b"\\", b"\\\\")
            absolute = b'["<]%b[">]' % re.escape(os.fsencode(name))
            self.files[current] = re.sub(absolute, b'"%b"' % relative, self.files[current])
        return file

    def _read(self, file: Path) -> bytes:
        is_data = family(self._language) == "rust" and file.suffix != ".rs"
        data = read_file(file)
        return data if is_data or file.suffix in (".a", ".o") else source_text(data, self._language)


def _entry(main: Path, language: Language, files: dict[Path, bytes]) -> Path:
    """It is renamed as an online judge would, so that no file name can upset a compiler."""
    fitting = (each for each in (main.suffix, main.suffix.lower()) if each in language.suffixes)
    suffix = next(chain(fitting, language.suffixes), main.suffix)
    entry = main.with_name(f"main{suffix}")
    return main.with_name(f"main_{suffix}") if entry != main and entry in files else entry


def _folders_in_variables(names: str) -> list[Path]:
    values = (os.environ.get(name, "") for name in names.split())
    return [Path(each).resolve() for value in values for each in value.split(":") if each]


def folders_in(flags: list[str]) -> list[Path]:
    """The folders that -I and its relatives name."""
    return _split_paths(flags)[1]


def _linked_files(flags: list[str]) -> dict[str, str]:
    """The flags that stand for a source, an object or a static library, each with that file."""
    words = re.sub(r"(^|\0)(-[Ll])\0", r"\1\2", "\0".join(flags)).split("\0")
    folders = [each[2:] for each in words if each.startswith("-L")]
    found = {e: e for e in flags if re.fullmatch(r"[^-].*\.(c|cc|cpp|cxx|o|a)", e)}
    for word in (each for each in flags if each.startswith("-l")):
        paths = (os.path.join(each, f"lib{word[2:]}.a") for each in reversed(folders))
        found.update((word, each) for each in paths if os.path.isfile(each))
    return found


def _split_paths(flags: list[str]) -> tuple[list[str], list[Path], list[str]]:
    """The flags without those that name headers; the folders that those name; and the files."""
    others, folders, forced, words = [], [], [], iter(flags)
    for word in words:
        if word == "-include":
            forced.append(next(words, ""))
        elif flag := next((each for each in _FOLDER_FLAGS if word.startswith(each)), None):
            folders.append(
                Path(os.path.expanduser(word.removeprefix(flag) or next(words, ""))).resolve()
            )
        else:
            others.append(word)
    return others, folders, forced


def _folders_added_to_path(source: bytes, home: Path) -> list[Path]:
    """What a line such as sys.path.append("../lib") may mean."""
    found = []
    for line in re.findall(rb"sys\.path\b.*", source):
        parts = [os.fsdecode(each) for each in re.findall(rb"""["']([^"'\0]+)["']""", line)]
        climbs = (
            len(re.findall(rb"dirname|\.parent\b", line))
            - 1
            + sum(int(n) + 1 for n in re.findall(rb"parents\[(\d)\]", line))
        )
        base = home.joinpath(*[".."] * climbs)
        found += [
            base.joinpath(*parts),
            base.joinpath(*(each.lstrip("/") for each in parts)),
            Path(*parts),
        ]
    return [each.resolve() for each in found if os.path.isdir(each)]
