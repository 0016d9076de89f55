"""One failure, in about one screen."""

from collections.abc import Iterator

from harness.checking.outcome import Outcome
from harness.reports.blocks import Block, Marked, Text, Verbatim
from harness.text import ellipsis

_MOST_LINES, _WIDEST = 8, 72
_MOST_LINES_OF_STDERR = 24


_REFUSALS = ("Permission denied", "Operation not permitted", "Read-only file system")


def failure_blocks(outcome: Outcome) -> Iterator[Block]:
    yield Verbatim("input", clipped(outcome.input or ""))
    if outcome.difference:
        yield Marked("expected", outcome.difference.expected, "good")
        yield Marked("printed", outcome.difference.printed, "bad")
    else:
        yield Verbatim("expected", clipped(outcome.expected or ""))
        yield Verbatim(
            "printed", "" if outcome.actual is None else clipped(outcome.actual) or "(nothing)"
        )
    yield Verbatim("end of the dialogue", outcome.dialogue or "")
    yield Verbatim("reason", outcome.message)
    lines, half = outcome.stderr.splitlines(), _MOST_LINES_OF_STDERR // 2
    yield Verbatim(
        "stderr",
        "\n".join(lines if len(lines) <= 2 * half else [*lines[:half], "...", *lines[-half:]]),
    )
    yield Verbatim("run again with a debug build", outcome.debug_report)
    yield Verbatim("the compiler warned", outcome.compiler_warnings)
    yield Verbatim("whole output", outcome.output_saved or "")
    if any(refusal in outcome.stderr for refusal in _REFUSALS):
        yield Text("The sandbox may have refused this: see --allow-read and --no-sandbox.", "quiet")
    if outcome.hint:
        yield Text(outcome.hint, "warning")


def clipped(text: str) -> str:
    lines = [line[:_WIDEST] + ellipsis(line, _WIDEST) for line in text.splitlines()]
    return "\n".join(lines if len(lines) <= _MOST_LINES + 1 else [*lines[:_MOST_LINES], "..."])
