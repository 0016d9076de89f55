"""How to cut a list and lower a number, for a problem's `simpler` and for the shrinkers."""

from collections.abc import Iterator


def spans(length: int) -> Iterator[tuple[int, int]]:
    """Stretches to leave out: halves, then quarters, down to single items."""
    width = length
    while width > 1:
        width = (width + 1) // 2
        yield from ((start, min(start + width, length)) for start in range(0, length, width))


def lower_values(value: int, floor: int = 0) -> Iterator[int]:
    """From the boldest step down to the smallest."""
    yield from range(floor, min(floor + 3, value))
    step = (value - floor) // 2
    while step and value - step > floor + 2:
        yield value - step
        step //= 2
    if floor + 3 < value < floor + 6:
        yield value - 1
