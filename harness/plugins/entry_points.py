"""Finds installed plugins by reading entry_points.txt, as the packaging standard defines it.

importlib.metadata does the same, but importing it would be a fifth of all of `harness solve`.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple


class EntryPoint(NamedTuple):
    name: str
    target: str
    """A module, or module:attribute."""

    def load(self) -> object:
        module, _, attributes = self.target.partition("[")[0].partition(":")
        found: object = import_module(module.strip())
        for attribute in filter(None, attributes.strip().split(".")):
            found = getattr(found, attribute)
        return found


def entry_points(group: str) -> Iterator[EntryPoint]:
    for text in _declarations():
        section = ""
        for line in map(str.strip, text.splitlines() if f"[{group}]" in text else ()):
            if line.startswith("["):
                section = line.strip("[]")
            elif section == group and "=" in line and not line.startswith(("#", ";")):
                name, _, target = line.partition("=")
                yield EntryPoint(name.strip(), target.strip())


def _declarations() -> Iterator[str]:
    """Of each distribution, the copy that comes first on the path."""
    seen = set()
    for place in sys.path:
        names, read = _contents(place or ".")
        for name in (each for each in names if each.endswith((".dist-info", ".egg-info"))):
            distribution = name.rpartition(".")[0].partition("-")[0].lower().replace(".", "_")
            if distribution not in seen:
                seen.add(distribution)
                with suppress(OSError, KeyError):
                    yield read(f"{name}/entry_points.txt").decode(errors="replace")


def _contents(place: str) -> tuple[Iterable[str], Callable[[str], bytes]]:
    """The names in a folder or a zip, and how to read a file there."""

    def read(name: str) -> bytes:
        with open(os.path.join(place, name), "rb") as file:
            return file.read()

    if not os.path.isfile(place):
        return os.listdir(place) if os.access(place, os.R_OK) else (), read
    import zipfile

    try:
        archive = zipfile.ZipFile(place)
    except (OSError, zipfile.BadZipFile):
        return (), read
    return dict.fromkeys(name.partition("/")[0] for name in archive.namelist()), archive.read
