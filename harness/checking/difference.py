"""Where an output first leaves the answer, and which flag would have accepted it."""

import operator
from dataclasses import replace
from itertools import takewhile

from harness.checking.outcome import Difference, Excerpt, Mismatch
from harness.checking.tokens import TokenRules
from harness.text import ellipsis, printable

_LINES_BEFORE, _LINES_AFTER = 2, 1
_WIDTH, _LONGEST_TOKEN = 60, 30
_TOLERANCES = ("1e-9", "1e-6", "1e-5", "1e-4", "1e-3", "1e-2")


def find_difference(mismatch: Mismatch, answer: bytes, output: bytes) -> Difference:
    _, expected, printed, in_answer, in_output = mismatch
    # In a long token, such as a string, it is the letter that matters.
    same = sum(1 for _ in takewhile(bool, map(operator.eq, expected, printed)))
    skipped = same if max(len(expected), len(printed)) > _LONGEST_TOKEN else 0
    shown = _around(answer, in_answer, expected, skipped, _line_of(answer, in_answer))
    # Counting the lines of a large text takes as long as comparing it.
    is_alike = in_answer == in_output and output.startswith(memoryview(answer)[:in_answer])
    line = next(each.line for each in shown if each.marked) if is_alike else None
    return Difference(
        shown, _around(output, in_output, printed, skipped, line or _line_of(output, in_output))
    )


def _line_of(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _around(data: bytes, offset: int, token: bytes, skipped: int, line: int) -> list[Excerpt]:
    start = first = offset + skipped
    end = start + min(len(token) - skipped, _LONGEST_TOKEN)
    for _ in range(_LINES_BEFORE + 1):
        first = data.rfind(b"\n", 0, max(first, 0))
    *above, before = data[first + 1 : start].split(b"\n")
    after, *below = data[end:].rstrip().split(b"\n", _LINES_AFTER + 1)[: _LINES_AFTER + 1]
    room = _WIDTH - (end - start)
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
    return _shown(part[:room]) + ellipsis(part, room)


def near_miss(rules: TokenRules, mismatch: Mismatch | None, answer: bytes, output: bytes) -> str:
    """Empty unless only letter case, rounding or spacing differs."""
    lenient = replace(rules, space_change_sensitive=False)
    if mismatch is None:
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
    rest = answer[mismatch.in_answer :], output[mismatch.in_output :]
    for what, flags, other in choices:
        # The wrong token alone rules most of them out, without a pass over everything.
        parts = ((mismatch.expected, mismatch.printed), rest, (answer, output))
        if not any(other.first_mismatch(*each) for each in parts):
            return f"It differs only in {what}: {flags} would accept it."
    shorter, longer = sorted((mismatch.expected, mismatch.printed), key=len)
    if longer.startswith(shorter) and len({each.translate(None, b" \t\r\n") for each in rest}) == 1:
        return "Only the spacing differs, but it joins or splits tokens, which no flag accepts."
    return ""
