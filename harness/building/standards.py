"""Which edition of its language a source is compiled as, and a header that some compilers lack."""

import re
from collections.abc import Sequence

from harness.plugins.types import Language

# A source is first compiled under the older standard, so that old code keeps its meaning. If the
# errors match the pattern, the newer one is tried.
_NEWER = {
    "-std=gnu++20": (
        "-std=gnu++2b",
        rb"\+\+2[3b]|(not a member of|in namespace) \W*std|no member named|error: .*\b(std::"
        rb"|print|println|unreachable|byteswap|to_underlying|flat_\w+|generator|this|views)",
    ),
    "--edition=2021": ("--edition=2024", rb"2024"),
}
_STANDARD_HEADERS = (
    "algorithm any array bit bitset cassert cctype cfloat charconv chrono cinttypes climits cmath "
    "compare complex concepts cstdint cstdio cstdlib cstring ctime deque forward_list fstream "
    "functional iomanip iostream iterator limits list map memory numbers numeric optional queue "
    "random ranges regex set span sstream stack stdexcept string string_view thread tuple "
    "type_traits unordered_map unordered_set utility valarray variant vector"
)
ALL_HEADERS = "bits/stdc++.h"
STANDARD = r"--?std=.*|-ansi|--edition(=.*)?"


def dialect_flags(language: Language, main: str) -> str:
    """A .dpr file is Delphi's, where an Integer has 32 bits."""
    return "-Mdelphi" if language.compile.startswith("fpc ") and main.endswith(".dpr") else ""


def names_a_standard(words: Sequence[str]) -> bool:
    """Whether the command has one of the user's beside ours."""
    return sum(bool(re.fullmatch(STANDARD, each)) for each in words) > 1


def without_a_second_standard(words: list[str]) -> list[str]:
    """Ours gives way to one that the user names, since rustc refuses to be told twice."""
    named = [each for each in words if re.fullmatch(STANDARD, each)]
    if len(named) > 1:
        place = words.index(named[0])
        return words[:place] + words[place + 1 :] if "=" in named[0] else words
    return words


def under_a_newer_standard(words: Sequence[str], errors: bytes) -> list[str] | None:
    """The command to try next, if the errors may come from a newer feature."""
    for older, (newer, pattern) in _NEWER.items():
        if older in words and re.search(pattern, errors):
            return [newer if each == older else each for each in words]
    return None


def stand_in_header(errors: bytes) -> dict[str, bytes]:
    """Apple's clang has no bits/stdc++.h, so one is made of the standard headers."""
    if not re.search(rb"bits/stdc\+\+\.h(' file not found|: No such file)", errors):
        return {}
    lines = (
        f"#if __has_include(<{e}>)\n#include <{e}>\n#endif\n" for e in _STANDARD_HEADERS.split()
    )
    return {ALL_HEADERS: "".join(lines).encode()}
