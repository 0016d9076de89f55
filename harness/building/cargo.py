"""What Cargo has to see of the project that a source lies in. cargo_runs.py runs it."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.building.build import Access
from harness.building.programs import Program
from harness.building.spelling import Names, in_c, in_rust
from harness.building.views import View, is_in_the_system
from harness.errors import InputError
from harness.files import read_toml
from harness.plugins.types import Project
from harness.text import note_once
from harness.trust import Trust, is_hidden, real_path

MANIFEST = "Cargo.toml"
CONFIGURATION = ".cargo/config.toml"
_TARGET_FOLDERS = {"bin": "src/bin", "example": "examples", "test": "tests", "bench": "benches"}
# The rest of a configuration may hold passwords, or name programs that a build cannot start.
_SETTINGS_THAT_COUNT = (
    r"source\0[^\0]+\0(replace-with|directory|registry|local-registry|git|branch|tag|rev)"
    r"|registries\0[^\0]+\0(index|protocol)|profile\0.*|resolver\0.*"
    r"|(build|target\0[^\0]+)\0rustflags"
)

Settings = dict[tuple[str, ...], Any]
"""A TOML file, with the whole path of keys for each value."""


def project_of(source: Path) -> Project | None:
    manifest = next(_manifests_above(source), None)
    if not manifest or "package" not in read_toml(manifest)[0]:
        return None
    return Project(manifest.parent, [manifest], libraries=[])


def _manifests_above(path: Path) -> Iterator[Path]:
    return (each / MANIFEST for each in path.parents if os.path.isfile(each / MANIFEST))


def speller(file: Path, text: str) -> Names:
    if file.name == MANIFEST:
        return _in_a_manifest(file)
    if file.suffix in (".c", ".h"):
        return in_c(file, text)
    return Names() if file.name == "Cargo.lock" else in_rust(file, text)


def _in_a_manifest(file: Path) -> Names:
    """Its library and build script, the crates that it names by a path, and its workspace."""
    files, crates = ["Cargo.lock", "src/lib.rs", "build.rs"], []
    for keys, value in flattened(read_toml(file)[0]).items():
        if keys[-1] in ("path", "build", "members", "workspace"):
            for name in value if isinstance(value, list) else [value]:
                place = Path(os.path.normpath(file.parent / str(name)))
                if os.path.isfile(place / MANIFEST):
                    crates.append(place)
                elif isinstance(name, str) and name.endswith(".rs"):
                    files.append(name)
    workspaces = (e for e in _manifests_above(file) if "workspace" in read_toml(e)[0])
    if workspace := next(workspaces, None):
        crates.append(workspace.parent)
    # Only the manifest of a workspace is wanted, and a library vouches for all below itself.
    patterns = [(file.parent, each) for each in files] + [(each, MANIFEST) for each in crates]
    return Names(patterns=patterns, libraries=crates)


def parsed(manifest: bytes) -> dict[str, Any]:
    """It is empty for a broken one, of which Cargo will tell."""
    import tomllib  # It is slow to import, and most commands build nothing with Cargo.

    try:
        return tomllib.loads(manifest.decode("utf-8-sig"))
    except ValueError:
        return {}


def flattened(table: Mapping[str, Any], above: tuple[str, ...] = ()) -> Settings:
    found: Settings = {}
    for key, value in table.items():
        if isinstance(value, dict):
            found |= flattened(value, (*above, key))
        else:
            found[(*above, key)] = value
    return found


def completed(program: Program, view: View, trust: Trust) -> Program:
    """The program with what Cargo insists on, and with the project's own configuration."""
    top, offered, access = view.top, dict(program.offered), Access()
    for manifest in (each for each in view.files if each.name == MANIFEST):
        for name in _other_targets(manifest):
            offered.setdefault((manifest.parent / name).relative_to(top).as_posix(), b"")
    settings: Settings = {}
    origins = []
    for folder in reversed((top / program.manifest).parents):
        if (file := configuration_in(folder / ".cargo")) and file.parent != home():
            origins.append(str(file))
            settings |= configuration(file)
            for source in source_folders(configuration(file)):
                access |= _vendored(source, folder, view.main, trust)
    if settings:
        folder = Path(program.manifest).parent
        offered[(folder / CONFIGURATION).as_posix()] = as_toml(settings)
    origins += program.offered_origins
    return replace(program, offered=offered, access=access, offered_origins=tuple(origins))


def _other_targets(manifest: Path) -> Iterator[str]:
    """Cargo wants a file for each target that a manifest names, and at least one target.

    Empty files stand in for them, as they are not built, and there may be thousands.
    """
    settings = read_toml(manifest)[0]
    if not isinstance(package := settings.get("package"), dict):
        return
    yield "src/main.rs"
    named = [("src/bin", package.get("default-run"))]
    for kind, folder in _TARGET_FOLDERS.items():
        targets = settings.get(kind)
        for target in targets if isinstance(targets, list) else ():
            if isinstance(target, dict) and "path" not in target:
                named.append((folder, target.get("name")))
    for folder, name in named:
        if isinstance(name, str) and re.fullmatch(r"[\w-]+", name):
            forms = (f"{folder}/{name}.rs", f"{folder}/{name}/main.rs")
            yield from (each for each in forms if os.path.isfile(manifest.parent / each))


def home() -> Path:
    return real_path(Path(os.environ.get("CARGO_HOME") or os.path.expanduser("~/.cargo")))


def configuration_in(folder: Path) -> Path | None:
    names = ("config", "config.toml")
    return next((folder / each for each in names if os.path.isfile(folder / each)), None)


def configuration(file: Path) -> Settings:
    """Those of its settings that say where crates are and how they are compiled."""
    settings = {}
    for keys, value in flattened(read_toml(file)[0]).items():
        if re.fullmatch(_SETTINGS_THAT_COUNT, "\0".join(keys)):
            settings[keys] = value
        elif keys[0] in ("patch", "paths", "env"):
            note_once(f"[{keys[0]}] of {file} is not used, as a build may not see hidden files")
    for keys, value in settings.items():
        if keys[-1] in ("directory", "local-registry"):
            if not isinstance(value, str) or "\0" in value:
                raise InputError(f"{file}: {'.'.join(keys)} must be the name of a folder")
            settings[keys] = os.path.realpath(file.parent.parent / value)
    return settings


def source_folders(settings: Settings) -> list[Path]:
    return [Path(v) for keys, v in settings.items() if keys[-1] in ("directory", "local-registry")]


def as_toml(settings: Settings) -> bytes:
    """TOML writes strings, numbers and lists of them as JSON does."""

    def written(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, default=str)

    lines = (f"{'.'.join(map(written, keys))} = {written(v)}\n" for keys, v in settings.items())
    return os.fsencode("".join(lines))


def _vendored(source: Path, project: Path, main: Path, trust: Trust) -> Access:
    """A project's configuration was found and not typed, so it opens only what Cargo vendored."""
    is_own = source.is_relative_to(project) and not is_hidden(source, project)
    if is_in_the_system(source) or not is_own or trust.own_folder_only:
        return Access()
    crates = (each.parent for each in source.glob("*/.cargo-checksum.json"))
    readable = [
        str(each)
        for each in sorted(crates)
        if not (each.is_symlink() or is_hidden(each, project))
        and not (main.is_relative_to(each) or Path.cwd().is_relative_to(each))
    ]
    return Access(tuple(readable), (str(source),))
