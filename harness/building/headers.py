"""A precompiled bits/stdc++.h for each compiler and set of flags, from the second command on."""

import os
import re
import shlex
import time
from collections.abc import Sequence
from pathlib import Path

from harness.building import cache
from harness.building.build import Build, Compile
from harness.building.flags import BEFORE_THE_SYSTEM, HEADER_FOLDERS, read_flags
from harness.building.programs import Program
from harness.building.toolchains import Tool, is_a_system_header
from harness.errors import JudgeError
from harness.this_command import identity
from harness.verdicts import Verdict

_NAME = "bits/stdc++.h"
# Anything before it, even a macro or a pragma, could change what the header means.
_COMES_FIRST = re.compile(
    rb"(?s)(?:\s|//[^\n\\]*\n|/\*.*?\*/)*+#\s*include\s*[<\"]bits/stdc\+\+\.h[>\"]"
)


def precompiled_header(
    program: Program,
    words: Sequence[str],
    tools: Sequence[Tool],
    run: Compile,
) -> str | None:
    """A folder to search for headers first. `words` is the command that compiles the program.

    GCC checks that the header fits, and otherwise reads the plain one.
    """
    sources = [name for name in program.files if name in words and not name.startswith("harness_")]
    folders = [each for each in words if each.startswith(HEADER_FOLDERS)]
    words = [each for each in words if each not in folders]
    is_gcc = re.fullmatch(r"g\+\+(-\d+)?", os.path.basename(words[0]))
    if not is_gcc or words[-3:] != ["-o", "main", "-lm"]:
        return None
    if not sources or not all(_COMES_FIRST.match(program.files[name]) for name in sources):
        return None
    options = [word for word in words[:-3] if word not in program.files]
    is_preceded = any(word.startswith(("-include", "-imacros", "@")) for word in options)
    if is_preceded or _may_shadow(program, folders):
        return None
    key = cache.digest("header", options, *(tool.fingerprint for tool in tools))
    try:
        return _header_folder(key, options, tools, run)
    except JudgeError:
        return None  # The cache has no room for it, and it would only have saved time.


def _header_folder(
    key: str,
    options: Sequence[str],
    tools: Sequence[Tool],
    run: Compile,
) -> str | None:
    # Making it takes as long as three programs, so it pays only for someone who comes back.
    used = cache.entry(cache.digest("used by", key), lambda folder: (folder / identity()).touch())
    if (used / identity()).exists() or cache.is_being_filled(key):
        return None

    def fill(folder: Path) -> None:
        command = [*options, "-x", "c++-header", "-c", "all.h", "-o", "all.gch"]
        compiled = run(Build(command, tools), {"all.h": f"#include <{_NAME}>\n".encode()})
        if compiled.verdict == Verdict.AC and "all.gch" in compiled.files:
            (folder / "bits").mkdir()
            (folder / f"{_NAME}.gch").write_bytes(compiled.files["all.gch"])
            # For when it is included again.
            (folder / _NAME).write_text(f"#pragma GCC system_header\n#include_next <{_NAME}>\n")

    # An attempt costs seconds, so one that fails is not made again on the same day.
    no_room = cache.digest("no room for", key, time.strftime("%F"))
    if (cache.root() / no_room).exists():
        return None
    try:
        return str(cache.entry(key, fill))
    except JudgeError:
        cache.entry(no_room, lambda _: None)
        raise


def _may_shadow(program: Program, flags: Sequence[str]) -> bool:
    """Whether a file in the folders of these flags could be taken for a header of the system's."""
    folders = [e.path for e in read_flags(shlex.join(flags)) if e.option in BEFORE_THE_SYSTEM]
    names = (os.path.relpath(name, folder or ".") for name in program.view for folder in folders)
    return any(map(os.path.isabs, folders)) or any(
        name.startswith(("bits/", "ext/"))
        or not re.search("[./]", name)
        or is_a_system_header(name)
        for name in names
    )
