"""From the words on the command line to a problem, solvers and generators."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness.building.builder import tools_for
from harness.building.environments import as_in_the_terminal
from harness.building.graders import has_main, with_graders
from harness.building.programs import (
    Command,
    Program,
    UnknownLanguage,
    detect_language,
    for_debugging,
    load_program,
    with_seeded_clock,
)
from harness.building.reach import HEADER_SUFFIXES
from harness.building.toolchains import MissingTool
from harness.cli.found_paths import source_suffixes
from harness.cli.options import ProblemOptions, ProgramOptions
from harness.cli.quick_solve import DEFAULT_PROBLEM
from harness.cli.specs import names_a_spec, spec_source
from harness.errors import InputError, suggestion
from harness.files import require_plain_name
from harness.formats.archive import package_folder
from harness.formats.links import refuse_links_out_of_reach
from harness.formats.roles import HOLDS_A_GENERATOR, holds_a_generator
from harness.formats.unread import is_hydro_export, unread_settings
from harness.limits import LEAST_MEMORY_MB
from harness.plugins.registry import Registry
from harness.plugins.types import Format, Language
from harness.problems.answers import as_answers
from harness.problems.family_source import FamilySource
from harness.problems.from_plugin import PluginProblem
from harness.problems.plain import PLAIN, PlainProblem
from harness.problems.problem import Problem
from harness.problems.program_source import ProgramSource
from harness.problems.sources import InputSource
from harness.running.solvers import Solver, StrategySolver
from harness.trust import Trust


def is_path(word: str) -> bool:
    """Otherwise it is first looked up as a name."""
    return "/" in word or "." in word


def choose_problem(registry: Registry, options: ProblemOptions, trust: Trust) -> Problem:
    name = options.problem or DEFAULT_PROBLEM
    problem: Problem
    if name == PLAIN:
        problem = PlainProblem()
    elif not is_path(name) and name in registry.problems():
        problem = PluginProblem(registry.problems()[name])
    elif os.path.exists(name):
        problem = _load_format(registry, Path(name), trust)
    else:
        raise _not_found("problem", name, [PLAIN, *registry.problems()])
    limits = problem.limits
    problem.limits = replace(
        limits,
        seconds=options.time_limit or limits.seconds,
        memory_mb=options.memory_limit or limits.memory_mb,
        output_mb=options.output_limit or limits.output_mb,
    )
    for name in filter(None, (options.input_file, options.output_file)):
        require_plain_name(name)
    problem.input_file = options.input_file or problem.input_file
    problem.output_file = options.output_file or problem.output_file
    if problem.limits.memory_mb < LEAST_MEMORY_MB:
        raise InputError(f"a memory limit under {LEAST_MEMORY_MB} MB is too small to be measured")
    if options.time_limit:
        problem.limit_source = "as given"
    if options.time_limit and problem.timing:
        problem.timing = replace(problem.timing, inferred=False, binding=False)
    return problem


def _load_format(registry: Registry, path: Path, trust: Trust) -> Problem:
    formats: dict[str, Format] = registry.all("formats")
    for each in reversed(formats.values()):
        if each.recognises(path):
            if path.is_dir():
                refuse_links_out_of_reach(path, trust, source_suffixes(registry))
            if not isinstance(problem := each.load(path, registry), Problem):
                raise InputError(f"the format {each.name} gave no harness.PlainProblem")
            return problem
    folder = package_folder(path, "problem.yaml")
    if is_hydro_export(folder):
        raise InputError(
            f"{path} looks like an export from Hydro, whose testdata/config.yaml is not read. To "
            f"judge its tests without its checker and limits, give --tests {folder / 'testdata'}"
        )
    for remark in unread_settings(path):
        raise InputError(f"{remark}. To judge its tests all the same, give --tests {path}")
    known = "; ".join(each.description or each.name for each in formats.values())
    raise InputError(
        f"{path} is not a problem package (for a folder of tests, use --tests). Known: {known}"
    )


def choose_solvers(
    registry: Registry,
    problem: Problem,
    words: Sequence[str],
    options: ProgramOptions,
    trust: Trust,
) -> list[Solver]:
    solvers = [choose_solver(registry, problem, word, options, trust) for word in words]
    return solvers + [Command(line, os.getcwd()) for line in options.cmd or ()]


def accepted_solvers(registry: Registry, problem: Problem) -> list[Solver]:
    """What is compared when no solver is named: the strategies, or the accepted submissions."""
    solvers: list[Solver] = [
        StrategySolver(name, problem.name) for name in problem.offered(registry, "strategies")
    ]
    if not solvers:
        for known in problem.submissions(registry.languages()):
            if known.is_accepted and isinstance(known.program, Program):
                try:
                    tools_for(known.program.language)
                except MissingTool:
                    continue
                solvers.append(known.program)
    return solvers


def choose_sources(
    registry: Registry, problem: Problem, words: Sequence[str], trust: Trust
) -> list[InputSource]:
    """The generators named, or else all of the problem's."""
    known = problem.offered(registry, "generators")
    own = problem.generators()
    sources: list[InputSource] = []
    for word in dict.fromkeys(
        words or [*known, *(name for name, each in own.items() if each.arguments)]
    ):
        if word in known:
            sources.append(FamilySource(word, [word], problem.require_cases().most_cases > 1))
        elif spec := names_a_spec(word):
            sources.append(spec_source(*spec))
        elif word in own and not os.path.exists(word):
            sources.append(ProgramSource(own[word]))
        elif os.path.exists(word):
            if holds_a_generator(Path(word)):
                raise InputError(f"{word} {HOLDS_A_GENERATOR}")
            sources.append(ProgramSource(with_seeded_clock(helper(registry, Path(word), trust))))
        else:
            raise _not_found("generator", word, [*known, *own])
    return sources


def has_generator_program(registry: Registry, words: Sequence[str]) -> bool:
    return any(
        is_path(word) or (os.path.exists(word) and word not in registry.generators(DEFAULT_PROBLEM))
        for word in words
    )


def helper(registry: Registry, path: Path, trust: Trust) -> Program:
    return as_in_the_terminal(load_program(path, registry.languages(), is_helper=True, trust=trust))


def choose_solver(
    registry: Registry,
    problem: Problem,
    word: str,
    options: ProgramOptions,
    trust: Trust,
    is_helper: bool = False,
) -> Solver:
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
        program = load_program(
            Path(word), registry.languages(), language, options.flags, is_helper, trust
        )
        program = as_in_the_terminal(program)
        # A reference may be a whole program, even where the solution is only a function.
        if options.grader and not (is_helper and (has_main(program) or not program.entry)):
            sources = [e for e in options.grader if e.suffix not in HEADER_SUFFIXES]
            program = with_graders(program, [helper(registry, each, trust) for each in sources])
        return for_debugging(program) if options.debug else program
    for item, _ in registry.offers("strategies"):
        if item.name == word:
            raise InputError(
                f"{word} is a strategy for {item.problem}; add --problem {item.problem}"
            )
    raise _not_found("strategy", word, problem.offered(registry, "strategies"))


def _language(registry: Registry, path: Path, options: ProgramOptions) -> Language | None:
    language: Language | None = (
        registry.named("languages", options.language) if options.language else None
    )
    if not (options.compile or options.run):
        return language
    try:
        language = language or detect_language(str(path), {path.name: b""}, registry.languages())
    except UnknownLanguage:
        language = Language("custom", (path.suffix,), run="{dir}/main")
    language = replace(language, project=None) if options.compile else language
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
