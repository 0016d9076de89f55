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
from harness.files import read_file
from harness.sandbox.confinement import user_packages
from harness.this_command import remembered
from harness.trust import is_within, real_path, working_folders

# Not all of /usr: people keep their own work in /usr/src and /usr/local/src.
_SYSTEM = (
    "/bin /sbin /lib* /usr/bin /usr/sbin /usr/lib* /usr/include /usr/share /usr/*-linux-* "
    "/usr/local/bin /usr/local/lib* /usr/local/include /usr/local/share /nix/store "
    "/etc/ld.so.* /etc/alternatives /etc/java* /etc/localtime /etc/ssl/openssl.cnf /etc/python* "
    "/etc/pypy* /etc/crypto-policies /proc /sys/devices/system/cpu /sys/kernel/mm "
    "/etc/mono /etc/fpc* /dev/zero /dev/random /dev/urandom"
)
_PARTS_OF_AN_INSTALLATION = "bin lib* include share conf jre pyvenv.cfg release build.txt *-linux-*"
_INTERPRETERS = r"(python|pypy|node|ruby|perl|php|lua|luajit|julia|guile|racket|[a-z]*sh)[\d.]*"
_PARTS_OF_GO = "pkg src api VERSION go.env"

# On PATH these are often shims of a version manager; each can say where it really lives.
_WHERE_IS = (
    (r"(python|pypy)[\d.]*", ("-E", "-s", "-c", "import sys; print(sys.executable)"), ""),
    ("node", ("-p", "process.execPath"), ""),
    ("ruby", ("--disable-gems", "-rrbconfig", "-e", "print RbConfig.ruby"), ""),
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


def is_a_system_header(name: str) -> bool:
    """Whether the C library, or one that is installed beside it, has a header of this name."""
    return os.path.exists(f"/usr/include/{name}")


@cache
def own_python() -> Tool:
    return Tool(sys.executable, (*tool_at(sys.executable).readable, *user_packages()))


@remembered
def find_tool(name: str) -> Tool:
    path = path_of(name)
    if path is None:
        raise MissingTool(f"{name} is not installed, or is not on PATH")
    for pattern, question, suffix in _WHERE_IS:
        if re.fullmatch(pattern, name) and not _is_the_systems(path):
            # This runs unconfined, so it must not meet the folder's modules or toolchain files.
            command = [path]
            if re.match("(python|pypy)3", name):
                command.append("-I")
            answer = subprocess.run(
                [*command, *question],
                capture_output=True,
                text=True,
                stdin=subprocess.DEVNULL,
                cwd="/",
                env=os.environ | {"PWD": "/", "GOTOOLCHAIN": "local"},
            )
            if answer.returncode:
                complaint = answer.stderr.strip().partition("\n")[0]
                raise MissingTool(f"{name} is on PATH but does not work: {complaint}")
            if os.path.isfile(real := answer.stdout.strip() + suffix):
                path = real
    return tool_at(os.path.abspath(path))


def path_of(name: str) -> str | None:
    return shutil.which(name, path=os.pathsep.join(_search_path()))


def cargo_beside(rustc: Tool) -> Tool:
    """The two come together, and the one on PATH may only be a proxy of rustup's."""
    cargo = os.path.join(os.path.dirname(rustc.path), "cargo")
    return tool_at(cargo) if os.path.isfile(cargo) else find_tool("cargo")


def _is_the_systems(path: str) -> bool:
    """A distribution's own interpreter is no shim, and need not be started just to say so."""
    return bool(
        re.fullmatch(r"/usr/bin/(ruby|node|pypy|python)[\d.]*", os.path.realpath(path))
    ) and (os.path.dirname(path) in ("/usr/bin", "/bin"))


def _search_path() -> list[str]:
    """PATH without entries such as `.`, which would find the programs of a received folder."""
    return list(filter(os.path.isabs, os.get_exec_path()))


def interpreters_of(script: bytes, folder: Path) -> dict[str, Tool]:
    """The tool that the `#!` line of a script in `folder` may have, if any.

    The line is the script's own word, so it opens an installed interpreter and nothing else.
    """
    if not script.startswith(b"#!"):
        return {}
    words = os.fsdecode(script[2:200].partition(b"\n")[0]).split()
    if words and os.path.basename(words[0]) == "env":
        names = [each for each in words[1:] if each[0] != "-" and "=" not in each][:1]
        return {name: _named(name) for name in names if "/" not in name}
    for path in filter(os.path.isabs, words[:1]):
        if not os.path.isfile(path):
            raise MissingTool(f"{path} is not installed")
        if os.path.dirname(path) in _search_path():
            return {path: tool_at(path)}
        received = [real_path(folder), *working_folders()]
        places = (real_path(Path(path)), real_path(Path(path).parent))
        is_received = any(is_within(each, received) for each in places)
        if re.fullmatch(_INTERPRETERS, os.path.basename(path)) and not is_received:
            return {path: tool_at(path, is_installed=False)}
    return {}


def _named(name: str) -> Tool:
    return own_python() if name == "python3" else find_tool(name)


def tool_at(path: str, is_installed: bool = True) -> Tool:
    """Unless the tool is on PATH, a link in its installation opens nothing outside of that."""
    readable = [path]
    for each in {Path(path), Path(path).resolve()}:
        if each.parent.name != "bin":
            continue
        root, parts = each.parent.parent, _PARTS_OF_AN_INSTALLATION
        if root in (Path(os.path.expanduser("~")), Path(os.path.expanduser("~/.local"))):
            parts = "lib*"
        elif each.name == "go" and (root / "VERSION").exists():
            parts += " " + _PARTS_OF_GO
        readable += [
            str(found)
            for part in parts.split()
            for found in root.glob(part)
            if is_installed or real_path(found).is_relative_to(real_path(root))
        ]
        readable += _base_of_virtual_environment(root)
    return Tool(path, tuple(readable))


def _base_of_virtual_environment(root: Path) -> tuple[str, ...]:
    """Needed where the interpreter was copied into the environment and not linked."""
    try:
        home = re.search(
            r"(?m)^home *= *(.+)", os.fsdecode(read_file(root / "pyvenv.cfg", 1 << 16))
        )
    except InputError:
        return ()
    # A real installation has the standard library, and is no environment itself.
    base = Path(home[1]).parent if home else root
    if (base / "pyvenv.cfg").exists() or not any(base.glob("lib*/p*y*/os.py")):
        return ()
    return tool_at(f"{base}/bin/python3", is_installed=False).readable
