"""The time of a warm `judge`, and of one after an edit, against another install of the harness.

Usage: python tests/benchmarks/building_against.py PATH/TO/OTHER/bin/harness [PART OF A ROW'S NAME]
"""

import os
import subprocess
import sys
from itertools import count
from pathlib import Path
from statistics import median

from measuring import HARNESS, timed, workspace

WARM_ROUNDS, EDITED_ROUNDS, SIBLINGS, HEADERS = 21, 11, 2000, 30
CPP = '#include <bits/stdc++.h>\n%s\nint main() { printf("%%d", 3); }\n'
CARGO = "[package]\nname = 'contest'\nversion = '0.1.0'\nedition = '2021'\n"
CHAIN = {
    f"lib/h{n}.h": f'#pragma once\n#include "h{max(n - 1, 0)}.h"\ninline int f{n}() {{ return 1; }}'
    for n in range(HEADERS)
}
# The first file of each project is the one that is judged and edited.
PROJECTS = {
    "C++": {"sol.cpp": CPP % ""},
    "C++ with 30 headers": {"sol.cpp": CPP % f'#include "lib/h{HEADERS - 1}.h"', **CHAIN},
    "Python with a module": {"sol.py": "import sys, kit\nprint(kit.N)\n", "kit.py": "N = 3"},
    "Python with NumPy": {"sol.py": "import numpy\nprint(3)\n"},
    "Java": {
        "Sol.java": "class Sol { public static void main(String[] a) { System.out.print(Kit.N); } }",
        "Kit.java": "class Kit { static int N = 3; }",
    },
    "Go module": {
        "sol.go": 'package main\nimport ("fmt"; "contest/kit")\nfunc main() { fmt.Print(kit.N) }\n',
        "go.mod": "module contest\ngo 1.19\n",
        "kit/kit.go": "package kit\nconst N = 3\n",
    },
    "Rust": {"sol.rs": 'fn main() { print!("3"); }\n'},
    "Cargo": {"src/bin/sol.rs": 'fn main() { print!("3"); }\n', "Cargo.toml": CARGO},
    "Cargo with a library": {
        "src/bin/sol.rs": 'fn main() { print!("{}", contest::n()); }\n',
        "src/lib.rs": "pub fn n() -> u8 { 3 }",
        "Cargo.toml": CARGO,
    },
}
edits = count()


def ratio(source, rounds, is_edited):
    """Our time over theirs. The order changes each round, and two rounds warm the caches."""
    text, ratios = source.read_text(), []
    comment = "#" if source.suffix == ".py" else "//"
    for number in range(rounds + 2):
        seconds = {}
        for harness in (HARNESS, other)[:: 1 if number % 2 else -1]:
            if is_edited:
                source.write_text(f"{text}\n{comment} {next(edits)}\n")
            seconds[harness] = timed(harness, "judge", source, "--tests", "1.in")[0]
        ratios.append(seconds[HARNESS] / seconds[other])
    return median(ratios[2:])


other = os.path.abspath(sys.argv[1])
with workspace() as top:
    for name, files in PROJECTS.items():
        if not all(part in name for part in sys.argv[2:]):
            continue
        (top / name).mkdir()
        os.chdir(top / name)
        subprocess.run(["git", "init", "-q"], check=True)
        for file, text in {**files, "1.in": "", "1.ans": "3"}.items():
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text)
        source, figures = Path(next(iter(files))), []
        for siblings in (0, SIBLINGS):
            for number in range(siblings):
                source.with_stem(f"p{number}").write_text(source.read_text())
            figures += [ratio(source, WARM_ROUNDS, False), ratio(source, EDITED_ROUNDS, True)]
        print(
            "{}: warm {:.2f}, edited {:.2f}; among {:,} sources: warm {:.2f}, edited {:.2f}".format(
                name, *figures[:2], SIBLINGS, *figures[2:]
            ),
            flush=True,
        )
