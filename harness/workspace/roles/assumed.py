"""Fills in the programs and tests that nobody named, and says which were assumed."""

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.problems.plain import PLAIN
from harness.problems.problem import Problem
from harness.text import note
from harness.workspace.options import CheckOptions
from harness.workspace.request import FOR_THE_BUILT_IN_PROBLEM, Request
from harness.workspace.roles.folder import HOLDS_A_GENERATOR, Candidates, FolderRoles
from harness.workspace.settings import FILE, folder_settings
from harness.workspace.specs import SPEC_FILE, names_a_spec, spec_check
from harness.workspace.statement_use import heed_the_statement, statement_to_draw_from
from harness.workspace.words import file_of

_CHECKS = ("checker", "interactor", "validator")
_HELPERS = ("reference", *_CHECKS)
_FLAGS_FOR_INPUTS = {"tests": "--tests DIR", "generator": "-g PROGRAM"}


class Assumed(NamedTuple):
    solvers: list[str]
    generators: list[str]
    tests: Path | None


def assume_for_stress(
    request: Request, solvers: list[str], generators: list[str], wants_generator: bool
) -> tuple[list[str], list[str]]:
    """Return the solvers and the generators, and put the other roles into the request."""
    solution = next(map(file_of, solvers), None)
    if request.which.problem != PLAIN or (solution and not os.path.exists(solution)):
        return solvers, generators
    is_elsewhere = request.programs.cmd or (solution and not _lies_here(solution))
    if is_elsewhere and not request.is_told_by_the_folder:
        return solvers, generators
    roles = FolderRoles()
    found = roles.candidates(solution)
    if not (solution or request.programs.cmd):
        if len(found["solution"]) > 1:
            raise InputError(_ask_for_the_solution(found))
        if not found["solution"]:
            return solvers, generators
        solution = request.take_found("solution", found["solution"][0])
        solvers = [solution]
    if "generator" in request.found_keys:
        generators = [each for each in generators if not roles.is_foreign(each, solution or "")]
    if wants_generator and not generators:
        generators = _assume_generators(request, roles, found, solution)
    _assume_helpers(request, roles, found, _HELPERS)
    heed_the_statement(request, generators)
    checks = request.checks
    rivals = found["reference"] or roles.others([solution, *generators])
    is_alone = solvers == [solution] and not request.programs.cmd
    if is_alone and rivals and not (checks.reference or checks.checker or checks.interactor):
        line = shlex.join(["harness", "stress", *solvers, "--reference", rivals[0]])
        note(f"no reference is assumed. If it is one of {', '.join(rivals)}, type: {line}")
    _say(request, {"solution": " and ".join(solvers)}, generators)
    return solvers, generators


def assume_from_the_folder(request: Request, solvers: list[str], wanted: Sequence[str]) -> Assumed:
    """For `judge`, `compare` and `scale`, where only the folder says what the problem is.

    `wanted` holds the roles that the command has a use for.
    """
    if not (request.is_told_by_the_folder and request.which.problem == PLAIN):
        return Assumed(solvers, [], None)
    roles = FolderRoles()
    found = roles.candidates(next(map(file_of, solvers), None))
    if not (solvers or request.programs.cmd):
        files = list(found["solution"])
        if "reference" in wanted:
            files += found["reference"]
        solvers = [request.take_found("solution", each) for each in files]
    generators, tests = [], None
    if "generator" in wanted:
        generators = _assume_generators(request, roles, found, next(map(file_of, solvers), None))
    if "tests" in wanted and (folders := roles.test_folders(looks_deep=False)):
        if len(folders) > 1:
            raise InputError(f"the tests could be any of {', '.join(folders)}; give --tests DIR")
        tests = Path(request.take_found("tests", folders[0]))
    if not (generators or tests) and "generator" in wanted:
        generators = request.registry.names_for("generators", PLAIN)
    if not (generators or tests):
        flags = " or ".join(filter(None, map(_FLAGS_FOR_INPUTS.get, wanted)))
        raise InputError(
            "this folder seems to hold a problem of your own, but no inputs for it; give "
            f"{flags}. {FOR_THE_BUILT_IN_PROBLEM}"
        )
    _assume_helpers(request, roles, found, [each for each in wanted if each in _HELPERS])
    heed_the_statement(request, generators)
    _say(request, {"solution": " and ".join(solvers), "tests": str(tests or "")}, generators)
    return Assumed(solvers, generators, tests)


