"""A report: the verdicts of `judge` as a Markdown table."""

import harness


def render(finished):
    lines = ["| solver | verdict |", "|---|---|"]
    for each in finished.document.get("submissions", ()):
        solver = "".join(c if c.isalnum() else f"&#{ord(c)};" for c in each["solver"])
        lines.append(f"| {solver} | {each['verdict']} |")
    return "\n".join(lines) + "\n"


@harness.hookimpl
def harness_reports():
    return [harness.Report("markdown", render, (".md",), "a table of verdicts")]
