"""Fills in the programs of `stress` that nobody named, and says which were assumed."""

import os
import re
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.cli.choosing import has_generator_program
from harness.cli.found_paths import admit_setting
from harness.cli.request import Request
from harness.cli.settings import FILE
from harness.cli.specs import names_a_spec
from harness.errors import InputError
from harness.formats.roles import Roles, text_of, usual_test_folders
from harness.problems.plain import PLAIN
from harness.text import note

_CHECKS = ("checker", "interactor", "validator")


def assume_roles(
    request: Request, solution: str | None, generators: list[str], wants_generator: bool
) -> tuple[str | None, list[str]]:
    """Return the solution and the generators. The other programs are put into the request."""
    is_plain = request.which.problem == PLAIN or has_generator_program(request.registry, generators)
    is_elsewhere = solution and (not os.path.exists(solution) or not _lies_here(solution))
    if request.which.problem not in (None, PLAIN) or request.programs.cmd or is_elsewhere:
        return solution, generators
    roles = Roles()
    found = roles.candidates(solution)
    if not solution and len(found["solution"]) != 1:
        if found["solution"]:
            raise InputError(_ask_for_the_solution(found))
        return solution, generators
    if not is_plain and (generators or not _is_a_problem_of_its_own(found, request)):
        return solution, generators
    if not solution:
        _admit(request, "solution", solution := found["solution"][0])
    request.which = replace(request.which, problem=PLAIN)
    if "generator" in request.found_keys:
        generators = [each for each in generators if not roles.is_foreign(each, solution)]
    if wants_generator and not generators:
        generators = [_admit(request, "generator", each) for each in found["generator"]]
        loop = roles.loop(solution)
        if loop and generators[:1] == [loop.generator]:
            request.generator_args = request.generator_args or loop.arguments
    _assume_checks(request, roles, found)
    checks = vars(request.checks)
    rivals = found["reference"] or roles.others([solution, *generators])
    if rivals and not any(checks[each] for each in ("reference", "checker", "interactor")):
        line = shlex.join(["harness", "stress", solution, "--reference", rivals[0]])
        note(f"no reference is assumed. If it is one of {', '.join(rivals)}, type: {line}")
    named = {"solution": solution, "generator": " and ".join(generators)}
    has_a_program = not all(map(names_a_spec, generators))
    named |= {"generator-args": request.generator_args * has_a_program}
    named |= {role: checks[role] for role in ("reference", *_CHECKS)}
    if not request.found_keys.isdisjoint(named):
        note("roles: " + ", ".join(f"{role} {each}" for role, each in named.items() if each))
    return solution, generators


def _lies_here(solution: str) -> bool:
    return Path(os.path.abspath(solution)).is_relative_to(Path.cwd())


def _assume_checks(request: Request, roles: Roles, found: dict[str, list[str]]) -> None:
    # A checker that harness.toml or a whole command line leaves out may be left out on purpose.
    is_described = FILE.exists() or "generator" not in request.found_keys
    has_a_checker = request.checks.checker or request.checks.interactor
    for role in ("reference", *_CHECKS):
        named, files = vars(request.checks)[role], found[role]
        value: Any = named
        if role in request.found_keys and roles.is_foreign(str(named), found["solution"][0]):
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


def _is_a_problem_of_its_own(found: dict[str, list[str]], request: Request) -> bool:
    """Without settings or -g, `stress` means Against Mammoths unless the folder shows otherwise."""
    references = [request.checks.reference] if request.checks.reference else found["reference"]
    samples = [file for each in usual_test_folders(Path()) for file in sorted(each.glob("*in*"))]
    inputs = [*map(Path, found["generator"]), *samples[:1]]
    if not found["generator"] and not (samples and references):
        return False
    # Its solutions print IMPOSSIBLE, and its inputs end with 0 0.
    programs = map(text_of, map(Path, [*found["solution"], *references]))
    is_its_input = any(re.search(r"""\b0[ ,<"']{1,12}0\b""", text_of(each)) for each in inputs)
    is_its_input |= not (references or "input.spec" in found["generator"])
    return not (is_its_input and any("IMPOSSIBLE" in each or not each for each in programs))


def _ask_for_the_solution(found: dict[str, list[str]]) -> str:
    first, second, *_ = candidates = found["solution"]
    words = ["harness", "stress", first, *["--reference", second] * (not found["reference"])]
    return (
        f"the solution could be any of {', '.join(candidates)}. Name the one on trial, "
        f"as in: {shlex.join(words)}"
    )
