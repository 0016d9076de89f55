"""Reading and writing users' files: clear errors, and never half a file."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from harness.errors import InputError
from harness.text import clean_file

if TYPE_CHECKING:
    from pathlib import Path
    from typing import Any, BinaryIO

_MOST_BYTES = 4 << 30
_MOST_TOML_BYTES, _MOST_NESTING = 1 << 16, 300


class StoredFile:
    """A file that is read only when needed. On a cluster, its bytes travel in its place."""

    def __init__(self, path: str) -> None:
        self.path = path


Data = bytes | StoredFile


def load(data: Data) -> bytes:
    return data if isinstance(data, bytes) else read_file(data.path)


@contextmanager
def naming(action: str, path: Path | str) -> Iterator[None]:
    """Turns an operating system error into one that says what was being done, and to what."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}") from None


@contextmanager
def open_regular(path: Path | str, typed: bool = False) -> Iterator[BinaryIO]:
    """Open a file to read it. A pipe or a device might never end, and is refused by name.

    The exceptions are a stream that the shell handed us, as in `<(...)`, and a pipe whose name the
    user has `typed`.
    """
    with naming("read", path):
        mode, name = os.stat(path).st_mode, os.fspath(path)
        is_ours = name.startswith(("/dev/stdin", "/dev/fd/", "/proc/self/fd/", os.devnull))
        is_awaited = typed and stat.S_ISFIFO(mode)
        if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode) or is_ours or is_awaited):
            raise InputError(f"cannot read {path}: it is not a regular file")
        with open(path, "rb") as file:
            yield file


def read_file(path: Path | str, most_bytes: int = _MOST_BYTES, typed: bool = False) -> bytes:
    with open_regular(path, typed) as file:
        if os.fstat(file.fileno()).st_size > most_bytes:
            raise InputError(f"cannot read {path}: it is larger than {most_bytes >> 10:,} kB")
        return file.read()


def write_atomically(path: Path, data: bytes) -> None:
    with naming("write", path):
        if path.exists() and not path.is_file():
            # Renaming over /dev/stdout or a pipe would replace it.
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{os.urandom(8).hex()}.part")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def require_plain_name(name: str) -> str:
    if (
        name in (".", "..")
        or len(name.encode(errors="replace")) > 200
        or any(each in name for each in "/\\\0")
    ):
        raise InputError(f"{name!r} must be a file's name, without a folder")
    return name


def stamp(data: Data) -> object:
    """Changes when the content does, without reading a file."""
    if isinstance(data, bytes):
        return data
    with naming("read", data.path):
        status = os.stat(data.path)
    return status.st_size, status.st_mtime_ns


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """The values and the text of a TOML file, which may be a stranger's."""
    import tomllib

    text = clean_file(read_file(path, _MOST_TOML_BYTES)).decode(errors="replace")
    # The parser's time and memory grow with the square of the parts of a key.
    for line, content in enumerate(text.split("\n"), 1):
        if sum(map(content.count, ".[{")) > _MOST_NESTING:
            raise InputError(f"{path}, line {line}: it has over {_MOST_NESTING} dots and brackets")
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
