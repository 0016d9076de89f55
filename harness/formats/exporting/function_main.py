"""Reads the input by LAYOUT, calls a function on its names, and prints what comes of that."""

from __future__ import annotations

import importlib
import io
import math
import operator
import sys
from fractions import Fraction
from typing import Any

from harness.running.function_host import lines_of

MODULE, FUNCTION = "", ""
BY_PLACE: list[str] = []
BY_NAME: list[str] = []
LAYOUT: list[dict[str, Any]] = []

_KINDS: dict[str, Any] = {"whole": int, "real": float, "string": str}
_OPERATIONS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
    "^": pow,
    "min": min,
    "max": max,
    "abs": abs,
    "gcd": math.gcd,
    "frac": Fraction,
    "floor": math.floor,
    "ceil": math.ceil,
}


class Reader:
    def __init__(self, text: str) -> None:
        self._lines, self._at = text.removesuffix("\n").split("\n"), 0
        self._known: dict[str, Any] = {}
        """The latest value of each name, for the counts."""

    def block(self, nodes: list[dict[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for node in nodes:
            if "body" in node:
                rows = self._rows(node)
                values.update((name, [e.get(name) for e in rows]) for name in node["names"])
                continue
            line = "".join(self._lines[self._at : self._at + 1])
            self._at += 1
            if "choices" in node:
                node = node["choices"][line.partition(" ")[0]]
            self._read_line(node["fields"], line, values)
        return values

    def _rows(self, repeat: dict[str, Any]) -> list[dict[str, Any]]:
        lists = {name: self._known[name] for name in repeat["alongside"]}
        count = repeat["count"] and self._value(repeat["count"])
        rows: list[dict[str, Any]] = []
        while len(rows) != count and not (count is None and self._is_at_the_end(repeat)):
            self._known.update((name, own[len(rows)]) for name, own in lists.items())
            self._known[repeat["row"]] = len(rows) + 1
            rows.append(self.block(repeat["body"]))
        self._known.update(lists)
        return rows

    def _is_at_the_end(self, repeat: dict[str, Any]) -> bool:
        if len(self._lines) - self._at <= repeat["tail"]:
            return True
        words, last = self._lines[self._at].split(), repeat["until"]
        if last is None or len(words) != len(last):
            return False
        return all(last[place] in (None, word) for place, word in enumerate(words))

    def _read_line(self, fields: list[dict[str, Any]], line: str, values: dict[str, Any]) -> None:
        words, used = line.split(" ") * bool(line), 0
        for field in fields:
            names, kinds = field["names"], field["kinds"]
            found: list[Any]
            if field["form"] == "rest":
                found = [" ".join(words[used:])]
            elif field["form"] == "list":
                taken = len(words) - used
                if field["count"]:
                    taken = len(names) * self._value(field["count"])
                own, used = words[used : used + taken], used + taken
                found = [list(map(_KINDS[e], own[at :: len(names)])) for at, e in enumerate(kinds)]
            else:
                found, used = [_KINDS[kinds[0]](words[used])], used + 1
            for place, name in enumerate(names):
                values[name] = self._known[name] = found[place]

    def _value(self, expression: list[Any]) -> Any:
        word, *parts = expression
        if word == "number":
            return parts[0]
        if word == "name":
            return self._known[parts[0]]
        return _OPERATIONS[word](*map(self._value, parts))


def main() -> None:
    """The output is the result; or else what was printed; or else the arguments."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    data, output = sys.stdin.buffer.read(), sys.stdout.buffer
    values: dict[str, Any] = {}
    if BY_PLACE or BY_NAME:
        values = Reader(data.decode(errors="surrogateescape")).block(LAYOUT)
    printed = io.BytesIO()
    sys.stdin = io.TextIOWrapper(io.BytesIO(data))
    sys.stdout = stream = io.TextIOWrapper(printed, "utf-8", write_through=True)
    function = getattr(importlib.import_module(MODULE), FUNCTION)
    start, result = printed.tell(), None
    try:
        result = function(*map(values.get, BY_PLACE), **{e: values.get(e) for e in BY_NAME})
    except SystemExit as ending:
        if ending.code:
            raise
    stream.flush()
    if result is None and printed.tell() > start:
        output.write(printed.getvalue()[start:])
    else:
        if result is None:
            result = [values.get(name) for name in (*BY_PLACE, *BY_NAME)]
        output.write("".join(lines_of(result)).encode(errors="surrogateescape"))
    output.flush()


if __name__ == "__main__":
    main()
