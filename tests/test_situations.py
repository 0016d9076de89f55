"""Whole situations as users meet them, each a folder of files and a line for the shell.

Each table of situations/*.toml is one case:
    why       what a user would expect, and why
    files     the folder's files
    prepare   a shell line to run first
    run       a shell line, with `harness` on its PATH
    exit      the exit code
    verdicts  each submission's verdict in the JSON on stdout; `scores` likewise
    says      patterns that stdout or stderr must hold; `most_lines` is a bound on both
"""

import json
import os
import re
import subprocess
import tomllib
from pathlib import Path

import pytest
from support import HARNESS, need

CASES = {
    f"{path.stem}/{name}": case
    for path in sorted(Path(__file__).with_name("situations").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text()).items()
}
TOOLS = {".c": "gcc", ".cpp": "g++", ".rs": "rustc", ".java": "javac", ".go": "go"}
TOOLS |= {".cs": "mcs", ".pas": "fpc", ".rb": "ruby"}


@pytest.mark.parametrize("name", CASES)
def test_situation(here, name):
    case = CASES[name]
    (here.path / "case").mkdir()
    for file, text in case["files"].items():
        here.write(f"case/{file}", text.encode())
        if tool := TOOLS.get(Path(file).suffix):
            need(tool)

    def shell(line):
        return subprocess.run(
            ["bash", "-c", line],
            cwd=here.path / "case",
            env=os.environ | {"PATH": f"{Path(HARNESS).parent}:{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )

    prepared = shell(case.get("prepare", "true"))
    assert prepared.returncode == 0, prepared.stderr
    done = shell(case["run"])
    said = done.stdout + done.stderr
    assert done.returncode == case["exit"], f"{case['why']}\n{said}"
    for field, key in (("verdicts", "verdict"), ("scores", "score")):
        if field in case:
            assert [each[key] for each in json.loads(done.stdout)["submissions"]] == case[field]
    assert [each for each in case.get("says", []) if not re.search(each, said)] == [], said
    assert len(said.splitlines()) <= case.get("most_lines", 10_000)
