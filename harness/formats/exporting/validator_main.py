"""Checks the input on standard input against SPEC. It exits with 42 if that is legal, or else 43.

It needs only Python 3.9 or later. To change a rule, change SPEC. The rest is a general reader.
"""

from __future__ import annotations

import bisect
import builtins
import importlib
import importlib.machinery
import itertools
import sys
from typing import Any

SPEC: bytes = b""
SOURCES: dict[str, str] = {}


def either(left: Any, right: Any) -> Any:
    """`left | right`, which joins types only from Python 3.10 on."""
    try:
        return left | right
    except TypeError:
        return (left, right)


def _zip(*lists: Any, strict: bool = False) -> Any:
    return zip(*lists)  # noqa: B905


def _pairwise(items: Any) -> Any:
    earlier, later = itertools.tee(items)
    next(later, None)
    return _zip(earlier, later)


def _with_a_key(search: Any) -> Any:
    class Keyed:
        def __init__(self, items: Any, key: Any) -> None:
            self.items, self.key = items, key

        def __len__(self) -> int:
            return len(self.items)

        def __getitem__(self, place: int) -> Any:
            return self.key(self.items[place])

    def keyed_search(items: Any, *others: Any, key: Any = None) -> Any:
        if key:
            items = Keyed(items, key)
        return search(items, *others)

    return keyed_search


class Importer:
    """Lets `import` find the modules of SOURCES, with what Python 3.9 lacks."""

    def __init__(self) -> None:
        self._names: dict[str, Any] = {**vars(builtins), "either": either}
        if not hasattr(itertools, "pairwise"):
            self._names["zip"] = _zip
            vars(itertools)["pairwise"] = _pairwise
            for name in ("bisect_left", "bisect_right"):
                vars(bisect)[name] = _with_a_key(vars(bisect)[name])

    def find_spec(self, name: str, *_: object) -> Any:
        if not any(each == name or each.startswith(f"{name}.") for each in SOURCES):
            return None
        loader: Any = self
        return importlib.machinery.ModuleSpec(name, loader, is_package=True)

    def create_module(self, _: object) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        vars(module).update({name: self._names[name] for name in ("either", "zip")})
        exec(compile(SOURCES.get(module.__name__, ""), module.__name__, "exec"), vars(module))


def main() -> None:
    importer: Any = Importer()
    sys.meta_path.insert(0, importer)
    check = importlib.import_module("spec_reader.inputs.standalone_check")
    if objection := check.objection(SPEC, sys.stdin.buffer.read()):
        print(ascii(objection)[1:-1], file=sys.stderr)
        sys.exit(43)
    sys.exit(42)


if __name__ == "__main__":
    main()
