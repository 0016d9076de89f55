"""A package's program with `build` and `run` scripts.

A confined build cannot write to the cache, so it is made elsewhere and moved. It is made at a path
at least as long as the final one, which can then take its place even inside a binary.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from harness.building.build import Build, Compile, CompileError
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

_WHERE = ".where"
# Links are listed and not followed, as the build made them.
_WRAPPER = """cd "$0" && "$@" || exit
find . -type l -exec sh -c 'printf "%s\\0%s\\0" "$0" "$(readlink "$0")"' {} ';' > "$TMPDIR/.links"
find . -type d -exec printf '%s\\0' {} + > "$TMPDIR/.folders"
pwd -P > "$TMPDIR/.where"
"""


def build_by_script(
    files: Mapping[str, bytes],
    run: Compile,
    draft: Path,
    home: Path,
) -> Run | None:
    """Fills `draft`, which is about to become `home`. Returns the build's run if it failed."""
    links: dict[str, str] = {}
    folders: list[str] = []
    if "build" in files:
        inner = "/".join(["b" * 50] * (len(os.fsencode(home)) // 50 + 1))
        command = ["./build"] if _starts_itself(files["build"]) else ["/bin/sh", "build"]
        built = run(
            Build(["/bin/sh", "-c", _WRAPPER, inner, *command]),
            {f"{inner}/{name}": data for name, data in files.items()},
        )
        if built.verdict != Verdict.AC:
            return built
        old = built.files.get(_WHERE, b"").strip() or os.fsencode(inner)
        new = os.fsencode(home).ljust(len(old), b"/")
        files = {
            name.removeprefix(f"{inner}/"): data.replace(old, new)
            for name, data in built.files.items()
            if name.startswith(f"{inner}/")
        }
        words, folders = (
            os.fsdecode(built.files.get(name, b"").replace(old, new)).split("\0")[:-1]
            for name in (".links", ".folders")
        )
        links = dict(zip(words[::2], words[1::2], strict=False))
    if "run" not in files and "./run" not in links:
        raise CompileError("the build script left no file named run")
    for name in filter(_stays_inside, folders):
        (draft / name).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        store(
            draft / name,
            b"#!/bin/sh\n" + data if name == "run" and not _starts_itself(data) else data,
        )
    # Last, and never below another link, so that nothing is written through one.
    for name in filter(_stays_inside, links):
        path = draft / name
        if path.parent.resolve() == draft.resolve() / Path(name).parent and path.name not in (
            ".entry",
            ".seal",
        ):
            with suppress(OSError):
                path.symlink_to(links[name])
    return None


def store(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    path.chmod(0o755)


def _stays_inside(name: str) -> bool:
    return name.startswith("./") and ".." not in name.split("/")


def _starts_itself(script: bytes) -> bool:
    return script.startswith((b"#!", b"\x7fELF"))
