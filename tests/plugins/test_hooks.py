import zipfile

from support import ADD, ROOT, SAMPLE, strategy_plugin

EXAMPLES = ROOT / "docs/examples"
HOOK = "import harness\n@harness.hookimpl\ndef "


def test_the_built_in_ones_are_listed(here):
    listed = here.json("list")
    names = {
        kind: {each["name"] for each in listed[kind]} for kind in ("formats", "checkers", "reports")
    }
    assert names["formats"] >= {"icpc"} and names["reports"] == {
        "html",
        "junit",
        "markdown",
        "csv",
        "svg",
    }
    assert names["checkers"] >= {"tokens", "icpc", "testlib"}


def test_a_format_a_checker_and_a_report_from_outside(here):
    plugins = [
        f"--plugin={EXAMPLES / name}.py" for name in ("json_format", "any_order", "latex_report")
    ]
    arguments = (*plugins, "judge", "--cmd", "cat", "--problem", EXAMPLES / "echo.json")
    assert here.json(*arguments, "--report", "out.tex", code=1)["time_limit"] == 1
    assert "{cat} & WA" in (here.path / "out.tex").read_text()
    here.run(*arguments, "--checker-kind", "any-order", "--report", "latex=plain")
    assert "{cat} & AC" in (here.path / "plain").read_text()
    assert "is not a report" in here.error(
        *arguments, "--report", f"latex={here.write('a.py', ADD)}"
    )
    assert "KIND=FILE" in here.error(*arguments, "--report", "out.unknown")


def test_a_protocol_from_outside_runs_its_program(here):
    check = "lambda t: harness.Judgement(t.run('{answer}', '{output}').stdout.decode().strip())"
    plugin = here.write(
        "p.py", HOOK + f"harness_checkers(): return [harness.Checker('says', {check})]"
    )
    checker = here.write("c.py", "import sys; print(open(sys.argv[2]).read())")
    for said, code in (("AC", 0), ("WA", 1), ("nonsense", 3)):
        options = ("--checker", checker, "--checker-kind", "says", "--tests", here.tests(("", "")))
        here.run("--plugin", plugin, "judge", "--cmd", f"echo {said}", *options, code=code)


def test_a_plugin_installed_in_a_zip(here):
    with zipfile.ZipFile(here.path / "site.zip", "w") as archive:
        archive.writestr("mine-1.dist-info/entry_points.txt", "[harness]\nmine = zipped\n")
        archive.writestr("zipped.py", strategy_plugin(zipped="return 77"))
    here.environment["PYTHONPATH"] = str(here.path / "site.zip")
    assert here.run("solve", "-s", "zipped", stdin=SAMPLE.encode()).stdout == "77\n"
