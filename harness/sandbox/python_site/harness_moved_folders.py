"""Leads an entry of `sys.path`, such as "../lib", to the copy of that folder.

The program keeps the path that it made, and so Python searches it in the program's own order.
"""

import os
import sys


def follow(table: str) -> None:
    """The lines of `table` are in turn a name of a folder, and where its copy is."""
    lines, start = table.split("\n"), os.getcwd()
    copies = {name: lines[place * 2 + 1] for place, name in enumerate(lines[:-1:2])}
    others = list(sys.path_hooks)

    def finder_for(entry: str):  # type: ignore[no-untyped-def]  # Its type is slow to import.
        whole = os.path.normpath(os.path.join(start, entry))
        copy = copies.get(whole) or copies.get(os.path.relpath(whole, start))
        for hook in others if copy else ():
            try:
                return hook(os.path.join(start, copy or ""))
            except ImportError:
                continue
        raise ImportError

    sys.path_hooks.insert(0, finder_for)
