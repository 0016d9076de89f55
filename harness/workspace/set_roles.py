"""What a test set is made from, where the user has not named it all."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.problems.plain import PLAIN
from harness.problems.problem import Problem
from harness.running.solvers import Solver
from harness.sources.source import InputSource
from harness.workspace.generators import choose_sources
from harness.workspace.made_sets import SAMPLE, read_record
from harness.workspace.request import Request
from harness.workspace.specs import require_samples_to_fit
from harness.workspace.statement_files import read_statement, statement_here


def set_samples(request: Request, problem: Problem, place: Path | None) -> list[Test]:
    """Those of the folder, or else of its statement. Other tests that were made are none."""
    if place and "tests" in request.found_keys and not place.exists():
        place = None
    samples = [each for each in request.samples(problem, place) if not _was_made(each)]
    if problem.name != PLAIN and not place:
        return [each for each in samples if "sample" in each.name]
    return samples or statement_samples(request)


def _was_made(test: Test) -> bool:
    record = test.saved_as and read_record(Path(test.saved_as[0]).parent)
    return bool(record and record.kinds.get(os.path.basename(test.name), SAMPLE) != SAMPLE)


def statement_samples(request: Request) -> list[Test]:
    if not (file := statement_here()):
        return []
    request.admit("generator", file)
    statement = read_statement(request.registry, file)
    if statement.remarks.is_interactive:
        return []
    return [
        Test(f"{number} of {file}", each.input.encode(), each.answer.encode())
        for number, each in enumerate(statement.samples, 1)
        if each.answer
    ]


def set_sources(
    request: Request, problem: Problem, words: Sequence[str], samples: Sequence[Test]
) -> list[InputSource]:
    """A guess from the samples is no source of a set, since its inputs may be illegal."""
    sources = choose_sources(request, problem, words)
    checks = [*(each.check for each in sources if each.check), *problem.validators]
    if specs := list(filter(None, (each.as_written().spec(request.registry) for each in checks))):
        require_samples_to_fit(specs, samples)
    # Unlike a search, a set holds every generator to the spec, as one illegal test spoils it.
    own = [each.check for each in sources if each.check]
    if len({each.as_written() for each in own}) == 1:
        problem.validators = list(dict.fromkeys([own[0], *problem.validators]))
    return sources


def wrong_and_right(
    request: Request, problem: Problem, wrong: Sequence[str], right: Sequence[str]
) -> tuple[list[Solver], list[Solver]]:
    """A --cmd counts as wrong. FILE.py:* leaves out the functions that have another role."""
    assert problem.reference
    taken, groups = {problem.reference.name}, []
    for words, commands in (right, None), (wrong, request.programs.cmd):
        request.programs, solvers = replace(request.programs, cmd=commands), []
        if words or commands:
            solvers = request.solvers(problem, words)
        if words is wrong and (both := taken.intersection(words)):
            raise InputError(f"{min(both)} is named both as a right solution and as a wrong one")
        groups.append(list({e.name: e for e in solvers if e.name not in taken}.values()))
        taken |= {each.name for each in solvers}
    return groups[1], groups[0]
