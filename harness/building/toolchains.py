"""Finds compilers and interpreters, and the folders that they need to read."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from glob import glob
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.sandbox.confinement import user_packages

# Not all of /usr: people keep their own work in /usr/src and /usr/local/src.
_SYSTEM = (
    "/bin /sbin /lib* /usr/bin /usr/sbin /usr/lib* /usr/include /usr/share /usr/*-linux-* "
    "/usr/local/bin /usr/local/lib* /usr/local/include /usr/local/share /nix/store "
    "/etc/ld.so.* /etc/alternatives /etc/java* /etc/localtime /etc/ssl/openssl.cnf /etc/python* "
    "/etc/pypy* /etc/crypto-policies /proc /sys/devices/system/cpu /sys/kernel/mm "
    "/dev/zero /dev/random /dev/urandom"
)
_PARTS_OF_AN_INSTALLATION = "bin lib* include share conf jre pyvenv.cfg release build.txt *-linux-*"
_PARTS_OF_GO = "pkg src api VERSION go.env"

# On PATH these are often shims of a version manager; each can say where it really lives.
_WHERE_IS = (
    (r"(python|pypy)[\d.]*", ("-E", "-c", "import sys; print(sys.executable)"), ""),
    ("node", ("-p", "process.execPath"), ""),
    ("rustc", ("--print", "sysroot"), "/bin/rustc"),
    ("go", ("env", "GOROOT"), "/bin/go"),
)


class MissingTool(InputError):
    """The machine cannot build or run this language, which is no fault of the program."""


class Tool(NamedTuple):
    path: str
    readable: tuple[str, ...]

    @property
    def fingerprint(self) -> str:
        status = os.stat(self.path)
        return f"{os.path.realpath(self.path)} {status.st_size} {status.st_mtime_ns}"


@cache
def system_folders() -> tuple[str, ...]:
    found = (path for pattern in _SYSTEM.split() for path in glob(pattern))
    return (*found, *own_python().readable)


@cache
def own_python() -> Tool:
    return Tool(sys.executable, (*tool_at(sys.executable).readable, *user_packages()))


@cache
def find_tool(name: str) -> Tool:
    path = shutil.which(name)
    if path is None:
        raise MissingTool(f"{name} is not installed, or is not on PATH")
    for pattern, question, suffix in _WHERE_IS:
        if re.fullmatch(pattern, name):
            answer = subprocess.run(
                [path, *question], capture_output=True, text=True, stdin=subprocess.DEVNULL
            )
            if answer.returncode:
                complaint = answer.stderr.strip().partition("\n")[0]
                raise MissingTool(f"{name} is on PATH but does not work: {complaint}")
            if os.path.isfile(real := answer.stdout.strip() + suffix):
                path = real
    return tool_at(os.path.abspath(path))


def tool_at(path: str) -> Tool:
    readable = [path]
    for each in {Path(path), Path(path).resolve()}:
        if each.parent.name != "bin":
            continue
        root, parts = each.parent.parent, _PARTS_OF_AN_INSTALLATION
        if root in (Path(os.path.expanduser("~")), Path(os.path.expanduser("~/.local"))):
            parts = "lib*"
        elif each.name == "go" and (root / "VERSION").exists():
            parts += " " + _PARTS_OF_GO
        readable += [str(found) for part in parts.split() for found in root.glob(part)]
        readable += _base_of_virtual_environment(root)
    return Tool(path, tuple(readable))


def _base_of_virtual_environment(root: Path) -> tuple[str, ...]:
    """Needed where the interpreter was copied into the environment and not linked."""
    try:
        home = re.search(r"^home *= *(.+)", (root / "pyvenv.cfg").read_text(), re.MULTILINE)
    except (OSError, UnicodeError):
        return ()
    if not home or Path(home[1]).parent == root:
        return ()
    return tool_at(f"{home[1]}/python3").readable
