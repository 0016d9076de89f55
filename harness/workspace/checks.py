"""From the options of checking to a problem's validator and checker."""

import os
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from harness.building.flags import split_words
from harness.checking.checks import Check, program_check
from harness.checking.tokens import TokenRules
from harness.checking.validators import InputCheck, Validator, checktestdata_validator
from harness.errors import InputError
from harness.files import read_file
from harness.plugins.registry import Registry
from harness.problems.problem import Problem
from harness.text import finite_number, note
from harness.trust import Trust
from harness.workspace.options import CheckOptions
from harness.workspace.solvers import load_helper
from harness.workspace.specs import is_a_spec, spec_check

_ACCEPTING_EXIT_CODES = (0, 42)
"""Those of a validator for testlib, and of one for ICPC's format."""


def apply_checks(
    registry: Registry,
    problem: Problem,
    options: CheckOptions,
    trust: Trust,
    is_ranked: bool,
) -> None:
    """`is_ranked` says that the checker's scores are to be ranked."""
    if options.validator:
        problem.validators = [*problem.validators, _validator(registry, options.validator, trust)]
    if options.ignore_case and options.case_sensitive:
        raise InputError("give --ignore-case or --case-sensitive, not both")
    own = split_words(options.checker_args)
    arguments = (*own, *_token_rules(options))
    _doubt_tolerances(arguments)
    kind = options.checker_kind
    if options.checker or options.interactor:
        _use_programs(registry, problem, options, trust, arguments, is_ranked)
    elif kind and not registry.named("checkers", kind).needs_program:
        problem.checks = [Check(kind, args=arguments)]
    elif arguments or options.ignore_case:
        if not problem.compares_tokens:
            raise InputError(f"{problem.name} has its own checker, so tokens are not compared")
        if not (own or options.ignore_case):
            arguments = (*problem.checks[0].args, *arguments)
        problem.checks = [Check(args=arguments)]
        TokenRules().with_arguments(arguments)
    if is_ranked:
        problem.checks = [replace(each, takes_any_score=True) for each in problem.checks]
        if problem.interactor:
            problem.interactor = replace(problem.interactor, takes_any_score=True)


def _validator(registry: Registry, path: Path, trust: Trust) -> InputCheck:
    if is_a_spec(path):
        return spec_check(registry, path)
    if path.suffix == ".ctd":
        python = registry.languages()["python3"]
        return checktestdata_validator("", str(path), read_file(path), python)
    return Validator("", load_helper(registry, path, trust), _ACCEPTING_EXIT_CODES)


def _token_rules(options: CheckOptions) -> list[str]:
    """The options for comparing tokens, as the arguments of ICPC's default validator."""
    words = [name for name in ("case_sensitive", "space_change_sensitive") if vars(options)[name]]
    for name, value in vars(options).items():
        if name.endswith("tolerance") and value:
            words += [name, value]
    return words


def _use_programs(
    registry: Registry,
    problem: Problem,
    options: CheckOptions,
    trust: Trust,
    arguments: tuple[str, ...],
    is_ranked: bool,
) -> None:
    def check_by(path: Path) -> Check:
        program = load_helper(registry, path, trust)
        return program_check(registry, program, options.checker_kind, arguments, is_ranked)

    if options.ignore_case:
        raise InputError("--ignore-case is for comparing tokens, which a checker replaces")
    problem.interactor, problem.checks = None, []
    if options.interactor:
        problem.interactor = check_by(options.interactor)
    if options.checker:
        problem.checks = [check_by(options.checker)]
    if problem.checks and problem.interactor and problem.interactor.kind == "icpc":
        raise InputError(
            f"{options.interactor} is an ICPC interactor, which writes no file for --checker "
            "to read"
        )


def _doubt_tolerances(words: tuple[str, ...]) -> None:
    for name, value in pairwise(words):
        if name.endswith("tolerance") and (finite_number(os.fsencode(value)) or 0) >= 1:
            message = f"a tolerance of {value} accepts answers that are far off"
            if (meant := re.sub(r"[eE]\+?", "e-", value)) != value:
                message += f"; did you mean {meant}?"
            note(message)
