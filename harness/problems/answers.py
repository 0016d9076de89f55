"""A submission that is the outputs themselves, one file a test."""

import re
from pathlib import Path

from harness.building.loading import program_files
from harness.building.programs import Languages, Program
from harness.plugins.types import Language
from harness.running.solvers import Solver
from harness.sandbox.runs import Run
from harness.text import clean_file
from harness.verdicts import Verdict

ANSWERS = Language("answers", (), run="true")


def submitted_output(solver: Solver, test: str) -> Run | None:
    """None for a solver that has to be run. The file of secret/1 may be secret/1.out, or 1.txt."""
    if not isinstance(solver, Program) or solver.language != ANSWERS:
        return None
    stems = {
        re.sub(r"\.(out|ans|txt)$", "", name): name
        for name in solver.files
        if not name.endswith(".in")
    }
    parts = test.split("/")
    for stem in ("/".join(parts[start:]) for start in range(len(parts))):
        if stem in stems:
            return Run(Verdict.AC, output=clean_file(solver.files[stems[stem]]))
    return Run(Verdict.WA, f"the submission has no file {parts[-1]}.out")


def as_answers(name: str, path: Path, languages: Languages) -> Program | None:
    """None if it is a program after all."""
    files = program_files(path)
    suffixes = tuple(each for language in languages.values() for each in language.suffixes)
    is_program = any(
        each.lower().endswith(suffixes) or data.startswith(b"\x7fELF")
        for each, data in files.items()
    )
    return None if is_program else Program(name, ANSWERS, files)
