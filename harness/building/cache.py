"""A bounded store of folders, safe to share between processes.

An entry appears by an atomic rename and is checked against its checksum before use. Whoever
uses one holds a shared lock on it, which keeps it from being evicted.
"""

import fcntl
import hashlib
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from harness.errors import InputError, JudgeError
from harness.limits import MEGABYTE
from harness.this_command import remembered

_SEAL = ".seal"
_DEFAULT_MB = 1024
_MOST_PINS = 128
_MOST_BYTES_READ = 32 * MEGABYTE
"""A larger file, such as a precompiled header, is checked by its size and time."""
_ABANDONED_AFTER_SECONDS = 3600
_pins: dict[Path, int] = {}
_pins_guard = threading.Lock()


def digest(*parts: object) -> str:
    hasher = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        hasher.update(b"%d:" % len(data))
        hasher.update(data)
    return hasher.hexdigest()[:32]


def root() -> Path:
    # The XDG specification says to ignore a relative path.
    home = os.environ.get("XDG_CACHE_HOME", "")
    usual = Path(home if os.path.isabs(home) else os.path.expanduser("~/.cache"))
    return _usable(Path(os.environ.get("HARNESS_CACHE") or usual / "mammoth-harness"))


@remembered
def _usable(preferred: Path) -> Path:
    for base in (preferred, Path(tempfile.gettempdir(), f"mammoth-harness-{os.geteuid()}")):
        with suppress(OSError):
            base.mkdir(0o700, parents=True, exist_ok=True)
            # Programs in the cache get run, so nobody else may have planted the folder.
            if base == preferred or base.lstat().st_uid == os.geteuid():
                # A folder of its own: eviction must never meet a user's files.
                (entries := base.resolve() / "entries").mkdir(exist_ok=True)
                if os.access(entries, os.W_OK):
                    return entries
    raise InputError(f"cannot write to the cache {preferred}; set HARNESS_CACHE to a folder")


def entry(key: str, fill: Callable[[Path], None]) -> Path:
    """The folder for `key`, which `fill` makes if it is missing or damaged."""
    folder = root() / key
    if folder in _pins and folder.is_dir():
        return folder
    try:
        if not _pin(folder):
            folder.parent.mkdir(parents=True, exist_ok=True)
            with open(folder.with_name(f".lock-{key}"), "w") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                try:
                    if not _pin(folder):
                        _discard(folder)
                        _create(folder, fill)
                        _evict()
                finally:
                    # One lock an entry, since filling one may need another.
                    Path(lock.name).unlink(missing_ok=True)
    except OSError as error:
        raise JudgeError(
            f"cannot write to the cache {folder.parent}: {error.strerror}; "
            "free some space or set HARNESS_CACHE to another folder"
        ) from None
    return folder


def is_being_filled(key: str) -> bool:
    """Whether `entry` would wait for another process."""
    try:
        os.close(_lock(root() / f".lock-{key}", fcntl.LOCK_SH | fcntl.LOCK_NB))
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _create(folder: Path, fill: Callable[[Path], None]) -> None:
    draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=folder.parent))
    try:
        fill(draft)
        (draft / _SEAL).unlink(missing_ok=True)
        (draft / _SEAL).write_text(_checksum(draft))
        _keep(folder, _lock(draft, fcntl.LOCK_SH))
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _lock(folder: Path, mode: int) -> int:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, mode)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


def _pin(folder: Path) -> bool:
    with suppress(OSError):
        _keep(folder, _lock(folder, fcntl.LOCK_SH))
        if (folder / _SEAL).read_bytes() == _checksum(folder).encode():
            os.utime(folder / _SEAL)
            return True
    _keep(folder, None)
    return False


def _keep(folder: Path, descriptor: int | None) -> None:
    with _pins_guard:
        if folder in _pins:
            os.close(_pins.pop(folder))
        if descriptor is not None:
            _pins[folder] = descriptor
        if len(_pins) > _MOST_PINS:
            # The first few are a command's tests and package, which it needs to the end.
            os.close(_pins.pop(list(_pins)[_MOST_PINS // 8]))


def _checksum(folder: Path) -> str:
    """The total size, then a digest of every name, mode and content."""
    parts: list[object] = []
    size = 0
    for path in sorted(folder.rglob("*")):
        if path != folder / _SEAL and not path.is_symlink() and path.is_file():
            with path.open("rb") as file:
                parts += [str(path.relative_to(folder)), path.stat().st_mode & 0o100]
                status = path.stat()
                huge = status.st_size > _MOST_BYTES_READ
                parts.append(
                    status.st_mtime_ns if huge else hashlib.file_digest(file, "sha256").digest()
                )
                size += status.st_size
    return f"{size} {digest(*parts)}"


def _discard(folder: Path) -> None:
    doomed = folder.with_name(f".draft-{os.urandom(8).hex()}")
    with suppress(FileNotFoundError):
        folder.rename(doomed)
        shutil.rmtree(doomed, ignore_errors=True)


def _evict() -> None:
    """Removes the least recently used entries that nobody is using, down to the bound."""
    bound = os.environ.get("HARNESS_CACHE_MB", str(_DEFAULT_MB))
    if not bound.isdecimal():
        raise InputError(f"HARNESS_CACHE_MB must be a whole number, not {bound!r}")
    entries = []
    for folder in root().iterdir():
        with suppress(OSError):
            if not folder.name.startswith("."):
                entries.append((*_last_use_and_size(folder), folder))
            elif folder.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(folder)
    excess = sum(size for _, size, _ in entries) - int(bound) * MEGABYTE
    for _, size, folder in sorted(entries):
        if excess > 0:
            with suppress(OSError):
                descriptor = _lock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                _discard(folder)
                os.close(descriptor)
                excess -= size


def _last_use_and_size(folder: Path) -> tuple[float, int]:
    try:
        return (folder / _SEAL).stat().st_mtime, int((folder / _SEAL).read_bytes().split()[0])
    except (OSError, ValueError, IndexError):
        return 0, sum(path.lstat().st_size for path in folder.rglob("*"))
