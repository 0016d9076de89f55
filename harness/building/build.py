"""Something that is ready to start."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from harness.building.toolchains import Tool
from harness.limits import Limits
from harness.sandbox.runs import Run

_JVM_OVERHEAD_MB = 48


@dataclass(frozen=True)
class Access:
    """What a run gets of this machine, beyond the system and its tools."""

    readable: tuple[str, ...] = ()
    listable: tuple[str, ...] = ()
    """Folders in which it sees the names, and can read only what `readable` has."""
    variables: Mapping[str, str] = field(default_factory=dict)

    def __or__(self, other: "Access") -> "Access":
        return Access(
            (*self.readable, *other.readable),
            (*self.listable, *other.listable),
            {**self.variables, **other.variables},
        )


@dataclass(frozen=True)
class Build:
    words: Sequence[str]
    """The command, in which `argv` fills in the memory limit."""
    tools: Sequence[Tool] = ()
    access: Access = field(default_factory=Access)
    home: str | None = None
    """The program's own folder in the cache."""
    folder: str | None = None
    """Where it runs, if not in the scratch folder."""
    links: Mapping[str, str] = field(default_factory=dict)
    out_of_memory: str = ""
    is_python3: bool = False
    may_fork_warm: bool = False
    """Whether it is a script that a fork of a running interpreter can run."""
    module_folders: tuple[str, ...] = ()
    uses_multiprocessing: bool = False
    heap_template: str = ""
    renamed: tuple[str, str] | None = None
    """What the main file is called here, and what the user calls it."""
    warnings: str = ""
    """Those of the compiler that point at real faults."""
    limits: Limits | None = None
    """For a compiler that needs more than the problem allows for a solution."""

    @property
    def has_heap(self) -> bool:
        return bool(self.heap_template) or any("{heap}" in word for word in self.words)

    def argv(self, limits: Limits, heap_mb: int | None = None) -> list[str]:
        sizes = _shares(heap_mb or usual_heap(limits))
        sizes |= {"memory": limits.memory_mb, "stack": min(limits.memory_mb, 1024)}
        return [fill(word, sizes) if self.home and "{" in word else word for word in self.words]

    def heap_variables(self, heap_mb: int | None) -> dict[str, str]:
        words = fill(self.heap_template, _shares(heap_mb)).split() if heap_mb else []
        return dict(word.partition("=")[::2] for word in words)

    def in_users_terms(self, said: bytes) -> bytes:
        """Without the harness's own folders and file names."""
        if not said:
            return said
        said = re.sub(rb"/[^\s:(]*/harness-[0-9a-f]{16}/(\./)?", b"", said)
        if self.home:
            said = said.replace(os.fsencode(self.home + "/"), b"")
        if self.renamed:
            ours, theirs = map(os.fsencode, self.renamed)
            either = re.escape(ours) + b"|" + re.escape(os.path.basename(ours))
            said = re.sub(rb"(?<![\w./-])(\./)?(%b)\b" % either, lambda _: theirs, said)
        return said


Compile = Callable[[Build, Mapping[str, bytes]], Run]
"""Runs a compiler among these files, confined, and returns the files that it left."""


def fill(word: str, values: Mapping[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), word)


def usual_heap(limits: Limits) -> int:
    return max(limits.memory_mb - _JVM_OVERHEAD_MB, limits.memory_mb // 2, 8)


def _shares(heap_mb: int) -> dict[str, int]:
    return {"heap": heap_mb, "young": max(1, heap_mb // 16)}


class CompileError(Exception):
    pass
