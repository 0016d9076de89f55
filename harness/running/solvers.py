"""The kinds of solver. Each is plain data, so it can travel to another machine."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from harness.building.programs import Command, Program
from harness.plugins.registry import Registry

if TYPE_CHECKING:
    from harness.inputs.spec import Spec


class ArgumentReader(Protocol):
    """The spec by whose names a function takes its arguments."""

    @property
    def file(self) -> str: ...

    def spec(self, registry: Registry) -> Spec: ...

    def names(self, registry: Registry) -> list[str]: ...

    def arguments(self, registry: Registry, data: bytes) -> Mapping[str, bytes]:
        """Each name's value, marshalled. Raises JudgeError if the input has another layout."""

    def input_with(self, registry: Registry, values: Any) -> bytes: ...


@dataclass(frozen=True)
class Call:
    """How a Python function is called on an input."""

    reader: ArgumentReader
    by_place: tuple[str, ...] = ()
    by_name: tuple[str, ...] = ()
    """Together, these are its parameters that get a value, in their order."""
    may_repeat: bool = False
    """Whether a short call is made again and again, for a time that can be relied on."""


@dataclass(frozen=True)
class StrategySolver:
    name: str
    problem: str
    whole_process: bool = False
    """Start a new interpreter for each run, to be timed like a program."""
    call: Call | None = None
    """For a problem of the user's own. A plugin's problem hands over one of its cases instead."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Function(Program):
    """A program whose main file is ours, and calls the user's function that `variant` names."""

    file: str
    """The user's file among the `files`. Ours lies beside it."""
    call: Call
    whole_process: bool = False
    """Whether its time is that of the whole process, like a program's."""
    fault: str = ""
    """Why that file cannot be imported."""

    def is_the_same_as(self, other: object) -> bool:
        return isinstance(other, Function) and (other.files, other.variant) == (
            self.files,
            self.variant,
        )


Solver = StrategySolver | Command | Program


def are_strategies(solvers: Iterable[Solver]) -> bool:
    return all(isinstance(solver, StrategySolver) for solver in solvers)


def is_a_function(solver: Solver) -> bool:
    """Only such a solver can be timed without reading or printing."""
    return isinstance(solver, StrategySolver | Function)


def call_of(solver: object) -> Call | None:
    if isinstance(solver, StrategySolver | Function):
        return solver.call
    return None
