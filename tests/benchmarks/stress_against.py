"""The inputs a second of `stress`, against another install of the harness, on one core.

Usage: python tests/benchmarks/stress_against.py PATH/TO/OTHER/bin/harness
"""

import os
import sys
from pathlib import Path
from statistics import median

from measuring import HARNESS, timed, workspace

ROUNDS = 9
CASES = {"cpp": 2000, "py": 1000}
INCLUDES = "#include <cstdio>\n#include <cstdlib>\n"
READ = 'int main() { int n, x, s = 0; scanf("%d", &n); while (scanf("%d", &x) > 0) '
FILES = {
    "gen.cpp": INCLUDES
    + "int main(int, char **v) { srand(atoi(v[1])); int n = 1 + rand() % 8; "
    + 'printf("%d\\n", n); while (n--) printf("%d ", rand() % 100); puts(""); }',
    "sol.cpp": INCLUDES + READ + 's += x; printf("%d\\n", s); }',
    "brute.cpp": INCLUDES + READ + 'while (x--) s++; printf("%d\\n", s); }',
    "gen.py": "import random, sys\nrandom.seed(sys.argv[1])\nn = random.randint(1, 8)\nprint(n)\n"
    "print(*(random.randrange(100) for _ in range(n)))",
    "sol.py": "input()\nprint(sum(map(int, input().split())))",
    "brute.py": "input()\ns = 0\nfor x in input().split():\n    s += int(x)\nprint(s)",
}

other = os.path.abspath(sys.argv[1])
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
with workspace():
    for name, text in FILES.items():
        Path(name).write_text(text)
    for suffix, cases in CASES.items():
        words = f"stress sol.{suffix} -g gen.{suffix} --reference brute.{suffix} -j 1 --seed 1"
        ratios = []
        for _ in range(ROUNDS + 1):
            theirs, ours = (
                timed(each, *words.split(), "--cases", str(cases))[0] for each in (other, HARNESS)
            )
            ratios.append(theirs / ours)
        del ratios[0]  # The first round compiles.
        print(f"{suffix}: {median(ratios):.2f} times ({min(ratios):.2f} to {max(ratios):.2f})")
