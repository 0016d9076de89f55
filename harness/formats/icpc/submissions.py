"""What a package expects of each submission: its folder's rule, and submissions.yaml."""

from dataclasses import replace
from typing import NamedTuple

from harness.formats.icpc.yaml_files import Settings
from harness.problems.expectations import ANY, FOLDER_RULES, VerdictRule, matches, rule

_LEGACY_RULES = {
    "accepted": FOLDER_RULES["accepted"],
    # Only accepted submissions set a legacy time limit.
    "wrong_answer": replace(FOLDER_RULES["wrong_answer"], times=False),
    "time_limit_exceeded": replace(rule("AC WA TLE", "TLE"), stops_at_time_out=True),
    "run_time_error": rule(required="RTE"),
    "partially_accepted": VerdictRule(partial=True),
}
_RULE_KEYS = ("permitted", "required", "score", "message", "use_for_time_limit")
_OTHER_KEYS = ("language", "entrypoint", "authors", "model_solution")


class Declared(NamedTuple):
    rules: tuple[VerdictRule, ...]
    language: str
    entry: str
    warnings: list[str]


def declared(name: str, settings: Settings, tests: list[str], legacy: bool) -> Declared:
    """`name` is the submission's path under submissions/."""
    folder = name.partition("/")[0]
    default = (_LEGACY_RULES if legacy else FOLDER_RULES).get(folder)
    rules: list[VerdictRule] = []
    language = entry = ""
    warnings = []
    for pattern in settings.values:
        if not matches(pattern, name):
            continue
        section = settings.section(pattern)
        language = section.text("language", language)
        entry = section.text("entrypoint", entry)
        if pattern == folder and default:
            # The folder's own name changes its rule; any other pattern adds one.
            rules += _rules(section, default)
            default = None
        else:
            rules += _rules(section, VerdictRule())
        for key in section.values.keys() - {*_RULE_KEYS, *_OTHER_KEYS}:
            if not any(matches(key, test) for test in tests):
                warnings.append(f"{section.place}: {key!r} is no setting and matches no test")
                continue
            warnings += section.section(key).allow_only(_RULE_KEYS)
            rules += _rules(section.section(key), VerdictRule(tests=key))
    return Declared((*([default] if default else []), *rules), language, entry, warnings)


def _rules(section: Settings, base: VerdictRule) -> list[VerdictRule]:
    def verdicts(key: str, default: frozenset[str]) -> frozenset[str]:
        if not set(section.words(key)) <= ANY:
            raise section.error(key, "a list of AC, WA, TLE and RTE")
        return frozenset(section.words(key)) or default

    score = section.numbers("score")
    if len(score) > 2:
        raise section.error("score", "a number or a list of two")
    use = section.text("use_for_time_limit")
    found = replace(
        base,
        permitted=verdicts("permitted", base.permitted),
        required=verdicts("required", base.required),
        message=section.text("message"),
        score=(score[0], score[-1]) if score else None,
        times=use in ("lower", "upper") or section.flag("use_for_time_limit", True),
    )
    implied = {"lower": rule("AC WA RTE"), "upper": rule(required="TLE")}.get(use)
    extra = [replace(implied, tests=base.tests)] if implied else []
    return extra if found == VerdictRule(tests=base.tests) else [found, *extra]
