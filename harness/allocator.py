"""Tunings of the C allocator, for processes that solve or time many cases."""


def keep_freed_memory() -> None:
    """Stops glibc from returning each large array to the kernel, only to fault it in again.

    Freeing a large block raises its thresholds to that size (see mallopt(3)). The block is never
    touched, so it costs nothing.
    """
    bytes(24 << 20)


def reserve_memory() -> None:
    """After `keep_freed_memory`: grow the heap, so that forks find their arrays at one address.

    The block is under the threshold, so it comes from the heap, and the heap keeps it.
    """
    bytes(20 << 20)
