"""Listens in on an interaction. That slows it, so it is done only in a second run of a failure."""

import os
import threading
from collections import deque
from contextlib import suppress
from itertools import groupby

from harness.text import ellipsis, printable

_PIECES_KEPT, _LINES_SHOWN, _WIDEST = 200, 12, 60


class Dialogue:
    def __init__(self, lines_shown: int = _LINES_SHOWN) -> None:
        self._shown = lines_shown
        self._pieces: deque[tuple[str, bytes]] = deque(maxlen=_PIECES_KEPT)
        self._relays: list[threading.Thread] = []

    def tap(self, side: str, onward: int) -> int:
        """A descriptor for the side to write to, in place of `onward`."""
        source, tapped = os.pipe()
        self._relays.append(
            threading.Thread(target=self._relay, args=(side, source, os.dup(onward)), daemon=True)
        )
        self._relays[-1].start()
        return tapped

    def _relay(self, side: str, source: int, onward: int) -> None:
        with suppress(OSError), open(source, "rb", 0) as heard, open(onward, "wb") as passed:
            while data := heard.read(65_536):
                # Before it is passed on, so that no reply can come first.
                self._pieces.append((side, data))
                passed.write(data)
                passed.flush()

    def ending(self) -> str:
        for relay in self._relays:
            relay.join(1)
        lines = [
            f"{side + ':':<11} {printable(line[:_WIDEST])}{ellipsis(line, _WIDEST)}"
            for side, pieces in groupby(list(self._pieces), key=lambda piece: piece[0])
            for line in b"".join(data for _, data in pieces).splitlines()[-self._shown - 1 :]
        ]
        if len(lines) > self._shown:
            lines = ["...", *lines[-self._shown :]]
        return "\n".join(lines) or "(nothing was said)"
