"""The reports of `list`, `doctor`, `init` and `validate`."""

from collections.abc import Iterator

from harness.jobs.inventory import DoctorResult, ListResult
from harness.jobs.validate import ValidateResult
from harness.problems.plain import PLAIN
from harness.reports.blocks import Block, Table, Text
from harness.text import counted
from harness.workspace.initialising import InitResult


def list_report(result: ListResult) -> Iterator[Block]:
    for kind, entries in vars(result).items():
        for plugin, problem in dict.fromkeys((each.plugin, each.problem) for each in entries):
            rows = [
                [each.name, each.description]
                for each in entries
                if (each.plugin, each.problem) == (plugin, problem)
            ]
            title = f"{kind.capitalize()}{f' for {problem}' if problem else ''}, from {plugin}"
            yield Table(("", ""), rows, title=title)


def doctor_report(result: DoctorResult) -> Iterator[Block]:
    marks = {True: Text("yes", "good"), False: Text("no", "warning")}
    yield Table(
        ("language", "available", "with"),
        [[each.name, marks[each.available], each.detail] for each in result.languages],
    )
    yield Table(
        ("protection against", "enforced", "by"),
        [
            [each.against, marks[each.enforced], each.by if each.enforced else f"needs {each.by}"]
            for each in result.protections
        ],
    )
    yield Table(
        ("setting", "value", "from"), [[e.name, e.value, e.source] for e in result.settings]
    )
    yield from (Text(each, "warning") for each in result.advice)
    yield Text(f"The cache is in {result.cache}.")
    if result.trial_failure:
        yield Text(f"A trial program did not run, so none will: {result.trial_failure}", "bad")
    else:
        yield Text("A trial program ran.", "good")


def init_report(result: InitResult) -> Iterator[Block]:
    for remark in result.remarks:
        if remark.is_a_warning:
            yield Text(remark.text, "warning")
        else:
            yield Text(remark.text, "good")
    yield Text(result.summary, "strong")


def validate_report(result: ValidateResult) -> Iterator[Block]:
    if result.problem != PLAIN:
        yield Text(f"{result.problem}: {counted(len(result.files), 'input')}", "quiet")
    for each in result.files:
        if each.valid:
            yield Text(f"{each.file}: valid", "good")
        else:
            yield Text(f"{each.file}: invalid: {each.message}", "bad")
