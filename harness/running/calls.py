"""The harness's side of a call of a Python function. function_host.py is the other side."""

import marshal
import os

from harness.limits import Limits
from harness.plugins.registry import Registry
from harness.running.function_host import LENGTH_BYTES, MARSHAL_VERSION, TIMES_MARK
from harness.running.solvers import Function, Solver, StrategySolver, call_of
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

_SHARE_BEFORE_REPEATS = 0.25
"""Of the time limit. A run that has used more does not repeat its call."""
_LONGEST_ERROR = 300


def with_request(registry: Registry, solver: Solver, limits: Limits, data: bytes) -> bytes:
    """The standard input of a run. Raises JudgeError if a function cannot take that input."""
    if not (call := call_of(solver)):
        return data
    values = {}
    if names := (*call.by_place, *call.by_name):
        known = call.reader.arguments(registry, data)
        values = {name: known[name] for name in names}
    request: dict[str, object] = {"values": values, "by_place": call.by_place, "spare": 0}
    if call.may_repeat:
        request["spare"] = limits.seconds * _SHARE_BEFORE_REPEATS
    if isinstance(solver, Function):
        home = os.path.relpath(".", os.path.dirname(solver.entry) or ".")
        request |= {"file": os.path.basename(solver.file), "function": solver.variant, "home": home}
    packed = marshal.dumps(request, MARSHAL_VERSION)
    return len(packed).to_bytes(LENGTH_BYTES) + packed + data


def read_report(solver: Solver, run: Run) -> None:
    """Take what the host of a function or a strategy has added out of the run's streams."""
    whole = run.seconds, run.busy_seconds
    if call_of(solver):
        _read_times(run)
    else:
        _read_header(run)
    if isinstance(solver, StrategySolver | Function) and solver.whole_process:
        run.seconds, run.busy_seconds = whole
    if run.exit_code == 1 and (said := run.stderr.strip()):
        run.message = "raised " + said.splitlines()[-1][:_LONGEST_ERROR].decode(errors="replace")


def _read_times(run: Run) -> None:
    before, mark, times = run.stderr.rpartition(TIMES_MARK.encode())
    if mark:
        run.stderr = before
        try:
            run.seconds, run.busy_seconds = map(float, times.split())
        except ValueError:
            run.stderr += mark + times


def _read_header(run: Run) -> None:
    header, _, run.output = run.output.partition(b"\n")
    if run.verdict != Verdict.AC:
        return
    if not header:
        run.verdict, run.message = Verdict.RTE, "ended the interpreter without an answer"
        return
    seconds, busy_seconds, skipped = header.decode().split(" ")
    run.seconds, run.busy_seconds = float(seconds), float(busy_seconds)
    if skipped:
        run.verdict, run.message = Verdict.SKIP, bytes.fromhex(skipped).decode()