def assume_for_a_set(
    request: Request, generators: list[str], named: Sequence[str], is_needed: bool = True
) -> list[str]:
    """Return the generators, and put the other roles into the request.

    Without a reference, the folder's solution gives the answers, unless it is `named` as on trial.
    Where there are several, that is an error only if a reference `is_needed`.
    """
    if request.which.problem != PLAIN:
        return generators
    roles, on_trial = FolderRoles(), {os.path.normpath(file_of(each)) for each in named}
    found = {
        role: [each for each in files if each not in on_trial]
        for role, files in roles.candidates().items()
    }
    generators = generators or _assume_generators(request, roles, found, None)
    _assume_helpers(request, roles, found, _HELPERS)
    if not request.checks.reference:
        settled = [each for each in [folder_settings().get("solution")] if each]
        rivals = found["reference"] or [e for e in settled if e not in on_trial]
        rivals = rivals or found["solution"] or roles.others([*on_trial, *generators])
        if len(rivals) > 1 and not is_needed:
            rivals = []
        if len(rivals) > 1:
            raise InputError(
                f"the answers could come from any of {', '.join(rivals)}; give --reference"
            )
        for each in rivals:
            request.checks = replace(
                request.checks, reference=request.take_found("reference", each)
            )
    heed_the_statement(request, generators)
    _say(request, {}, generators)
    return generators


def assume_the_statement(request: Request) -> list[str]:
    """For `compare` in a folder whose harness.toml names no generator."""
    if request.which.problem != PLAIN or request.is_told_by_the_folder or not FILE.exists():
        return []
    generators = statement_to_draw_from(request)
    heed_the_statement(request, generators)
    return generators


def assume_a_validator(request: Request) -> None:
    """For `validate`: the folder's input.spec, if nothing else would check the inputs."""
    is_unchecked = request.which.problem == PLAIN and not request.checks.validator
    if is_unchecked and os.path.lexists(SPEC_FILE):
        request.admit("validator", SPEC_FILE)
        request.checks = CheckOptions(validator=Path(SPEC_FILE))
        note(f"roles: validator {SPEC_FILE}")


def assume_a_packages_spec(request: Request, problem: Problem) -> None:
    """For `verify`: the input.spec at the top of a package, if nothing else checks its inputs."""
    for file in (Path(each, SPEC_FILE) for each in problem.locations[:1]):
        if file.is_file() and not problem.checks_inputs:
            problem.validators = [spec_check(request.registry, os.path.relpath(file))]
            note(f"roles: validator {os.path.relpath(file)}")


def _assume_generators(
    request: Request, roles: FolderRoles, found: Candidates, solution: str | None
) -> list[str]:
    generators = [request.take_found("generator", each) for each in found["generator"]]
    loop = roles.loop(solution)
    if loop and generators[:1] == [loop.generator]:
        request.generator_args = request.generator_args or loop.arguments
    if not generators:
        for file in roles.loops_with_a_generator():
            note(f"{file} {HOLDS_A_GENERATOR}")
    return generators or statement_to_draw_from(request)


def _assume_helpers(
    request: Request, roles: FolderRoles, found: Candidates, wanted: Sequence[str]
) -> None:
    # A checker that harness.toml or a whole command line leaves out may be left out on purpose.
    is_found = request.is_told_by_the_folder or "generator" in request.found_keys
    is_described = FILE.exists() or not is_found
    has_a_checker = request.checks.checker or request.checks.interactor
    solution = next(iter(found["solution"]), "")
    for role in wanted:
        named = value = vars(request.checks)[role]
        if role in request.found_keys and roles.is_foreign(str(named), solution):
            value = None
        # A checker that was named may need no answers, and then worked without a reference.
        is_needless = role == "reference" and has_a_checker and not named
        if not value and len(found[role]) == 1 and not is_needless:
            (file,) = found[role]
            if role == "reference":
                value = request.take_found(role, file)
            elif named or not is_described:
                value = Path(request.take_found(role, file))
            else:
                note(f"{file} is not used; if it is the {role}, type --{role} {file}")
        request.checks = replace(request.checks, **{role: value})


def _say(request: Request, first: Mapping[str, str], generators: list[str]) -> None:
    named = {**first, "generator": " and ".join(generators)}
    if not all(map(names_a_spec, generators)):
        named["generator-args"] = request.generator_args
    named |= {role: vars(request.checks)[role] for role in _HELPERS}
    if not request.found_keys.isdisjoint(named):
        note("roles: " + ", ".join(f"{role} {each}" for role, each in named.items() if each))


def _lies_here(solution: str) -> bool:
    return Path(os.path.abspath(solution)).is_relative_to(Path.cwd())


def _ask_for_the_solution(found: Candidates) -> str:
    first, second, *_ = candidates = found["solution"]
    words = ["harness", "stress", first]
    if not found["reference"]:
        words += ["--reference", second]
    return (
        f"the solution could be any of {', '.join(candidates)}. Name the one on trial, "
        f"as in: {shlex.join(words)}"
    )
