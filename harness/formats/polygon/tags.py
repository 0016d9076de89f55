"""What each tag asks of a solution."""

from collections.abc import Mapping
from dataclasses import replace

from harness.building.loading import UnknownLanguage
from harness.formats.polygon.description import Element
from harness.formats.polygon.scoring import TestGroup
from harness.formats.polygon.sources import Sources
from harness.problems.expectations import KnownSubmission, VerdictRule, rule

_REJECTED = rule(required="WA TLE RTE")
TAG_RULES: dict[str, VerdictRule] = {
    "main": rule("AC"),
    "accepted": rule("AC"),
    "wrong-answer": rule("AC WA", "WA"),
    "presentation-error": rule("AC WA", "WA"),
    "time-limit-exceeded": rule("AC TLE", "TLE"),
    "time-limit-exceeded-or-accepted": rule("AC TLE"),
    "time-limit-exceeded-or-memory-limit-exceeded": rule("AC TLE MLE", "TLE MLE"),
    "memory-limit-exceeded": rule("AC MLE", "MLE"),
    "runtime-error": rule("AC RTE", "RTE"),
    "rejected": _REJECTED,
    "failed": _REJECTED,
}


def known_solution(
    solution: Element, sources: Sources, groups: Mapping[str, TestGroup], warnings: list[str]
) -> KnownSubmission:
    name, tag = solution.one("source").text("path"), solution.text("tag")
    if tag == "do-not-run":
        return KnownSubmission(name, "it is tagged do-not-run", ())
    rules = []
    for each in (solution, *solution.all("extra-tags/extra-tag")):
        if (found := TAG_RULES.get(each.text("tag"))) is None:
            warnings.append(f"{name}: the tag {each.text('tag')!r} is unknown, and asks nothing")
        elif each is solution or not each.text("group"):
            rules.append(found)
        elif group := groups.get(each.text("group")):
            rules.append(replace(found, tests=f"{{{','.join(group.points)}}}"))
    try:
        return KnownSubmission(name, sources.program(solution), tuple(rules))
    except UnknownLanguage:
        return KnownSubmission(
            name, f"no compiler is set up for {solution.one('source').text('type')}", tuple(rules)
        )
