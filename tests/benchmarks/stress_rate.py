"""Cases a second, beside `oj generate-input --hack` with a Python generator.

Both sides are timed as whole commands, with the programs already compiled.
"""

import re
import subprocess
import sys
import time

from measuring import compiled, harness_json, oj_command, workspace

from harness.problems.mammoths.bundled import solutions

SECONDS = 10
GENERATOR = """import random
humans, aliens = random.randint(1, 5), random.randint(1, 5)
print(humans, aliens)
for count, low in [(2 * humans, 0), (2 * aliens, 0)] + [(aliens, 1)] * humans:
    print(*(random.randint(low, 9) for _ in range(count)))
print(0, 0)
"""


def oj_rate(binary):
    """It runs until it finds a difference, so it is stopped and its log is counted."""
    generator = f"{sys.executable} gen.py"
    hack = ["--hack-actual", binary, "--hack-expected", binary, generator]
    command = ["timeout", str(SECONDS), oj_command(), "generate-input", *hack]
    log = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ).stdout
    return len(re.findall(r"generate input\.\.\.", log)) / SECONDS


def our_rate(*arguments):
    harness_json("stress", *arguments, "--cases", 1)
    started = time.perf_counter()
    result = harness_json("stress", *arguments, "--seconds", SECONDS, "--require-sandbox")
    elapsed = time.perf_counter() - started
    assert result["failure"] is None
    return result["cases"] / elapsed, result["cases"] / result["coverage"]["inputs"]


with workspace() as folder:
    (folder / "gen.py").write_text(GENERATOR)
    theirs = oj_rate(compiled(solutions()[0].source, "plain"))
    print(f"oj: {theirs:.0f} inputs a second")
    packed, per_input = our_rate("plain.cpp")
    print(f"built-in: {packed:.0f} cases a second, {packed / theirs:.0f} times oj")
    print(f"  {per_input:.0f} cases an input")
    loose, _ = our_rate("plain.cpp", "-g", "gen.py", "--reference", "plain.cpp")
    print(f"loose files: {loose:.0f} inputs a second, {loose / theirs:.1f} times oj")
    print(f"packing and built-in generators give a factor of {packed / loose:.0f}")
