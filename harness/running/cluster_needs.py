"""What the workers of a cluster need from this machine: some of it travels, and some cannot."""

import importlib.util
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.building.commands import files_named
from harness.building.flags import split_words
from harness.building.languages import LANGUAGES
from harness.building.layout import lay_out
from harness.building.programs import Command, Program
from harness.building.python_environments import imports_of
from harness.errors import InputError
from harness.files import read_file
from harness.running.cluster_worker import PluginFiles
from harness.trust import Trust


def plugin_files(path: str) -> PluginFiles:
    python = next(each for each in LANGUAGES if each.name == "python3")
    source = read_file(path)
    program = lay_out(Path(path), source, python, "", Trust(), is_helper=True)
    # Its module is named after its very bytes, and pickles use that name.
    return PluginFiles(program.entry, {**program.view, program.entry: source})


def needed_paths(involved: Sequence[object], allowed: Sequence[str]) -> dict[str, str]:
    """Each path that a worker must have by itself, with the reason why."""
    needed, origins = {}, list[Path]()
    for each in involved:
        if isinstance(each, Command):
            for name in files_named(each):
                if not os.path.isabs(name):
                    raise InputError(
                        f"--cmd names {name}, which workers lack; give it as a solver's path"
                    )
                needed[name] = "--cmd names"
        elif isinstance(each, Program):
            origins += map(Path, each.origins)
            tools = filter(os.path.isabs, split_words(each.language.run)[:1])
            needed |= dict.fromkeys(tools, f"runs {each.name}")
    # A folder that sources were taken from has travelled with them.
    for path in allowed:
        if not any(each.is_relative_to(os.path.realpath(path)) for each in origins):
            needed[path] = "--allow-read names"
    return needed


def installed_imports(involved: Sequence[object]) -> frozenset[str]:
    """The packages that programs in Python import, and that are installed on this machine."""
    return frozenset(
        name for each in involved if isinstance(each, Program) for name in _installed_for(each)
    )


def _installed_for(program: Program) -> Iterator[str]:
    names = imports_of(program)
    environment = Path(next(iter(split_words(program.language.run)), "")).parent.parent
    for name in filter(str.isidentifier, names):
        if environment.is_absolute():
            is_installed = any(environment.glob(f"lib*/*/site-packages/{name}*"))
        else:
            is_installed = importlib.util.find_spec(name) is not None
        if is_installed:
            yield name
