"""Sets a launcher up. What children inherit (namespaces, seccomp) is paid for once, here."""

import gc
import os
import resource
import signal
import socket
import sys
from contextlib import suppress

from harness.sandbox.launcher import kernel, landlock, namespaces, scratch, seccomp
from harness.sandbox.launcher.family import Family
from harness.sandbox.launcher.protocol import Startup, receive, send
from harness.sandbox.launcher.serving import Server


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
        if "namespaces" in startup.mechanisms:
            namespaces.enter()
        kernel.adopt_orphans()
        server = os.fork()
        if server == 0:
            os.close(folder)
            os.close(parent)
            _serve(channel, startup, unique)
        channel.close()
        os.waitpid(server, 0)
        Family().end(server, in_own_namespace=False)
    finally:
        scratch.empty(folder)
        _remove(startup, parent)
    os._exit(0)


def _remove(startup: Startup, parent: int) -> None:
    if "namespaces" in startup.mechanisms:
        with suppress(OSError):
            namespaces.unmount(startup.scratch)
    os.rmdir(os.path.basename(startup.scratch), dir_fd=parent)


def _serve(channel: socket.socket, startup: Startup, unique: int) -> None:
    try:
        os.setsid()
        kernel.adopt_orphans()
        if "namespaces" in startup.mechanisms:
            namespaces.mount_private_view(startup.scratch, startup.private_shm)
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
        active = _confine(startup, unique)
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


def _confine(startup: Startup, unique: int) -> list[str]:
    """Returns the mechanisms that are in force."""
    if not startup.mechanisms:
        return []
    active = ["limits"]
    if not kernel.LINUX:
        return active
    if "namespaces" in startup.mechanisms:
        active.append("namespaces")
    if kernel.drop_privileges(unique, startup.scratch):
        active.append("own user")
    if "landlock" in startup.mechanisms and landlock.version():
        active.append("landlock")
        if landlock.version() >= landlock.SCOPES_SIGNALS:
            active.append("landlock scopes")
    if "seccomp" in startup.mechanisms and seccomp.install("namespaces" in active):
        active.append("seccomp")
    return active
