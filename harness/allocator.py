"""One tuning of the C allocator, for processes that solve or time many cases."""


def keep_freed_memory() -> None:
    """Stops glibc from returning each large array to the kernel, only to fault it in again.

    Freeing a large block raises its thresholds to that size (see mallopt(3)). The block is never
    touched, so it costs nothing.
    """
    bytes(24 << 20)
