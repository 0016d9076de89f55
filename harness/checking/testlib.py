"""The checkers and interactors of testlib: INPUT OUTPUT ANSWER."""

import re

from harness.checking.cms import MISTAKEN, PartialCredit, printed_score
from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt, finite_number

# ok, wrong answer, presentation error, trailing text, unexpected end of file. 3 is its own failure.
_CODES: dict[int | None, str] = {0: "AC", 1: "WA", 2: "WA", 4: "WA", 8: "WA"}


_POINTS_CODE = 7
# _pc(n) exits with n, or 50 + n when built for TestSys, so only its words tell it from the others.
_PARTIAL = re.compile(rb"partially correct \((\d+)\)")
_POINTS = re.compile(rb"points (\S+)")
_CLOSING = (
    rb"(?:ok|wrong answer|wrong output format|FAIL|points|partially correct|unexpected eof)\b"
)


def _closing_words(stderr: bytes) -> bytes:
    """What testlib wrote last. A checker may have logged anything before that."""
    # It starts a line, unless the checker's own log did not end its last one.
    last_line = stderr.rstrip().rfind(b"\n") + 1
    starts = [each.start() for each in re.finditer(rb"(?m)^" + _CLOSING, stderr)]
    if not starts and (joined := re.compile(_CLOSING).search(stderr, last_line)):
        starts = [joined.start()]
    return stderr[starts[-1] :] if starts else b""


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{output}", "{answer}")
    code, message = ending.exit_code, excerpt(ending.stderr, 16_000).strip()
    closing = _closing_words(ending.stderr)
    partial = _PARTIAL.match(closing)
    if partial and code in (int(partial[1]) % 256, (int(partial[1]) + 50) % 256):
        return PartialCredit("WA", message, float(partial[1]))
    if code == _POINTS_CODE and (points := _POINTS.match(closing)):
        return PartialCredit("WA", f"partial credit: {message}", finite_number(points[1]))
    if printed_score(ending) is not None and not re.search(rb"(?m)^ok\b", ending.stderr):
        return MISTAKEN
    if code not in _CODES:
        return Judgement("JE", "it must exit with 0, or 1 or 2 to reject")
    return Judgement(_CODES[code], message)


CHECKER = Checker("testlib", _check, "INPUT OUTPUT ANSWER; exit 0 accepts", marker=b"testlib")
