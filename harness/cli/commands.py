"""The commands: their arguments and their help. What they do is imported only when one runs."""

import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import harness
from harness.cli.options import (
    CheckOptions,
    Cluster,
    JsonFlag,
    OutputOptions,
    ProblemName,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
    ValidatorPath,
    option,
    positive,
    with_groups,
)

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False)


def _command(example: str, name: str | None = None) -> Callable[[Callable[..., int]], object]:
    return lambda command: app.command(name, epilog=f"Example: {example}")(with_groups(command))


def _argument(text: str, metavar: str) -> Any:
    return typer.Argument(help=text, metavar=metavar, show_default=False)


Solvers = Annotated[list[str] | None, _argument("Strategies' names, or programs.", "[SOLVER]...")]
Generators = Annotated[
    list[str] | None, option("A generator's name, or a program.", "GENERATOR", "-g", "--generator")
]
Tests = Annotated[Path | None, option("A folder of .in files with .ans or .out.", "DIR")]
Size = Annotated[int | None, option("The size of a case; the largest by default.", "N", min=1)]
Seed = Annotated[int, option("The same seed gives the same input.", "N", show_default=True)]
Repeat = Annotated[int | None, option("Exactly this many timed rounds.", "N", min=1)]
Budget = Annotated[float, option("The time budget.", "S", callback=positive, show_default=True)]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"harness {harness.__version__}")
        raise typer.Exit


