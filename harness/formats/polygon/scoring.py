"""Points by test and by group, with Polygon's two policies and its dependencies."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from harness.checking.outcome import Outcome
from harness.formats.polygon.description import Element
from harness.problems.expectations import Grade
from harness.verdicts import Verdict


@dataclass(frozen=True)
class TestGroup:
    points: dict[str, float]
    """Of each test."""
    total: float | None = None
    """With the policy complete-group, what passing all of them gives."""
    needs: tuple[str, ...] = ()


def read_groups(testset: Element, tests: Mapping[str, Element]) -> dict[str, TestGroup]:
    points: dict[str, dict[str, float]] = defaultdict(dict)
    for name, test in tests.items():
        points[test.text("group")][name] = test.number("points", 0)
    groups = {name: TestGroup(own) for name, own in points.items()}
    declared = {each.text("name"): each for each in testset.all("groups/group")}
    for name, group in declared.items():
        policy = group.text("points-policy") or "each-test"
        if policy not in ("each-test", "complete-group"):
            raise group.error(f"the points policy {policy!r} is not supported")
        needs = tuple(each.text("group") for each in group.all("dependencies/dependency"))
        if unknown := set(needs) - declared.keys() - points.keys():
            raise group.error(f"{name} depends on {min(unknown)!r}, which is no group")
        total = (
            (group.number("points", 0) or sum(points[name].values()))
            if policy == "complete-group"
            else None
        )
        groups[name] = TestGroup(points[name], total, needs)
    return groups


def grade_groups(
    groups: Mapping[str, TestGroup], outcomes: Mapping[str, Outcome], in_percent: bool
) -> Grade:
    def share(test: str, points: float) -> float:
        outcome = outcomes[test]
        if outcome.verdict == Verdict.AC:
            return 1
        whole = 100 if in_percent else points
        return min(1, (outcome.score or 0) / whole) if whole else 0

    def may_score(name: str) -> bool:
        needed = list(groups[name].needs)
        for each in needed:
            needed += [further for further in groups[each].needs if further not in needed]
        return all(
            outcomes[test].verdict == Verdict.AC for each in needed for test in groups[each].points
        )

    scores = {}
    for name, group in groups.items():
        shares = {test: share(test, points) for test, points in group.points.items()}
        if group.total is None:
            score = sum(shares[test] * points for test, points in group.points.items())
        else:
            score = group.total * min(shares.values(), default=0)
        scores[name] = round(score, 9) if may_score(name) else 0.0
    return Grade(
        None,
        round(sum(scores.values()), 9),
        {name: score for name, score in scores.items() if name},
    )
