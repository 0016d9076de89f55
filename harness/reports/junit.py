"""A result as JUnit XML: a suite for each solver, a test case for each test or input."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple
from xml.etree import ElementTree

from harness.plugins.types import Finished, Report
from harness.text import printable
from harness.verdicts import Verdict


class _Case(NamedTuple):
    suite: str
    name: str
    verdict: Verdict
    message: str = ""
    seconds: float = 0

    @property
    def tag(self) -> str | None:
        tags = {Verdict.AC: None, Verdict.SKIP: "skipped", Verdict.JE: "error"}
        return tags.get(self.verdict, "failure")


def _render(finished: Finished) -> bytes:
    cases = sorted(_cases(finished.title, finished.document), key=lambda case: case.suite)
    root = ElementTree.Element("testsuites", _totals(cases))
    # Jenkins' schema has it only on a suite.
    del root.attrib["skipped"]
    for name, group in groupby(cases, lambda case: case.suite):
        members = list(group)
        suite = ElementTree.SubElement(root, "testsuite", _totals(members), name=printable(name))
        for case in members:
            names = {"classname": printable(name), "name": printable(case.name)}
            element = ElementTree.SubElement(suite, "testcase", names, time=f"{case.seconds:.3f}")
            if case.tag:
                message = printable(case.message)
                headline = f"{case.verdict}: {message}".partition("\n")[0]
                ElementTree.SubElement(element, case.tag, message=headline).text = message
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"


def _totals(cases: list[_Case]) -> dict[str, str]:
    tags = [case.tag for case in cases]
    return {
        "tests": str(len(cases)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
        "skipped": str(tags.count("skipped")),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }


def _cases(title: str, result: Mapping[str, Any]) -> Iterator[_Case]:
    if title == "judge":
        for each in result["submissions"]:
            solver, tests = each["solver"], each["tests"]
            if not tests or (
                each["verdict"].failed and not any(t["verdict"].failed for t in tests)
            ):
                yield _Case(solver, "submission", each["verdict"], each["message"])
            for test in tests:
                message = f"{test['message']}\n{test['stderr']}".strip()
                yield _Case(solver, test["name"], test["verdict"], message, test["cpu_seconds"])
    elif title == "verify":
        verdict = Verdict.WA if result["errors"] else Verdict.AC
        yield _Case(result["problem"], "data and limits", verdict, "\n".join(result["errors"]))
        for known in result["submissions"]:
            verdict = {True: Verdict.AC, False: Verdict.WA, None: Verdict.SKIP}[known["matched"]]
            if Verdict.JE in (known["verdict"], *(test["verdict"] for test in known["tests"])):
                verdict = Verdict.JE
            message = "\n".join(known["mismatches"]) or known["message"]
            yield _Case(result["problem"], known["solver"], verdict, message)
    elif title == "tests":
        for held in result["submissions"]:
            verdict, message = Verdict.AC, held["message"]
            if held["solver"] in result["survivors"]:
                verdict, message = Verdict.WA, "no test kills it"
            elif not held["as_expected"]:
                verdict = held["verdict"]
            yield _Case(held["role"], held["solver"], verdict, message)
    elif title == "compare":
        for row in result["results"]:
            yield _Case(
                row["solver"], row["generator"], row["verdict"], row["message"], row["seconds"] or 0
            )
        for row in result["regressions"] or ():
            yield _Case(
                row["solver"], f"{row['generator']} (baseline)", Verdict.TLE, row["message"]
            )
        for gap in result["not_compared"]:
            yield _Case("baseline", gap, Verdict.SKIP, gap)
    elif title == "stress":
        for own in result["results"] or [result]:
            verdict, message = Verdict.AC, ""
            if failure := own["failure"]:
                verdict = failure["verdict"]
                message = f"{failure['message']}\n{failure['input'][:4000]}"
            yield _Case(own["solver"], "stress", verdict, message, own["seconds"])


REPORT = Report("junit", _render, (".xml",), "JUnit XML, for CI")
