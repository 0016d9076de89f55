"""Example: harness run sol.cpp input.txt"""

import codecs
import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from harness.checking.dialogue import Dialogue
from harness.checking.interaction import interact
from harness.checking.outcome import Outcome
from harness.cli.choosing import is_path
from harness.cli.found_paths import admit_setting, source_suffixes
from harness.cli.guard import emit
from harness.cli.options import (
    CheckOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
    argument,
    option,
)
from harness.cli.request import Request
from harness.cli.which_problem import decide_problem
from harness.errors import InputError
from harness.files import load, naming, read_file
from harness.formats.folder import admit_tests, some_tests_in
from harness.limits import GENEROUS
from harness.problems.judging import run_on
from harness.reports.blocks import duration, megabytes
from harness.running.invocation import Invocation
from harness.running.live import run_live
from harness.text import clean_file, printable
from harness.trust import Trust
from harness.verdicts import Verdict

MOST_USED = "--debug --time-limit --memory-limit --flags --input-file"


def command(
    context: typer.Context,
    which: ProblemOptions,
    programs: ProgramOptions,
    running: RunOptions,
    word: Annotated[str | None, argument("A program, or a strategy's name.", "SOLVER")] = None,
    file: Annotated[str | None, argument("A file; else a pipe or the keyboard.", "[INPUT]")] = None,
    interactor: Annotated[Path | None, option("Talk to it about INPUT.", "PATH")] = None,
    checker_kind: Annotated[str, option("The interactor's; guessed by default.", "KIND")] = "",
    checker_args: Annotated[str, option("For the interactor.", "WORDS")] = "",
) -> int:
    checks = CheckOptions(
        interactor=interactor, checker_kind=checker_kind, checker_args=checker_args
    )
    request = Request(context, which, checks if interactor else CheckOptions(), programs, running)
    # Where the solver is known already, a lone argument may be the input.
    usual = context.lookup_default("word")
    if word and not file and (programs.cmd or (usual and not _is_program(request, word))):
        word, file = usual, word
        if word:
            admit_setting(request.trust, request.registry, "solution", word)
    request.inputs = [Path(file)] if file else []
    is_strategy = (
        any(item.name == word for item, _ in request.registry.offers("strategies"))
        if word and not is_path(word)
        else False
    )
    decide_problem(request, [word] if word else [], has_own_tests=not is_strategy)
    problem = request.problem(own_tests=not is_strategy)
    solver, *others = request.solvers(problem, [word] if word else [])
    if others:
        raise InputError("run takes one solver: a name, a path or one --cmd")
    given = clean_file(read_file(file, typed=True)) if file and file != "-" else None
    is_live = not (is_strategy or problem.input_file or problem.output_file)
    if given is None and (not is_live or stat.S_ISREG(os.fstat(0).st_mode)):
        given = clean_file(sys.stdin.buffer.read())
    show, show_error = _shower(1), _shower(2)
    with request.job(problem, solver, progress=False) as job:
        (ready,) = job.build_all([solver])
        if isinstance(ready, Outcome):
            show_error(f"{ready.message}\n[{ready.verdict}]\n".encode())
            return 1
        call = Invocation(
            ready, replace(problem.limits, output_mb=which.output_limit or GENEROUS.output_mb)
        )
        if problem.interactor and given is not None:
            job.build_helpers(validators=False)
            test, heard = replace(problem.new_test("", given), answer=_answer(file)), Dialogue(200)
            run, outcome = interact(job.runner, problem.interactor, call, test, heard)
            run.verdict, run.message = outcome.verdict, outcome.message
            show(f"{heard.ending()}\n".encode())
            show_error(run.stderr)
        elif is_live:
            run = run_live(job.runner, call, given, show, show_error)
        else:
            run = run_on(job.runner, problem, call, given or b"")
            show(run.output)
            show_error(run.stderr)
    used = (
        f"{duration(run.cpu_seconds)} of CPU, {duration(run.wall_seconds)} in all, "
        f"{megabytes(run.memory_bytes)}"
    )
    show_error(
        f"[{used}]\n".encode()
        if run.verdict == Verdict.AC
        else f"[{run.verdict}: {run.message}; {used}]\n".encode()
    )
    return 3 if run.verdict == Verdict.JE else int(run.verdict != Verdict.AC)


def _answer(file: str | None) -> bytes:
    """The answer beside an input, for an interactor that reads one."""
    with suppress(InputError):
        if file and os.path.isfile(file):
            tests = some_tests_in(Path(file))
            admit_tests(Trust(), tests, Path(file), "judge --tests")
            return load(tests[0].answer or b"")
    return b""


def _is_program(request: Request, word: str) -> bool:
    suffixes = source_suffixes(request.registry)
    if Path(word).suffix.lower() in suffixes or not os.path.isfile(word):
        return word != "-"
    with naming("read", word), open(word, "rb") as file:
        return file.read(4).startswith((b"#!", b"\x7fELF"))


def _shower(descriptor: int) -> Callable[[bytes], None]:
    """Exact bytes, but on a terminal no escape codes."""
    decode = codecs.getincrementaldecoder("utf-8")("backslashreplace").decode

    def show(data: bytes) -> None:
        emit(
            printable(decode(data.replace(b"\r\n", b"\n"))) if os.isatty(descriptor) else data,
            descriptor,
        )

    return show
