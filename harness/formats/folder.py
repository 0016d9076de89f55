"""A loose folder of tests."""

import os
from pathlib import Path

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import StoredFile, naming
from harness.text import natural_order


def tests_in(folder: Path) -> list[Test]:
    """Each NAME.in at any depth, with NAME.ans or NAME.out if there is one."""
    if not folder.is_dir():
        problem = "is not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {problem}; tests are a folder of .in files with .ans or .out")

    def refuse(error: OSError) -> None:
        raise error

    tests = []
    with naming("read", folder):
        for parent, folders, names in os.walk(folder, onerror=refuse):
            folders[:] = [name for name in folders if not name.startswith(".")]
            files = {
                (path.stem, path.suffix.lower()): path
                for path in (Path(parent, name) for name in names if not name.startswith("."))
            }
            for (stem, suffix), path in files.items():
                if suffix == ".in":
                    answer = files.get((stem, ".ans")) or files.get((stem, ".out"))
                    name = path.relative_to(folder).with_suffix("").as_posix()
                    saved_as = (str(path), str(answer or ""))
                    stored = StoredFile(str(answer)) if answer else None
                    tests.append(Test(name, StoredFile(str(path)), stored, saved_as))
    return sorted(tests, key=lambda test: (natural_order(test.name), test.name))


def some_tests_in(folder: Path) -> list[Test]:
    if tests := tests_in(folder):
        return tests
    raise InputError(f"{folder} holds no tests: files named NAME.in, with NAME.ans or NAME.out")
