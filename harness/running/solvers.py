"""The three kinds of solver. Each is plain data, so it can travel to another machine."""

from collections.abc import Iterable
from dataclasses import dataclass

from harness.building.programs import Command, Program


@dataclass(frozen=True)
class StrategySolver:
    name: str
    problem: str
    whole_process: bool = False
    """Start a new interpreter for each run, to be timed like a program."""


Solver = StrategySolver | Command | Program


def are_strategies(solvers: Iterable[Solver]) -> bool:
    """Only then can all of them be timed inside their functions, without reading or printing."""
    return all(isinstance(solver, StrategySolver) for solver in solvers)
