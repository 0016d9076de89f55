"""The output validators of ICPC and Kattis: INPUT ANSWER FEEDBACK/ < output."""

from harness.checking.cms import MISTAKEN, printed_score
from harness.plugins.types import Checker, Judgement, Trial
from harness.text import excerpt, finite_number


def _check(trial: Trial) -> Judgement:
    ending = trial.run("{input}", "{answer}", "{feedback}")
    message = excerpt(ending.feedback.get("judgemessage.txt", b""), 16_000).strip()
    if printed_score(ending) is not None:
        return MISTAKEN
    if ending.exit_code not in (42, 43):
        return Judgement("JE", f"it must exit with 42, or 43 to reject; {message}".strip("; "))
    scores = []
    for name in ("score.txt", "score_multiplier.txt"):
        text = ending.feedback.get(name)
        scores.append(None if text is None else finite_number(text))
        if text is not None and scores[-1] is None:
            return Judgement("JE", f"{name} holds '{excerpt(text, 40)}'")
    return Judgement("AC" if ending.exit_code == 42 else "WA", message, *scores)


CHECKER = Checker("icpc", _check, "INPUT ANSWER FEEDBACK/ < output; exit 42 or 43")