@app.callback(epilog="Example: harness stress my.cpp")
def main(
    context: typer.Context,
    plugin: Annotated[list[str] | None, option("Load this plugin too.", "FILE_OR_MODULE")] = None,
    version: Annotated[
        bool, option("Show the version.", None, "--version", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """An offline judge, stress tester and benchmark harness."""
    context.obj = plugin or []


@_command("harness compare hungarian incremental -g product")
def compare(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    solvers: Solvers = None,
    generators: Generators = None,
    files: Annotated[list[Path] | None, option("Compare on this input.", "FILE", "--input")] = None,
    tests: Tests = None,
    size: Size = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 10,
    baseline: Annotated[Path | None, option("Flag regressions against this.", "OLD.json")] = None,
    tolerate: Annotated[
        float, option("The slowdown that is no regression.", "PERCENT", min=0, show_default=True)
    ] = 20,
) -> int:
    """Outputs and timings, head to head. By default, every strategy on every generator."""
    from harness.cli.comparing import run_compare
    from harness.cli.request import Request
    from harness.jobs.compare import ComparePlan

    plan = ComparePlan(seed, seconds, repeat, size)
    request = Request(context.obj, which, checks, programs, running, output)
    return run_compare(
        request, solvers or [], generators or [], files or [], tests, plan, baseline, tolerate
    )


@_command("harness solve --explain sample.in")
def solve(
    context: typer.Context,
    file: Annotated[str | None, _argument("Standard input by default.", "[FILE]")] = None,
    strategy: Annotated[str | None, option("Its name.", "STRATEGY", "-s", "--strategy")] = None,
    explain: Annotated[bool, option("Show each answer's proof.", None, "--explain")] = False,
    problem: ProblemName = None,
) -> int:
    """An input to its contest output."""
    from harness.cli.solving import DEFAULT_PROBLEM, run_solve

    run_solve(file, strategy, explain, problem or DEFAULT_PROBLEM, context.obj)
    return 0


@_command("harness generate product --size 5 --seed 7")
def generate(
    context: typer.Context,
    generator: Annotated[str, _argument("A generator's name, or a program.", "GENERATOR")],
    seed: Seed = 0,
    size: Size = None,
    count: Annotated[int, option("Cases in the input.", "N", min=1, show_default=True)] = 1,
    problem: ProblemName = None,
) -> int:
    """One complete input on stdout."""
    from harness.cli.request import Request
    from harness.cli.surveying import run_generate

    request = Request(context.obj, ProblemOptions(problem))
    return run_generate(request, generator, seed, size, count)


@_command("harness validate sample.in")
def validate(
    context: typer.Context,
    files: Annotated[list[Path], _argument("Input files; - is standard input.", "FILE...")],
    problem: ProblemName = None,
    validator: ValidatorPath = None,
    json: JsonFlag = False,
) -> int:
    """Is this input exactly what the statement allows?"""
    from harness.cli.request import Request
    from harness.cli.surveying import run_validate

    checks, output = CheckOptions(validator=validator), OutputOptions(json)
    request = Request(context.obj, ProblemOptions(problem), checks, output=output)
    return run_validate(request, files)


@_command("harness --plugin mine.py list", "list")
def list_plugins(context: typer.Context, json: JsonFlag = False) -> int:
    """Problems, strategies, generators and languages, and the plugin of each."""
    from harness.cli.request import Request
    from harness.cli.surveying import run_list

    request = Request(context.obj, output=OutputOptions(json))
    return run_list(request)


@_command("harness judge my.cpp")
def judge(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    solvers: Solvers = None,
    tests: Tests = None,
    go_on: Annotated[bool, option("Go on past the first failed test.", None, "--all")] = False,
    cluster: Cluster = None,
) -> int:
    """Verdicts, as a strict online judge would give them."""
    from harness.cli.judging import run_judge
    from harness.cli.request import Request

    request = Request(context.obj, which, checks, programs, running, output, cluster)
    return run_judge(request, solvers or [], tests, go_on)


@_command("harness stress sol.cpp -g gen.py --reference brute.py")
def stress(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    solver: Annotated[str | None, _argument("A strategy's name, or a program.", "SOLVER")] = None,
    generators: Generators = None,
    seconds: Annotated[
        float | None, option("Search this long; 10 without --cases.", "S", callback=positive)
    ] = None,
    cases: Annotated[int | None, option("Search this many cases.", "N", min=1)] = None,
    seed: Annotated[int | None, option("Drawn and shown by default.", "N")] = None,
    size: Annotated[int | None, option("The largest size to try.", "N", min=1)] = None,
    slowest: Annotated[bool, option("Hunt for the slowest input.", None, "--slowest")] = False,
    out: Annotated[Path | None, option("Where inputs are saved and replayed from.", "DIR")] = None,
    shrink_seconds: Annotated[
        float, option("Shrink at most this long.", "S", min=0, show_default=True)
    ] = 20,
    cluster: Cluster = None,
) -> int:
    """Hunt for a failing input and shrink it, or for the slowest input."""
    from harness.cli.request import Request
    from harness.cli.stressing import run_stress
    from harness.jobs.stress import StressPlan

    seconds = seconds or (math.inf if cases else 10)
    seed = random.randrange(1_000_000) if seed is None else seed
    plan = StressPlan(seed, seconds, cases, size, shrink_seconds, slowest)
    request = Request(context.obj, which, checks, programs, running, output, cluster)
    return run_stress(request, solver, generators or [], out, plan)


@_command("harness scale hungarian hopcroft-karp --max-size 400")
def scale(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    solvers: Solvers = None,
    generator: Annotated[
        str | None, option("A name, or a program given seed and size.", "G", "-g", "--generator")
    ] = None,
    max_size: Annotated[int | None, option("The top of the ladder.", "N", min=1)] = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 20,
    json: JsonFlag = False,
    html: Annotated[Path | None, option("Also write a self-contained page.", "FILE")] = None,
) -> int:
    """Time against size, with the fitted exponent."""
    from harness.cli.comparing import run_scale
    from harness.cli.request import Request
    from harness.jobs.compare import ComparePlan

    request = Request(context.obj, which, checks, programs, running, OutputOptions(json, html=html))
    return run_scale(
        request, solvers or [], generator, ComparePlan(seed, seconds, repeat, max_size)
    )


@_command("harness verify path/to/package")
def verify(
    context: typer.Context,
    which: ProblemOptions,
    running: RunOptions,
    output: OutputOptions,
    name: Annotated[str | None, _argument("As for --problem.", "[PROBLEM]")] = None,
    cluster: Cluster = None,
) -> int:
    """Check a problem's data, and that its known submissions get their known verdicts."""
    from harness.cli.judging import run_verify
    from harness.cli.request import Request

    request = Request(context.obj, which, running=running, output=output, cluster=cluster)
    return run_verify(request, name)


@_command("harness export mammoths --format legacy")
def export(
    context: typer.Context,
    folder: Annotated[Path, _argument("A new or empty folder.", "DIR")],
    version: Annotated[
        str, option("2025-09 or legacy.", "VERSION", "--format", show_default=True)
    ] = "2025-09",
    problem: ProblemName = None,
) -> int:
    """Write the built-in problem as an ICPC package."""
    from harness.cli.request import Request
    from harness.cli.surveying import run_export

    request = Request(context.obj, ProblemOptions(problem))
    return run_export(request, folder, version)


@_command("harness doctor")
def doctor(context: typer.Context, json: JsonFlag = False) -> int:
    """Which compilers and which protections this machine has."""
    from harness.cli.request import Request
    from harness.cli.surveying import run_doctor

    request = Request(context.obj, output=OutputOptions(json))
    return run_doctor(request)
