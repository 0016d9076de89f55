"""problem.yaml, in either version."""

import math
import re
from dataclasses import dataclass, replace

from harness.formats.icpc.yaml_files import Settings
from harness.limits import GENEROUS, Limits
from harness.problems.expectations import Timing

_LEGACY_VERSIONS = ("legacy", "legacy-icpc")
_MODERN_VERSIONS = ("2025-09", "2025-09-draft", "2023-07", "2023-07-draft")
_KEYS = "problem_format_version type name uuid source license rights_owner limits keywords"
_LEGACY_KEYS = "author source_url validation validator_flags grading scoring languages"
_MODERN_KEYS = "version credits embargo_until languages allow_file_writing constants"
_LIMITS = (
    "memory output code compilation_time compilation_memory "
    "validation_time validation_memory validation_output validation_passes time_limit"
)
_LEGACY_LIMITS = "time_multiplier time_safety_margin"
_MODERN_LIMITS = "time_multipliers time_resolution"
# Keys of the other version that change no verdict. Published packages have them.
_HARMLESS = {"author", "source_url", "version", "credits", "embargo_until"}


@dataclass(frozen=True)
class Metadata:
    legacy: bool
    scoring: bool
    interactive: bool
    passes: int
    takes_answers: bool
    custom_validation: bool | None
    """None: whether there is an output validator decides."""
    validator_scores: bool
    validator_flags: tuple[str, ...]
    minimise: bool
    limits: Limits
    compile_limits: Limits
    checker_limits: Limits
    code_bytes: float
    timing: Timing
    languages: tuple[str, ...]
    constants: dict[str, str]
    warnings: tuple[str, ...]

    def substitute(self, data: bytes) -> bytes:
        """Fills in {{constants}}, leaving unknown ones as they are."""

        def value(found: re.Match[bytes]) -> bytes:
            known = self.constants.get(found[1].decode())
            return found[0] if known is None else known.encode(errors="replace")

        return re.sub(rb"\{\{(\w+(?:\.\w+)?)\}\}", value, data) if self.constants else data


def read_metadata(settings: Settings) -> Metadata:
    version = settings.text("problem_format_version", "legacy", _LEGACY_VERSIONS + _MODERN_VERSIONS)
    legacy = version in _LEGACY_VERSIONS
    types = settings.words("type")
    validation = settings.words("validation") or ("default",)
    known = set(f"{_KEYS} {_LEGACY_KEYS if legacy else _MODERN_KEYS}".split())
    warnings = settings.allow_only(known, set(f"{_LEGACY_KEYS} {_MODERN_KEYS}".split()) - _HARMLESS)
    if not set(types) <= {"pass-fail", "scoring", "interactive", "multi-pass", "submit-answer"}:
        raise settings.error("type", "pass-fail, scoring, interactive, multi-pass or submit-answer")
    if "submit-answer" in types and {"interactive", "multi-pass"} & set(types):
        raise settings.error("type", "submit-answer without interactive and multi-pass")
    if {"pass-fail", "scoring"} <= set(types):
        raise settings.error("type", "only one of pass-fail and scoring")
    if validation[0] not in ("default", "custom") or set(validation[1:]) - {
        "score",
        "interactive",
        "multi-pass",
    }:
        raise settings.error(
            "validation", "default, or custom with score, interactive or multi-pass"
        )

    limits = settings.section("limits")
    warnings += limits.allow_only(
        f"{_LIMITS} {_LEGACY_LIMITS if legacy else _MODERN_LIMITS}".split()
    )
    may_write = settings.flag("allow_file_writing", legacy)
    objective = settings.section("grading" if "grading" in settings else "scoring")
    return Metadata(
        legacy=legacy,
        scoring="scoring" in types,
        interactive="interactive" in types + validation,
        passes=int(limits.number("validation_passes", 2, least=2))
        if "multi-pass" in types + validation
        else 1,
        takes_answers="submit-answer" in types,
        custom_validation=validation[0] == "custom" if legacy else None,
        validator_scores="score" in validation,
        validator_flags=settings.words("validator_flags"),
        minimise=objective.text("objective", "max", ("min", "max")) == "min",
        limits=Limits(
            seconds=limits.number("time_limit", Limits.seconds),
            memory_mb=math.ceil(limits.number("memory", 2048)),
            output_mb=limits.number("output", 8),
            scratch_mb=Limits.scratch_mb if may_write else 0,
        ),
        compile_limits=_guarantee(limits, "compilation"),
        checker_limits=_guarantee(limits, "validation"),
        code_bytes=1024 * limits.number("code", math.inf),
        timing=_timing(limits, legacy),
        languages=tuple(name for name in settings.words("languages") if name != "all"),
        constants=_constants(settings.section("constants")),
        warnings=tuple(warnings),
    )


def _guarantee(limits: Settings, stage: str) -> Limits:
    seconds = limits.number(f"{stage}_time", GENEROUS.seconds)
    memory_mb = math.ceil(limits.number(f"{stage}_memory", GENEROUS.memory_mb))
    return replace(GENEROUS, seconds=seconds, memory_mb=memory_mb)


def _timing(limits: Settings, legacy: bool) -> Timing:
    inferred = "time_limit" not in limits
    if legacy:
        above = limits.number("time_multiplier", 5, least=1)
        return Timing(above, limits.number("time_safety_margin", 2, least=1), 1, inferred, False)
    multipliers = limits.section("time_multipliers")
    multipliers.allow_only(("ac_to_time_limit", "time_limit_to_tle"))
    return Timing(
        multipliers.number("ac_to_time_limit", 2, least=1),
        multipliers.number("time_limit_to_tle", 1.5, least=1),
        limits.number("time_resolution", 1),
        inferred,
    )


def _constants(section: Settings) -> dict[str, str]:
    constants = {}
    for name, value in section.values.items():
        variants = Settings(value if isinstance(value, dict) else {"value": value}, section.place)
        if "value" not in variants.values:
            raise section.error(name, "a scalar, or a map with the key value")
        constants[name] = variants.text("value")
        constants |= {f"{name}.{variant}": variants.text(variant) for variant in variants.values}
    return constants
