"""A report: the verdicts of `judge` as a LaTeX table."""

import harness


def render(finished):
    lines = [r"\begin{tabular}{ll}"]
    for each in finished.document.get("submissions", ()):
        solver = "".join(c if c.isalnum() else rf"\symbol{{{ord(c)}}}" for c in each["solver"])
        lines.append(rf"\texttt{{{solver}}} & {each['verdict']} \\")
    return "\n".join([*lines, r"\end{tabular}", ""])


@harness.hookimpl
def harness_reports():
    return [harness.Report("latex", render, (".tex",), "a table of verdicts")]
