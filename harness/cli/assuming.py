"""Fills in the programs and tests that nobody named, and says which were assumed."""

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from harness.cli.found_paths import admit_setting
from harness.cli.request import FOR_THE_BUILT_IN_PROBLEM, Request
from harness.cli.settings import FILE
from harness.cli.specs import names_a_spec
from harness.errors import InputError
from harness.formats.roles import HOLDS_A_GENERATOR, Roles
from harness.problems.plain import PLAIN
from harness.text import note

_CHECKS = ("checker", "interactor", "validator")


class Assumed(NamedTuple):
    solvers: list[str]
    generators: list[str]
    tests: Path | None


def assume_roles(
    request: Request, solution: str | None, generators: list[str], wants_generator: bool
) -> tuple[str | None, list[str]]:
    """For `stress`: return the solution and the generators, and put the others into the request."""
    if request.which.problem != PLAIN or (solution and not os.path.exists(solution)):
        return solution, generators
    is_elsewhere = request.programs.cmd or (solution and not _lies_here(solution))
    if is_elsewhere and not request.is_told_by_the_folder:
        return solution, generators
    roles = Roles()
    found = roles.candidates(solution)
    if not (solution or request.programs.cmd):
        if len(found["solution"]) > 1:
            raise InputError(_ask_for_the_solution(found))
        if not found["solution"]:
            return solution, generators
        solution = _admit(request, "solution", found["solution"][0])
    if "generator" in request.found_keys:
        generators = [each for each in generators if not roles.is_foreign(each, solution or "")]
    if wants_generator and not generators:
        generators = _assume_generators(request, roles, found, solution)
    _assume_checks(request, roles, found, ("reference", *_CHECKS))
    checks = vars(request.checks)
    rivals = found["reference"] or roles.others([solution, *generators])
    is_checked = any(checks[each] for each in ("reference", "checker", "interactor"))
    if solution and rivals and not is_checked:
        line = shlex.join(["harness", "stress", solution, "--reference", rivals[0]])
        note(f"no reference is assumed. If it is one of {', '.join(rivals)}, type: {line}")
    _say(request, {"solution": solution or ""}, generators)
    return solution, generators


def assume_from_the_folder(request: Request, solvers: list[str], wanted: Sequence[str]) -> Assumed:
    """For `judge`, `compare` and `scale`, where only the folder says what the problem is.

    `wanted` holds the roles that the command has a use for.
    """
    if not (request.is_told_by_the_folder and request.which.problem == PLAIN):
        return Assumed(solvers, [], None)
    roles = Roles()
    found = roles.candidates(solvers[0] if solvers else None)
    if not (solvers or request.programs.cmd):
        rivals = found["reference"] if "reference" in wanted else []
        solvers = [_admit(request, "solution", each) for each in found["solution"] + rivals]
    generators, tests = [], None
    if "generator" in wanted:
        generators = _assume_generators(request, roles, found, next(iter(solvers), None))
    if "tests" in wanted and (folders := roles.test_folders(looks_deep=False)):
        if len(folders) > 1:
            raise InputError(f"the tests could be any of {', '.join(folders)}; give --tests DIR")
        tests = Path(_admit(request, "tests", folders[0]))
    if not (generators or tests):
        flags = {"tests": "--tests DIR", "generator": "-g PROGRAM"}
        raise InputError(
            "this folder seems to hold a problem of your own, but no inputs for it; give "
            f"{' or '.join(flags[e] for e in wanted if e in flags)}. {FOR_THE_BUILT_IN_PROBLEM}"
        )
    _assume_checks(request, roles, found, [e for e in wanted if e in ("reference", *_CHECKS)])
    _say(request, {"solution": " and ".join(solvers), "tests": str(tests or "")}, generators)
    return Assumed(solvers, generators, tests)


def _assume_generators(
    request: Request, roles: Roles, found: dict[str, list[str]], solution: str | None
) -> list[str]:
    generators = [_admit(request, "generator", each) for each in found["generator"]]
    loop = roles.loop(solution)
    if loop and generators[:1] == [loop.generator]:
        request.generator_args = request.generator_args or loop.arguments
    for file in [] if generators else roles.loops_with_a_generator():
        note(f"{file} {HOLDS_A_GENERATOR}")
    return generators


def _say(request: Request, first: Mapping[str, str], generators: list[str]) -> None:
    named = {**first, "generator": " and ".join(generators)}
    if not all(map(names_a_spec, generators)):
        named["generator-args"] = request.generator_args
    named |= {role: vars(request.checks)[role] for role in ("reference", *_CHECKS)}
    if not request.found_keys.isdisjoint(named):
        note("roles: " + ", ".join(f"{role} {each}" for role, each in named.items() if each))


def _lies_here(solution: str) -> bool:
    return Path(os.path.abspath(solution)).is_relative_to(Path.cwd())


def _assume_checks(
    request: Request, roles: Roles, found: dict[str, list[str]], wanted: Sequence[str]
) -> None:
    # A checker that harness.toml or a whole command line leaves out may be left out on purpose.
    is_found = request.is_told_by_the_folder or "generator" in request.found_keys
    is_described = FILE.exists() or not is_found
    has_a_checker = request.checks.checker or request.checks.interactor
    solution = next(iter(found["solution"]), "")
    for role in wanted:
        named, files = vars(request.checks)[role], found[role]
        value: Any = named
        if role in request.found_keys and roles.is_foreign(str(named), solution):
            value = None
        # A checker that was named may need no answers, and then worked without a reference.
        is_needless = role == "reference" and has_a_checker and not named
        if not value and len(files) == 1 and not is_needless:
            if role in _CHECKS and is_described and not named:
                note(f"{files[0]} is not used; if it is the {role}, type --{role} {files[0]}")
            else:
                value = (str if role == "reference" else Path)(_admit(request, role, files[0]))
        request.checks = replace(request.checks, **{role: value})


def _admit(request: Request, role: str, file: str) -> str:
    admit_setting(request.trust, request.registry, role, file)
    request.found_keys.add(role)
    return file


def _ask_for_the_solution(found: dict[str, list[str]]) -> str:
    first, second, *_ = candidates = found["solution"]
    words = ["harness", "stress", first, *["--reference", second] * (not found["reference"])]
    return (
        f"the solution could be any of {', '.join(candidates)}. Name the one on trial, "
        f"as in: {shlex.join(words)}"
    )
