"""The files that come with the problem: known solutions, the statement and the validator."""

import os
import re
from typing import NamedTuple

from harness.files import read_file


def _text(name: str) -> str:
    # Without pathlib, which `solve` would have to import.
    return read_file(os.path.join(os.path.dirname(__file__), name)).decode()


class Solution(NamedTuple):
    path: str
    """As under a package's submissions/: the folder names the verdict."""
    source: str
    one_pair: bool = False
    """Whether one planet a side is enough to show its fault."""


def solutions() -> list[Solution]:
    """The plain solution, and one copy of it for each fault."""
    import tomllib

    plain = _text("data/plain.cpp")
    body = plain.partition("\n")[2]
    found = [Solution("accepted/plain.cpp", plain)]
    for name, fault in tomllib.loads(_text("data/wrong_solutions.toml")).items():
        source = body
        for right, wrong in fault["changes"]:
            if source.count(right) != 1:
                raise ValueError(f"fault {name}: {right!r} is not in plain.cpp exactly once")
            source = source.replace(right, wrong)
        path = f"{fault.get('folder', 'wrong_answer')}/{name}.cpp"
        found.append(Solution(path, f"// {fault['fault']}\n{source}", fault.get("one_pair", False)))
    return found


def package_files(legacy: bool) -> dict[str, bytes]:
    statement = _text("data/statement.tex")
    source = re.sub(r'(?s)\n\n.*?"""', '"""', _text("validator.py"), count=1)
    # Not part of the format, but BAPCtools' check fails without it.
    answers = {"answer_validators/validate.py": _text("data/validate_answers.py").encode()}
    return ({} if legacy else answers) | {
        f"{'problem_statement' if legacy else 'statement'}/problem.en.tex": statement.encode(),
        "input_validators/validate.py": f"#!/usr/bin/env python3\n{source}".encode(),
    }
