"""Drawing and validating inputs of 2 million items, against a plain C++ generator.

All three are whole commands that write or read a file, so the start of Python is counted.
"""

import os
import subprocess
import time
from pathlib import Path
from statistics import median

from measuring import HARNESS, compiled, workspace

ROUNDS = 7
GENERATOR = """#include <cstdio>
#include <random>
int main() { std::mt19937 rng(1); const int N = 2000000; %s }
"""
INPUTS = {
    "list": (
        "n\na[n]\nwhere\n1 <= n <= 2*10^6\n1 <= a <= 10^9\n",
        r"""printf("%d\n", N);
        for (int i = 1; i <= N; i++) printf("%d%c", int(rng() % 1000000000 + 1), " \n"[i == N]);""",
    ),
    "tree": (
        "n\nrepeat n - 1:\n  u v\nwhere\n1 <= n <= 2*10^6\n1 <= u, v <= n\ntree(u, v)\n",
        r"""printf("%d\n", N);
        for (int v = 2; v <= N; v++) printf("%d %d\n", int(rng() % (v - 1) + 1), v);""",
    ),
    "weighted graph": (
        "n m\nrepeat m:\n  u v w\nwhere\n2 <= n <= 10^6\n1 <= m <= 2*10^6\n1 <= u, v <= n\n"
        "1 <= w <= 10^9\nu != v\nconnected(u, v)\n",
        r"""const int n = N / 2; printf("%d %d\n", n, N);
        for (int i = 0; i < N; i++) {
            int v = i < n - 1 ? i + 2 : rng() % (n - 1) + 2, u = rng() % (v - 1) + 1;
            printf("%d %d %d\n", u, v, int(rng() % 1000000000 + 1));
        }""",
    ),
}


def measured(command, output):
    """The wall seconds and the peak bytes of a command that must succeed."""
    with open(output, "wb") as file:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, command
    return time.perf_counter() - started, usage.ru_maxrss * 1024


def spread(ratios):
    ratios = list(ratios)
    return f"{median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})"


with workspace():
    print(
        "| input | file | drawing / C++ | validating / drawing | memory / file: drawing, validating |"
    )
    for name, (spec, body) in INPUTS.items():
        Path("input.spec").write_text(spec)
        validate = [HARNESS, "validate", "--validator", "input.spec"]
        commands = {
            "plain.in": [compiled(GENERATOR % body, "plain")],
            "drawn.in": [HARNESS, "generate", "input.spec:largest", "--seed", "1"],
            "verdict": [*validate, "drawn.in"],
        }
        rounds = [[measured(e, file) for file, e in commands.items()] for _ in range(ROUNDS + 1)]
        del rounds[0]
        measured([*validate, "plain.in"], "verdict")  # The peer solves the same task.
        size = os.path.getsize("drawn.in")
        assert size >= 0.95 * os.path.getsize("plain.in")
        drawing = spread(drawn[0] / plain[0] for plain, drawn, _ in rounds)
        validating = spread(checked[0] / drawn[0] for _, drawn, checked in rounds)
        peaks = [f"{max(each[step][1] for each in rounds) / size:.1f}" for step in (1, 2)]
        print(f"| {name} | {size / 1e6:.0f} MB | {drawing} | {validating} | {', '.join(peaks)} |")
