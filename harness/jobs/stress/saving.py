"""The folder of saved inputs."""

import hashlib
import re
from pathlib import Path

from harness.checking.outcome import Test
from harness.files import load, read_file, write_atomically

_SEEDS = ".seeds"


def save(folder: Path, test: Test, prefix: str, suffix: str = "") -> str | None:
    """Named by content, so that saving again changes nothing and overwrites nothing."""
    files = {".ans": load(test.answer or b""), ".in": load(test.input)}
    fingerprint = hashlib.sha256(b"\0".join(files.values())).hexdigest()
    for length in range(8, len(fingerprint)):
        stem = f"{prefix}-{fingerprint[:length]}{suffix}"
        paths = {folder / (stem + ending): data for ending, data in files.items()}
        if all(not path.exists() or read_file(path) == data for path, data in paths.items()):
            for path, data in paths.items():
                write_atomically(path, data)
            return str(folder / f"{stem}.in")
    return None


def saved_seeds(folder: Path) -> list[int]:
    """Those that failed. Their inputs may have a rare feature that the samples lack."""
    text = read_file(folder / _SEEDS) if (folder / _SEEDS).is_file() else b""
    return [int(each) for each in re.findall(rb"-?\d{1,30}", text)]


def save_seed(folder: Path, seed: int) -> None:
    seeds = dict.fromkeys([*saved_seeds(folder), seed])
    write_atomically(folder / _SEEDS, b"".join(b"%d\n" % each for each in seeds))
