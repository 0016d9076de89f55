"""From the words on the command line to a problem, solvers and generators."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness.cli.options import CheckerKind, CheckOptions, ProblemOptions, ProgramOptions
from harness.cli.solving import DEFAULT_PROBLEM
from harness.errors import InputError, suggestion
from harness.files import read_file
from harness.jobs.inputs import Source
from harness.plugins import Registry
from harness.problems.base import Problem
from harness.problems.checkers import (
    ProgramChecker,
    TokenChecker,
    Validator,
    checktestdata_validator,
)
from harness.problems.tokens import TokenRules
from harness.running.building import tools_for
from harness.running.languages import Language
from harness.running.limits import LEAST_MEMORY_MB
from harness.running.solvers import (
    Command,
    Program,
    Solver,
    StrategySolver,
    UnknownLanguage,
    detect_language,
    language_named,
    load_program,
    split_words,
)
from harness.running.toolchains import MissingTool


def is_path(word: str) -> bool:
    """Otherwise it is first looked up as a name."""
    return "/" in word or "." in word


def choose_problem(
    registry: Registry, options: ProblemOptions, own_inputs: bool = False
) -> Problem:
    name = options.problem or (Problem.name if own_inputs else DEFAULT_PROBLEM)
    problem: Problem
    if name == Problem.name:
        problem = Problem()
    elif not is_path(name) and name in registry.problems():
        problem = registry.problems()[name]
    elif os.path.exists(name):
        from harness.problems.packages.package import Package

        problem = Package(Path(name), registry.languages())
    else:
        raise _not_found("problem", name, [Problem.name, *registry.problems()])
    limits = problem.limits
    problem.limits = replace(
        limits,
        seconds=options.time_limit or limits.seconds,
        memory_mb=options.memory_limit or limits.memory_mb,
        output_mb=options.output_limit or limits.output_mb,
    )
    if problem.limits.memory_mb < LEAST_MEMORY_MB:
        raise InputError(f"a memory limit under {LEAST_MEMORY_MB} MB is too small to be measured")
    if options.time_limit and problem.timing:
        problem.timing = replace(problem.timing, inferred=False, binding=False)
    return problem


def apply_checks(registry: Registry, problem: Problem, options: CheckOptions) -> None:
    languages = registry.languages()
    if word := options.reference:
        problem.reference = _solver(registry, problem, word, ProgramOptions(), trusted=True)
    if path := options.validator:
        if path.suffix == ".ctd":
            validator = checktestdata_validator(
                "", str(path), read_file(path), languages["python3"]
            )
        else:
            validator = Validator("", load_program(path, languages, trusted=True), (0, 42))
        problem.validators = [*problem.validators, validator]
    rules = [name for name in ("case_sensitive", "space_change_sensitive") if vars(options)[name]]
    for name, value in vars(options).items():
        rules += [name, value] if name.endswith("tolerance") and value else []
    if options.checker and options.interactor:
        raise InputError("give --checker or --interactor, not both")
    if options.ignore_case and options.case_sensitive:
        raise InputError("give --ignore-case or --case-sensitive, not both")
    arguments = split_words(options.checker_args)
    if path := options.checker or options.interactor:
        if options.ignore_case:
            raise InputError("--ignore-case is for comparing tokens, which a checker replaces")
        program = load_program(path, languages, trusted=True)
        guess = any(b"testlib" in source for source in program.files.values())
        testlib = options.checker_kind == CheckerKind.TESTLIB if options.checker_kind else guess
        interactive = bool(options.interactor)
        problem.checker = ProgramChecker(program, testlib, interactive, (*arguments, *rules))
    elif rules or arguments or options.ignore_case:
        current = problem.checker or TokenChecker()
        if not isinstance(current, TokenChecker):
            raise InputError(f"{problem.name} has its own checker, so tokens are not compared")
        start = TokenRules() if arguments or options.ignore_case else current.rules
        problem.checker = TokenChecker(start.with_arguments([*arguments, *rules]))


def choose_solvers(
    registry: Registry, problem: Problem, words: Sequence[str], options: ProgramOptions
) -> list[Solver]:
    solvers = [_solver(registry, problem, word, options) for word in words]
    return solvers + [Command(line, os.getcwd()) for line in options.cmd or ()]


def accepted_solvers(registry: Registry, problem: Problem) -> list[Solver]:
    """What is compared when no solver is named: the strategies, or the accepted submissions."""
    solvers: list[Solver] = [
        StrategySolver(name, problem.name) for name in _strategies(registry, problem)
    ]
    if not solvers:
        for known in problem.submissions(registry.languages()):
            if known.name.startswith("accepted/") and isinstance(known.program, Program):
                try:
                    tools_for(known.program.language)
                except MissingTool:
                    continue
                solvers.append(known.program)
    return solvers


def choose_sources(registry: Registry, problem: Problem, words: Sequence[str]) -> list[Source]:
    """The generators named, or else all of the problem's."""
    known = list(registry.generators(problem.name)) if hasattr(problem, "write") else []
    sources: list[Source] = []
    for word in dict.fromkeys(words or known):
        if word in known:
            sources.append(word)
        elif os.path.exists(word):
            sources.append(load_program(Path(word), registry.languages(), trusted=True))
        else:
            raise _not_found("generator", word, known)
    return sources


def has_generator_program(registry: Registry, words: Sequence[str]) -> bool:
    return any(
        is_path(word) or (os.path.exists(word) and word not in registry.generators(DEFAULT_PROBLEM))
        for word in words
    )


def _strategies(registry: Registry, problem: Problem) -> list[str]:
    # A package may share its name with a plugin's problem, but has no cases to hand a function.
    return list(registry.strategies(problem.name)) if hasattr(problem, "read") else []


def _solver(
    registry: Registry, problem: Problem, word: str, options: ProgramOptions, trusted: bool = False
) -> Solver:
    exists = os.path.exists(word)
    if not (exists and is_path(word)) and word in _strategies(registry, problem):
        return StrategySolver(word, problem.name)
    if exists:
        language = _language(registry, Path(word), options)
        return load_program(Path(word), registry.languages(), language, options.flags, trusted)
    for item, _ in registry.offers("strategies"):
        if item.name == word:
            raise InputError(
                f"{word} is a strategy for {item.problem}; add --problem {item.problem}"
            )
    raise _not_found("strategy", word, _strategies(registry, problem))


def _language(registry: Registry, path: Path, options: ProgramOptions) -> Language | None:
    language = language_named(options.language, registry.languages()) if options.language else None
    if not (options.compile or options.run):
        return language
    try:
        language = language or detect_language(str(path), {path.name: b""}, registry.languages())
    except UnknownLanguage:
        language = Language("custom", (path.suffix,), run="{dir}/main")
    return replace(
        language, compile=options.compile or language.compile, run=options.run or language.run
    )


def _not_found(kind: str, word: str, known: Sequence[str]) -> InputError:
    if not is_path(word) and known:
        return InputError(f"no {kind} or file is named {word!r}; {suggestion(word, known)}")
    folder = os.path.dirname(word)
    beside = os.listdir(folder or ".") if os.access(folder or ".", os.R_OK | os.X_OK) else []
    hint = suggestion(word, [os.path.join(folder, name) for name in beside])
    return InputError(f"{word} does not exist" + (f"; {hint}" if hint.endswith("?") else ""))
