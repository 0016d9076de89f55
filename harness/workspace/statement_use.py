"""Lets a folder's statement stand in for the input.spec and the settings that it lacks."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from harness.errors import InputError
from harness.limits import LEAST_MEMORY_MB
from harness.problems.plain import PlainProblem
from harness.text import note, note_once
from harness.workspace.options import CheckOptions
from harness.workspace.request import Request
from harness.workspace.specs import SPEC_FILE, require_samples_to_fit, spec_check
from harness.workspace.statement_files import read_statement, spec_of, statement_here

if TYPE_CHECKING:
    from harness.statements.remarks import Remarks


def statement_to_draw_from(request: Request) -> list[str]:
    """The folder's statement as a generator, if there is no input.spec and it can be read."""
    file = statement_here()
    if not file or os.path.lexists(SPEC_FILE):
        return []
    try:
        request.admit("generator", file)
        spec = spec_check(request.registry, file).spec(request.registry)
        require_samples_to_fit([spec], request.samples(PlainProblem(), None))
    except InputError as error:
        note_once(f"{file} is not used: {error}")
        return []
    request.found_keys.add("generator")
    note(
        f"there is no {SPEC_FILE}, so inputs are drawn from {file}. To see how it is read, type: "
        f"harness spec {file}"
    )
    for warning in spec_of(read_statement(request.registry, file)).warnings:
        note(f"{file}: {warning}")
    return [file]


def heed_the_statement(request: Request, generators: list[str]) -> None:
    """Where inputs come from the statement, its limits and its tolerance hold too."""
    file = statement_here()
    if file is None or generators != [file]:
        return
    remarks, which = read_statement(request.registry, file).remarks, request.which
    taken = []
    if remarks.seconds and not which.time_limit:
        which = replace(which, time_limit=remarks.seconds)
        taken.append(f"a time limit of {remarks.seconds:g} s")
    if remarks.megabytes and not which.memory_limit:
        which = replace(which, memory_limit=max(remarks.megabytes, LEAST_MEMORY_MB))
        taken.append(f"a memory limit of {which.memory_limit} MB")
    if remarks.tolerance and not _says_how_to_check(request.checks):
        request.checks = replace(request.checks, float_tolerance=f"{remarks.tolerance:g}")
        taken.append(f"a tolerance of {remarks.tolerance:g}")
    request.which = which
    if taken:
        note(f"{file} gives {', '.join(taken)}")
    for advice in what_to_add(remarks, request.checks):
        note(f"{file} {advice}")


def doubts_about_outputs(request: Request) -> list[str]:
    """Why, by the folder's statement, an output that differs from the answer may be right."""
    return [f"The output may be right all the same: {each}." for each in _unheeded(request)]


def doubts_about_a_set(request: Request) -> list[str]:
    return [f"These tests may fail right solutions: {each}." for each in _unheeded(request)]


def _unheeded(request: Request) -> list[str]:
    with suppress(InputError):
        if file := statement_here():
            request.admit("generator", file)
            advice = what_to_add(read_statement(request.registry, file).remarks, request.checks)
            return [f"{file} {each}" for each in advice]
    return []


def what_to_add(remarks: Remarks, checks: CheckOptions) -> list[str]:
    """For each thing that would blame a right solution, the end of a sentence on the statement."""
    if remarks.is_interactive and not checks.interactor:
        return ["is of an interactive problem, so add its --interactor"]
    advice = []
    if remarks.tolerance and not _says_how_to_check(checks):
        advice.append(f"allows an error, so add --float-tolerance {remarks.tolerance:g}")
    if remarks.several_answers and not (checks.checker or checks.interactor):
        advice.append(
            f'allows several answers ("{remarks.several_answers}"), so add a --checker that '
            "accepts each of them"
        )
    return advice


def _says_how_to_check(checks: CheckOptions) -> bool:
    tolerances = [value for name, value in vars(checks).items() if name.endswith("tolerance")]
    return any([checks.checker, checks.interactor, checks.checker_args, *tolerances])
