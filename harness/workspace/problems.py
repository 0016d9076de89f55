"""Loads the problem that --problem names, with the limits and file names that options give it."""

import os
from dataclasses import replace
from pathlib import Path

from harness.errors import InputError
from harness.files import require_plain_name
from harness.formats.archive import package_folder
from harness.formats.links import refuse_links_out_of_reach
from harness.formats.unread import is_hydro_export, unread_settings
from harness.limits import LEAST_MEMORY_MB
from harness.plugins.registry import Registry
from harness.plugins.types import BUILT_IN_PROBLEM, Format
from harness.problems.from_plugin import PluginProblem
from harness.problems.plain import PLAIN, PlainProblem
from harness.problems.problem import Problem
from harness.trust import Trust
from harness.workspace.found_paths import source_suffixes
from harness.workspace.options import ProblemOptions
from harness.workspace.specs import spec_check
from harness.workspace.words import is_path, not_found


def load_problem(registry: Registry, options: ProblemOptions, trust: Trust) -> Problem:
    name = options.problem or BUILT_IN_PROBLEM
    problem: Problem
    if name == PLAIN:
        problem = PlainProblem()
    elif not is_path(name) and name in registry.problems():
        problem = PluginProblem(registry.problems()[name])
    elif os.path.exists(name):
        problem = _load_format(registry, Path(name), trust)
        specs = [spec_check(registry, each) for each in problem.spec_files]
        problem.validators = [*problem.validators, *specs]
    else:
        raise not_found("problem", name, [PLAIN, *registry.problems()])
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
