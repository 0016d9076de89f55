"""Says where an interpreter would find some modules. Any Python 3 can run it, with `-c`."""

from __future__ import annotations

import os
import site
import sys
from importlib.util import find_spec

TYPE_CHECKING = False  # To import `typing` would double the time that this takes.
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


def describe(names: Iterable[str]) -> dict[str, Any]:
    """`found` has the file or the folders of each module that is installed."""
    found = {}
    for name in names:
        try:
            spec = find_spec(name)
        except (ImportError, ValueError):
            continue
        if spec:
            places = list(spec.submodule_search_locations or [spec.origin or ""])
            found[name] = [_or_its_archive(each) for each in places if os.path.isabs(each)]
    has_user_site = site.ENABLE_USER_SITE and os.path.isdir(site.USER_SITE or "")
    return {
        "executable": sys.executable,
        "user_base": site.USER_BASE,
        "user_site": site.USER_SITE if has_user_site else "",
        "found": found,
    }


def _or_its_archive(path: str) -> str:
    holder = path
    while not os.path.exists(holder):
        holder = os.path.dirname(holder)
    return holder if os.path.isfile(holder) else path


if __name__ == "__main__":
    del sys.path[0]  # It is the working folder.
    import json

    print("\n" + json.dumps(describe(sys.argv[1:])))
