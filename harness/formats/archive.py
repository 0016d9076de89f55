"""Unpacks a zipped package into the cache, within its folder and within bounds."""

import hashlib
import os
import stat
import zlib
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, cast

from harness.building import cache
from harness.errors import InputError
from harness.files import open_regular
from harness.limits import MEGABYTE

if TYPE_CHECKING:
    import zipfile

_MOST_FILES = 100_000
_MOST_BYTES = 4096 * MEGABYTE
# Real tests can be very regular, so only a large result is held to a ratio.
_ALWAYS_ALLOWED_BYTES = 256 * MEGABYTE
_MOST_EXPANSION = 100


def holds(path: Path, marker: str) -> bool:
    return (package_folder(path, marker) / marker).is_file()


def package_folder(path: Path, marker: str) -> Path:
    """The folder, or the one in a zip, in which a file named `marker` is expected."""
    if path.is_dir():
        return path
    folder = _unpacked(path)
    inner = list(folder.glob(f"*/{marker}"))
    return inner[0].parent if len(inner) == 1 and not (folder / marker).exists() else folder


def _unpacked(archive: Path) -> Path:
    from zipfile import BadZipFile, ZipFile  # It is slow to import, and most packages are folders.

    def fill(draft: Path) -> None:
        with ZipFile(archive) as zipped:
            _unpack(archive, zipped, draft / "package")

    with open_regular(archive) as file:
        key = cache.digest("zip", hashlib.file_digest(cast(Any, file), "sha256").digest())
    try:
        return cache.entry(key, fill) / "package"
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{archive} is not a readable zip file: {error}") from None


def _unpack(archive: Path, zipped: "zipfile.ZipFile", folder: Path) -> None:
    folder.mkdir()
    entries = [each for each in zipped.infolist() if not each.is_dir()]
    _refuse_dangers(archive, entries)
    links = [each for each in entries if stat.S_ISLNK(each.external_attr >> 16)]
    try:
        # This writes links as plain files, and never more than an entry's declared size.
        zipped.extractall(folder, entries)
    except (FileExistsError, NotADirectoryError, IsADirectoryError):
        raise InputError(f"{archive} uses one name for both a file and a folder") from None
    # Links are made last, so that nothing is ever written through one.
    for link in links:
        path = folder / link.filename
        target = os.fsdecode(path.read_bytes()[:1024])
        path.unlink()
        path.symlink_to(target)
    for link in links:
        if not Path(os.path.realpath(folder / link.filename)).is_relative_to(folder):
            raise InputError(f"{archive}: the link {link.filename} leads outside the package")


def _refuse_dangers(archive: Path, entries: "list[zipfile.ZipInfo]") -> None:
    for entry in entries:
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts:
            raise InputError(f"{archive}: the entry {entry.filename} leads outside the package")
    if len({PurePosixPath(entry.filename) for entry in entries}) != len(entries):
        raise InputError(f"{archive} holds two entries of the same name")
    size = sum(entry.file_size for entry in entries)
    allowed = min(_MOST_BYTES, max(_ALWAYS_ALLOWED_BYTES, _MOST_EXPANSION * archive.stat().st_size))
    if size > allowed or len(entries) > _MOST_FILES:
        raise InputError(
            f"{archive} would expand to {size // MEGABYTE:,} MB in {len(entries):,} files, which "
            "is too large; if you trust it, unpack it yourself and name the folder"
        )
