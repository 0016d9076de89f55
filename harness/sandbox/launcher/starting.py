"""Sets a launcher up. What children inherit (namespaces, seccomp) is paid for once, here."""

import gc
import os
import resource
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress

from harness.sandbox.launcher import scratch
from harness.sandbox.launcher.children import Forked
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.serving import Server
from harness.sandbox.protocol import Startup, receive, send
from harness.sandbox.system import system

_kept: list[BaseException] = []


def main(descriptor: int) -> Callable[[], object]:
    """Start the server, and clean up after it however it ends.

    This returns only in a fork, and gives that fork's work. The work in turn gives an exit code,
    or a warm Python script to run.
    """
    os.set_inheritable(descriptor, False)
    channel = socket.socket(fileno=descriptor)
    startup = Startup(*receive(channel)[0])
    unique = os.getpid()
    try:
        os.mkdir(startup.scratch, 0o700)
        # Opened now, as the mounts that this process shares are about to become read-only.
        folder = os.open(startup.scratch, os.O_RDONLY)
        parent = os.open(os.path.dirname(startup.scratch), os.O_RDONLY)
    except OSError as error:
        send(channel, f"cannot make a scratch folder: {error}")
        os._exit(0)
    server = None
    try:
        system.isolate(startup)
        if server := os.fork():
            channel.close()
            os.waitpid(server, 0)
            Family(set()).end(server, in_own_namespace=False)
    finally:
        if server != 0:
            scratch.empty(folder)
            system.release(startup)
            os.rmdir(os.path.basename(startup.scratch), dir_fd=parent)
            os._exit(0)
    os.close(folder)
    os.close(parent)
    try:
        _serve(channel, startup, unique)
    except Forked as fork:
        # Its traceback keeps the server's objects from closing descriptors that are not theirs.
        _kept.append(fork)
    except BaseException as error:
        with suppress(OSError):
            send(channel, f"{type(error).__name__}: {error}")
        os._exit(0)
    work: Callable[[], object] = _kept[0].args[0]
    return work


def _serve(channel: socket.socket, startup: Startup, unique: int) -> None:
    os.setsid()
    system.enter(startup)
    warm = None
    if startup.warm:
        module, arguments = startup.warm
        __import__(module)
        warm = sys.modules[module].prepare(*arguments)
    # Programs would inherit what Python, or the harness, ignores.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    folder = os.open(startup.scratch, os.O_RDONLY)
    active = ["limits", *system.confine(startup, unique)] if startup.mechanisms else []
    server = Server(channel, startup.scratch, active, warm)
    gc.freeze()
    send(channel, (active, os.geteuid()), [folder])
    with suppress(EOFError):
        server.serve()
    os._exit(0)
