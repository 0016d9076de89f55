"""Each shortcut for running a program is held to the plain way, which is one cold run."""

import subprocess
import sys
from dataclasses import replace

import pytest
from support import SAMPLE, need, strategy_plugin

from harness import Limits
from harness.building.loading import load_program
from harness.plugins.registry import Registry
from harness.running.invocation import Invocation, Mode, Turn
from harness.running.runner import Runner, Setup

LANGUAGES = Registry().languages()
NOISY = "class Noisy:\n    def __del__(self): print('gone')\n"
SCRIPTS = {
    "plain": "print(sum(map(int, input().split())))",
    "carriage returns": "import sys; print(repr(sys.stdin.read()))",
    "fast io": """
        import io, os, sys
        class Fast(io.IOBase):
            held = io.BytesIO()
            def write(self, text): self.held.write(text.encode())
            def flush(self): os.write(1, self.held.getvalue()); self.held.truncate(0)
        sys.stdout = Fast()
        print('fast')
    """,
    "closed stdout": "import sys; print(1); sys.stdout.close()",
    "no stdout": "import sys; print(1); sys.stdout = None",
    "deleted stdout": "import sys; print(1); del sys.stdout",
    "rewrapped stdout": "import io, sys; print(1); sys.stdout = io.TextIOWrapper(sys.stdout.buffer); print(2)",
    "first stdout": "import io, sys; sys.stdout = io.StringIO(); sys.__stdout__.write('late')",
    "atexit": "import atexit; atexit.register(print, 'last'); print('first')",
    "failing atexit": "import atexit; atexit.register(lambda: 1 / 0); print('first')",
    "destructor": NOISY + "kept = Noisy()",
    "destructor in a cycle": NOISY + "kept = Noisy(); kept.me = kept; del kept",
    "destructor in a library": "import random\n" + NOISY + "random.kept = Noisy()",
    "destructor in builtins": NOISY + "__builtins__.kept = Noisy()",
    "destructor after exit": NOISY + "kept = Noisy(); exit(0)",
    "unfinished generator": "def g():\n    try: yield\n    finally: print('closed')\nkept = g(); next(kept)",
    "weak callback": "import weakref\nclass A: pass\na = A(); weakref.finalize(a, print, 'gone')",
    "open file": "out = open(1, 'w'); out.write('left open')",
    "open file of a module": "import beside; beside.out.write('left open')",
    "c stdio": "import ctypes; ctypes.CDLL(None).puts(b'from C')",
    "failing flush": "import os; print(1); os.close(1)",
    "late thread": "import threading, time\nthreading.Thread(target=lambda: (time.sleep(0.05), print(1))).start()",
    "deep thread": """
        import functools, sys, threading
        sys.setrecursionlimit(10**6)
        depth = functools.cache(lambda n: n and depth(n - 1) + 1)
        threading.Thread(target=lambda: print(depth(60_000))).start()
    """,
    "exception": "print(1); 1 / 0",
    "own excepthook": "import sys; sys.excepthook = lambda *_: print('hooked'); 1 / 0",
    "exit with text": "import sys; print(1); sys.exit('why')",
    "exit with 259": "raise SystemExit(259)",
    "exit with 0.0": "raise SystemExit(0.0)",
    "abrupt exit": "import os; print('lost'); os._exit(0)",
    "interrupt": "raise KeyboardInterrupt",
    "modules": "import sys; print(sorted(sys.modules))",
    "first imports": "import sys, collections, math; print(sorted(sys.modules))",
    "later import": "import sys; print('typing' in sys.modules); import typing",
    "import in a function": "import collections\ndef unused(): import typing\ncollections.abc.Sized",
    "path": "import sys; print(sys.path, sys.flags, sys.argv)",
    "globals": "print(list(globals()), type(__builtins__), type(__loader__), __spec__, __package__)",
    "streams": "import sys\nfor s in sys.stdin, sys.stdout, sys.stderr: print(s, s.errors, s.line_buffering, s.buffer)",
    "signals": "import signal; print([signal.getsignal(n) for n in range(1, 32)])",
    "descriptors": "import os; print(os.open(os.devnull, os.O_RDONLY))",
    "pickled class": "import pickle\nclass A: pass\nprint(pickle.loads(pickle.dumps(A)))",
    "child left behind": "import os, time\nif not os.fork(): time.sleep(0.3); os.write(1, b'late')",
}
if sys.version_info < (3, 12):
    SCRIPTS["depth"] = (
        "def f(n):\n    try: return f(n + 1)\n    except RecursionError: return n\nprint(f(0))"
    )


