"""Reading and writing users' files: clear errors, and never half a file."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from harness.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path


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


def read_file(path: Path | str) -> bytes:
    with naming("read", path), open(path, "rb") as file:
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
