"""A source that lies in a Go module. `go build` runs offline, in the source's own folder."""

import os
import re
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from harness.building.build import Access, Build, Compile
from harness.building.programs import Program
from harness.building.spelling import Names, in_c, strings_in
from harness.building.toolchains import MissingTool, Tool
from harness.plugins.types import Project
from harness.sandbox.runs import Run

_VIEW = "view"
"""Go ignores a go.mod that lies in the temporary folder itself, so the view lies below that."""
_IN_A_FOLDER = 'cd "$0" && exec "$@"'
_OFFLINE = {"GOPROXY": "off", "GOTOOLCHAIN": "local"}
_IS_MISSING = rb"module lookup disabled by GOPROXY=off"
_SOURCES_OF_A_PACKAGE = ("*.go", "*.s", "*.c", "*.h")


def project_of(source: Path) -> Project | None:
    manifest, workspace = (
        next((each / name for each in source.parents if os.path.isfile(each / name)), None)
        for name in ("go.mod", "go.work")
    )
    if not manifest:
        return None
    if workspace and os.environ.get("GOWORK") != "off":
        return Project(manifest.parent, [manifest, workspace], libraries=[workspace.parent])
    return Project(manifest.parent, [manifest], libraries=[])


class Speller:
    """An import names a folder only together with the manifests, so this remembers both."""

    def __init__(self) -> None:
        self._modules: set[tuple[str, Path]] = set()
        """The start of an import path, and the folder that it stands for."""
        self._imports: set[str] = set()
        self._told: set[tuple[Path, str]] = set()

    def __call__(self, file: Path, text: str) -> Names:
        if file.suffix in (".c", ".h", ".s"):
            return in_c(file, text)
        libraries, patterns = [], []
        if file.name in ("go.mod", "go.work"):
            libraries = self._read_manifest(file, re.sub(r'//.*|["`]', "", text))
            patterns = [(each, "go.mod") for each in libraries]
            own = ("go.sum", "go.work.sum", "vendor/modules.txt")
            patterns += [(file.parent, each) for each in own]
        elif file.suffix == ".go":
            self._imports.update(re.findall(r'["`](\w[\w.~-]*(?:/\w[\w.~-]*)*)["`]', text))
            for line in re.findall(r"(?m)^\s*//go:embed\s(.*)", text):
                for name in (*line.split(), *strings_in(line)):
                    name = name.removeprefix("all:")
                    patterns += [(file.parent, name), (file.parent, f"{name}/**/*")]
        packages = self._packages() - self._told
        self._told |= packages
        return Names(patterns=[*patterns, *sorted(packages)], libraries=libraries)

    def _read_manifest(self, file: Path, text: str) -> list[Path]:
        """Return the folders of the modules that it uses or replaces others with."""
        self._modules.update((e, file.parent) for e in re.findall(r"(?m)^\s*module\s+(\S+)", text))
        if os.path.isdir(file.parent / "vendor"):
            self._modules.add(("", file.parent / "vendor"))
        folders = []
        for line in text.splitlines():
            before, arrow, after = line.rpartition("=>")
            name = re.sub(r"^\s*use\s", "", after).strip()
            folder = Path(os.path.normpath(file.parent / name))
            if name and os.path.isfile(folder / "go.mod"):
                folders.append(folder)
                self._modules.update((each, folder) for each in before.split() if arrow)
        return folders

    def _packages(self) -> set[tuple[Path, str]]:
        found: set[tuple[Path, str]] = set()
        for start, folder in self._modules:
            for path in self._imports:
                if not start or f"{path}/".startswith(f"{start}/"):
                    package = path.removeprefix(start).lstrip("/")
                    found.update((folder, os.path.join(package, e)) for e in _SOURCES_OF_A_PACKAGE)
        return found


def compile_in_module(
    program: Program, words: Sequence[str], go: Tool, run: Compile, files: Mapping[str, bytes]
) -> Run:
    """`words` is the language's command, which would build the source from the top of the view."""
    entry = PurePosixPath(_VIEW, program.entry)
    moved = {program.entry: entry.name, "main": os.path.relpath("main", entry.parent)}
    command = ["/bin/sh", "-c", _IN_A_FOLDER, str(entry.parent), *(moved.get(e, e) for e in words)]
    access = program.access | Access(variables=_OFFLINE)
    if any(name.endswith(".sum") for name in files):
        access |= _downloaded_modules(go)
    build = Build(command, [go], access, renamed=(program.entry, program.path))
    compiled = run(build, {f"{_VIEW}/{name}": data for name, data in files.items()})
    compiled.files = {name: data for name, data in compiled.files.items() if name == "main"}
    if re.search(_IS_MISSING, compiled.stderr):
        raise MissingTool(
            f"{program.name} needs a module that this machine lacks; run `go mod download` in the "
            f"folder of its go.mod. Go says: {compiled.stderr.decode(errors='replace').strip()}"
        )
    return compiled


def _downloaded_modules(go: Tool) -> Access:
    # This runs unconfined, so it must not meet the user's folder.
    answer = subprocess.run(
        [go.path, "env", "GOMODCACHE"],
        capture_output=True,
        stdin=subprocess.DEVNULL,
        cwd="/",
        env=os.environ | {"PWD": "/", "GOTOOLCHAIN": "local"},
    )
    folder = os.fsdecode(answer.stdout.strip())
    if not os.path.isdir(folder):
        return Access()
    return Access((folder,), variables={"GOMODCACHE": folder})
