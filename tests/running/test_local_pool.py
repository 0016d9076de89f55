"""The workers of the local pool never outlive the command."""

import subprocess
import sys

KILLED_AS_A_WORKER_STARTS = """
import os, signal, time
from contextlib import nullcontext
from types import SimpleNamespace
from harness.running.executors import LocalPool

def kill_the_parent(parent=os.getpid()):
    signal.alarm(90)  # So that a worker which does stay is not left for good.
    if os.getppid() == parent:
        os.kill(parent, signal.SIGKILL)
    while os.getppid() == parent:
        time.sleep(0.01)

os.register_at_fork(after_in_child=kill_the_parent)
list(LocalPool(SimpleNamespace(for_worker=nullcontext), 2).map(lambda *_: 0, None, [1, 2]))
"""


def test_a_worker_ends_if_the_command_is_killed_while_it_starts():
    # A worker that stayed would hold the pipes open.
    command = [sys.executable, "-c", KILLED_AS_A_WORKER_STARTS]
    assert subprocess.run(command, capture_output=True, timeout=30).returncode == -9
