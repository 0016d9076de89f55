"""Example: harness generate product --size 5 --seed 7"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.guard import emit
from harness.cli.options import GeneratorArguments, Rules, Seed, Size, argument, option
from harness.cli.parameters import taken_from_defaults
from harness.errors import InputError
from harness.searching.hash_tables import bucket_counts
from harness.sources.source import DrawRequest
from harness.workspace.generators import choose_sources
from harness.workspace.options import CheckOptions, ProblemOptions
from harness.workspace.request import Request
from harness.workspace.specs import names_a_spec
from harness.workspace.which_problem import decide_problem

_SIFTERS = ("validator", "reference")


def command(
    context: typer.Context,
    generator: Annotated[str, argument("A generator's name, or a program.", "GENERATOR")],
    seed: Seed = 0,
    size: Size = None,
    count: Annotated[int, option("Cases in the input.", "N", min=1, show_default=True)] = 1,
    name: Annotated[str | None, option("The problem.", "NAME", "--problem")] = None,
    generator_args: GeneratorArguments = "",
    rules: Rules = None,
    validator: Annotated[
        Path | None, option("Drops the draws of a spec that it refuses.", "PATH")
    ] = None,
    reference: Annotated[str | None, option("For a spec's rules on `answer`.", "SOLVER")] = None,
) -> int:
    # It makes no report, and scripts call it in loops, so it is spared their imports.
    settings, checks = list(taken_from_defaults(context)), CheckOptions(reference, validator)
    if not names_a_spec(generator):
        found = {key for key, _ in settings}
        for key in (each for each in _SIFTERS if getattr(checks, each) and each not in found):
            raise InputError(f"--{key} sifts the draws of a spec, and {generator} is no spec")
        settings, checks = [each for each in settings if each[0] not in _SIFTERS], CheckOptions()
    request = Request(context.obj, settings, ProblemOptions(name), checks)
    request.generator_args, request.rules = generator_args, rules or []
    decide_problem(request, generators=[generator])
    problem = request.problem()
    (source,) = choose_sources(request, problem, [generator])
    request.allow_size(problem, size)
    if count > 1 and not source.packs_cases:
        raise InputError(f"--count: an input from {generator} holds just one case")
    spec = source.check and source.check.spec(request.registry)
    if spec and not spec.answer_rules:
        problem.reference = None
    with request.job(problem, source) as job:
        job.build_helpers([source.program], validators=bool(spec))
        wanted = DrawRequest(problem, seed, size, bucket_counts=bucket_counts(job, [], [source]))
        data = source.draw(job.runner, wanted, count)
    emit(data)
    return 0
