"""What the benchmarks share. Each is a script: python tests/benchmarks/NAME.py"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
SCIPY_PLUGIN = HERE.parents[1] / "docs/examples/scipy_plugin/harness_scipy.py"
HARNESS = str(Path(sys.executable).with_name("harness"))


@contextmanager
def workspace():
    """A scratch working folder with a cache of its own."""
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["HARNESS_CACHE"] = f"{folder}/cache"
        yield Path(folder)


def oj_command():
    """With its update check marked as done, so that it stays offline and is not timed on that."""
    os.environ["XDG_CACHE_HOME"] = os.path.abspath("peer-cache")
    checked = {"time": int(time.time()), "version": "0.0.0"}
    record = Path("peer-cache/online-judge-tools/pypi.json")
    record.parent.mkdir(parents=True)
    names = ("online-judge-tools", "online-judge-api-client")
    record.write_text(json.dumps(dict.fromkeys(names, checked)))
    return shutil.which("oj") or sys.exit("oj is not on PATH; see docs/benchmarks.md")


def timed(*command):
    """Wall seconds and standard output of a command that must succeed."""
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - started, done.stdout


def race(commands, rounds):
    """The median time of each command, from interleaved runs after a warm-up."""
    times = [[timed(*command)[0] for command in commands] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:], strict=True)]


def harness_json(*arguments):
    done = subprocess.run([HARNESS, *map(str, arguments), "--json"], capture_output=True)
    return json.loads(done.stdout or sys.exit(done.stderr.decode()))


def compiled(source, name):
    Path(f"{name}.cpp").write_text(source)
    subprocess.run(["g++", "-O2", "-o", name, f"{name}.cpp"], check=True)
    return f"./{name}"


def tree_megabytes(pid):
    """The resident memory of a process and all its descendants, now."""
    listing = subprocess.check_output(["ps", "-eo", "pid=,ppid=,rss="], text=True)
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    family = {pid}
    while joined := {child for child, parent, _ in rows if parent in family} - family:
        family |= joined
    return sum(kilobytes for child, _, kilobytes in rows if child in family) / 1024


def memory_over_time(command, interval):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    samples = []
    while process.poll() is None:
        samples.append(tree_megabytes(process.pid))
        time.sleep(interval)
    assert process.returncode == 0
    return samples
