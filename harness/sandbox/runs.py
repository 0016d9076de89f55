"""How one run ended."""

import signal
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.limits import Limits
from harness.sandbox.protocol import Reply
from harness.text import excerpt
from harness.verdicts import Verdict


@dataclass
class Run:
    verdict: Verdict
    """AC only means that it ended well: checking the output is the problem's job."""
    message: str = ""
    exit_code: int | None = None
    """None unless it exited by itself, within its limits."""
    output: bytes = b""
    stderr: bytes = b""
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0
    seconds: float = 0.0
    """What a comparison counts: a strategy's time in its function, or else the wall time."""
    busy_seconds: float = 0.0
    """The CPU time of what `seconds` covers."""
    memory_bytes: int = 0
    ended_at: float = 0.0
    started: bool = True
    ran_out: bool = False
    """Its runtime said that an allocation failed, which in a side thread may not end it."""
    written: Sequence[str] = ()
    """The files that it made, if it printed nothing."""
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def account(self) -> str:
        """The message with what the program had to say."""
        return f"{self.message or 'exit code 0'}\n{excerpt(self.stderr)}".strip()


def run_from(reply: Reply, limits: Limits, out_of_memory: str) -> Run:
    ran_out = bool(out_of_memory) and out_of_memory.encode() in reply.stderr
    verdict, message = _classify(reply, limits, out_of_memory if ran_out else "")
    exited = reply.exit_code >= 0 and not reply.start_error
    return Run(
        verdict,
        message,
        reply.exit_code if exited and verdict in (Verdict.AC, Verdict.RTE) else None,
        stderr=reply.stderr,
        cpu_seconds=reply.cpu_seconds,
        wall_seconds=reply.wall_seconds,
        seconds=reply.wall_seconds,
        busy_seconds=reply.cpu_seconds,
        memory_bytes=reply.memory_bytes,
        ended_at=reply.ended_at,
        started=not reply.start_error,
        ran_out=ran_out,
    )


def _classify(reply: Reply, limits: Limits, out_of_memory: str) -> tuple[Verdict, str]:
    if reply.start_error:
        stage, _, cause = reply.start_error.partition(": ")
        return Verdict.RTE if stage == "exec" else Verdict.JE, f"could not be started: {cause}"
    match reply.exceeded:
        case "cpu":
            return Verdict.TLE, f"used more than {limits.seconds:g} s of CPU time"
        case "wall":
            return Verdict.TLE, f"asleep or blocked past the {limits.wall_seconds:g} s wall limit"
        case "memory":
            return Verdict.MLE, f"used more than {limits.memory_mb} MB of memory"
        case "output":
            return Verdict.OLE, f"printed more than {limits.output_mb:.3g} MB"
        case "scratch":
            return Verdict.OLE, f"wrote more than {limits.scratch_mb} MB of files"
        case "processes":
            return Verdict.RTE, f"started more than {limits.processes} processes"
        case "threads":
            return Verdict.RTE, f"started more than {limits.threads} threads"
        case "stopped":
            return Verdict.SKIP, "stopped"
    if reply.exit_code == 0:
        return Verdict.AC, ""
    if out_of_memory:
        return Verdict.MLE, f"ran out of memory ({out_of_memory})"
    if reply.exit_code > 0:
        return Verdict.RTE, f"exit code {reply.exit_code}"
    number = -reply.exit_code
    name = next((each.name for each in signal.Signals if each == number), f"signal {number}")
    verdict = {"SIGXFSZ": Verdict.OLE, "SIGXCPU": Verdict.TLE}.get(name, Verdict.RTE)
    return verdict, f"killed by {name} ({signal.strsignal(number)})"


def run_in_series(exit_code: int, peak: int, output: bytes, limits: Limits) -> Run:
    exceeded = "memory" if peak > limits.memory_mb << 20 else None
    run = run_from(Reply(exceeded, exit_code, 0, 0, peak, 0, b"", ""), limits, "")
    run.output = output
    return run
