"""What one run may use."""

from dataclasses import dataclass

MEGABYTE = 1 << 20
LEAST_MEMORY_MB = 16
"""A program's peak never reads below its launcher's, so a lower limit cannot be judged."""


@dataclass(frozen=True)
class Limits:
    seconds: float = 2.0
    """CPU time, over all threads and children."""
    memory_mb: int = 256
    output_mb: float | None = None
    """None leaves it to the problem, which allows for the size of the expected answer."""
    scratch_mb: int = 64
    """0 forbids writing files."""
    processes: int = 64
    threads: int = 1024
    """Of all processes together."""

    @property
    def wall_seconds(self) -> float:
        return 2 * self.seconds + 1


# For compilers, generators, references, checkers and validators.
GENEROUS = Limits(seconds=60, memory_mb=2048, output_mb=256, scratch_mb=512, processes=512)
