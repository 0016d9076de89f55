"""A real Dask scheduler and two worker processes on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import distributed

DASK = str(Path(sys.executable).with_name("dask"))
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def local_cluster(folder, workers=2, environment=()):
    """Yields the address and the workers. Each has a working folder and a cache of its own."""
    processes = []

    def start(name, *arguments):
        (home := folder / name).mkdir()
        env = os.environ | {"HARNESS_CACHE": str(home / "cache")} | dict(environment)
        with (home / "log").open("w") as log:
            command = [DASK, *arguments, *LOOPBACK]
            processes.append(subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log))

    try:
        card = folder / "scheduler.json"
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", card)
        deadline = time.monotonic() + 60
        while not (card.exists() and card.read_text().strip().endswith("}")):
            assert time.monotonic() < deadline, (folder / "scheduler/log").read_text()
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        for number in range(workers):
            start(f"worker{number}", "worker", address, "--nthreads", "1", "--no-nanny")
        with distributed.Client(address, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
