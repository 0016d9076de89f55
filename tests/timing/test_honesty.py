"""A timing is of the real work, and a ranking says what happened."""

import json
import random
import shlex
import subprocess
import sys

from support import ADD, strategy_plugin

from harness.reports.compare import compare_report
from harness.reports.terminal import render_terminal
from harness.timing.comparison import CompareResult, ResultRow
from harness.timing.ranking import rank
from harness.verdicts import Verdict


def ranked(**solvers):
    """Each solver has, for each input, its times or else a verdict."""
    result = CompareResult("plain", 0, None, "whole process", time_limit=2)
    for solver, cells in solvers.items():
        for number, cell in enumerate(cells):
            result.inputs[name := f"input{number}"] = ""
            verdict, times = (cell, []) if isinstance(cell, Verdict) else (Verdict.AC, cell)
            seconds = times[0] if times else None
            result.results.append(ResultRow(solver, name, verdict, seconds, times, 0, "", ""))
    rank(result)
    return result


def test_no_call_meets_what_another_has_left(here):
    """Each strategy gives a wrong answer if it has been called in its process before."""
    plugin = strategy_plugin(
        remembers="seen = vars(sys).get('seen')\nsys.seen = 1\nreturn -1 if seen else right(case)",
        marks="""
            answer = right(case)
            object.__setattr__(case, "travel", case.travel + 1)
            return answer""",
    )
    arguments = ("compare", "remembers", "marks", "-g", "feasible", "--size", 4, "--repeat", 9)
    result = here.json("--plugin", here.write("p.py", plugin), *arguments)
    assert [len(each["samples"]) for each in result["results"]] == [9, 9]


def test_work_that_is_done_only_once_is_in_every_sample(here):
    body = "vars(sys).get('table') or time.sleep(0.02)\nsys.table = 1\nreturn right(case)"
    plugin = here.write("p.py", strategy_plugin(lazy=body))
    result = here.json("--plugin", plugin, "compare", "lazy", "-g", "ties", "--repeat", 4)
    assert min(result["results"][0]["samples"]) >= 0.02


REHEARSES = """
import mmap, resource, sys
from harness.running import rehearsal

rehearsal._REHEARSAL_SECONDS = 60  # So that a busy machine changes nothing.
memory = mmap.mmap(-1, 2000 * mmap.PAGESIZE, mmap.MAP_PRIVATE)

def work():
    memory[:: mmap.PAGESIZE] = b"x" * 2000
    import tabnanny

rehearsal.Rehearsal().prepare_for(work)
assert memory.find(b"x") < 0 and "tabnanny" in sys.modules
before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
work()
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


def test_a_rehearsal_spares_the_faults_and_changes_no_byte(tmp_path):
    assert int(subprocess.check_output([sys.executable, "-c", REHEARSES], cwd=tmp_path)) < 200


def test_equal_solvers_are_rarely_told_apart():
    rng, alarms = random.Random(1), 0
    for _ in range(300):
        times = {f"s{n}": [[rng.lognormvariate(0, 0.2) for _ in range(20)]] for n in range(8)}
        alarms += any(each.clearly_slower for each in ranked(**times).results)
    assert alarms <= 9


def test_a_solver_that_runs_out_elsewhere_is_still_the_fastest_here():
    result = ranked(naive=[[0.001]] * 3 + [Verdict.MLE], clever=[[0.1]] * 4)
    assert [each.solver for each in result.results if each.ratio == 1] == [*["naive"] * 3, "clever"]
    assert [(e.solver, e.stopped_on) for e in result.overall] == [
        ("naive", ["input3"]),
        ("clever", []),
    ]
    assert result.turns == ["input3"]


def test_no_star_stands_beside_a_quicker_solver_that_is_wrong():
    result = ranked(wrong=[[0.001]] * 3 + [Verdict.WA], right=[[0.1]] * 4)
    rows = [
        e
        for e in render_terminal(compare_report(result, every_row=True)).splitlines()
        if e[:6] in result.inputs
    ]
    assert ["*" in each for each in rows] == [False, False, False, True]


def test_the_oracle_of_each_input_is_named_and_reproduced(here):
    here.tree(".", {"a.py": "1 / 0", "b.py": "print(7)", "c.py": ADD, "x.txt": "1 2\n"})
    result = here.json("compare", "a.py", "b.py", "c.py", "--input", "x.txt", "--repeat", 1, code=1)
    blamed = result["results"][2]
    assert blamed["judged_by"] == "b.py" and "output of b.py" in blamed["message"]
    again = here.json(*shlex.split(blamed["reproduce"])[1:], "--repeat", 1, code=1)
    assert [each["verdict"] for each in again["results"]] == ["AC", "WA"]


def test_what_a_baseline_lacks_is_named(here):
    here.tree(".", {"a.py": ADD, "b.py": ADD, "c.py": ADD})
    options = ("--tests", here.tests(("1 2", "3")), "--repeat", 1)
    here.write("old.json", json.dumps(here.json("compare", "a.py", "b.py", *options)))
    options += ("--baseline", "old.json", "--tolerate", 1e6)
    new, gone = here.json("compare", "a.py", "c.py", *options)["not_compared"]
    assert "c.py" in new and "b.py" in gone
    here.run("compare", "c.py", *options, "--junit", "r.xml", code=1)
    assert 'failures="1"' in (here.path / "r.xml").read_text()


def test_the_page_shows_a_compile_error_even_if_nothing_ran(here):
    programs = [here.write(name, "(") for name in ("a.py", "b.py")]
    here.run("judge", *programs, "--tests", here.tests(("", "")), "--html", "r.html", code=1)
    grid = (here.path / "r.html").read_text().partition("</table>")[0]
    assert grid.count(">CE<") == 2
