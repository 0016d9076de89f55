"""The checkers and interactors of testlib: INPUT OUTPUT ANSWER."""

import re

from harness.checking.cms import MISTAKEN, printed_score
from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt, finite_number

# ok, wrong answer, presentation error, trailing text, unexpected end of file. 3 is its own failure.
_CODES: dict[int | None, str] = {0: "AC", 1: "WA", 2: "WA", 4: "WA", 8: "WA"}


_POINTS_CODE = 7
# _pc(n) exits with n, or 50 + n when built for TestSys, so only its words tell it from the others.
_PARTIAL = re.compile(rb"(?m)^(?!ok |wrong |FAIL ).*?partially correct \((\d+)\) ")
_POINTS = re.compile(rb"points (\S+)")


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{output}", "{answer}")
    code, message = ending.exit_code, excerpt(ending.stderr, 16_000).strip()
    partial = _PARTIAL.search(ending.stderr)
    if partial and code in (int(partial[1]) % 256, (int(partial[1]) + 50) % 256):
        return Judgement("WA", message, float(partial[1]))
    if code == _POINTS_CODE and (points := _POINTS.search(ending.stderr)):
        return Judgement("WA", f"partial credit: {message}", finite_number(points[1]))
    if printed_score(ending) is not None and not re.search(rb"(?m)^ok\b", ending.stderr):
        return MISTAKEN
    if code not in _CODES:
        return Judgement("JE", "it must exit with 0, or 1 or 2 to reject")
    return Judgement(_CODES[code], message)


CHECKER = Checker("testlib", _check, "INPUT OUTPUT ANSWER; exit 0 accepts", marker=b"testlib")
