"""Example: harness generate product --size 5 --seed 7"""

from typing import Annotated

import typer

from harness.cli.guard import emit
from harness.cli.options import GeneratorArguments, Rules, Seed, Size, argument, option
from harness.cli.parameters import taken_from_defaults
from harness.errors import InputError
from harness.searching.hash_tables import bucket_counts
from harness.sources.source import DrawRequest
from harness.workspace.generators import choose_sources
from harness.workspace.options import ProblemOptions
from harness.workspace.request import Request
from harness.workspace.which_problem import decide_problem


def command(
    context: typer.Context,
    generator: Annotated[str, argument("A generator's name, or a program.", "GENERATOR")],
    seed: Seed = 0,
    size: Size = None,
    count: Annotated[int, option("Cases in the input.", "N", min=1, show_default=True)] = 1,
    name: Annotated[str | None, option("The problem.", "NAME", "--problem")] = None,
    generator_args: GeneratorArguments = "",
    rules: Rules = None,
) -> int:
    # It makes no report, and scripts call it in loops, so it is spared their imports.
    request = Request(context.obj, taken_from_defaults(context), ProblemOptions(name))
    request.generator_args, request.rules = generator_args, rules or []
    decide_problem(request, generators=[generator])
    problem = request.problem()
    (source,) = choose_sources(request, problem, [generator])
    request.allow_size(problem, size)
    if count > 1 and not source.packs_cases:
        raise InputError(f"--count: an input from {generator} holds just one case")
    with request.job(problem, source) as job:
        job.build_helpers([source.program], validators=False)
        wanted = DrawRequest(problem, seed, size, bucket_counts=bucket_counts(job, [], [source]))
        data = source.draw(job.runner, wanted, count)
    emit(data)
    return 0
