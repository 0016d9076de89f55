"""Writes a problem as a package."""

import os
import shutil
import uuid
from pathlib import Path

import yaml

from harness.building.programs import Program
from harness.errors import InputError
from harness.files import load, naming
from harness.plugins.registry import Registry
from harness.problems.problem import Problem


def export(problem: Problem, registry: Registry, folder: Path, legacy: bool) -> int:
    """Returns the number of files. The folder appears whole or not at all."""
    with naming("write", folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists and is not empty; name a new folder")
        files = _files(problem, registry, legacy)
        target = folder.resolve()
        draft = target.with_name(f".{os.urandom(8).hex()}.part")
        try:
            for name, data in files.items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(data)
            if target.exists():
                # It may be somebody's working folder, so it is filled and not replaced.
                for part in draft.iterdir():
                    part.rename(target / part.name)
            else:
                draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return len(files)


def _files(problem: Problem, registry: Registry, legacy: bool) -> dict[str, bytes]:
    files = dict(problem.package_files(legacy))
    title, _, source = problem.description.partition(")")[0].partition(" (")
    metadata: dict[str, object] = {
        "problem_format_version": "legacy" if legacy else "2025-09",
        "name": title or problem.name,
        "uuid": str(uuid.uuid5(uuid.NAMESPACE_OID, f"mammoth-harness {problem.name}")),
        "source": source or "mammoth-harness",
    }
    limits: dict[str, float] = {"memory": problem.limits.memory_mb}
    if legacy:
        metadata["validator_flags"] = "case_sensitive"
    else:
        limits["time_limit"] = problem.limits.seconds
        for group in ("sample", "secret"):
            files[f"data/{group}/test_group.yaml"] = b"output_validator_args: [case_sensitive]\n"
    files["problem.yaml"] = yaml.safe_dump(metadata | {"limits": limits}, sort_keys=False).encode()
    for test in problem.tests(registry):
        stem = f"data/{'sample' if test.name.endswith('sample') else 'secret'}/{test.name}"
        files[f"{stem}.in"], files[f"{stem}.ans"] = load(test.input), load(test.answer or b"")
    for known in problem.submissions(registry.languages()):
        if isinstance(known.program, Program):
            files[f"submissions/{known.name}"] = known.program.files[known.program.entry]
    return files
