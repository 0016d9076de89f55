import subprocess
import sys

import pytest
from support import SAMPLE, strategy_plugin

HOOK = "import harness\n@harness.hookimpl\ndef "


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def", "SyntaxError"),
        ("import no_such_module", "No module named 'no_such_module'"),
        ("raise SystemExit", "SystemExit"),
        ("x = 1", "no function marked"),
        (HOOK + "harness_strategy(): pass", "unknown hook"),
        (HOOK + "harness_strategies(extra): pass", "extra"),
        (HOOK + "harness_strategies(): return 1 / 0", "ZeroDivisionError"),
        (HOOK + "harness_generators(): return ['mine']", "not a harness.Generator"),
        (strategy_plugin(hungarian="pass"), "one from plugin mammoth-strategies"),
    ],
)
def test_a_broken_plugin_is_named(here, source, message):
    error = here.error("--plugin", here.write("mine.py", source), "list")
    assert "mine.py" in error and message in error


def test_a_broken_installed_plugin_is_left_out(here):
    here.write("site/bad-1.dist-info/entry_points.txt", "[harness]\nbad = no_such_module:plugin\n")
    here.environment["PYTHONPATH"] = "site"
    done = here.run("solve", stdin=SAMPLE.encode())
    assert done.stdout == "6\n" and "plugin bad is broken" in done.stderr


def test_a_module_as_a_plugin_whose_prints_stay_out_of_results(here):
    here.write("site/mine.py", "print('loading')\n" + strategy_plugin(mine="return right(case)"))
    here.environment["PYTHONPATH"] = "site"
    listed = here.json("--plugin", "mine", "list")["strategies"][-1]
    assert (listed["name"], listed["plugin"]) == ("mine", "mine")
    assert here.json("--plugin", "mine", "stress", "mine", "--cases", 5)["cases"] == 5


@pytest.mark.parametrize("body", ["1 / 0", "'nonsense'"])
def test_a_failing_generator_is_a_judge_error(here, body):
    plugin = here.write(
        "p.py",
        HOOK
        + f"harness_generators(): return [harness.Generator('mine', lambda rng, size: {body})]",
    )
    assert "the generator mine" in here.error("--plugin", plugin, "compare", "-g", "mine", code=3)


def test_a_users_own_strategies_and_generators_are_not_imported(here):
    for name in ("strategies.py", "generators/__init__.py"):
        here.write(name, "open('imported', 'w')")
    command = [sys.executable, "-m", "harness", "compare", "-g", "ties", "--repeat", "1"]
    subprocess.run(command, cwd=here.path, check=True, capture_output=True)
    assert not (here.path / "imported").exists()


def test_a_plugin_imports_its_neighbours_and_nobody_else_does(here):
    plugin = """
        import json
        import harness
        from ideas import best
        try:
            exec("import unrelated", {"__name__": "a_library"})
        except ImportError:
            pass
        @harness.hookimpl
        def harness_strategies():
            return [harness.Strategy("mine", best.solve)]"""
    files = {"p.py": plugin, "json.py": "1 / 0", "unrelated.py": "1 / 0", "ideas/__init__.py": ""}
    files |= {"ideas/best.py": "def solve(case):\n    import year\n    return year.YEAR"}
    here.tree("mine", files | {"year.py": "YEAR = 6"})
    sample = here.write("sample.in", SAMPLE)
    here.run("--plugin", "mine/p.py", "compare", "mine", "--input", sample, "--repeat", 1)
