"""The checkers and interactors of testlib: INPUT OUTPUT ANSWER."""

from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt

# ok, wrong answer, presentation error, trailing text, unexpected end of file. 3 is its own failure.
_CODES: dict[int | None, str] = {0: "AC", 1: "WA", 2: "WA", 4: "WA", 8: "WA"}


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{output}", "{answer}")
    if ending.exit_code not in _CODES:
        return Judgement("JE", "it must exit with 0, or 1 or 2 to reject")
    return Judgement(_CODES[ending.exit_code], excerpt(ending.stderr, 16_000).strip())


CHECKER = Checker("testlib", _check, "INPUT OUTPUT ANSWER; exit 0 accepts", marker=b"testlib")
