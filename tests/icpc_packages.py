"""What the tests of ICPC packages share."""

from pathlib import Path

from support import ADD

ADDITION = Path(__file__).parent / "formats/icpc/addition"
LEGACY = "name: Addition\n"
MODERN = "problem_format_version: 2025-09\n"
SPIN = "import time\nwhile time.process_time() < %s: pass\n" + ADD
SCORER = """
    import sys
    right = sys.stdin.read().split() == open(sys.argv[2]).read().split()
    if right and sys.argv[4:]:
        open(sys.argv[3] + sys.argv[4], "w").write(sys.argv[5])
    open(sys.argv[3] + "judgemessage.txt", "w").write("fine" if right else "too small")
    sys.exit(42 if right else 43)
"""


def by_name(document, field="verdict"):
    return {each["solver"]: each[field] for each in document["submissions"]}


def groups(**settings):
    """Two secret groups; the wrong answer passes only the first."""
    files = {f"data/secret/{name}": None for name in ("10.in", "10.ans", "2.in", "2.ans")}
    for name, given, answer in (
        ("a/1", "1 0", "1"),
        ("a/2", "2 0", "2"),
        ("b/1", "1 1", "2"),
        ("b/2", "3 0", "3"),
    ):
        files |= {f"data/secret/{name}.in": given + "\n", f"data/secret/{name}.ans": answer + "\n"}
    return files | settings
