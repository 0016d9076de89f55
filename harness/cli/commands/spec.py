"""Example: harness spec tests > input.spec"""

from pathlib import Path
from typing import Annotated

import typer

from harness.checking.outcome import Test
from harness.cli.found_paths import admit_setting
from harness.cli.guard import emit
from harness.cli.options import GeneratorArguments, ProblemOptions, RunOptions, argument, option
from harness.cli.request import Request
from harness.cli.settings import FILE, read_settings_file
from harness.cli.specs import small_samples
from harness.errors import InputError
from harness.files import Data, load
from harness.inputs.drafting import draft
from harness.problems.plain import PLAIN
from harness.problems.sources import Order
from harness.shrinking.legality import Legality
from harness.text import counted, note, plainly_spaced, printable

MOST_USED = "--generator --generator-args"


def command(
    context: typer.Context,
    running: RunOptions,
    tests: Annotated[
        Path | None, argument("A folder of tests; by default the usual.", "[TESTS]")
    ] = None,
    generator: Annotated[
        str | None, option("Learn from this program's inputs.", "PROGRAM", "-g", "--generator")
    ] = None,
    generator_args: GeneratorArguments = "",
) -> int:
    if tests and generator:
        raise InputError("give TESTS or -g, not both")
    request = Request(
        context, ProblemOptions(PLAIN), running=running, generator_args=generator_args
    )
    request.inputs = [tests]
    problem = request.problem(own_tests=True)
    others: list[Data] = []
    if generator:
        sources = request.sources(problem, [generator])
        with request.job(problem, progress=False) as job:
            job.build_helpers([each.program for each in sources])
            order = Order(problem, 1, None)
            first = sources[0].draw(job.runner, order)
            inputs = [data for _, _, data in Legality(job, sources, order).drawn] or [first]
        origin = f"{counted(len(inputs), 'input')} of {generator}"
    else:
        if not tests and FILE.exists() and (named := read_settings_file(FILE).get("tests")):
            admit_setting(request.trust, request.registry, "tests", named)
            tests = Path(named)
        given = request.samples(problem, tests)
        if not (inputs := [data for _, data in small_samples(given, are_spread=True)]):
            raise InputError(
                "there are no small tests to learn from; name their folder, or give -g"
            )
        origin, others = counted(len(given), "test"), [each.input for each in given]
        _note_stray_spaces(given)
    emit(printable(draft(inputs, " ".join(origin.split()), others=others).text))
    return 0


def _note_stray_spaces(tests: list[Test]) -> None:
    names = [e.name for e in tests if (data := load(e.input)) != plainly_spaced(data)]
    if names:
        more = f" and {counted(len(names) - 1, 'other test')}" if names[1:] else ""
        note(
            f"in {names[0]}{more}, spaces or line ends are not as a spec demands: single spaces "
            "and a final newline. The draft accepts them once that is mended"
        )
