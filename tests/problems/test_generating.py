"""A generator program is repeatable, is not harmed by being watched, and makes no empty search."""

import time
from dataclasses import replace

import pytest
from support import ADD, need

from harness.building.loading import load_program
from harness.plugins.registry import Registry
from harness.running.runner import Runner, Setup
from harness.sources.programs import ProgramSource

DRAW = "import random\ndef draw(): return random.random()"
UNSEEDED = {
    "default_rng.py": "import numpy; print(numpy.random.default_rng().random())",
    "late_numpy.py": "len('')\nfrom numpy.random import rand; print(rand())",
    "datetime_now.py": "import datetime as d; n = d.datetime.now(); assert type(n) is type(d.datetime.min); print(n)",
    "late_datetime.py": "len('')\nimport datetime as d; print(d.datetime.utcnow(), d.datetime.now(d.timezone.utc))",
    "new_random.py": "import random; random.seed(); print(random.random(), random.Random().random())",
    "system_random.py": "import secrets, uuid; print(secrets.randbits(60), uuid.uuid4())",
    "counter.py": "import time; print(time.perf_counter_ns(), time.localtime())",
    "module.py": "import beside; print(beside.draw())",
    "on_the_path.py": "import sys; sys.path.append('lib')\nimport library; print(library.draw())",
    "pooled.py": "import multiprocessing, random; print(random.random())",
    "pypy.py": "#!/usr/bin/env pypy3\nimport datetime, random; print(random.random(), datetime.datetime.now())",
    "timespec.c": '#include <stdio.h>\n#include <time.h>\nint main() { struct timespec t; timespec_get(&t, TIME_UTC); printf("%ld %ld", t.tv_nsec, clock()); }',
}


@pytest.mark.parametrize("name", UNSEEDED)
def test_one_seed_gives_one_input(here, name):
    need({"pypy.py": "pypy3", "timespec.c": "gcc"}.get(name, "sh"))
    here.tree(".", {name: UNSEEDED[name], "beside.py": DRAW, "lib/library.py": DRAW})
    first, again, other = (here.run("generate", name, "--seed", n).stdout for n in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("g.py", "import time; t = time.time(); time.sleep(0.3); print(time.time() - t)"),
        (
            "g.cpp",
            "#include <chrono>\n#include <cstdio>\n#include <unistd.h>\nusing namespace std::chrono;\n"
            'int main() { auto t = steady_clock::now(); usleep(300000); printf("%f", duration<double>(steady_clock::now() - t).count()); }',
        ),
    ],
)
def test_the_seeded_clock_keeps_time(here, name, source):
    need("g++")
    started = time.monotonic()
    measured = float(here.run("generate", here.write(name, source)).stdout)
    assert 0.28 < measured < time.monotonic() - started


def test_recording_draws_changes_no_call(here):
    source = """
        import random, numpy as np
        rng, old = np.random.default_rng(1), np.random.RandomState(2)
        assert isinstance(rng, np.random.Generator) and isinstance(old, np.random.RandomState)
        grid, row = np.arange(6).reshape(2, 3), [1, 2, 3, 4]
        rng.shuffle(grid, axis=1), rng.shuffle(grid), old.shuffle(row), np.random.shuffle(row)
        print(grid, row, rng.permutation(grid, axis=1), rng.permuted(grid), old.permutation(5))
        print(rng.choice(10**9, 4, replace=False, shuffle=False), rng.choice(grid, 2, axis=1))
        print(rng.choice(a=5), rng.choice(["a", "b"], 3), rng.choice(2, p=[0, 1]), old.choice(9, 9, False))
        print(rng.integers(low=3, high=9), rng.integers(1, 3, 4, np.int8, True), rng.integers([1, 5], 9))
        print(rng.random(2, np.float32), old.rand(2, 2), np.random.randint(5, size=3), rng.normal())
        print(np.random.default_rng(rng).random(), random.sample(range(99), 5), random.gauss(0, 1))
        print(random.choices("abc", k=4), random.getrandbits(0), random.randbytes(2), random.Random(3).random())
    """
    program = load_program(here.path / here.write("g.py", source), Registry().languages())
    call = ProgramSource(program).generator_call(1, None)
    with Runner(Setup()) as runner:
        plain = runner.run(call)
        recorded = runner.run(replace(call, files={"draws.in": b""}, collect=["draws.out"]))
        replayed = runner.run(replace(call, files={"draws.in": recorded.files["draws.out"]}))
    assert plain.verdict == "AC" and recorded.files["draws.out"], plain.stderr + recorded.stderr
    assert plain.output == recorded.output == replayed.output


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        ("pass", "printed nothing and wrote no file"),
        ("for n in 'ab': print(1, file=open(n, 'w'))", "several files"),
    ],
)
def test_a_generator_that_gives_no_input(here, generator, message):
    here.tree(".", {"gen.py": generator, "a.py": ADD})
    result = here.json("stress", "a.py", "-g", "gen.py", "--reference", "a.py", code=3)
    assert message in result["failure"]["message"]


def test_a_generators_file_is_its_input(here):
    generator = "import random; print(random.randint(1, 99), 7, file=open('data.in', 'w'))"
    here.tree(".", {"gen.py": generator, "a.py": ADD})
    result = here.json("stress", "--cmd", "echo 8", "-g", "gen.py", "--reference", "a.py", code=1)
    assert result["failure"]["input"] == "2 7\n"
