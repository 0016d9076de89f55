"""Sources that are part of a Cargo project or a Go module. Both are built offline."""

import os
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness.errors import InputError
from harness.files import read_file, read_toml
from harness.plugins.types import Project
from harness.text import clean_file
from harness.trust import real_path

_LONGEST_MANIFEST = 1 << 16


def _above(source: Path, name: str) -> Iterator[Path]:
    return (each / name for each in source.parents if (each / name).is_file())


def _text(path: Path, most_bytes: int = _LONGEST_MANIFEST) -> str:
    return clean_file(read_file(path, most_bytes)).decode(errors="replace")


def go_module(source: Path) -> Project | None:
    """The packages of its own module that the source imports, directly or not."""
    manifest = next(_above(source, "go.mod"), None)
    if not (manifest and (named := re.search(r'(?m)^module\s+"?([^\s"]+)', _text(manifest)))):
        return None
    files = [source]
    for file in files:
        for package in re.findall(rf'"{re.escape(named[1])}((?:/[\w-]+)*)"', _text(file, 1 << 24)):
            found = sorted(Path(f"{manifest.parent}{package}").glob("*.go"))
            files += [e for e in found if e not in files and not e.stem.endswith("_test")]
    if len(files) == 1:
        return None
    # Go ignores a go.mod that lies in the temporary folder itself, which is where it is built.
    script = 'mkdir .tmp && TMPDIR="$PWD/.tmp" exec go build "$@"'
    command = shlex.join(["sh", "-c", script, "sh"]) + " {flags} -o main {sources}"
    return Project(manifest.parent, [manifest, *files[1:]], command, ("go",))


def cargo_project(source: Path) -> Project | None:
    """Each library crate is built with rustc, so an unfinished sibling does no harm."""
    manifest = next(_above(source, "Cargo.toml"), None)
    if not manifest or "package" not in (settings := _manifest(manifest)):
        return None
    crates = _Crates()
    externs = crates.dependencies(manifest)
    library = crates.library_of(manifest)
    if (
        library
        and library != source
        and re.search(rf"\b{_name(settings)}\b", _text(source, 1 << 24))
    ):
        externs += ["--extern", f"{_name(settings)}={crates.built(manifest)}"]
    if not crates.steps:
        return None
    own = shlex.join(["rustc", "-O", "--crate-name", "main", "-L", ".", *externs, "-o", "main"])
    script = " && ".join([*crates.steps, own + ' "$@"'])
    edition = f"--edition={_edition(manifest)}"
    command = shlex.join(["sh", "-c", script, "sh", edition]) + " {flags} {main}"
    return Project(manifest.parent, crates.roots, command, ("rustc", "cc"), crates.folders)


class _Crates:
    """The library crates that a program needs, each after those that it needs itself."""

    def __init__(self) -> None:
        self.roots: list[Path] = []
        self.folders: list[Path] = []
        """Where their sources lie. A manifest vouches for no folder outside its own."""
        self.steps: list[str] = []
        self._files: dict[Path, str] = {}

    def library_of(self, manifest: Path) -> Path | None:
        named = _table(_manifest(manifest), "lib").get("path", "src/lib.rs")
        root = Path(os.path.normpath(manifest.parent / str(named)))
        return root if os.path.isfile(root) else None

    def dependencies(self, manifest: Path) -> list[str]:
        """The flags for its path dependencies. Crates from a registry are not to be had."""
        flags = []
        for key, wanted in _table(_manifest(manifest), "dependencies").items():
            home = manifest
            if isinstance(wanted, dict) and wanted.get("workspace"):
                home, wanted = _inherited(manifest, "dependencies", key)
            if isinstance(wanted, dict) and "path" in wanted:
                other = Path(os.path.normpath(home.parent / str(wanted["path"]) / "Cargo.toml"))
                name = key.replace("-", "_") if "package" in wanted else _name(_manifest(other))
                flags += ["--extern", f"{name}={self.built(other)}"]
        return flags

    def built(self, manifest: Path) -> str:
        """Add the step that builds this crate, and return the name of its file."""
        if manifest not in self._files:
            settings, root = _manifest(manifest), self.library_of(manifest)
            if not root:
                raise InputError(f"{manifest} is a dependency, but has no src/lib.rs")
            file = self._files[manifest] = f"lib{_name(settings)}.rlib"
            words = ["rustc", "-O", "--crate-type=rlib", f"--crate-name={_name(settings)}", "-L."]
            words += [f"--edition={_edition(manifest)}", *self.dependencies(manifest), "-o", file]
            for feature in _table(settings, "features").get("default", ()):
                words += ["--cfg", f'feature="{feature}"']
            self.steps.append(f"{shlex.join(words)} {{file{len(self.roots)}}}")
            self.roots.append(root)
            if real_path(root).is_relative_to(real_path(manifest.parent)):
                self.folders.append(root.parent)
        return self._files[manifest]


def _manifest(path: Path) -> dict[str, Any]:
    return read_toml(path)[0]


def _table(settings: dict[str, Any], key: str) -> dict[str, Any]:
    return found if isinstance(found := settings.get(key), dict) else {}


def _name(settings: dict[str, Any]) -> str:
    name = _table(settings, "lib").get("name") or _table(settings, "package").get("name")
    return re.sub(r"\W", "_", str(name))


def _inherited(manifest: Path, table: str, key: str) -> tuple[Path, Any]:
    """The workspace's manifest, and what it sets for all of its members."""
    for each in _above(manifest, "Cargo.toml"):
        if workspace := _table(_manifest(each), "workspace"):
            return each, _table(workspace, table).get(key)
    return manifest, None


def _edition(manifest: Path) -> object:
    edition = _table(_manifest(manifest), "package").get("edition", "2015")
    return _inherited(manifest, "package", "edition")[1] if isinstance(edition, dict) else edition
