"""A package's links, which must not hand the user's other files to its programs."""

import os
from pathlib import Path

from harness.building.reach import Reach
from harness.errors import InputError


def refuse_links_out_of_reach(folder: Path, reach: Reach) -> None:
    """One that leaves the package is held to the rule for a source's dependencies."""
    home, seen = folder.resolve(), set()
    for parent, folders, files in os.walk(folder, followlinks=True):
        real = Path(parent).resolve()
        folders[:] = [] if real in seen else [name for name in folders if not name.startswith(".")]
        seen.add(real)
        for path in (Path(parent, name) for name in folders + files):
            if real.is_relative_to(home) and not path.is_symlink():
                continue
            target = Path(os.path.realpath(path))
            allowed = (home, *(each.resolve() for each in reach.allowed))
            unread = path.name.startswith(".") and not path.is_symlink()
            if unread or not target.exists() or any(map(target.is_relative_to, allowed)):
                continue
            if refusal := reach.refusal(target, home):
                raise InputError(f"the link {path} leads outside the package, and {refusal}")
