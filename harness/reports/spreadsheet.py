"""A result as CSV: one row for each measurement, or for each submission as in a gradebook."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from harness.plugins.types import Finished, Report
from harness.text import printable
from harness.verdicts import Verdict

_OPENING = "solver,"
_STARTS_A_FORMULA = r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]"
_IS_READ_AS_A_VALUE = r"(?i)(?![1-9]\d{0,14}$|0$)(\d[\d\s.,:/%e+-]*|true|false)$"
"""A name such as 007, 1e5 or 3-4 would come back as a number or a date."""
_OF_A_ROW = "seconds cpu_seconds stopped_at ratio ratio_low ratio_high memory_bytes score"

Row = dict[str, Any]


def _render(finished: Finished) -> bytes:
    rows = list(_ROWS.get(finished.title, _gradebook)(finished.document))
    columns = list(dict.fromkeys(["solver", "verdict", *(name for row in rows for name in row)]))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    if text.getvalue().isascii():
        return text.getvalue().encode()
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel takes a legacy encoding.


def _cell(value: Any) -> Any:
    """An apostrophe tells a spreadsheet that what follows is text."""
    if not isinstance(value, str):
        return value
    text = printable(value).replace("\n", " ").replace("\t", " ")
    if re.match(_STARTS_A_FORMULA, text) or re.match(_IS_READ_AS_A_VALUE, text):
        return f"'{text}"
    return text


def _with(row: Row, more: Mapping[str, Any], kind: str) -> Row:
    """Columns that the user has named. One that has a name of ours is told apart by its kind."""
    return row | {f"{kind} {name}" if name in row else name: each for name, each in more.items()}


def _compared(document: Mapping[str, Any]) -> Iterator[Row]:
    for result in document["results"]:
        row = {
            "solver": result["solver"],
            "verdict": result["verdict"],
            "input": result["generator"],
        }
        if result["is_tied"]:
            row["verdict"] = "tie"
        row |= {name: result[name] for name in _OF_A_ROW.split()}
        row["runs"] = len(result["samples"])
        row = _with(row, document["sizes"].get(result["generator"], {}), "size")
        yield _with(row, result["metrics"], "metric")


def _scaled(document: Mapping[str, Any]) -> Iterator[Row]:
    for curve in document["curves"]:
        row = {"solver": curve["solver"], "verdict": Verdict.AC, "generator": curve["generator"]}
        for point in curve["points"]:
            own = {name: point[name] for name in ("size", "seconds", "cpu_seconds", "memory_bytes")}
            yield _with(row | own | {"exponent": curve["exponent"]}, point["metrics"], "metric")
        if curve["dropped_at"]:
            yield row | {"verdict": curve["verdict"], "size": curve["dropped_at"]}


def _gradebook(document: Mapping[str, Any]) -> Iterator[Row]:
    for submission in document["submissions"]:
        tests = submission["tests"]
        row = {
            "solver": submission["solver"],
            "verdict": submission["verdict"],
            "passed": sum(each["verdict"] == Verdict.AC for each in tests),
            "tests": document["test_count"],
            "score": submission["score"],
            "cpu_seconds": max((each["cpu_seconds"] for each in tests), default=None),
            "memory_bytes": max((each["memory_bytes"] for each in tests), default=None),
        }
        yield _with(row, {each["name"]: each["verdict"] for each in tests}, "test")


def _stressed(document: Mapping[str, Any]) -> Iterator[Row]:
    for result in document["results"] or [document]:
        failure = result["failure"] or {"verdict": Verdict.AC, "saved": None}
        row = {"solver": result["solver"], "verdict": failure["verdict"]}
        yield row | {"cases": result["cases"], "saved": failure["saved"]}


_ROWS = {"compare": _compared, "scale": _scaled, "stress": _stressed}

REPORT = Report("csv", _render, (".csv",), "a table for a spreadsheet", _OPENING)
