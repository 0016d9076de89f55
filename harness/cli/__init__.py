"""Arguments in, exit code out."""

import atexit
import gc
import os
import sys

from harness import this_command
from harness.allocator import keep_freed_memory
from harness.cli.guard import guarded


def main() -> None:
    if os.name == "nt" or sys.platform == "win32":
        print(
            "error: the harness needs a POSIX system; on Windows, run it in WSL (wsl --install)",
            file=sys.stderr,
        )
        sys.exit(2)
    # Before NumPy loads: idle BLAS threads cost start-up time and disturb timings.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    keep_freed_memory()
    # Imports make much that lasts and no garbage, and looking for some at exit serves nobody.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    _open_closed_streams()
    run_command(sys.argv[1:])


def run_command(words: list[str]) -> None:
    """Do what the words after `harness` ask. A failure ends in SystemExit, with its exit code."""
    this_command.begin()
    with guarded():
        if (arguments := _plain_solve(words)) is not None:
            from harness.cli.quick_solve import run_solve

            run_solve(*arguments)
        else:
            from harness.cli.app import app

            app(words, prog_name="harness")


def _open_closed_streams() -> None:
    """Or the next file or socket would take the place of one."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), "r+"))


def _plain_solve(words: list[str]) -> tuple[str | None, str | None] | None:
    """(file, strategy) for `solve [FILE] [-s NAME]`, which would spend longer on importing the
    argument parser than on most inputs."""
    match words:
        case ["solve", *files, "-s", strategy] | ["solve", "-s", strategy, *files]:
            chosen: str | None = strategy
        case ["solve", *files]:
            chosen = None
        case _:
            return None
    if len(files) > 1 or any(file.startswith("-") for file in files):
        return None
    return next(iter(files), None), chosen
