"""Lets a plugin file import the modules beside it, as a script can.

Its folder is not put on `sys.path`. There it would also serve the harness and its libraries, which
try optional modules, and the folder's other files may be a stranger's.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import FrameType


class _Neighbours:
    """The last of the finders, so an installed module of the same name comes first."""

    def __init__(self) -> None:
        self.folder_of: dict[str, str] = {}
        """For each plugin, and each top-level module found here: the folder that it may use."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        folder = None if path else self.folder_of.get(_importer().partition(".")[0])
        spec = PathFinder.find_spec(name, [folder]) if folder else None
        if spec and folder:
            self.folder_of[name] = folder
        return spec


_finder = _Neighbours()


def allow_neighbours(module_name: str, file: str) -> None:
    _finder.folder_of[module_name] = os.path.dirname(os.path.realpath(file))
    if _finder not in sys.meta_path:
        sys.meta_path.append(_finder)


def loaded_files() -> list[str]:
    """The files of the plugins, and of what they have imported from beside them."""
    files = (getattr(sys.modules[name], "__file__", None) for name in _loaded_modules())
    return sorted(filter(None, files))


def forget_all_but(folders: Sequence[str]) -> None:
    """For a cluster's worker, which outlives the plugins that it is sent."""
    for name in _loaded_modules():
        if _finder.folder_of[name.partition(".")[0]] not in folders:
            sys.modules.pop(name, None)


def _loaded_modules() -> list[str]:
    return [name for name in list(sys.modules) if name.partition(".")[0] in _finder.folder_of]


def _importer() -> str:
    """The name of the module whose code asked for an import."""
    frame: FrameType | None = sys._getframe()
    while frame:
        name = str(frame.f_globals.get("__name__"))
        if name != __name__ and not name.startswith(("importlib", "_frozen_importlib")):
            return name
        frame = frame.f_back
    return ""
