"""The harness's handle on one launcher process and its scratch folder."""

import os
import socket
import stat
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from harness.errors import JudgeError
from harness.sandbox.confinement import PACKAGE, user_packages
from harness.sandbox.interface import MARKER
from harness.sandbox.launcher import scratch
from harness.sandbox.protocol import Reply, Request, Startup, receive, send
from harness.sandbox.system import system

Warm = tuple[str, tuple[Any, ...]]
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# The first lines note how a plain interpreter starts. The last ones are reached only by a fork
# that runs a warm script, so that Python itself reports its exception and ends it.
_BOOT = """
import sys
PLAIN_MODULES, PLAIN_PATH = set(sys.modules), [each for each in sys.path if each]
sys.path[:] = PLAIN_PATH + sys.argv[2:]
from harness.sandbox.launcher.starting import main
script = main(int(sys.argv[1]))()
if isinstance(script, int):
    sys.modules["posix"]._exit(script)
try:
    script.take_function()()
except BaseException as error:
    script.finish(error)
    raise
script.finish(None)
"""


def python_environment() -> dict[str, str]:
    """What an interpreter needs to start, with nothing else of the user's."""
    needed = {"LANG": "C.UTF-8", "PYTHONHASHSEED": "0", **ONE_THREAD}
    if (libraries := f"{sys.base_prefix}/lib") in os.environ.get("LD_LIBRARY_PATH", ""):
        needed["LD_LIBRARY_PATH"] = libraries
    return needed | {"PYTHONPATH": ":".join(user_packages())}


class Sandbox:
    """Runs one program at a time."""

    def __init__(self, confined: bool, warm: Warm | None, stack_mb: int, cache_folder: str) -> None:
        """A `stack_mb` other than 0 is the stack that a warm launcher starts with."""
        self._stack_mb, self._cache_folder = stack_mb, cache_folder
        unwanted = os.environ.get("HARNESS_WITHOUT", "").split(",")
        mechanisms = ("limits", *(each for each in system.mechanisms if each not in unwanted))
        try:
            self._start(mechanisms if confined else (), warm)
        except JudgeError:
            # Systems refuse namespaces at many different steps, so trying is the only test.
            if not confined or "namespaces" not in mechanisms:
                raise
            self._start(tuple(each for each in mechanisms if each != "namespaces"), warm)

    def _start(self, mechanisms: tuple[str, ...], warm: Warm | None) -> None:
        self.folder = os.path.realpath(f"{tempfile.gettempdir()}/harness-{os.urandom(8).hex()}")
        self.channel, theirs = socket.socketpair()
        search_path = [
            os.path.dirname(PACKAGE),
            *([] if mechanisms and system.mechanisms else sys.path),
        ]
        self.variables = {
            MARKER: self.folder,
            "HARNESS_BACKEND": os.environ.get("HARNESS_BACKEND", ""),
        }
        confined = python_environment() | {"HOME": self.folder}
        python = [sys.executable, *([] if warm else ["-IS"])]
        if self._stack_mb:
            # The room for the stack, and the size of a thread's, are fixed when a process starts.
            # macOS allows only about 64 MB, and then that is taken.
            raised = (
                f"ulimit -S -s {self._stack_mb << 10} 2> /dev/null || ulimit -S -s $(ulimit -H -s)"
            )
            python[:0] = ["/bin/sh", "-c", f'{raised}; exec "$@"', "sh"]
        with theirs:
            self._process = subprocess.Popen(
                [*python, "-c", _BOOT, str(theirs.fileno()), *search_path],
                env=(confined if mechanisms else os.environ | ONE_THREAD) | self.variables,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                # Out of reach of Ctrl-C: it ends when the channel closes, after cleaning up.
                start_new_session=True,
            )
        try:
            startup = Startup(mechanisms, self._may_hide_shm(), self.folder, warm)
            send(self.channel, tuple(startup))
            (self.active, self._user), (self._scratch,) = self._receive()
        except BaseException:
            self._disconnect()
            raise
        # In namespaces the folder can only be reached through the descriptor.
        private = "namespaces" in self.active
        self.contents = Path(f"/proc/self/fd/{self._scratch}" if private else self.folder)

    def _may_hide_shm(self) -> bool:
        needed = (self.folder, self._cache_folder, os.path.realpath("."), sys.prefix)
        return os.path.isdir("/dev/shm") and not any(p.startswith("/dev/shm") for p in needed)

    def stage(self, files: Mapping[str, bytes], links: Mapping[str, str]) -> None:
        """Leaves just these in the scratch folder. A name that ends in / is a folder."""
        scratch.empty(self._scratch)
        for name, data in files.items():
            path = self.contents / name
            if "/" in name:
                (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
            if not name.endswith("/"):
                with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o755), "wb") as file:
                    file.write(data)
        if files and self._user != os.geteuid():
            for path in self.contents.rglob("*"):
                os.chown(path, self._user, -1)
        for name, target in links.items():
            with suppress(FileExistsError):
                os.symlink(target, name, dir_fd=self._scratch)

    def start(self, request: Request, streams: Sequence[int]) -> None:
        try:
            send(self.channel, tuple(request), streams)
        except ConnectionError:
            raise JudgeError("the process that starts programs was killed") from None

    def stop(self) -> None:
        with suppress(ConnectionError):
            send(self.channel, None)

    def wait(self) -> Reply:
        return Reply(*self._receive()[0])

    def harvest(self, names: Sequence[str]) -> dict[str, bytes]:
        """The ordinary files that a run left under these names, of which "" is the whole folder.

        A name that ends in / also gives the folders there, as `stage` takes them.
        Links are not followed: a program made them.
        """
        found = {}
        for name in names:
            top = self.contents / name
            if name and top.is_symlink():
                continue
            below = (Path(at, each) for at, *inside in os.walk(top) for each in chain(*inside))
            for path in (top, *below):
                with suppress(OSError):
                    mode, key = path.lstat().st_mode, path.relative_to(self.contents).as_posix()
                    if stat.S_ISREG(mode):
                        found[key] = path.read_bytes()
                    elif stat.S_ISDIR(mode) and name.endswith("/"):
                        found[f"{key}/"] = b""
        return found

    def close(self) -> None:
        os.close(self._scratch)
        self._disconnect()

    def _disconnect(self) -> None:
        # A forked worker may hold a copy of the socket, so closing alone would not be seen.
        with suppress(OSError):
            self.channel.shutdown(socket.SHUT_RDWR)
        self.channel.close()
        self._process.wait()

    def _receive(self) -> tuple[Any, Sequence[int]]:
        try:
            message, descriptors = receive(self.channel)
        except EOFError:
            raise JudgeError("the process that starts programs was killed") from None
        if isinstance(message, str):
            raise JudgeError(f"the process that starts programs failed: {message}")
        return message, descriptors
