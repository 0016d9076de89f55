"""The files that come with the problem: known solutions, the statement and the validator."""

import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from harness.problems.expectations import FOLDER_RULES, KnownSubmission
from harness.problems.mammoths import validator
from harness.running.solvers import Languages, Program

_DATA = Path(__file__).with_name("data")


class Solution(NamedTuple):
    path: str
    """As under a package's submissions/: the folder names the verdict."""
    source: str
    one_pair: bool = False
    """Whether one planet a side is enough to show its fault."""


def solutions() -> list[Solution]:
    """The plain solution, and one copy of it for each slip."""
    plain = (_DATA / "plain.cpp").read_text()
    body = plain.partition("\n")[2]
    found = [Solution("accepted/plain.cpp", plain)]
    for name, slip in tomllib.loads((_DATA / "slips.toml").read_text()).items():
        source = body
        for right, wrong in slip["changes"]:
            if source.count(right) != 1:
                raise ValueError(f"slip {name}: {right!r} is not in plain.cpp exactly once")
            source = source.replace(right, wrong)
        path = f"{slip.get('folder', 'wrong_answer')}/{name}.cpp"
        found.append(Solution(path, f"// {slip['fault']}\n{source}", slip.get("one_pair", False)))
    return found


def known_submissions(languages: Languages) -> list[KnownSubmission]:
    return [
        KnownSubmission(
            path,
            Program(path, languages["cpp"], {"main.cpp": source.encode()}, "main.cpp"),
            (FOLDER_RULES[path.partition("/")[0]],),
        )
        for path, source, _ in solutions()
    ]


def package_files(legacy: bool) -> dict[str, bytes]:
    statement = (_DATA / "statement.tex").read_text()
    source = re.sub(r'(?s)\n\n.*?"""', '"""', Path(validator.__file__).read_text(), count=1)
    # Not part of the format, but BAPCtools' check fails without it.
    answers = {"answer_validators/validate.py": (_DATA / "validate_answers.py").read_bytes()}
    return ({} if legacy else answers) | {
        f"{'problem_statement' if legacy else 'statement'}/problem.en.tex": statement.encode(),
        "input_validators/validate.py": f"#!/usr/bin/env python3\n{source}".encode(),
    }
