"""The solvers that are given as `--cmd`."""

import os
import re
from functools import partial

from harness.building.build import Access, Build
from harness.building.flags import split_words
from harness.building.programs import Command, mention_multiprocessing
from harness.building.toolchains import MissingTool, find_tool, tool_at
from harness.errors import InputError
from harness.files import read_file

_SHELL_SYNTAX = r"[|&;<>()$`*?~\n]|^\s*(\w+=|(exit|exec|cd|ulimit|read|trap|:)(\s|$))"


def build_command(command: Command) -> Build:
    """Runs in the user's folder, and may read the files that it names."""
    words = split_words(command.name)
    if not words:
        raise InputError("--cmd needs a command")
    named = tuple(os.path.join(command.folder, each) for each in files_named(command))
    scripts = (read_file(each) for each in named if each.endswith(".py") and os.path.isfile(each))
    ready = partial(
        Build,
        access=Access(named),
        # A cluster's worker may not have the folder, and then the command names nothing in it.
        folder=command.folder if os.path.isdir(command.folder) else None,
        uses_multiprocessing=mention_multiprocessing(scripts),
    )
    unquoted = re.sub(r"'[^']*'", "", command.name)
    unquoted = re.sub(r'"[^"$`]*"', "", unquoted)
    if not re.search(_SHELL_SYNTAX, unquoted):
        local = os.path.join(command.folder, words[0])
        if "/" in words[0] and not os.path.isfile(local):
            raise InputError(f"--cmd {command.name!r}: there is no file {words[0]}")
        tool = tool_at(local, is_installed=False) if "/" in words[0] else find_tool(words[0])
        return ready([tool.path, *words[1:]], [tool])
    tools = []
    for word in re.findall(r"(?:^|[|&;(\n])\s*(?:\w+=\S*\s+|exec\s+)*([\w.+-]+)(?!\S)", unquoted):
        try:
            tools.append(find_tool(word))
        except MissingTool:
            continue  # A word of the shell's own, or one that the shell will complain of.
    return ready(["/bin/sh", "-c", command.name], tools)


def files_named(command: Command) -> list[str]:
    words = split_words(command.name)
    parts = {*words, *(part for word in words for part in re.split(r"[=:;|&<>()]", word))}
    return sorted(
        part
        for part in parts
        if part.strip("/") and os.path.exists(os.path.join(command.folder, part))
    )
