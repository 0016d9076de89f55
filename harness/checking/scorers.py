"""The scorers of heuristic contests: INPUT OUTPUT, and a line `Score = N` on either stream."""

import re
from collections.abc import Iterable

from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt, finite_number

_SCORE_LINE = re.compile(rb"(?im)^[ \t]*score[ \t]*=[ \t]*(\S+)[ \t\r]*$")


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{output}")
    said = ending.stderr + b"\n" + ending.stdout
    rest = excerpt(_SCORE_LINE.sub(b"", said).strip(), 16_000)
    if ending.exit_code is None:
        return Judgement("JE", "it did not end by itself")
    if ending.exit_code:
        return Judgement("WA", rest)
    scores = _SCORE_LINE.findall(said)
    if not scores or (score := finite_number(scores[-1])) is None:
        return Judgement("JE", "it must print a line such as `Score = 1234`")
    # This is how AtCoder's tools refuse an output, which would win wherever less is better.
    if score == 0 and rest:
        return Judgement("WA", rest)
    return Judgement("AC", "", score)


def looks_like_a_scorer(sources: Iterable[bytes], is_ranked: bool) -> bool:
    """Unless scores are to be ranked, a source that could exit with ICPC's 42 is not one."""
    text = b"\n".join(sources)
    if b"score.txt" in text or not re.search(rb"""(?i)Score ?=[ "'{%]""", text):
        return False
    return is_ranked or not re.search(rb"\b42\b|0x2[aA]", text)


CHECKER = Checker("score", _check, "INPUT OUTPUT; prints `Score = N`")
