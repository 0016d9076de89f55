"""What a shrink pass works on, and the order in which inputs count as simpler."""

from collections.abc import Callable, Sequence
from typing import Protocol

from harness.inputs.editing.editor import Editor
from harness.problems.case_passes import Shrinkable


def complexity(data: bytes) -> tuple[int, int, bytes]:
    """Simpler means fewer tokens, then fewer bytes, then earlier in byte order.

    Lowering a number lowers one of the last two. Every step that is kept must lower this key,
    so shrinking always ends.
    """
    return len(data.split()), len(data), data


class Target(Shrinkable, Protocol):
    """The failure that is being shrunk, as the passes over a layout see it."""

    editor: Editor
    """The layout in which passes read the input, and the rules that guide them."""
    is_bold: bool
    """Whether a validator decides what is legal, so that steps may break the rules."""

    def admits(self, data: bytes) -> bool:
        """Whether the input is simpler, new and legal. This runs nothing."""

    def keep_any(self, inputs: Sequence[bytes]) -> bool:
        """Offer many inputs that will mostly pass, and keep the first that fails."""


Pass = Callable[[Target], None]
