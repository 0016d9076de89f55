"""Where an output first leaves the answer, and which flag would have accepted it."""

import operator
import re
from dataclasses import replace
from itertools import takewhile

from harness.checking.outcome import Difference, Excerpt
from harness.checking.tokens import TokenRules
from harness.text import printable

_LINES_BEFORE, _LINES_AFTER = 2, 1
_WIDTH, _LONGEST_TOKEN = 60, 30
_TOLERANCES = ("1e-9", "1e-6", "1e-5", "1e-4", "1e-3", "1e-2")


def find_difference(rules: TokenRules, answer: bytes, output: bytes) -> Difference | None:
    if (mismatch := rules.first_mismatch(answer, output)) is None:
        return None
    place, expected, printed = mismatch
    # In a long token, such as a string, it is the letter that matters.
    same = sum(1 for _ in takewhile(bool, map(operator.eq, expected, printed)))
    skipped = same if max(len(expected), len(printed)) > _LONGEST_TOKEN else 0
    return Difference(
        _around(answer, place, expected, skipped), _around(output, place, printed, skipped)
    )


def _offset(data: bytes, place: int) -> int:
    """Of the token at this place, or else of the end of the last one."""
    start = 0
    while start < len(data):
        gap = re.compile(rb"\s").search(data, start + (1 << 18))
        end = gap.start() if gap else len(data)
        parts = data[start:end].split(maxsplit=place)
        if len(parts) > place:
            return end - len(parts[-1].lstrip())
        start, place = end, place - len(parts)
    return len(data.rstrip())


def _around(data: bytes, place: int, token: bytes, skipped: int) -> list[Excerpt]:
    start = _offset(data, place) + skipped
    end = start + min(len(token) - skipped, _LONGEST_TOKEN)
    *above, before = data[:start].rsplit(b"\n", _LINES_BEFORE + 1)[-_LINES_BEFORE - 1 :]
    after, *below = data[end:].rstrip().split(b"\n", _LINES_AFTER + 1)[: _LINES_AFTER + 1]
    line, room = data.count(b"\n", 0, start) + 1, _WIDTH - (end - start)
    left = max(room // 2, room - len(after))
    shown = _shown(before) if len(before) <= left else "..." + _shown(before[-left:])
    marked = Excerpt(
        line, shown, _shown(data[start:end]), _clipped(after, room - min(left, len(before)))
    )
    if not marked.marked:
        marked = marked._replace(
            before=f"{shown} " if shown and not token else shown, marked="(the end)"
        )
    return [
        *(
            Excerpt(number, _clipped(each, _WIDTH))
            for number, each in enumerate(above, line - len(above))
        ),
        marked,
        *(Excerpt(number, _clipped(each, _WIDTH)) for number, each in enumerate(below, line + 1)),
    ]


def _shown(part: bytes) -> str:
    return printable(part.replace(b"\t", b" ").removesuffix(b"\r"))


def _clipped(part: bytes, room: int) -> str:
    return _shown(part[:room]) + "..." * (len(part) > room)


def near_miss(rules: TokenRules, answer: bytes, output: bytes) -> str:
    """Empty unless only letter case, rounding or spacing differs."""
    lenient = replace(rules, space_change_sensitive=False)
    if (mismatch := lenient.first_mismatch(answer, output)) is None:
        return "Only the spacing differs, which passes without --space-change-sensitive."
    choices = [("the letter case", "--ignore-case", replace(lenient, case_sensitive=False))]
    # Between whole numbers, a small difference is no matter of rounding.
    for size in _TOLERANCES if b"." in mismatch[1] + mismatch[2] else ():
        near = replace(lenient, absolute=size.encode(), relative=size.encode())
        choices.append(("the rounding", f"--float-tolerance {size}", near))
    for size in (
        _TOLERANCES if b"." in answer and mismatch[1].lower() == mismatch[2].lower() else ()
    ):
        both = TokenRules(absolute=size.encode(), relative=size.encode())
        choices.append(
            ("letter case and rounding", f"--ignore-case --float-tolerance {size}", both)
        )
    for what, flags, other in choices:
        if other.first_mismatch(answer, output) is None:
            return f"It differs only in {what}: {flags} would accept it."
    if answer.translate(None, b" \t\r\n") == output.translate(None, b" \t\r\n"):
        return "Only the spacing differs, but it joins or splits tokens, which no flag accepts."
    return ""
