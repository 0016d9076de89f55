"""From the words on the command line to solvers and helper programs."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness.building.class_path import with_class_path
from harness.building.compiling import tools_for
from harness.building.graders import with_graders
from harness.building.loading import UnknownLanguage, detect_language, load_program
from harness.building.programs import Program, for_debugging, on_standard_streams, reopens_streams
from harness.building.python_environments import with_installed_modules
from harness.building.reach import HEADER_SUFFIXES
from harness.building.toolchains import MissingTool
from harness.errors import InputError
from harness.files import naming
from harness.plugins.registry import Registry
from harness.plugins.types import Language
from harness.problems.answers import as_answers
from harness.problems.plain import PLAIN
from harness.problems.problem import Problem
from harness.running.solvers import Solver, StrategySolver
from harness.sources.source import InputSource
from harness.trust import Trust
from harness.workspace.found_paths import source_suffixes
from harness.workspace.options import ProgramOptions
from harness.workspace.words import file_of, is_path, not_found, split_variant


def accepted_solvers(registry: Registry, problem: Problem) -> list[Solver]:
    """The accepted submissions that this machine can run."""
    solvers: list[Solver] = []
    for known in problem.submissions(registry.languages()):
        if known.is_accepted and isinstance(known.program, Program):
            try:
                tools_for(known.program.language)
            except MissingTool:
                continue
            solvers.append(known.program)
    return solvers


def load_helper(registry: Registry, path: Path, trust: Trust) -> Program:
    program = load_program(path, registry.languages(), is_helper=True, trust=trust)
    return _as_in_the_terminal(program, trust)


def _as_in_the_terminal(program: Program, trust: Trust) -> Program:
    return with_installed_modules(with_class_path(program, trust), trust)


def choose_solver(
    registry: Registry,
    problem: Problem,
    word: str,
    options: ProgramOptions,
    trust: Trust,
    is_helper: bool = False,
) -> Solver:
    """`word` may end in a colon and flags of its own."""
    word, variant = split_variant(word)
    exists = os.path.exists(word)
    if not (exists and is_path(word)) and word in problem.offered(registry, "strategies"):
        return StrategySolver(word, problem.name)
    if (
        exists
        and problem.takes_answers
        and not options.language
        and (answers := as_answers(word, Path(word), registry.languages()))
    ):
        return answers
    if exists:
        language = _language(registry, Path(word), options)
        flags = f"{options.last_flags} {variant}".strip()
        program = load_program(Path(word), registry.languages(), language, flags, is_helper, trust)
        # A reference may be a whole program, even where the solution is only a function.
        if options.grader and (program.entry or not is_helper):
            graders = [
                load_program(each, registry.languages(), is_helper=True, trust=trust)
                for each in options.grader
                if each.suffix not in HEADER_SUFFIXES
            ]
            program = with_graders(program, graders, may_need_none=is_helper)
        program = _as_in_the_terminal(program, trust)
        if variant:
            program = replace(program, name=f"{word}:{variant}", variant=variant)
        if options.debug:
            return for_debugging(program)
        return program
    for item, _ in registry.offers("strategies"):
        if item.name == word:
            raise InputError(
                f"{word} is a strategy for {item.problem}; add --problem {item.problem}"
            )
    raise not_found("strategy", word, problem.offered(registry, "strategies"))


def _language(registry: Registry, path: Path, options: ProgramOptions) -> Language | None:
    language: Language | None = None
    if options.language:
        language = registry.named("languages", options.language)
    if not (options.compile or options.run):
        return language
    try:
        language = language or detect_language(str(path), {path.name: b""}, registry.languages())
    except UnknownLanguage:
        language = Language("custom", (path.suffix,), run="{dir}/main")
    if options.compile:
        language = replace(language, compile=options.compile, project=None)
    return replace(language, run=options.run or language.run)


def is_a_strategy(registry: Registry, word: str | None) -> bool:
    """Whether the word is the name of a strategy, of any problem."""
    if not word or is_path(word):
        return False
    return any(item.name == word for item, _ in registry.offers("strategies"))


def for_each_flags(registry: Registry, words: Sequence[str], flags: Sequence[str]) -> list[str]:
    """Each source once for each --flags. Scripts are left alone if some source is compiled."""
    languages = registry.languages().values()
    compiled = {suffix for e in languages if "{flags}" in e.compile for suffix in e.suffixes}
    sources = [each for each in words if os.path.exists(each)]
    sources = [each for each in sources if Path(each).suffix in compiled] or sources
    found = []
    for word in words:
        if word in sources:
            found += [f"{word}:{each.strip()}".removesuffix(":") for each in flags]
        else:
            found.append(word)
    return found


def may_be_a_solver(registry: Registry, word: str) -> bool:
    """Otherwise the word is an input: a file that is no program, or `-`."""
    word = file_of(word)
    if Path(word).suffix.lower() in source_suffixes(registry) or not os.path.isfile(word):
        return word != "-"
    with naming("read", word), open(word, "rb") as file:
        return file.read(4).startswith((b"#!", b"\x7fELF"))


def on_the_same_streams(problem: Problem, solver: Solver, sources: Sequence[InputSource]) -> Solver:
    """Where the user's programs talk through files with freopen, the solution may do so too."""
    helpers = [problem.reference, *(each.program for each in sources)]
    has_names = problem.input_file or problem.output_file or problem.name != PLAIN
    if has_names or not isinstance(solver, Program) or not any(map(reopens_streams, helpers)):
        return solver
    return on_standard_streams(solver)
