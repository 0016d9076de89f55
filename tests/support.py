"""Drives the real command in a folder of its own."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import in_process
import pytest

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"
HARNESS = str(Path(sys.executable).with_name("harness"))
SAMPLE = (CASES / "sample.in").read_text()
ADD = "print(sum(map(int, input().split())))"
C_HEADERS = "#define _GNU_SOURCE\n" + "".join(
    f"#include <{name}.h>\n"
    for name in ("stdio", "stdlib", "string", "unistd", "signal", "pthread", "time", "sys/wait")
)


def lacking(what):
    """CI sets HARNESS_TEST_EVERYTHING, so that nothing is skipped there unseen."""
    if os.environ.get("HARNESS_TEST_EVERYTHING"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


def need(tool):
    return shutil.which(tool) or lacking(tool)


def solution(name):
    from harness.problems.mammoths.bundled import solutions

    need("g++")
    return next(each.source for each in solutions() if each.path.endswith(f"/{name}.cpp"))


def strategy_plugin(**bodies):
    """A plugin with one strategy for each name; `right(case)` is the proved answer."""
    functions = "".join(
        f"def {name}(case):\n{textwrap.indent(textwrap.dedent(body), '    ')}\n"
        for name, body in bodies.items()
    )
    listed = ", ".join(f"harness.Strategy({name!r}, {name})" for name in bodies)
    return (
        "import ctypes, os, sys, time\nimport harness\n"
        "from harness.problems.mammoths.prover import prove\n"
        f"def right(case): return prove(case).year\n{functions}"
        f"@harness.hookimpl\ndef harness_strategies(): return [{listed}]\n"
    )


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def processes_with(part, marker):
    """The live processes whose /proc/PID/`part` holds the marker."""
    found = []
    for path in Path("/proc").glob(f"[0-9]*/{part}"):
        try:
            if (
                marker.encode() in path.read_bytes()
                and b") Z " not in (path.parent / "stat").read_bytes()
            ):
                found.append(int(path.parent.name))
        except OSError:
            continue
    return found


class Workspace:
    def __init__(self, path):
        self.path = path
        self.environment = {}

    def write(self, name, content, mode=None):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else textwrap.dedent(content).encode()
        )
        if mode:
            path.chmod(mode)
        return name

    def tree(self, folder, files):
        for name, content in files.items():
            self.write(f"{folder}/{name}", content)
        return folder

    def tests(self, *pairs, folder="tests"):
        for number, (given, answer) in enumerate(pairs, 1):
            self.tree(folder, {f"{number}.in": given, f"{number}.ans": answer})
        return folder

    def c(self, body, prelude=""):
        need("gcc")
        return self.write("program.c", f"{C_HEADERS}{prelude}\nint main(void) {{\n{body}\n}}\n")

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        environment = os.environ | self.environment
        return subprocess.Popen(
            [HARNESS, *map(str, arguments)], cwd=self.path, env=environment, **options
        )

    def run(self, *arguments, code=0, stdin=b"", call=in_process.call_in_a_fork):
        words = list(map(str, arguments))
        if not in_process.allows(self.environment):
            call = self._call_anew
        exit_code, *streams = call(words, self.path, self.environment, stdin)
        out, err = (each.decode() for each in streams)
        assert "run" in arguments or not err.startswith("Traceback"), err
        assert "HARNESS_DEBUG" not in err, err
        assert code is None or exit_code == code, out + err
        return subprocess.CompletedProcess(arguments, exit_code, out, err)

    def _call_anew(self, words, _folder, _environment, stdin):
        with self.start(*words, stdin=subprocess.PIPE) as process:
            try:
                streams = process.communicate(stdin, timeout=in_process.LONGEST_SECONDS)
            finally:
                process.kill()
        return process.returncode, *streams

    def json(self, *arguments, code=0):
        document = json.loads(self.run(*arguments, "--json", code=code).stdout)
        assert document["schema"] == 1
        return document

    def error(self, *arguments, code=2, stdin=b""):
        """The message of a command that is refused. A plugin would stay loaded, so it gets a fork."""
        call = in_process.call_in_a_fork if "--plugin" in arguments else in_process.call
        done = self.run(*arguments, code=code, stdin=stdin, call=call)
        assert done.stdout == ""
        return done.stderr

    def judge_one(self, *arguments, given="1 2\n", answer="3\n"):
        """The outcome on a single test; the exit code must agree with it."""
        done = self.run(
            "judge", *arguments, "--tests", self.tests((given, answer)), "--json", code=None
        )
        assert done.stdout, done.stderr
        (submission,) = json.loads(done.stdout)["submissions"]
        assert done.returncode == {"AC": 0, "JE": 3}.get(submission["verdict"], 1)
        return submission["tests"][0] if submission["tests"] else submission
