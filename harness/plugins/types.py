"""What plugins hand to the harness, and what it hands to them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

BUILT_IN_PROBLEM = "mammoths"


class Skip(Exception):
    """Raised by a strategy to decline a case. The message is shown as the reason."""


@dataclass(frozen=True)
class Strategy:
    """A solver written as a function: `solve(case)` returns the answer."""

    name: str
    solve: Callable[[Any], object]
    problem: str = BUILT_IN_PROBLEM
    description: str = ""


@dataclass(frozen=True)
class Generator:
    """A family of cases: `generate(rng, size)` returns one, using only the NumPy `rng` given."""

    name: str
    generate: Callable[[Any, int], object]
    problem: str = BUILT_IN_PROBLEM
    description: str = ""


class RuleWord:
    """A word that may follow `where` in an input.spec. Plugins give theirs as a `Rule`."""

    name: str
    description: str


@dataclass(frozen=True)
class Rule(RuleWord):
    """A rule for input.spec, such as `convex(x, y)`.

    `check(x, y)` gets the values of the arguments, and says whether the rule holds.

    `draw(rng, x, y)` is called where values that were drawn do not keep the rule. It gets a
    `Column` in place of each name, and changes their `values`. Without it, inputs are drawn again
    and again, ever smaller, until one happens to keep the rule.
    """

    name: str
    check: Callable[..., object]
    draw: Callable[..., None] | None = None
    takes: str = "lists"
    """What `check` gets for a name: "lists" for all its values in its list or repeat, "items" for
    one row's value at a time, or "rows" for the lists in all the rows of its repeat."""
    usage: str = ""
    """How it is written, such as "convex(x, y)". An error in its arguments shows this."""
    description: str = ""


@dataclass
class Column:
    """The values that were drawn for one name, and the bounds that they have to keep."""

    values: list[Any]
    low: Any
    high: Any


@dataclass(frozen=True)
class Shape:
    """A kind of input that breaks solutions, for `input.spec:NAME`. Every search tries it too.

    What `make` gets and returns depends on the aspect, as docs/plugins.md lists. For "values" it
    is `make(rng, low, high, count)`, which returns `count` whole numbers within the bounds.
    """

    name: str
    aspect: str
    make: Callable[..., Any]
    description: str = ""


class Project(NamedTuple):
    """What a source needs from the project that it lies in."""

    root: Path
    files: Sequence[Path]
    """They are taken along, with whatever they name."""
    compile: str = ""
    """Replaces the language's command. In it, {file0} is where the first of `files` lies."""
    needs: tuple[str, ...] = ()
    libraries: Sequence[Path] | None = None
    """The folders outside `root` from which `files` may come. Only their own files may name others
    in them. By default, the folder of each of `files` is open to the whole program."""


@dataclass(frozen=True)
class Language:
    """Commands are split into words as a shell would, and then these are filled in:

    {sources} every source file; {main} the entry file; {flags} the user's --flags;
    {dir} the folder with the sources and what the compiler made of them; {class} the JVM class
    that has `main`; {memory} the limit, {heap} and {young} the JVM's shares of it, and
    {stack} a thread's stack, all in MB.
    """

    name: str
    suffixes: tuple[str, ...]
    run: str
    compile: str = ""
    optional_flags: str = ""
    """Added to {flags} at a first try, and dropped if that fails."""
    needs: tuple[str, ...] = ()
    """Other commands that the compiler calls."""
    shebang: str = ""
    """A regular expression. A file whose `#!` line matches is in this language."""
    out_of_memory: str = ""
    """What the runtime writes to stderr when an allocation fails."""
    heap_variables: str = ""
    """NAME=VALUE words that hold the runtime's garbage to {heap}, for a second try after MLE."""
    debug_flags: str = ""
    """Added to {flags} by --debug."""
    needs_utf8: bool = False
    """Whether the compiler refuses other bytes, even in a comment."""
    warning_flags: str = ""
    """Added to {flags}. What the compiler then warns of is shown beside a failure."""
    project: Callable[[Path], Project | None] | None = field(
        default=None, repr=False, compare=False
    )
    """Finds the project that a source is part of, if it is."""


class Ending(NamedTuple):
    """How a checker's program ended."""

    exit_code: int | None
    """None if it was killed."""
    stdout: bytes
    stderr: bytes
    feedback: Mapping[str, bytes]
    """The files that it left in the folder {feedback}."""


class Trial(NamedTuple):
    """One output to check."""

    input: bytes
    answer: bytes
    output: bytes
    arguments: tuple[str, ...]
    run: Callable[..., Ending]
    """Runs the --checker program, confined, on the words given and then `arguments`. The words
    {input}, {answer}, {output} and {feedback} become paths; the output is on its stdin too."""


class Judgement(NamedTuple):
    verdict: str
    """AC, WA, or JE if the checker itself failed."""
    message: str = ""
    score: float | None = None
    score_multiplier: float | None = None


class Checker(NamedTuple):
    """A way to check an output, for `--checker-kind NAME`."""

    name: str
    check: Callable[[Trial], Judgement]
    description: str = ""
    needs_program: bool = True
    marker: bytes = b""
    """A --checker whose source holds this is taken for this kind."""


class Format(NamedTuple):
    """A way to keep a problem on disk. `load(path, plugins)` returns the problem."""

    name: str
    recognises: Callable[[Any], bool]
    load: Callable[[Any, Any], Any]
    description: str = ""


class Finished(NamedTuple):
    """What a report is made from."""

    title: str
    document: dict[str, Any]
    """What --json prints."""
    blocks: Sequence[Any]
    """Internal: what the terminal shows."""


class Report(NamedTuple):
    """A kind of file for `--report`."""

    name: str
    render: Callable[[Finished], bytes | str]
    suffixes: tuple[str, ...] = ()
    description: str = ""
    opening: str = ""
    """How its files start. If it is given, a file is not replaced merely for having a suffix."""


class Reader(NamedTuple):
    """A way to read problem statements. It has a function, or the phrases of a language."""

    name: str
    read: Callable[[str], str | None] | None = None
    """From the text of a statement's file to that of its input.spec; None if it is not for it."""
    phrases: Path | str | None = None
    """A TOML file like those in harness/statements/phrases."""
    description: str = ""
