"""The speed of start-up and of `stress`, against another install of the harness, on one core.

Usage: python tests/benchmarks/stress_against.py PATH/TO/OTHER/bin/harness [PART OF THE ROWS' NAMES]
"""

import os
import sys
from pathlib import Path
from statistics import median

from measuring import HARNESS, timed, workspace

ROUNDS, ROUNDS_OF_A_START = 7, 31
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
    "input.spec": "n\na[n]\nwhere\n1 <= n <= 8\n0 <= a <= 99\n",
    "tree.spec": "n\nrepeat n - 1:\n  u v\nwhere\n1 <= n <= 8\n1 <= u, v <= n\ntree(u, v)\n",
    "1.in": "1\n5\n",
    "1.ans": "5\n",
}
SEARCH = "-j 1 --seed 1 --cases"
COMMANDS = {
    "start: --version": "--version",
    "start: judge": "judge sol.py --tests 1.in",
    "start: generate": "generate input.spec",
    "start: stress": f"stress sol.py -g gen.py --reference brute.py {SEARCH} 1",
    "stress in C++": f"stress sol.cpp -g gen.cpp --reference brute.cpp {SEARCH} 2000",
    "stress in Python": f"stress sol.py -g gen.py --reference brute.py {SEARCH} 1000",
    "stress on a list's spec": f"stress sol.cpp -g input.spec --reference brute.cpp {SEARCH} 2000",
    "stress on a tree's spec": f"stress sol.cpp -g tree.spec --reference brute.cpp {SEARCH} 2000",
}

other = os.path.abspath(sys.argv[1])
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
with workspace():
    for name, text in FILES.items():
        Path(name).write_text(text)
    for name, words in COMMANDS.items():
        if not all(part in name for part in sys.argv[2:]):
            continue
        ratios = []
        for _ in range(1 + (ROUNDS_OF_A_START if name.startswith("start") else ROUNDS)):
            theirs, ours = (timed(each, *words.split())[0] for each in (other, HARNESS))
            ratios.append(theirs / ours)
        del ratios[0]  # The first round compiles.
        print(
            f"{name}: {median(ratios):.2f} times as fast ({min(ratios):.2f} to {max(ratios):.2f})"
        )
