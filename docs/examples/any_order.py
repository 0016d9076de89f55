"""A checker that needs no program: the answer's lines, in any order."""

import harness


def check(trial):
    expected, printed = (
        sorted(map(bytes.split, text.strip().splitlines())) for text in (trial.answer, trial.output)
    )
    return (
        harness.Judgement("AC")
        if expected == printed
        else harness.Judgement("WA", "the lines differ")
    )


@harness.hookimpl
def harness_checkers():
    return [harness.Checker("any-order", check, "lines in any order", needs_program=False)]
