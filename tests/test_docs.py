"""Runs the shell commands of each page, in a copy of docs/examples.

A line that ends in `# exit N` must exit so, and any other with 0. The README's two set-up
commands make a virtual environment, and are run by .ci/run. In a `console` block, each command must
also print what stands below it.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from support import ROOT, need

import harness

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TOOLS = {".cpp": "g++", "openssl": "openssl"}


def commands(page):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", page.read_text())
    return [line for block in blocks for line in block.splitlines() if ".venv" not in line]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def as_script(lines):
    for line in lines:
        command, _, code = line.partition("  # exit ")
        if command.startswith("dask worker"):
            # A person would wait for the worker to say that it has joined.
            yield f"{command[:-1]} > log 2>&1 &"
            yield "for _ in $(seq 600); do grep -qs Registered log && break; sleep 0.1; done; rm log"
        elif command.endswith("&"):
            yield f"{command[:-1]} > /dev/null 2>&1 &"
        else:
            yield f"{command}\n[ $? = {code or 0} ] || exit 1"


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_commands(page, tmp_path):
    script = "\n".join(as_script(commands(page)))
    for marker, tool in TOOLS.items():
        if marker in script:
            need(tool)
    for port in ("8786", "8787"):
        script = script.replace(port, free_port())
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    site = str(tmp_path / "site")
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        # pip installs beside the test and offline; its variable for isolation is inverted.
        "PIP_TARGET": site,
        "PIP_NO_DEPS": "1",
        "PIP_NO_BUILD_ISOLATION": "0",
        "PYTHONPATH": site,
    }
    with (tmp_path / "log").open("w") as log:
        shell = subprocess.Popen(
            ["bash", "-xc", script],
            cwd=tmp_path / "docs/examples",
            env=environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        assert shell.wait(300) == 0, (tmp_path / "log").read_text()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)


def as_pattern(shown):
    """Times, memory and ratios vary, and so the spaces that line them up. `...` is any words."""
    pattern = re.escape(re.sub(r"\d+\.\d+ (m?s|MB)\b|\d+ m?s\b|\d+\.\d+", "FIGURE", shown))
    pattern = pattern.replace("FIGURE", r"[\d.]+( m?s| MB)?").replace(r"\.\.\.", ".+")
    return re.sub(r"(\\ )+", " +", pattern)


def as_on_an_idle_machine(printed):
    """Where other tests keep the cores busy, a comparison also shows the CPU time, and says why."""
    without, is_busy = re.subn(r"(?m)^The wall clock is well ahead .*\n", "", printed)
    if not is_busy:
        return printed
    return re.sub(r"(median|[\d.]+ m?s) +(CPU|[\d.]+ m?s)\b", r"\1", without)


def test_the_tutorial_shows_what_its_commands_print(tmp_path):
    blocks = re.findall(r"(?s)```console\n(.*?)```", (ROOT / "docs/tutorial.md").read_text())
    steps = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks))
    assert len(steps) > len(blocks)
    folder = shutil.copytree(ROOT / "docs/examples/tutorial", tmp_path / "tutorial")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command, shown in steps:
        printed = subprocess.run(
            ["bash", "-c", f"{command} 2>&1"],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        ).stdout
        # A machine may lack a protection of the sandbox, and then every command says so.
        printed = re.sub(r"(?m)^note: .*harness doctor.*\n", "", printed)
        printed = as_on_an_idle_machine(printed)
        assert re.fullmatch(as_pattern(shown), printed), f"$ {command}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [each for each in targets if not (page.parent / each).exists()] == []


def test_the_public_api_is_named():
    text = (ROOT / "docs/plugins.md").read_text()
    assert all(f"`{name}`" in text and getattr(harness, name) for name in harness.__all__)


def test_every_json_field_is_named(here):
    maps = ("inputs", "sizes", "families", "answers", "group_scores")

    def fields(value):
        for key, each in value.items() if isinstance(value, dict) else ():
            yield key
            yield from () if key in maps else fields(each)
        for each in value if isinstance(value, list) else ():
            yield from fields(each)

    greedy = ("--plugin", ROOT / "docs/examples/greedy.py")
    documents = [
        here.json("compare", "-g", "ties", "--repeat", 1),
        here.json(*greedy, "judge", "greedy", code=1),
        here.json(*greedy, "stress", "greedy", "--cases", 9000, code=1),
        here.json("scale", "--max-size", 4, "--repeat", 1),
        here.json("verify", ROOT / "tests/formats/icpc/addition"),
        here.json("doctor"),
        here.json("list"),
    ]
    text = (ROOT / "docs/json.md").read_text()
    assert {name for name in fields(documents) if f"`{name}`" not in text} == set()
