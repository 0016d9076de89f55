"""Sets a launcher up. What children inherit (namespaces, seccomp) is paid for once, here."""

import gc
import os
import resource
import signal
import socket
import sys

from harness.sandbox.launcher import scratch
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.serving import Server
from harness.sandbox.protocol import Startup, receive, send
from harness.sandbox.system import system


def main(descriptor: int) -> None:
    """This process only cleans up after its child, the server, however that one ends."""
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
        return send(channel, f"cannot make a scratch folder: {error}")
    try:
        system.isolate(startup)
        server = os.fork()
        if server == 0:
            os.close(folder)
            os.close(parent)
            _serve(channel, startup, unique)
        channel.close()
        os.waitpid(server, 0)
        Family(set()).end(server, in_own_namespace=False)
    finally:
        scratch.empty(folder)
        system.release(startup)
        os.rmdir(os.path.basename(startup.scratch), dir_fd=parent)
    os._exit(0)


def _serve(channel: socket.socket, startup: Startup, unique: int) -> None:
    try:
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
        server.serve()
    except EOFError:
        pass
    except BaseException as error:
        send(channel, f"{type(error).__name__}: {error}")
    finally:
        os._exit(0)
