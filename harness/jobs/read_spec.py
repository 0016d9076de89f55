"""`spec`: the input.spec of a statement."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from harness.errors import InputError
from harness.plugins.registry import Registry
from harness.text import counted, note
from harness.workspace.options import CheckOptions
from harness.workspace.statement_files import (
    MOST_BYTES,
    STATEMENT,
    read_statement,
    spec_of,
    statement_of,
)
from harness.workspace.statement_use import what_to_add

if TYPE_CHECKING:
    from harness.statements.reading import ProblemStatement

_PASTED = "-"
_NAME_OF_A_TEST = re.compile(r"in(put)?\b|.*\d", re.IGNORECASE)
_PROSE = re.compile(rb"[a-z]{2} [a-z]+ [a-z]+[.,]")


def statement_named(registry: Registry, path: Path) -> ProblemStatement | None:
    """None if the path is rather that of some tests."""
    if str(path) == _PASTED:
        return _pasted(registry)
    if path.suffix.lower() == ".pdf":
        raise InputError(
            f"{path}: a PDF is not read. Copy its text, and paste it to: harness spec -"
        )
    if path.is_dir() or not STATEMENT.has_form(path):
        return None
    if path.suffix.lower() != ".txt":
        return read_statement(registry, path, typed=True)
    # One test may be named too, and be a .txt file of any size.
    try:
        statement = read_statement(registry, path, typed=True)
    except InputError:
        if _NAME_OF_A_TEST.match(path.stem):
            return None
        raise
    is_prose = _PROSE.search(statement.data) and not _NAME_OF_A_TEST.match(path.stem)
    if statement.describes_an_input or is_prose or not statement.data.strip():
        return statement
    return None


def _pasted(registry: Registry) -> ProblemStatement:
    if sys.stdin is None:
        raise InputError("the standard input is closed, so no statement can be pasted")
    if sys.stdin.isatty():
        note("paste the whole statement with its samples, and then press Ctrl-D on a new line")
    return statement_of(registry, sys.stdin.buffer.read(MOST_BYTES + 1), "the pasted text")


def spec_from_a_statement(statement: ProblemStatement) -> str:
    read = spec_of(statement)
    for warning in read.warnings:
        note(warning)
    if read.promises:
        promises = counted(len(read.promises), "promise")
        note(
            f"the spec has {promises} in words, which nothing checks. Put a rule in the place of "
            "each one that restricts the input, and delete the others"
        )
    for advice in what_to_add(statement.remarks, CheckOptions()):
        note(f"{statement.place} {advice}")
    return read.text
