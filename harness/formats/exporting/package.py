"""The files of a package that is being made, and writing them all at once."""

import math
import os
import re
import shutil
import uuid
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path

import yaml

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import load, naming
from harness.limits import Limits

LEGACY, MODERN = "legacy", "2025-09"
_SCRIPTS = ("build", "run")


@dataclass
class PackageDraft:
    is_legacy: bool
    files: dict[str, bytes] = field(default_factory=dict)
    metadata: dict[str, object] = field(default_factory=dict)
    """That of problem.yaml."""
    placed: dict[str, str] = field(default_factory=dict)
    """The folder under submissions/ of each solution that was judged for it."""
    left_out: list[str] = field(default_factory=list)
    """Sentences on what the package does not hold, or holds in another form."""

    def describe(self, title: str, identity: str, source: str, limits: Limits) -> None:
        """The same `identity` gives the same UUID, so that a judge sees an update as one."""
        own: dict[str, float] = {"memory": limits.memory_mb}
        version = LEGACY
        if not self.is_legacy:
            version, own["time_limit"] = MODERN, limits.seconds
        if limits.output_mb:
            own["output"] = math.ceil(limits.output_mb)
        self.metadata = {
            "problem_format_version": version,
            "name": title,
            "uuid": str(uuid.uuid5(uuid.NAMESPACE_OID, f"mammoth-harness {identity}")),
            "source": source,
            **self.metadata,
            "limits": own,
        }

    def add_test(self, test: Test, is_sample: bool) -> None:
        stem = f"data/secret/{test.name}"
        if is_sample:
            stem = f"data/sample/{test.name}"
        self.files[f"{stem}.in"] = load(test.input)
        self.files[f"{stem}.ans"] = load(test.answer or b"")

    def add_checker_arguments(self, words: Sequence[str]) -> None:
        if not words:
            return
        if self.is_legacy:
            self.metadata["validator_flags"] = " ".join(words)
            return
        text = yaml.safe_dump({"output_validator_args": list(words)}, default_flow_style=None)
        for group in ("sample", "secret"):
            self.files[f"data/{group}/test_group.yaml"] = text.encode()

    def add_folder(self, folder: str, files: Mapping[str, bytes]) -> None:
        self.files |= {f"{folder}/{name}": data for name, data in files.items()}

    def write(self, folder: Path) -> int:
        """Returns the number of files. The folder appears whole or not at all."""
        require_an_empty_folder(folder)
        text = yaml.safe_dump(self.metadata, sort_keys=False, allow_unicode=True)
        files, target = self.files | {"problem.yaml": text.encode()}, folder.resolve()
        draft = target.with_name(f".{os.urandom(8).hex()}.part")
        with naming("write", folder):
            try:
                for name, data in files.items():
                    (draft / name).parent.mkdir(parents=True, exist_ok=True)
                    (draft / name).write_bytes(data)
                    if os.path.basename(name) in _SCRIPTS:
                        (draft / name).chmod(0o755)
                if target.exists():
                    # It may be somebody's working folder, so it is filled and not replaced.
                    for part in draft.iterdir():
                        part.rename(target / part.name)
                else:
                    draft.rename(target)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return len(files)


def require_an_empty_folder(folder: Path) -> None:
    with naming("write", folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists and is not empty; name a new folder")


def plain_name(name: str, taken: Collection[str] = ()) -> str:
    """A name of the signs that a package allows. It is none of those that are `taken`."""
    stem, suffix = os.path.splitext(re.sub(r"[^A-Za-z0-9_.-]+", "_", name))
    stem = stem.lstrip("_.-")[:100] or "file"
    names = chain([stem + suffix], (f"{stem}-{number}{suffix}" for number in count(2)))
    return next(each for each in names if each not in taken)
