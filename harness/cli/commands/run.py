"""Example: harness run sol.cpp input.txt"""

import codecs
import os
import stat
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.guard import emit
from harness.cli.options import (
    argument,
    option,
)
from harness.files import read_file
from harness.jobs.run import RunPlan, can_run_live, run_once
from harness.reports.run import run_summary
from harness.text import clean_file, printable
from harness.workspace.chosen_tests import answer_beside
from harness.workspace.options import (
    CheckOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.workspace.solvers import is_a_strategy, may_be_a_solver
from harness.workspace.which_problem import decide_problem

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
    checks = CheckOptions()
    if interactor:
        checks = replace(
            checks, interactor=interactor, checker_kind=checker_kind, checker_args=checker_args
        )
    request = CommandLine(context, which, checks, programs, running)
    # Where the solver is known already, a lone argument may be the input.
    usual = context.lookup_default("word")
    is_an_input = programs.cmd or (word and usual and not may_be_a_solver(request.registry, word))
    if word and not file and is_an_input:
        word, file = usual and request.take_found("solution", usual), word
    request.inputs = [Path(each) for each in [file] if each]
    has_own_tests = not is_a_strategy(request.registry, word)
    decide_problem(request, [word], has_own_tests=has_own_tests)
    problem = request.problem(has_own_tests)
    solver, given = request.one_solver(problem, word, "run"), None
    if file and file != "-":
        given = clean_file(read_file(file, typed=True))
    elif not can_run_live(problem, solver) or stat.S_ISREG(os.fstat(0).st_mode):
        given = clean_file(sys.stdin.buffer.read())
    plan = RunPlan(given, partial(answer_beside, file), which.output_limit, _shower(1), _shower(2))
    with request.job(problem, solver, progress=False) as job:
        result = run_once(job, solver, plan)
    plan.show_error(run_summary(result).encode())
    return result.exit_code


def _shower(descriptor: int) -> Callable[[bytes], None]:
    """Exact bytes, but on a terminal no escape codes."""
    decode = codecs.getincrementaldecoder("utf-8")("backslashreplace").decode

    def show(data: bytes) -> None:
        if os.isatty(descriptor):
            emit(printable(decode(data.replace(b"\r\n", b"\n"))), descriptor)
        else:
            emit(data, descriptor)

    return show
