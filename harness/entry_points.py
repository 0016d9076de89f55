"""Finds installed plugins by reading entry_points.txt, as the packaging standard defines it.

importlib.metadata does the same, but importing it would be a fifth of all of `harness solve`.
"""

import os
import sys
from collections.abc import Iterator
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
    for folder in sys.path:
        try:
            names = os.listdir(folder or ".")
        except OSError:
            continue
        for name in (each for each in names if each.endswith((".dist-info", ".egg-info"))):
            distribution = name.rpartition(".")[0].partition("-")[0].lower().replace(".", "_")
            if distribution in seen:
                continue
            seen.add(distribution)
            try:
                with open(os.path.join(folder, name, "entry_points.txt"), "rb") as file:
                    yield file.read().decode(errors="replace")
            except OSError:
                continue
