import json
import os
import shlex
import signal

import pytest
from support import ADD, SAMPLE, processes_with, strategy_plugin, wait_until

QUICK = ("--size", 6, "--repeat", 1)


def test_every_strategy_on_every_generator(here):
    listed, compared = here.json("list"), here.json("compare", *QUICK)
    assert compared["agree"] and compared["seed"] == 0 and compared["machine"]["cores"]
    assert len(compared["results"]) == len(listed["strategies"]) * len(listed["generators"])
    assert all(each["verdict"] == "AC" and each["seconds"] > 0 for each in compared["results"])


def test_misbehaving_strategies_get_their_verdicts_and_the_rest_go_on(here):
    bodies = {
        "raises": ("1 / 0", "RTE"),
        "spins": ("while True: pass", "TLE"),
        "sleeps": ("time.sleep(99)", "TLE"),
        "crashes": ("ctypes.string_at(8)", "RTE"),
        "exits": ("sys.exit(0)", "RTE"),
        "vanishes": ("os._exit(0)", "RTE"),
        "hoards": ("return b'x' * 400_000_000", "MLE"),
        "scribbles": ("case.travel[0, 0] = 1", "RTE"),
        "prints": ("print('hello'); os.write(1, b'{'); return right(case)", "AC"),
        "text": ("return str(right(case))", "WA"),
        "fraction": ("return float(right(case))", "WA"),
        "truth": ("return True", "WA"),
        "declines": ("raise harness.Skip('not today')", "SKIP"),
    }
    plugin = here.write(
        "p.py", strategy_plugin(**{name: body for name, (body, _) in bodies.items()})
    )
    arguments = (
        "compare",
        *bodies,
        "hungarian",
        "-g",
        "feasible",
        *QUICK,
        "--time-limit",
        0.8,
        "--memory-limit",
        100,
    )
    compared = here.json("--plugin", plugin, *arguments, code=1)
    assert not compared["agree"]
    assert [each["verdict"] for each in compared["results"]] == [
        *(v for _, v in bodies.values()),
        "AC",
    ]
    assert "ZeroDivisionError" in compared["results"][0]["message"]


def test_a_majority_is_not_the_truth_and_a_wrong_solver_is_never_ranked(here):
    body = "return right(case) if len(case.humans) == 1 else right(case) + 1"
    plugin = ("--plugin", here.write("my plugin.py", strategy_plugin(one=body, two=body)))
    arguments = (
        *plugin,
        "compare",
        "one",
        "two",
        "hungarian",
        "-g",
        "single-pair",
        "-g",
        "ties",
        *QUICK,
    )
    rows = here.json(*arguments, "--seed", 3, code=1)["results"]
    assert [each["verdict"] for each in rows] == ["AC", "AC", "AC", "WA", "WA", "AC"]
    assert [each["ratio"] for each in rows] == [None, None, 1] * 2
    again = here.json(*shlex.split(rows[3]["reproduce"])[1:], code=1)["results"]
    assert [each["message"] for each in again] == [rows[3]["message"]]
    assert rows[3]["reproduce"] in here.run(*arguments, "--seed", 3, code=1).stdout


def test_programs_make_all_solvers_whole_processes(here):
    arguments = (
        "hungarian",
        "--cmd",
        "echo 6",
        "--input",
        here.write("a.in", SAMPLE),
        "--repeat",
        2,
    )
    compared = here.json("compare", *arguments)
    assert compared["timed"] == "whole process"
    assert [len(each["samples"]) for each in compared["results"]] == [2, 2]


def test_a_plain_problem_without_a_reference(here):
    generator = here.write("gen.py", "print(1, 2)")
    done = here.run(
        "compare",
        here.write("a.py", ADD),
        "--cmd",
        "echo 4",
        "-g",
        generator,
        "--repeat",
        1,
        code=1,
    )
    assert "the majority is taken as right" in done.stderr and "echo 4: WA" in done.stdout


def test_ctrl_c_leaves_no_process(here):
    plugin = here.write(
        "p.py", strategy_plugin(hangs=f"open('{here.path}/started', 'w'); time.sleep(99)")
    )
    here.environment["MARKER"] = str(here.path)
    with here.start(
        "--plugin", plugin, "compare", "hangs", "--time-limit", 50, start_new_session=True
    ) as harness:
        wait_until((here.path / "started").exists)
        os.killpg(harness.pid, signal.SIGINT)
        assert harness.communicate() == (b"", b"interrupted\n")
    assert harness.returncode == 130 and not processes_with("environ", f"MARKER={here.path}")


@pytest.mark.parametrize(("factor", "code"), [(1e-4, 1), (1e4, 0)])
def test_a_baseline(here, factor, code):
    arguments = ("compare", "hungarian", "-g", "product", "--size", 20, "--repeat", 15)
    old = here.json(*arguments)
    old["results"][0]["seconds"] *= factor
    old["machine"]["cores"] += 1
    here.write("old.json", json.dumps(old).encode("utf-16"))
    done = here.run(*arguments, "--baseline", "old.json", "--seed", 1, code=code)
    assert ("Regression: hungarian on product" in done.stdout) == bool(code)
    assert "differs in its machine: cores" in done.stderr and "inputs: product" in done.stderr


@pytest.mark.parametrize(
    "text", ["", "[]", '{"schema": 2}', '{"schema": 1, "results": [{"verdict": "AC"}]}']
)
def test_a_bad_baseline(here, text):
    assert here.error("compare", "--baseline", here.write("old.json", text)).startswith(
        "error: old.json"
    )


def test_each_run_starts_afresh_and_each_is_checked(here):
    bodies = {
        "remembers": "calls = sys.__dict__.setdefault('calls', []); calls.append(1)\nreturn right(case) + (len(calls) > 2)",
        "slips": f"open('{here.path}/calls', 'a').write('x')\nreturn right(case) + (os.path.getsize('{here.path}/calls') in (21, 22))",
    }
    plugin = here.write("p.py", strategy_plugin(**bodies))
    arguments = ("compare", *bodies, "-g", "feasible", "--size", 3, "--repeat", 20)
    rows = here.json("--plugin", plugin, *arguments, code=1)["results"]
    assert [(each["verdict"], len(each["samples"])) for each in rows] == [("AC", 20), ("WA", 0)]
