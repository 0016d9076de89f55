"""Builds each project both ways, by its tool's own command and by the harness, and compares.

Each table of projects/*.toml is one project, whose program reads nothing:
    files     the folder's files
    needs     the commands and folders that the machine must have
    prepare   a shell line to run first
    shell     a shell line before each command, for variables and `cd`
    terminal  the shell line that builds and runs it without the harness
    harness   the arguments of `harness run`
    edit      a shell line after which the program prints something else
    bundle    whether `harness bundle` has to give a file that prints the same by itself
"""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from support import HARNESS, lacking

PROJECTS = {
    f"{path.stem}/{name}": project
    for path in sorted(Path(__file__).with_name("projects").glob("*.toml"))
    for name, project in tomllib.loads(path.read_text()).items()
}
ALONE = {
    ".cpp": "g++ -std=gnu++20 -w one.cpp -o one",
    ".rs": "rustc --edition=2021 one.rs -o one",
}


@pytest.mark.parametrize("name", PROJECTS)
def test_a_project_prints_the_same_both_ways(here, name):
    project = PROJECTS[name]
    for each in project.get("needs", []):
        if not (shutil.which(each) or os.path.exists(each)):
            lacking(each)
    # Each way has a copy of its own, so that neither finds what the other has built.
    ways = {"terminal": project["terminal"], "harness": f"harness run {project['harness']}"}

    def shell(way, line, is_plain=False):
        start = "" if is_plain else project.get("shell", "")
        done = subprocess.run(
            ["bash", "-ec", f"{start}\n{line}"],
            cwd=here.path / way,
            env=os.environ | {"PATH": f"{Path(HARNESS).parent}:{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, f"{way}: {line}\n{done.stdout}{done.stderr}"
        return done.stdout

    for way in ways:
        here.tree(way, {file: text.encode() for file, text in project["files"].items()})
        shell(way, project.get("prepare", "true"), is_plain=True)
    printed = shell("terminal", ways["terminal"])
    assert printed.strip() and shell("harness", ways["harness"]) == printed

    if project.get("bundle"):
        suffix = Path(project["harness"].split()[0]).suffix
        here.write(
            f"alone/one{suffix}", shell("harness", f"harness bundle {project['harness']}").encode()
        )
        assert shell("alone", f"{ALONE[suffix]} && ./one", is_plain=True) == printed

    if "edit" in project:
        for way in ways:
            shell(way, project["edit"], is_plain=True)
        after = shell("terminal", ways["terminal"])
        assert after != printed and shell("harness", ways["harness"]) == after
