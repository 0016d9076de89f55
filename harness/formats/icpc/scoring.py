"""Scores by groups: the legacy default grader, and the aggregation of 2025-09."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError
from harness.formats.icpc.metadata import Metadata
from harness.formats.icpc.testdata import LEGACY_GRADING, Group
from harness.problems.expectations import Grade
from harness.sandbox.runs import Run
from harness.text import excerpt, finite_number
from harness.verdicts import Verdict

Outcomes = Mapping[str, Outcome]
_WORST_FIRST = (Verdict.JE, Verdict.RTE, Verdict.MLE, Verdict.TLE, Verdict.OLE, Verdict.WA)
_VERDICT_MODES = ("worst_error", "first_error", "always_accept")
_SCORE_MODES: dict[str, Callable[[Sequence[float]], float]] = {
    "sum": sum,
    "avg": fmean,
    "min": min,
    "max": max,
}
_ROUNDING = 1e-9


class _BadScore(Exception):
    pass


Grader = Callable[[Sequence[str], bytes], Run]


def is_custom(group: Group) -> bool:
    return group.settings.text("grading") == "custom"


def unknown_flags(top: Group) -> list[str]:
    """The default grader passes over them."""
    known = {*_VERDICT_MODES, *_SCORE_MODES, "ignore_sample", "accept_if_any_accepted"}
    flags = {
        each
        for group in top.groups()
        if not is_custom(group)
        for each in group.settings.words("grader_flags")
    }
    return [f"the grader flag {each!r} is unknown, and ignored" for each in sorted(flags - known)]


def _ask(
    grader: Grader, flags: Sequence[str], results: list[tuple[Verdict, float]]
) -> tuple[Verdict, float]:
    codes = {Verdict.MLE: Verdict.RTE, Verdict.OLE: Verdict.RTE}
    if any(verdict == Verdict.JE for verdict, _ in results):
        return Verdict.JE, 0
    run = grader(
        flags,
        "".join(f"{codes.get(verdict, verdict)} {score}\n" for verdict, score in results).encode(),
    )
    said = re.fullmatch(rb"\s*(AC|WA|RTE|TLE)\s+(\S+)\s*", run.output)
    if run.verdict != Verdict.AC or not said or (score := finite_number(said[2])) is None:
        raise _BadScore(
            "the grader must print a verdict and a score, but printed "
            f"'{excerpt(run.output, 80)}': {run.account}"
        )
    return Verdict(said[1].decode()), score


def grade(top: Group, metadata: Metadata, outcomes: Outcomes, grader: Grader | None) -> Grade:
    """Raises InputError for settings that make no sense, whatever the outcomes."""
    scores: dict[str, float] = {}
    # Packages that call themselves 2023-07-draft may still be graded the old way.
    old_style = any(key in group.settings for group in top.groups() for key in LEGACY_GRADING)
    try:
        if metadata.legacy or old_style:
            verdict, score = _legacy(top, metadata, outcomes, scores, grader)
            best = _range(top)[0 if metadata.minimise else 1]
            return Grade(verdict, score, scores, best=score == best)
        secret = next(group for group in top.groups() if group.name == "secret")
        return Grade(None, _modern(secret, top, outcomes, scores), scores)
    except _BadScore as error:
        return Grade(Verdict.JE, 0, message=str(error))


def _range(group: Group) -> Sequence[float]:
    bounds = group.settings.numbers("range") or [-math.inf, math.inf]
    if len(bounds) != 2:
        raise group.settings.error("range", "two numbers")
    return bounds


def _legacy(
    group: Group,
    metadata: Metadata,
    outcomes: Outcomes,
    scores: dict[str, float],
    grader: Grader | None,
) -> tuple[Verdict, float]:
    settings = group.settings
    flags = settings.words("grader_flags")
    custom = is_custom(group)
    stops = settings.text("on_reject", "break", ("break", "continue")) == "break"
    accept, reject = (
        settings.number(key, default, least=-1e9)
        for key, default in (("accept_score", 1), ("reject_score", 0))
    )
    results = []
    for child in group.children:
        if isinstance(child, Group):
            result = _legacy(child, metadata, outcomes, scores, grader)
            if child.name == "sample" and (
                ("ignore_sample" in flags and not custom) or not child.children
            ):
                continue
        elif (outcome := outcomes[child.name]).verdict != Verdict.AC:
            result = (outcome.verdict, reject)
        elif outcome.score is None and metadata.validator_scores:
            raise _BadScore(f"the output validator wrote no score.txt for {child.name}")
        else:
            result = (Verdict.AC, accept if outcome.score is None else outcome.score)
        results.append(result)
        if result[0] != Verdict.AC and stops:
            break
    verdict = _legacy_verdict([verdict for verdict, _ in results], flags)
    mode = next((flag for flag in reversed(flags) if flag in _SCORE_MODES), "sum")
    score = _SCORE_MODES[mode]([score for _, score in results] or [0.0])
    if custom and grader and results:
        verdict, score = _ask(grader, flags, results)
    low, high = _range(group)
    if verdict != Verdict.AC:
        score = 0.0
    elif results and not low - _ROUNDING <= score <= high + _ROUNDING:
        raise _BadScore(f"the score {score:g} of {group.name} is outside {low:g} to {high:g}")
    if group.name != ".":
        scores[group.name] = score
    return verdict, score


def _legacy_verdict(verdicts: list[Verdict], flags: Sequence[str]) -> Verdict:
    mode = next((flag for flag in reversed(flags) if flag in _VERDICT_MODES), "worst_error")
    errors = [verdict for verdict in verdicts if verdict != Verdict.AC]
    any_is_enough = "accept_if_any_accepted" in flags and Verdict.AC in verdicts
    if not errors or mode == "always_accept" or any_is_enough:
        return Verdict.AC
    worst = (verdict for verdict in _WORST_FIRST if verdict in errors)
    return errors[0] if mode == "first_error" else next(worst, errors[0])


def _modern(group: Group, top: Group, outcomes: Outcomes, scores: dict[str, float]) -> float:
    secret = group.name == "secret"
    settings, draft = group.settings, group.settings.section("scoring")
    modes = ("pass-fail", "sum", "min")
    mode = draft.text("aggregation", "sum" if secret else "pass-fail", modes)
    mode = settings.text("score_aggregation", mode, modes)
    most = math.inf
    if settings.text("max_score") != "unbounded":
        most = settings.number("max_score", draft.number("score", 100 if secret else most, 0), 0)
    if mode == "pass-fail" and most == math.inf:
        raise InputError(f"{settings.place}: the pass-fail group {group.name} needs a max_score")
    tests = list(group.tests())
    inner = [child for child in group.children if isinstance(child, Group) and child.declared]
    if inner and (not secret or len(inner) != len(group.children)):
        raise InputError(f"data/{group.name}: only secret may hold groups, and then nothing else")
    parts = [_modern(child, top, outcomes, scores) for child in inner]
    if not inner:
        share = most / len(tests) if mode == "sum" and tests else most
        parts = [_test_score(test, outcomes[test.name], share, mode) for test in tests]
    if not _dependencies_hold(group, top, outcomes):
        score = 0.0
        scores.update(dict.fromkeys((child.name for child in inner), 0.0))
    elif mode == "pass-fail":
        score = most if _passed(group, top, outcomes) else 0.0
    else:
        score = round(_SCORE_MODES[mode](parts or [0.0]), 9)
    if score > most + _ROUNDING:
        raise _BadScore(f"the score {score:g} of {group.name} exceeds its max_score {most:g}")
    scores[group.name] = score
    return score


def _passed(group: Group, top: Group, outcomes: Outcomes) -> bool:
    accepted = all(outcomes[test.name].verdict == Verdict.AC for test in group.tests())
    return _dependencies_hold(group, top, outcomes) and accepted


def _dependencies_hold(group: Group, top: Group, outcomes: Outcomes) -> bool:
    earlier = {
        each.name: each
        for each in top.groups()
        if each.name < group.name and each.name not in (".", "secret")
    }
    needed = group.settings.words("require_pass")
    if not earlier.keys() >= set(needed):
        raise group.settings.error("require_pass", "sample or the names of earlier groups")
    return all(_passed(earlier[name], top, outcomes) for name in needed)


def _test_score(test: Test, outcome: Outcome, most: float, mode: str) -> float:
    score, multiplier = outcome.score, outcome.score_multiplier
    if score is None and multiplier is None:
        if outcome.verdict == Verdict.AC and most == math.inf:
            raise _BadScore(f"{test.name} is unbounded, but the validator wrote no score.txt")
        return most if outcome.verdict == Verdict.AC else 0.0
    if outcome.verdict != Verdict.AC or mode == "pass-fail":
        raise _BadScore(f"the validator scored {test.name}, which is rejected or pass-fail")
    if multiplier is None and score is not None and 0 <= score <= most + _ROUNDING:
        return score
    if score is None and multiplier is not None and 0 <= multiplier <= 1 and most < math.inf:
        return multiplier * most
    raise _BadScore(f"the validator's score for {test.name} is out of range, or given twice")
