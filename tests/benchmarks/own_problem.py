"""A user's own problem, beside what they would use otherwise. Name rows to run only those."""

import json
import os
import random
import sys
from pathlib import Path
from statistics import median

from measuring import HARNESS, compiled, oj_command, race, timed, workspace

PROGRAMS = {
    "cpp": {
        "gen": "#include <bits/stdc++.h>\nint main(int, char **v) { std::mt19937 r(atoi(v[1])); int n = r() % 8 + 1; std::cout << n << '\\n'; while (n--) std::cout << r() % 100 << ' '; }",
        "sol": "#include <bits/stdc++.h>\nint main() { int n, x, s = 0; std::cin >> n; while (n--) std::cin >> x, s += x; std::cout << s << '\\n'; }",
        "brute": "#include <bits/stdc++.h>\nint main() { int n; std::cin >> n; std::vector<int> a(n); for (int &x : a) std::cin >> x; std::cout << std::accumulate(a.begin(), a.end(), 0) << '\\n'; }",
    },
    "py": {
        "gen": "import random, sys\nrandom.seed(int(sys.argv[1]))\nn = random.randint(1, 8)\nprint(n)\nprint(*(random.randrange(100) for _ in range(n)))",
        "sol": "input()\nprint(sum(map(int, input().split())))",
        "brute": "input()\nprint(eval('+'.join(input().split())))",
    },
}


LOOP = "for ((i = 0; i < {n}; i++)); do {gen} $i > in; {brute} < in > ans; {sol} < in > out; cmp -s ans out || exit 1; done"
# Each spec allows what the generator beside it draws. Both programs add up the numbers.
SPECS = {
    "array": ("n\na[n]\nwhere\n1 <= n <= 8\n0 <= a <= 99\n", PROGRAMS["cpp"]),
    "tree": (
        "n\nrepeat n - 1:\n  u v w\nwhere\n1 <= u, v <= n <= 8\n0 <= w <= 99\ntree(u, v)\n",
        {
            "gen": "#include <bits/stdc++.h>\nint main(int, char **v) { std::mt19937 r(atoi(v[1])); int n = r() % 8 + 1; std::cout << n << '\\n'; for (int i = 1; i < n; i++) std::cout << r() % i + 1 << ' ' << i + 1 << ' ' << r() % 100 << '\\n'; }",
            "sol": "#include <bits/stdc++.h>\nint main() { int x, s = 0; while (std::cin >> x) s += x; std::cout << s << '\\n'; }",
            "brute": "#include <bits/stdc++.h>\nint main() { std::istream_iterator<int> all(std::cin), end; std::cout << std::accumulate(all, end, 0) << '\\n'; }",
        },
    ),
}


def stress(suffix, programs, rounds, cases, generator=None):
    """Whole commands on one core, with the programs already compiled.

    Without a number of `cases`, the harness searches for its default time.
    """
    commands = {}
    for name, source in programs.items():
        Path(f"{name}.{suffix}").write_text(source)
        commands[name] = (
            compiled(source, name) if suffix == "cpp" else f"{sys.executable} {name}.py"
        )
    pinned = ("taskset", "-c", str(min(os.sched_getaffinity(0))))
    files = (f"sol.{suffix}", "-g", generator or f"gen.{suffix}", "--reference", f"brute.{suffix}")
    harness = (*pinned, HARNESS, "stress", *files, "-j1", "--require-sandbox", "--json")
    timed(*harness, "--cases", "400")
    rates = []
    for _ in range(3):
        shell, _ = timed(*pinned, "bash", "-c", LOOP.format(n=rounds, **commands))
        seconds, printed = timed(*harness, *(("--cases", str(cases)) if cases else ()))
        rates.append((json.loads(printed)["cases"] / seconds, rounds / shell))
    ours, loop = map(median, zip(*rates, strict=True))
    return f"{ours:.0f} a second, {ours / loop:.1f} times the loop"


def stress_from_a_spec(name, cases=None):
    spec, programs = SPECS[name]
    Path(f"{name}.spec").write_text(spec)
    return stress("cpp", programs, 500, cases, f"{name}.spec")


