"""`validate`: is each input exactly what the statement allows?"""

from collections.abc import Iterable
from dataclasses import dataclass

from harness.errors import InputError
from harness.problems.context import JobContext
from harness.problems.validating import complaint


@dataclass
class Validity:
    file: str
    valid: bool
    message: str


@dataclass
class ValidateResult:
    files: list[Validity]
    problem: str

    @property
    def exit_code(self) -> int:
        return int(not all(each.valid for each in self.files))


def validate(job: JobContext, inputs: Iterable[tuple[str, bytes]]) -> ValidateResult:
    """Each input comes with the name of its file."""
    problem = job.problem
    if not problem.checks_inputs:
        raise InputError(f"the problem {problem.name} has no input validator; give --validator")
    job.build_helpers()
    files = []
    for name, data in inputs:
        fault = complaint(job.runner, problem, problem.new_test(name, data))
        files.append(Validity(name, not fault, fault or ""))
    return ValidateResult(files, problem.name)
