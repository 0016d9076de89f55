"""Registers the built-in formats, checkers, reports, rules, shapes and readers, as a plugin would.

Every command loads this file, so each hook imports its own things.
"""

from pathlib import Path

from harness.plugins.hooks import hookimpl
from harness.plugins.types import Checker, Format, Reader, Report, RuleWord, Shape


@hookimpl
def harness_formats() -> list[Format]:
    from harness.formats.icpc.package import ICPC_FORMAT
    from harness.formats.polygon.package import POLYGON_FORMAT

    return [POLYGON_FORMAT, ICPC_FORMAT]


@hookimpl
def harness_checkers() -> list[Checker]:
    from harness.checking import cms, icpc, scorers, testlib, tokens

    return [each.CHECKER for each in (tokens, icpc, testlib, cms, scorers)]


@hookimpl
def harness_reports() -> list[Report]:
    from harness.reports import html, junit, markdown, spreadsheet, svg

    return [each.REPORT for each in (html, junit, markdown, spreadsheet, svg)]


@hookimpl
def harness_rules() -> list[RuleWord]:
    from harness.inputs.rules.built_in import RULES

    return RULES


@hookimpl
def harness_shapes() -> list[Shape]:
    from harness.inputs.shapes.built_in import SHAPES

    return SHAPES


@hookimpl
def harness_readers() -> list[Reader]:
    folder = Path(__file__).parent / "statements" / "phrases"
    judges = {"chinese": "Luogu", "english": "AtCoder, Codeforces, CSES and Kattis"}
    return [
        Reader(name, phrases=folder / f"{name}.toml", description=f"statements as on {where}")
        for name, where in judges.items()
    ]
