"""The line with which `run` ends."""

from harness.checking.outcome import Outcome
from harness.jobs.run import RunResult
from harness.reports.blocks import duration, megabytes
from harness.verdicts import Verdict


def run_summary(result: RunResult) -> str:
    run = result.ending
    if isinstance(run, Outcome):
        return f"{run.message}\n[{run.verdict}]\n"
    used = (
        f"{duration(run.cpu_seconds)} of CPU, {duration(run.wall_seconds)} in all, "
        f"{megabytes(run.memory_bytes)}"
    )
    if run.verdict == Verdict.AC:
        return f"[{used}]\n"
    return f"[{run.verdict}: {run.message}; {used}]\n"
