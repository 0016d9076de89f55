"""The three kinds of solver. Each is plain data, so it can travel to another machine."""

from dataclasses import dataclass

from harness.building.programs import Command, Program


@dataclass(frozen=True)
class StrategySolver:
    name: str
    problem: str
    whole_process: bool = False
    """Start a new interpreter for each run, to be timed like a program."""


Solver = StrategySolver | Command | Program
