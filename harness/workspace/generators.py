"""Decides where a command's inputs come from: generators, the folder's spec, or the samples."""

import os
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from harness.building.flags import split_words
from harness.building.programs import with_seeded_clock
from harness.checking.outcome import Test
from harness.errors import InputError, JudgeError
from harness.plugins.registry import Registry
from harness.plugins.types import BUILT_IN_PROBLEM
from harness.problems.context import JobContext
from harness.problems.plain import PLAIN
from harness.problems.problem import Problem
from harness.shrinking.legality import some_inputs
from harness.sources.families import FamilySource
from harness.sources.plugin_generators import PluginSource
from harness.sources.programs import ProgramSource
from harness.sources.source import DrawRequest, InputSource
from harness.text import note
from harness.workspace.request import FOR_THE_BUILT_IN_PROBLEM, Request
from harness.workspace.roles.folder import HOLDS_A_GENERATOR, holds_a_generator
from harness.workspace.solvers import load_helper
from harness.workspace.specs import (
    SPEC_FILE,
    guessed_source,
    names_a_spec,
    require_samples_to_fit,
    small_samples,
    spec_source,
)
from harness.workspace.words import is_path, not_found

_INPUTS_LOOKED_AT, _FEWEST_INPUTS, _SECONDS, _LARGEST_INPUT = 12, 3, 1, 100_000
"""Of a generator that may be from another problem. This must not hold up the search."""


def has_generator_program(registry: Registry, words: Sequence[str]) -> bool:
    return any(
        is_path(word)
        or (os.path.exists(word) and word not in registry.generators(BUILT_IN_PROBLEM))
        for word in words
    )


def named_sources(request: Request, problem: Problem, words: Sequence[str]) -> list[InputSource]:
    """The generators that are named, or else all of the problem's. There may be none."""
    if not words:
        called = (name for name, each in problem.generators().items() if each.arguments)
        words = [*problem.offered(request.registry, "generators"), *called]
    return [_source(request, problem, word) for word in dict.fromkeys(words)]


def _source(request: Request, problem: Problem, word: str) -> InputSource:
    registry, own = request.registry, problem.generators()
    offered = problem.offered(registry, "generators")
    if word in offered and problem.has_cases:
        return FamilySource(word, [word], registry.problems()[problem.name])
    if word in offered:
        return PluginSource(word, problem.name, request.spec_reader())
    if spec := names_a_spec(word):
        return spec_source(registry, *spec)
    if word in own and not os.path.exists(word):
        return ProgramSource(own[word])
    if not os.path.exists(word):
        raise not_found("generator", word, [*offered, *own])
    if holds_a_generator(Path(word)):
        raise InputError(f"{word} {HOLDS_A_GENERATOR}")
    return ProgramSource(with_seeded_clock(load_helper(registry, Path(word), request.trust)))


def choose_sources(
    request: Request, problem: Problem, words: Sequence[str], needed: bool = True
) -> list[InputSource]:
    """As `named_sources`, with --set and --generator-args. If `needed`, an input.spec will do."""
    sources = named_sources(request, problem, words)
    if needed and not sources and os.path.lexists(SPEC_FILE):
        request.admit("generator", SPEC_FILE)
        sources = named_sources(request, problem, [SPEC_FILE])
    if needed and not sources:
        message = (
            f"the problem {problem.name} has no generators; give -g PROGRAM, or describe the "
            f"input in an {SPEC_FILE}, which `harness spec STATEMENT` prints"
        )
        if request.is_told_by_the_folder:
            message += f". {FOR_THE_BUILT_IN_PROBLEM}"
        raise InputError(message)
    return _with_arguments(request, _with_rules(request, sources))


def _with_rules(request: Request, sources: list[InputSource]) -> list[InputSource]:
    if not request.rules:
        return sources
    changed = [each.with_rules(request.registry, request.rules) for each in sources]
    if not any(changed) and "set" not in request.found_keys:
        raise InputError(
            f"--set adds a rule to a spec, and none is drawn from; give -g {SPEC_FILE}"
        )
    return [new or old for new, old in zip(changed, sources, strict=True)]


def _with_arguments(request: Request, sources: list[InputSource]) -> list[InputSource]:
    if not request.generator_args:
        return sources
    arguments = tuple(split_words(request.generator_args))
    if unknown := re.search(r"\{(?!(seed|size)\})\w*\}", request.generator_args):
        raise InputError(f"--generator-args: {unknown[0]} is neither {{seed}} nor {{size}}")
    changed = [each.with_arguments(arguments) for each in sources]
    if not any(changed) and "generator-args" not in request.found_keys:
        raise InputError("--generator-args is for a generator program; give -g PROGRAM")
    return [new or old for new, old in zip(changed, sources, strict=True)]


def sources_to_stress(
    request: Request, problem: Problem, words: Sequence[str], tests: Path | None
) -> list[InputSource]:
    """The generators; or else the folder's input.spec; or else a guess from the samples."""
    sources = choose_sources(request, problem, words, needed=os.path.lexists(SPEC_FILE))
    checks = [*(each.check for each in sources if each.check), *problem.validators]
    # The rules of --set narrow a search, and the samples need not keep them.
    if specs := list(filter(None, (each.as_written().spec(request.registry) for each in checks))):
        require_samples_to_fit(specs, _samples(request, problem, tests))
    if not sources and (samples := _samples(request, problem, tests)):
        sources = [guessed_source(request.registry, samples)]
    sources = sources or choose_sources(request, problem, words)
    if (shared := sources[0].check) and all(each.check == shared for each in sources):
        # Then it holds for saved inputs too, and for that of --input.
        problem.validators = list(dict.fromkeys([shared, *problem.validators]))
    return sources


def _samples(request: Request, problem: Problem, tests: Path | None) -> list[Test]:
    if tests and "tests" in request.found_keys and not tests.exists():
        return []  # A folder's settings may name tests that are not there yet.
    return request.samples(problem, tests)


def of_this_problem(
    request: Request, job: JobContext, sources: list[InputSource], place: Path | None
) -> list[InputSource]:
    """A generator that nobody typed is left out if its inputs are not laid out as the samples."""
    problem, tests = job.problem, []
    if "generator" in request.found_keys and problem.name == PLAIN and not problem.interactor:
        with suppress(InputError):
            tests = _samples(request, problem, place)
    if not (sources and (samples := [data for _, data in small_samples(tests)])):
        return sources
    kept = []
    for each in sources:
        if each.program and _is_of_another_problem(job, each, samples):
            note(
                f"{each.name} is not used, as its inputs are not laid out as the samples are; "
                f"to use it all the same, type -g {shlex.quote(each.name)}"
            )
        else:
            kept.append(each)
    return kept or [guessed_source(request.registry, tests)]


def _is_of_another_problem(job: JobContext, source: InputSource, samples: list[bytes]) -> bool:
    # Every command imports this file, and only a search with a found generator needs layouts.
    from harness.guessing.likeness import share_a_layout

    try:
        job.build_helpers([source.program])
    except JudgeError:
        return False  # The search reports that.
    request = DrawRequest(job.problem, 1, None)
    drawn = some_inputs(job.runner, source, request, _INPUTS_LOOKED_AT, _SECONDS)
    inputs = [data for _, data in drawn if data.strip() and len(data) < _LARGEST_INPUT]
    return len(inputs) >= _FEWEST_INPUTS and not share_a_layout(inputs, samples)
