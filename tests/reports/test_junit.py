import shutil
from xml.etree import ElementTree

from support import ROOT


def test_junit_keeps_output_as_text(here):
    program = here.write("<a&b>.py", r"print(input() or '\x00\x1b]]><x>\uffff')")
    arguments = (program, here.write("b.py", "("), "--tests", here.tests(("1", "1"), ("\n", "2")))
    here.run("judge", *arguments, "--junit", "out/report.xml", code=1)
    root = ElementTree.parse(here.path / "out/report.xml").getroot()
    assert (root.get("tests"), root.get("failures")) == ("3", "2")
    assert [suite.get("name") for suite in root] == ["<a&b>.py", "b.py"]
    assert r"\x00\x1b]]><x>\uffff" in root.find("testsuite/testcase/failure").text


def test_junit_of_a_comparison(here):
    here.run("compare", "-g", "ties", "--repeat", 1, "--junit", "report.xml")
    root = ElementTree.parse(here.path / "report.xml").getroot()
    assert (root.get("tests"), root.get("failures"), sum(int(s.get("skipped")) for s in root)) == (
        "4",
        "0",
        1,
    )
    # All that junit-10.xsd allows here.
    assert set(root.attrib) <= {"name", "time", "tests", "failures", "errors"}


def test_a_judge_error_is_an_error(here):
    shutil.copytree(ROOT / "tests/formats/icpc/addition", here.path / "p")
    here.tree(
        "p",
        {
            "problem.yaml": "validation: custom\nlimits: {time_limit: 5}",
            "output_validators/c.py": "pass",
        },
    )
    here.run("verify", "p", "--junit", "report.xml", code=3)
    assert ElementTree.parse(here.path / "report.xml").getroot().get("errors") == "3"
