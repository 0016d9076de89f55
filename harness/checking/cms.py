"""The checkers of CMS: INPUT ANSWER OUTPUT, a score from 0 to 1 on stdout, and always exit 0."""

from harness.plugins.types import Checker, Ending, Judgement, Trial
from harness.text import excerpt, finite_number


class PartialCredit(Judgement):
    """An output that is legal, but gets less than all the points."""


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{answer}", "{output}")
    score = printed_score(ending)
    if score is None:
        return Judgement("JE", "it must print a score from 0 to 1, and exit with 0")
    message = excerpt(ending.stderr, 16_000).strip().removeprefix("translate:")
    if 0 < score < 1:
        message = f"partial credit, score {score:g}: {message}".removesuffix(": ")
        return PartialCredit("WA", message, score)
    return Judgement("AC" if score == 1 else "WA", message, score)


def printed_score(ending: Ending) -> float | None:
    score = finite_number(ending.stdout[:200].strip().partition(b"\n")[0])
    return score if ending.exit_code == 0 and score is not None and 0 <= score <= 1 else None


MISTAKEN = Judgement("JE", "it printed a score, as those of CMS do; give --checker-kind cms")
CHECKER = Checker("cms", _check, "INPUT ANSWER OUTPUT; a score from 0 to 1 on stdout")
