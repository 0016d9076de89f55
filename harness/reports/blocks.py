"""What a report is made of. Every string here is plain text, and each renderer keeps it so."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from harness.checking.outcome import Excerpt
from harness.verdicts import Verdict

Tone = Literal["plain", "good", "bad", "warning", "quiet", "aside", "strong"]
"""An aside is quiet, and is of use only on this machine, so Markdown leaves it out."""


class Text(NamedTuple):
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Verbatim:
    title: str
    text: str


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Text | str]]
    numeric: Sequence[int] = ()
    """The columns that align to the right."""
    title: str = ""
    page_only: bool = False
    """Too long for a terminal."""
    is_pasted: bool = False
    """Whether Markdown has it even so."""


@dataclass(frozen=True)
class Distributions:
    """For each row, each series' times."""

    title: str
    rows: dict[str, dict[str, list[float]]]
    stops: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each row, the series that were stopped, with the seconds that they had."""


@dataclass(frozen=True)
class Curves:
    """For each series, its times at each size."""

    title: str
    series: dict[str, dict[int, list[float]]]
    size_name: str = "size"
    metric: str = ""
    """What the values count, if they are no times."""


@dataclass(frozen=True)
class Bars:
    title: str
    unit: str
    values: dict[str, int]


@dataclass(frozen=True)
class Marked:
    """Numbered lines, one of which has a marked part."""

    title: str
    lines: Sequence[Excerpt]
    tone: Tone


Chart = Distributions | Curves | Bars
Block = Text | Verbatim | Marked | Table | Chart


def verdict_text(verdict: Verdict, text: str = "") -> Text:
    tones: dict[Verdict, Tone] = {Verdict.AC: "good", Verdict.SKIP: "quiet", Verdict.JE: "warning"}
    return Text(text or verdict.value, tones.get(verdict, "bad"))


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.2f} s"
    if seconds < 1e-4:
        return f"{seconds * 1e6:.1f} us"
    milliseconds = seconds * 1000
    return f"{milliseconds:.{2 if milliseconds < 10 else 1 if milliseconds < 100 else 0}f} ms"


def amount(number: float) -> str:
    """A score or a count."""
    if number == int(number) or abs(number) >= 1e5:
        return f"{round(number):,}"
    return f"{number:,.6g}"


def megabytes(size: float) -> str:
    return f"{size / (1 << 20):.1f} MB"
