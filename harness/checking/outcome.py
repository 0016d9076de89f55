"""A test, and what came of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.files import Data, load
from harness.verdicts import Verdict


@dataclass(frozen=True)
class Test:
    name: str
    input: Data
    answer: Data | None = None
    saved_as: tuple[str, str] | None = None
    """The paths of a user's input and answer. Such files are cleaned, and doubted."""
    args: tuple[str, ...] = ()
    files: Mapping[str, Data] = field(default_factory=dict)
    checker_files: Mapping[str, bytes] = field(default_factory=dict)
    """Put in the checker's working folder: the submission, and feedback from earlier passes."""
    checker_args: tuple[str, ...] = ()
    validator_args: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By the validator's name; "" is for all others."""
    group_args: tuple[str, ...] = ()
    """Polygon's --testset and --group, for a checker that asks for them."""
    full_score: float | None = None
    """So many points from a checker or an interactor are no partial credit.

    It is infinite for a test that is worth whatever the reference gets on it.
    """
    why_unanswered: str = ""
    """What became of the reference, if it was asked and gave no answer."""

    @property
    def place(self) -> str:
        """The path of its input if that is a user's file, and else its name."""
        if self.saved_as:
            return self.saved_as[0]
        return self.name

    def loaded_files(self) -> dict[str, bytes]:
        return {name: load(data) for name, data in self.files.items()}


class Mismatch(NamedTuple):
    """The first wrong token of an output. A token that is missing is empty."""

    place: int
    expected: bytes
    printed: bytes
    in_answer: int
    in_output: int
    """Where the tokens start, in bytes."""


class Excerpt(NamedTuple):
    """A part of one line. `marked` is the token that differs, if it is in this line."""

    line: int
    before: str
    marked: str = ""
    after: str = ""


class Difference(NamedTuple):
    expected: list[Excerpt]
    printed: list[Excerpt]


@dataclass
class Outcome:
    """One solver on one test. Apart from the last four, the fields are those of the JSON."""

    name: str
    verdict: Verdict
    message: str = ""
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0
    seconds: float = 0.0
    memory_bytes: int = 0
    stderr: str = ""
    input: str | None = None
    expected: str | None = None
    actual: str | None = None
    score: float | None = None
    score_multiplier: float | None = None
    hint: str = ""
    difference: Difference | None = None
    dialogue: str | None = None
    output_saved: str | None = None
    compiler_warnings: str = ""
    debug_report: str = ""
    """Where a second run, with sanitizers, crashed."""
    busy_seconds: float = field(default=0.0, metadata={"json": False})
    """The CPU time of what `seconds` covers."""
    output: bytes = field(default=b"", metadata={"json": False})
    mismatch: Mismatch | None = field(default=None, metadata={"json": False})
    feedback: Mapping[str, bytes] = field(default_factory=dict, metadata={"json": False})
