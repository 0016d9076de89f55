"""How often the reported input is legal, and how often it is the smallest known.

Smallest means no more tokens, and at most 1.5 times the bytes. Give the path of another release's
`harness` to run it in turn, as a baseline for the time.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from itertools import product
from pathlib import Path

from measuring import HARNESS, HERE, workspace


def attempt(harness, files, *options):
    generator = next(name for name in files if name.startswith("gen."))
    command = [
        harness,
        "stress",
        "sol.py",
        "-g",
        generator,
        "--reference",
        "brute.py",
        "--seed",
        "1",
        "--json",
        *options,
    ]
    started = time.perf_counter()
    done = subprocess.run([*command, "--out", tempfile.mkdtemp(dir=".")], capture_output=True)
    seconds, found = time.perf_counter() - started, json.loads(done.stdout)["failure"]["input"]
    legal = not subprocess.run(
        [sys.executable, "valid.py"], input=found.encode(), capture_output=True
    ).returncode
    best = files["smallest.txt"]
    smallest = legal and len(found.split()) <= len(best.split()) and len(found) <= 1.5 * len(best)
    if not smallest and harness == HARNESS:
        print(f"  {'legal' if legal else 'ILLEGAL'}: {found!r}, against {best!r}")
    return legal, smallest, seconds


for name, options in product(("problems", "more_problems"), ((), ("--validator", "valid.py"))):
    results = {harness: [] for harness in (HARNESS, *sys.argv[1:])}
    for files in tomllib.loads((HERE.parent / f"shrinking/{name}.toml").read_text()).values():
        with workspace():
            for file, text in files.items():
                Path(file).write_text(text)
            for harness, rows in results.items():
                os.environ["HARNESS_CACHE"] = tempfile.mkdtemp(dir=os.getcwd())
                rows.append(attempt(harness, files, *options))
    for harness, rows in results.items():
        legal, smallest, seconds = map(sum, zip(*rows, strict=True))
        print(
            name,
            *options[:1],
            harness,
            f"{legal} legal, {smallest} smallest, {seconds:.1f} s",
            flush=True,
        )