@pytest.fixture(scope="module")
def runner():
    with Runner(Setup()) as opened:
        yield opened


def ending(run):
    return run.verdict, run.exit_code, run.output


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_warm_fork_starts_and_ends_as_python_does(here, runner, name):
    here.write("beside.py", "out = open(1, 'w')\ndef keeps_the_module(): pass")
    program = load_program(here.path / here.write("a.py", SCRIPTS[name]), LANGUAGES)
    assert runner.build(program).may_fork_warm
    cold, given = Invocation(program, Limits()), b"1 2\r\n"
    plain = ending(runner.run(cold, given))
    assert ending(runner.run(replace(cold, mode=Mode.WARM), given)) == plain
    series = runner.run_series(replace(cold, mode=Mode.WARM), [Turn(given)] * 2)
    assert list(map(ending, series)) == [plain] * 2
    if name not in ("modules", "first imports"):
        assert ending(runner.run(replace(cold, mode=Mode.HELPER), given))[:2] == plain[:2]


@pytest.mark.parametrize(
    "body",
    [
        'int a; scanf("%d", &a); printf("%d", 100 / a);',
        'int a; scanf("%d", &a); puts("x"); return a;',
        'puts("early"); fflush(stdout); if (!fork()) { usleep(50000); puts("late"); } else usleep(100);',
        'printf("%d", !fopen("note", "r")); fopen("note", "w");',
        'printf("%d %d", dup(0), getpgrp() == getpid());',
    ],
)
def test_a_series_gives_the_runs_that_are_made_alone(here, runner, body):
    call = Invocation(load_program(here.path / here.c(body), LANGUAGES), Limits())
    inputs = [b"5", b"0", b"7"]
    series = runner.run_series(call, [Turn(each) for each in inputs])
    alone = [ending(runner.run(call, each)) for each in inputs]
    assert series and list(map(ending, series)) == alone[: len(series)]


def test_a_cached_build_is_the_one_that_a_compiler_would_make(here):
    need("g++")
    here.write("a.cpp", '#include <cstdio>\n#include "v.h"\nint main() { printf("%d", V + W); }')
    for value, flag in ((1, 10), (2, 10), (2, 20), (1, 10)):
        here.write("v.h", f"#define V {value}")
        # An edit that keeps the size and the time of the file is an edit all the same.
        subprocess.run(["touch", "-d", "2020-01-01", here.path / "v.h"], check=True)
        assert here.run("run", "a.cpp", f"--flags=-DW={flag}").stdout == str(value + flag)


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ((), 0),
        (("in", "-s", "hungarian"), 0),
        (("-s", "chatty", "in"), 0),
        (("-s", "nobody"), 2),
        (("missing",), 2),
        (("p.py",), 2),
    ],
)
def test_solve_without_the_argument_parser(here, words, code):
    body = "import atexit; atexit.register(print, 'bye'); ctypes.CDLL(None).puts(b'C'); return right(case)"
    here.tree(".", {"in": SAMPLE, "p.py": strategy_plugin(chatty=body)})
    here.write("p-1.dist-info/entry_points.txt", "[harness]\np = p")
    here.environment = {"PYTHONPATH": str(here.path)}
    quick, parsed = (
        here.run("solve", *words, *more, code=code, stdin=SAMPLE.encode())
        for more in ((), ("--problem", "mammoths"))
    )
    assert (quick.stdout, quick.stderr) == (parsed.stdout, parsed.stderr)
    assert quick.stdout == ("" if code else "6\n")
