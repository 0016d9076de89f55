import json
import os
import socket

from dask_processes import local_cluster
from support import ADD, ROOT, need, processes_with, solution, strategy_plugin, wait_until

ADDS_A_FOLDER = "import sys\nsys.path.append(__file__.replace('sitecustomize.py', 'more'))"


def verdicts(document):
    return [
        [(test["name"], test["verdict"]) for test in each["tests"]]
        for each in document["submissions"]
    ]


def test_verdicts_equal_the_local_ones(here, address):
    folder = here.tests(*[(f"{n} 1", str(n + 1)) for n in range(12)])
    peek = f"print(open('{here.path}/tests/1.ans').read())"
    programs = [here.write(f"{n}.py", text) for n, text in enumerate((ADD, "print(1)", "(", peek))]
    arguments = ("judge", *programs, "--tests", folder)
    remote = here.json(*arguments, "--cluster", address, code=1)
    assert [each["verdict"] for each in remote["submissions"]] == ["AC", "WA", "CE", "RTE"]
    assert verdicts(remote) == verdicts(here.json(*arguments, code=1))


def test_workers_keep_to_a_core_if_there_is_one_for_each(here, address):
    cores = len(os.sched_getaffinity(0))
    folder = here.tests(*[("", str(1 if cores == 2 else cores))] * 4)
    program = here.write("a.py", "import os; print(len(os.sched_getaffinity(0)))")
    here.run("judge", program, "--tests", folder, "--cluster", address)


def test_stress_finds_the_same_failure(here, address):
    plugin = here.write(
        "p.py", strategy_plugin(mine="return 0 if len(case.aliens) > 4 else right(case)")
    )
    for solver in ("mine", here.write("a.cpp", solution("greedy_matching"))):
        arguments = ("--plugin", plugin, "stress", solver, "--seed", 4, "--cases", 9000)
        remote = here.json(*arguments, "--out", f"{solver}-remote", "--cluster", address, code=1)
        local = here.json(*arguments, "--out", f"{solver}-local", code=1)
        assert (remote["cases"], remote["failure"]["input"]) == (
            local["cases"],
            local["failure"]["input"],
        )


def test_a_spec_finds_the_same_failure(here, address):
    here.write("input.spec", "a b\nwhere\n0 <= a, b <= 10^9\n")
    wrong = here.write("a.py", "print(sum(map(int, input().split())) % 10**9)")
    arguments = ("stress", wrong, "-g", "input.spec", "--reference", here.write("b.py", ADD))
    remote, local = (
        here.json(*arguments, "--seed", 1, "--cases", 200, *more, code=1)["failure"]
        for more in (("--out", "remote", "--cluster", address), ("--out", "local"))
    )
    assert remote["input"] == local["input"] and remote["verdict"] == "WA"


def test_verify_and_problem_plugins(here, address):
    assert here.json("verify", ROOT / "tests/formats/icpc/addition", "--cluster", address)["ok"]
    plugin = ("--plugin", ROOT / "docs/examples/max_subarray.py")
    here.run(*plugin, "judge", "kadane", "--problem", "max-subarray", "--cluster", address)


def test_a_killed_worker_loses_nothing_and_counts_nothing_twice(here):
    folder = here.tests(*[(str(number), str(number)) for number in range(30)])
    program = here.write("a.sh", "sleep 0.20417; cat")
    with local_cluster(here.path) as (address, workers):
        with here.start(
            "judge", program, "--tests", folder, "--cluster", address, "--json"
        ) as harness:
            wait_until(lambda: len(processes_with("cmdline", "0.20417")) == 2)
            workers[0].kill()
            output, errors = harness.communicate(timeout=120)
        assert harness.returncode == 0, errors
    assert verdicts(json.loads(output)) == [[(str(number), "AC") for number in range(1, 31)]]


def test_an_unreachable_scheduler(here):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in here.error(
            "stress", "hungarian", "--cluster", address
        )


def test_a_mismatched_version(here):
    here.write("older/sitecustomize.py", "import harness\nharness.__version__ = '0.1'")
    with local_cluster(here.path, 1, {"PYTHONPATH": str(here.path / "older")}) as (address, _):
        assert "has mammoth-harness 0.1" in here.error("stress", "hungarian", "--cluster", address)


def test_a_plugins_neighbours_travel_and_are_never_stale(here, address):
    here.write("p.py", strategy_plugin(mine="import offset\nreturn right(case) + offset.BY"))
    arguments = ("--plugin", "p.py", "stress", "mine", "-g", "feasible", "--cases", 9)
    for text, code in (("BY = 0", 0), ("BY = 10", 1)):
        here.write("offset.py", text)
        here.run(*arguments, "--shrink-seconds", 0, "--cluster", address, code=code)


def test_a_package_that_a_worker_lacks_is_named(here, address):
    """Only this machine's Python learns of the package, from its own start-up file."""
    here.tree("site", {"more/rare_package.py": "", "sitecustomize.py": ADDS_A_FOLDER})
    here.environment["PYTHONPATH"] = str(here.path / "site")
    arguments = (
        "judge",
        here.write("a.py", "import rare_package"),
        "--tests",
        here.tests(("", "")),
    )
    assert "lacks the Python package rare_package" in here.error(*arguments, "--cluster", address)


def test_a_path_that_a_worker_lacks_is_named(here, address):
    """Each process has this file in its own working folder, or not at all."""
    path = f"/proc/self/cwd/{here.write('table.txt', '')}"
    arguments = ("judge", "--tests", here.tests(("", "")), "--cluster", address)
    assert f"lacks {path}, which --cmd names" in here.error(*arguments, "--cmd", f"cat {path}")
    said = here.error(*arguments, "--cmd", "true", "--allow-read", path)
    assert f"lacks {path}, which --allow-read names" in said


def test_a_set_and_its_package_equal_the_local_ones(here, address):
    need("gcc")
    here.tree(".", {
        "input.spec": "a b\nwhere\n1 <= a, b <= 1000",
        "sol.c": '#include <stdio.h>\nint main() { int a, b; scanf("%d %d", &a, &b); printf("%d\\n", a + b); }',
        "wrong.py": "a, b = map(int, input().split())\nprint(a + b + (a == b))",
    })  # fmt: skip

    def written(folder, *options):
        here.run("tests", "wrong.py", "--reference", "sol.c", "--out", folder, *options)
        package = here.path / f"{folder}-package/adding"
        here.run("export", package, "sol.c", "wrong.py", "--tests", folder, *options)
        files = (each for each in package.rglob("*") if each.is_file())
        return {each.relative_to(package).as_posix(): each.read_bytes() for each in files}

    local = written("local")
    assert "submissions/wrong_answer/wrong.py" in local
    assert written("remote", "--cluster", address) == local
