"""The sanitizers of C and C++, without those that stop programs which are right on every judge."""

import re
from collections.abc import Iterable

_HARMLESS = (
    "shift-base",  # GCC and Clang define << on negative numbers, and into the sign bit.
    "vla-bound",  # An empty array; to touch it is still found.
    "null",  # A reference that is never used; a real use crashes.
    "nonnull-attribute",  # memset and its like, on no bytes of an empty vector.
    "pointer-overflow",  # A pointer that is moved so that its array starts at 1.
    "alignment",  # The pools of a program's own allocator.
    "bool",  # A value that was never set and is only copied, or was set by memset.
    "enum",
)
SANITIZER_FLAGS = (
    "-g -O1 -fno-omit-frame-pointer -fsanitize=address,undefined "
    f"-fno-sanitize={','.join(_HARMLESS)}"
)
_SWITCHES_STACKS = rb"\b(make|swap|set)context\s*\(|\b_*asm_*\b[^;]*?\b[re]?sp\b"


def exemptions(sources: Iterable[bytes]) -> str:
    """AddressSanitizer loses track of a stack that the program has made for itself."""
    has_own_stack = any(re.search(_SWITCHES_STACKS, each) for each in sources)
    return "-fno-sanitize=address" if has_own_stack else ""
