"""Gathers what a build may see: the admitted files that it could ask for.

Every file that a name could mean is taken, from every folder. They keep their relative places, so
the real tool then finds the same one as it does in the user's terminal.
"""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from harness.building.encodings import source_text
from harness.building.families import C_FAMILIES, family
from harness.building.reach import looks_like_code, refusal
from harness.building.spelling import Names, Speller
from harness.building.toolchains import system_folders
from harness.files import read_file
from harness.plugins.types import Language
from harness.trust import Trust, is_hidden, real_path

_MOST_FILES = 5000
"""A scratch folder holds 16,000 files and folders, and the tool needs some for itself."""
_MOST_FOLDERS = 2000
"""Links can make folders without end, and a source may lie in one as wide as the user's home."""
_MANIFESTS = ("Cargo.toml", "Cargo.lock", "go.mod", "go.sum", "go.work", "go.work.sum")
_FOLLOW_A_LINK = ("python", "javascript", "ruby")
"""These look for a script's modules beside the script itself, and not beside a link to it."""


class _Asker(NamedTuple):
    """Who spelled a name, as far as that matters to what is admitted."""

    libraries: tuple[Path, ...] = ()
    """The outside projects that it lies in. These are open only to their own files."""
    is_a_flag: bool = False


class View:
    def __init__(
        self, named: Path, language: Language, speller: Speller, trust: Trust, is_helper: bool
    ) -> None:
        self._home = named.parent
        """The source's own folder, as far as the rules go. A link opens no other folder."""
        self.main = real_path(named) if family(language) in _FOLLOW_A_LINK else named
        self.files: dict[Path, bytes] = {}
        """The main file comes first."""
        self.offered: dict[Path, bytes] = {}
        """The files that nothing names, such as those that a computed name can mean."""
        self.left_out: dict[Path, str] = {}
        self.is_named_by_others = False
        """Whether a name leads back to the main file."""
        self._language, self._speller = language, speller
        self._trust, self._is_helper = trust, is_helper
        self._libraries: list[Path] = []
        self._names: dict[tuple[str, _Asker], None] = {}
        self._folders: dict[Path, frozenset[str]] = {}
        """Where names are tried, each with what it holds."""
        self._fruitful: set[Path] = set()
        self._ways: set[tuple[Path, Path]] = set()
        """For a folder, another one that a name passes through on its way there."""
        self._computed: dict[tuple[str, _Asker], None] = {}
        self._untried: deque[tuple[Path, str, _Asker]] = deque()
        self._unread: deque[Path] = deque()

    def gather(self, source: bytes, folders: Iterable[Path], in_flags: Names, more: Names) -> None:
        """`folders` are searched by the tool. `more` is what belongs to the source unnamed."""
        self.files[self.main] = source
        self._unread.append(self.main)
        for folder in (self.main.parent, *folders):
            self._add_folder(folder)
        self._follow(in_flags, _Asker(is_a_flag=True))
        self._follow(more, _Asker())
        while (self._untried or self._unread) and not self._is_full:
            if self._untried:
                self._try(*self._untried.popleft())
            else:
                file = self._unread.popleft()
                names = self._speller(file, os.fsdecode(self.files[file]))
                self._follow(names, self._asker_at(file))
                self._make_relative(file, names.paths)
                if names.libraries:
                    self.files[file] = _with_relative_libraries(file, self.files[file], names)
        self._offer_to_computed_names()
        if self._is_full:
            remark = f"a build sees at most {_MOST_FILES:,} files, so some are not taken along"
            self.left_out = {self.main: remark, **self.left_out}

    def gives_files(self, place: Path) -> bool:
        """Whether a name has led from this place to a file of the view, or it is one itself."""
        return place in self._fruitful or place in self.files

    @property
    def folders_with_files(self) -> list[Path]:
        return [each for each in self._folders if each in self._fruitful]

    @property
    def top(self) -> Path:
        """The folder that holds the files, and all that a `..` climbs to on the way to one."""
        entered = {above for each in self._fruitful for above in each.parents}
        passed = [
            through
            for folder, through in self._ways
            if folder in self._fruitful or (folder in entered and folder != through)
        ]
        holders = {each.parent for each in (*self.files, *self.offered)}
        return Path(os.path.commonpath([*holders, *self._fruitful, *passed]))

    @property
    def _is_full(self) -> bool:
        return len(self.files) + len(self.offered) >= _MOST_FILES

    def _asker_at(self, place: Path) -> _Asker:
        real = real_path(place) if self._libraries else place
        return _Asker(tuple(each for each in self._libraries if real.is_relative_to(each)))

    def _follow(self, names: Names, asker: _Asker) -> None:
        if not self._trust.own_folder_only:
            real = (each for each in map(real_path, names.libraries) if each not in self._libraries)
            self._libraries += [each for each in real if not is_hidden(each, self._home)]
        for name in sorted(names.paths):
            if name and (name, asker) not in self._names:
                self._names[name, asker] = None
                self._queue(list(self._folders), [(name, asker)])
        for folder, pattern in names.patterns:
            # A pattern speaks for the folder that it starts from.
            own = asker._replace(libraries=self._asker_at(folder).libraries)
            self._untried += [(folder, name, own) for name in _matches(folder, pattern)]
        self._computed.update(((ending, asker), None) for ending in names.computed)

    def _add_folder(self, folder: Path) -> None:
        is_new = folder not in self._folders and len(self._folders) < _MOST_FOLDERS
        if is_new and not is_in_the_system(folder):
            self._folders[folder] = frozenset(listing(folder))
            self._queue([folder], self._names)

    def _queue(self, folders: Sequence[Path], names: Iterable[tuple[str, _Asker]]) -> None:
        for name, asker in names:
            first = name.partition("/")[0]
            if not first:
                self._untried.append((self.main.parent, name, asker))
                continue
            for folder in folders:
                if first in (".", "..") or first in self._folders[folder]:
                    self._untried.append((folder, name, asker))

    def _try(self, folder: Path, name: str, asker: _Asker) -> None:
        # The system follows a link before a `..`, so `spelled` is read and `place` only says where
        # the copy lies.
        spelled = os.path.join(folder, name)
        is_there = os.path.isdir if name.endswith("/") else os.path.isfile
        if not is_there(spelled):
            return
        place = Path("/" + os.path.normpath(spelled).lstrip("/"))
        climbed = Path(os.path.normpath(folder / re.sub(r"^((\.\.?/)*).*", r"\1", name)))
        if name.endswith("/"):
            self._ways.add((place, climbed))
            self._add_folder(place)
            return
        if place not in self.files:
            if os.path.isabs(name) and is_in_the_system(place):
                return
            if why := self._refusal(Path(spelled), asker):
                self.left_out[place] = f"{os.path.relpath(place)} is not taken along: {why}"
                return
            self.files[place] = self._read(Path(spelled))
            self._unread.append(place)
            self._add_folder(place.parent)
        self.left_out.pop(place, None)
        self.is_named_by_others |= place == self.main
        if not os.path.isabs(name):
            self._fruitful.add(folder)
            self._ways.add((folder, climbed))
            self._keep_detours(folder, name)

    def _keep_detours(self, folder: Path, name: str) -> None:
        """The name `graph/../sum.h` leads nowhere without `graph`, so an empty file keeps that."""
        for turn in re.finditer(r"(?<=[^./])/\.\./", name):
            entered = Path(os.path.normpath(folder / name[: turn.start()]))
            if not entered.is_symlink():
                self.offered[entered / ".keep"] = b""

    def _refusal(self, file: Path, asker: _Asker) -> str | None:
        suffixes = (*self._language.suffixes, *map(str.lower, _MANIFESTS))
        if family(self._language) == "python":
            suffixes += (".so",)
        trust = self._trust
        if asker.libraries:
            trust = replace(trust, libraries=(*trust.libraries, *asker.libraries))
            suffixes += ("readme.md",)  # Many a crate includes it as its documentation.
        why = refusal(trust, file, self._home, suffixes, self._is_helper)
        # A flag may come from a folder other than that of the source.
        if not why and asker.is_a_flag and not looks_like_code(file):
            return refusal(self._trust, file, Path.cwd())
        return why

    def _read(self, file: Path) -> bytes:
        """Sources may have any encoding and line ends. Data has to stay as it is."""
        is_text = file.suffix.lower() in self._language.suffixes
        if family(self._language) in (*C_FAMILIES, "pascal", "bash"):
            is_text |= looks_like_code(file)
        data = read_file(file)
        return source_text(data, self._language) if is_text else data

    def _make_relative(self, file: Path, names: Iterable[str]) -> None:
        """A name such as "/home/me/sum.h" has to lead to the copy, as nothing else is readable."""
        if family(self._language) == "python":
            return  # Python is told where each folder has gone, as it may put names together.
        for name in names:
            is_admitted = name[:1] == "/" and os.path.isfile(name)
            if is_admitted and not self._refusal(Path(name), self._asker_at(file)):
                relative = os.fsencode(os.path.relpath(name, file.parent))
                quoted = b'"%b"' % relative.replace(b"\\", b"\\\\")
                absolute = b'["<]%b[">]' % re.escape(os.fsencode(name))
                self.files[file] = re.sub(absolute, quoted, self.files[file])

    def _offer_to_computed_names(self) -> None:
        if not self._computed:
            return
        # The folders above the source are only passed through, unless they gave a file.
        roots = [e for e in self._folders if e not in self.main.parents[1:] or e in self._fruitful]
        endings = {ending for ending, _ in self._computed}
        roots = [e for e in roots if any(self._may_offer(e / f"any{end}") for end in endings)]
        for root, file in _files_below(roots):
            if self._is_full:
                return
            if file not in self.files and self._may_offer(file):
                self.offered[file] = self._read(file)
                self._fruitful.update(each for each in (root, *file.parents) if each in roots)

    def _may_offer(self, file: Path) -> bool:
        askers = (asker for ending, asker in self._computed if file.suffix == ending)
        return any(not self._refusal(file, each) for each in askers)


