"""Markdown, CSV and SVG: each command writes them, and users' names stay text in them."""

import csv
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from support import ADD

NAMES = ["=2+3.py", "a|b*c*[x](y)<i>_e_`.py", "1. é.py"]
COMMANDS = {
    "judge": ("--tests", "tests"),
    "compare": ("-g", "input.spec:random", "--repeat", 1),
    "scale": ("-g", "input.spec:random", "--repeat", 1, "--max-size", 3),
    "stress": ("-g", "input.spec", "--cases", 2),
}


def folder(here):
    here.tree(".", {"input.spec": "a b\nwhere\n1 <= a, b <= 99\n", **dict.fromkeys(NAMES, ADD)})
    here.tree("tests", {"007.in": "1 2\n", "007.ans": "3\n", "8.in": "2 2\n", "8.ans": "4\n"})


def rows_of(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("command", COMMANDS)
def test_names_stay_text(here, command):
    folder(here)
    reports = [word for kind in ("md", "csv", "svg") for word in ("--report", f"r.{kind}")]
    here.run(command, *NAMES, *COMMANDS[command], *reports)
    tokens = MarkdownIt().enable("table").parse((here.path / "r.md").read_text())
    inline = [each.children for each in tokens if each.type == "inline"]
    assert {each.type for own in inline for each in own} <= {"text", "strong_open", "strong_close"}
    assert set(NAMES) <= {"".join(each.content for each in own) for own in inline}
    assert "table_open" in [each.type for each in tokens]
    rows = rows_of(here.path / "r.csv")
    assert {(e["solver"], e["verdict"]) for e in rows} == {
        (e, "AC") for e in ["'=2+3.py", *NAMES[1:]]
    }
    picture = ElementTree.parse(here.path / "r.svg").getroot()
    assert "var(" not in ElementTree.tostring(picture, "unicode")
    if command != "stress":
        assert set(NAMES) <= set(picture.itertext())


def test_a_gradebook(here):
    folder(here)
    programs = (NAMES[2], here.write("three.py", "print(3)"), here.write("broken.py", "("))
    here.run("judge", *programs, "--tests", "tests", "--all", "--report", "r.csv", code=1)
    marks = [(e["verdict"], e["passed"], e["'007"], e["8"]) for e in rows_of(here.path / "r.csv")]
    assert marks == [("AC", "2", "AC", "AC"), ("WA", "1", "AC", "WA"), ("CE", "0", "", "")]


@pytest.mark.parametrize("file", ["README.md", "marks.csv", "logo.svg"])
def test_only_a_report_is_replaced(here, file):
    folder(here)
    arguments = ("judge", NAMES[2], "--tests", "tests", "--report", file)
    here.run(*arguments)
    here.run(*arguments)
    here.write(file, "my own")
    assert "is not a report" in here.error(*arguments)
    assert (here.path / file).read_text() == "my own"


def test_a_plugin_keeps_the_names_and_suffixes_that_it_had_first(here):
    folder(here)
    plugin = """
        import harness
        @harness.hookimpl
        def harness_reports():
            return [harness.Report(e, lambda _: "mine", (f".{s}",)) for e, s in (("markdown", "md"), ("sheet", "csv"))]
        @harness.hookimpl
        def harness_shapes():
            return [harness.Shape(e, "values", lambda rng, low, high, n: [7] * n) for e in ("chain", "sparse")]
    """
    options = ("--plugin", here.write("p.py", plugin))
    here.run(
        *options, "judge", NAMES[2], "--tests", "tests", "--report", "r.md", "--report", "r.csv"
    )
    assert [(here.path / each).read_text() for each in ("r.md", "r.csv")] == ["mine", "mine"]
    assert here.run(*options, "generate", "input.spec:chain").stdout == "7 7\n"