def large_from_a_spec():
    Path("rows.spec").write_text(
        "n\nrepeat n:\n  l r v\nwhere\n1 <= n <= 200000\n1 <= l <= r <= n\n1 <= v <= 10^9\n"
    )
    Path("rows.py").write_text(
        "from random import randint\nn = 200000\nprint(n)\nfor _ in range(n):\n"
        "    l = randint(1, n)\n    print(l, randint(l, n), randint(1, 10**9))\n"
    )
    ours = (HARNESS, "generate", "rows.spec:random", "--size", "200000", "--seed", "1")
    assert timed(*ours)[1].count(b"\n") == 200_001
    drawn, plain = race([ours, (sys.executable, "-E", "rows.py")], 7)
    return f"{drawn:.2f} s, plain Python {plain:.2f} s, ratio {drawn / plain:.2f}"


def tests(folder, pairs):
    Path(folder).mkdir()
    for number, (given, answer) in enumerate(pairs):
        Path(f"{folder}/{number}.in").write_text(given)
        Path(f"{folder}/{number}.out").write_text(answer)
    return folder


def against_oj(ours, theirs, rounds=5):
    mine, other = race([ours, theirs], rounds)
    return f"{mine:.2f} s, oj {other:.2f} s, ratio {mine / other:.2f}"


def after_an_edit():
    folder = tests("samples", [("2\n1 2\n", "3\n")] * 3)
    Path("a.cpp").write_text(PROGRAMS["cpp"]["brute"])
    edit = "echo // $RANDOM$RANDOM >> a.cpp; "
    ours = ("bash", "-c", f"{edit}{HARNESS} judge a.cpp --tests {folder} --require-sandbox")
    timed(*ours)
    return against_oj(ours, ("bash", "-c", f"{edit}g++ -O2 a.cpp && {OJ} test -d {folder}"))


def millions(tolerance):
    """The program only copies 2 million numbers, so nearly all the time is the judge's."""
    values = [random.Random(1).random() * n for n in range(2000)] * 1000
    printed, answer = ("".join(f"{value:.{digits}f}\n" for value in values) for digits in (7, 9))
    folder = tests(f"millions{tolerance}", [(printed, answer if tolerance else printed)] * 2)
    ours = (
        HARNESS,
        "judge",
        "--cmd",
        "cat",
        "--tests",
        folder,
        "--require-sandbox",
        *["--float-tolerance=1e-6"] * tolerance,
    )
    return against_oj(ours, (OJ, "test", "-c", "cat", "-d", folder, *["-e", "1e-6"] * tolerance), 3)


def wrong_at_the_end():
    """An output of 60 MB whose last number is wrong, against the same output when it is right."""
    numbers = "".join(f"{n}\n" for n in range(10**8, 10**8 + 6_000_000))
    right = tests("right", [(numbers, numbers)])
    wrong = tests("wrong", [(numbers, numbers[:-2] + "0\n")])
    judge = f"{HARNESS} judge --cmd cat --require-sandbox --tests"
    # Each wrong output is a new one to the cache, which keeps it.
    failing = f"rm -rf $HARNESS_CACHE; {judge} {wrong} | grep -q 'token 6000000:'"
    accepted, rejected = race([("bash", "-c", f"{judge} {right}"), ("bash", "-c", failing)], 7)
    return f"{rejected:.2f} s, right {accepted:.2f} s, ratio {rejected / accepted:.2f}"


def tiny():
    folder = tests("tiny", [(f"2\n{n} 7\n", f"{n + 7}\n") for n in range(200)])
    binary = compiled(PROGRAMS["cpp"]["sol"], "add")
    ours = (HARNESS, "judge", binary, "--tests", folder, "-j2", "--require-sandbox")
    return against_oj(ours, (OJ, "test", "-c", binary, "-d", folder, "-j", "2"), 7)


ROWS = {
    "stress-cpp": lambda: stress("cpp", PROGRAMS["cpp"], 500, 2000),
    "stress-python": lambda: stress("py", PROGRAMS["py"], 100, 1000),
    "stress-spec": lambda: stress_from_a_spec("array"),
    "stress-spec-short": lambda: stress_from_a_spec("array", 2000),
    "stress-spec-tree": lambda: stress_from_a_spec("tree"),
    "large-spec": large_from_a_spec,
    "edit": after_an_edit,
    "exact": lambda: millions(False),
    "tolerance": lambda: millions(True),
    "wrong": wrong_at_the_end,
    "tiny": tiny,
}

with workspace():
    OJ = oj_command()
    for row in sys.argv[1:] or ROWS:
        print(f"{row}: {ROWS[row]()}", flush=True)