def _with_relative_libraries(manifest: Path, text: bytes, names: Names) -> bytes:
    """A dependency such as `path = "/home/me/kit"` has to lead to the copy too."""

    def relative(found: re.Match[bytes]) -> bytes:
        folder = Path(os.path.normpath(os.fsdecode(found[0])))
        if folder not in names.libraries:
            return found[0]
        return b"./" + os.fsencode(os.path.relpath(folder, manifest.parent))

    # In go.mod, a path without spaces needs no quotes.
    return re.sub(rb"""(?<=")/[^"\n]*|(?<=')/[^'\n]*|(?<=[\s>])/\S*""", relative, text)


def is_in_the_system(place: Path) -> bool:
    """What every program can read needs no copy."""
    inside = f"{place}/"
    return inside.startswith(("/usr/", "/lib", "/proc/")) and any(
        inside.startswith(f"{each}/") for each in system_folders()
    )


def listing(folder: Path) -> list[str]:
    with suppress(OSError):
        return os.listdir(folder)
    return []


def _matches(folder: Path, pattern: str) -> list[str]:
    """A name without wildcards stands for itself. Wildcards match no hidden file."""
    if not re.search(r"[*?\[]", pattern) or os.path.isfile(folder / pattern):
        return [pattern]
    with suppress(OSError, ValueError, NotImplementedError):
        found = (os.path.relpath(e, folder) for e in islice(folder.glob(pattern), _MOST_FILES))
        return sorted(each for each in found if not re.search(r"(^|/)\.[^./]", each))
    return []


def _files_below(roots: Sequence[Path]) -> Iterator[tuple[Path, Path]]:
    """Each file with the root that it lies below, the nearest first.

    Hidden folders, virtual environments and the caches of build tools are passed over.
    """
    pending, seen = deque((each, each) for each in roots), set(roots)
    for _ in range(_MOST_FOLDERS):
        if not pending:
            return
        root, folder = pending.popleft()
        names = sorted(each for each in listing(folder) if not each.startswith("."))
        if folder != root and {"pyvenv.cfg", "CACHEDIR.TAG"} & set(names):
            continue
        for path in map(folder.joinpath, names):
            if os.path.isfile(path):
                yield root, path
            elif path not in seen and not path.is_symlink():
                seen.add(path)
                pending.append((root, path))
