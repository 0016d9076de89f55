"""From arguments to a job and its report, for the commands that run no solver."""

from pathlib import Path

from harness.cli.guard import emit
from harness.cli.request import Request
from harness.cli.session import deliver
from harness.errors import InputError, unknown_name
from harness.jobs import survey
from harness.jobs.inputs import generate, with_cases
from harness.reports import surveys
from harness.running.runner import Runner, Setup
from harness.text import counted, note


def run_generate(request: Request, generator: str, seed: int, size: int | None, count: int) -> int:
    problem = request.problem(False, [generator])
    (source,) = request.sources(problem, [generator])
    request.allow_size(problem, size)
    if count > 1 and not (isinstance(source, str) and with_cases(problem).most_cases > 1):
        raise InputError(f"--count: an input from {generator} holds just one case")
    with request.bench(problem, source) as bench:
        bench.build_helpers([source], validators=False)
        data = generate(bench.runner, problem, source, seed, size, count)
    emit(data)
    return 0


def run_validate(request: Request, files: list[Path]) -> int:
    with request.bench(request.problem(bool(request.checks.validator))) as bench:
        result = survey.validate(bench, files)
    return deliver("validate", result, surveys.validate_report, request.output)


def run_export(request: Request, folder: Path, version: str) -> int:
    from harness.problems.packages.exporting import export

    if version not in ("2025-09", "legacy"):
        raise unknown_name("format", version, ("2025-09", "legacy"))
    files = export(with_cases(request.problem()), request.registry, folder, version == "legacy")
    note(f"wrote {counted(files, 'file')} to {folder}, in the {version} format")
    return 0


def run_list(request: Request) -> int:
    return deliver(
        "list", survey.list_plugins(request.registry), surveys.list_report, request.output
    )


def run_doctor(request: Request) -> int:
    with Runner(Setup(), request.registry) as runner:
        result = survey.doctor(runner)
    return deliver("doctor", result, surveys.doctor_report, request.output)
