"""What runs on a Dask worker."""

import io
import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import harness
from harness.allocator import keep_freed_memory
from harness.building import cache
from harness.errors import HarnessError
from harness.plugins.neighbours import forget_all_but
from harness.plugins.registry import Registry
from harness.running.executors import core_for
from harness.running.runner import Runner
from harness.sandbox.system import system
from harness.text import hold_notes

PARCEL_SECONDS = 0.5
# Each thread keeps its runner, and its last shared work.
_local = threading.local()


class PluginFiles(NamedTuple):
    """A plugin file, with the modules that it imports from beside it."""

    entry: str
    files: Mapping[str, bytes]


def execute(
    setup: bytes, key: str, work: bytes, parcel: bytes, files: Mapping[str, bytes]
) -> bytes:
    """Returns (results, seconds, error, notes). Items that turn out slow end the parcel early."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, path: str) -> bytes:
            return files[path]

    results, started, notes = [], time.monotonic(), hold_notes()
    try:
        runner = _runner(setup)
        if getattr(_local, "key", None) != key:
            _local.work, _local.key = Unpickler(io.BytesIO(work)).load(), key
        task, shared = _local.work
        with _staying_on(_local.core):
            for item in Unpickler(io.BytesIO(parcel)).load():
                results.append(task(runner, shared, item))
                if time.monotonic() > started + 2 * PARCEL_SECONDS:
                    break
    except HarnessError as error:
        return pickle.dumps((results, 0, error, notes))
    return pickle.dumps((results, time.monotonic() - started, None, notes))


@contextmanager
def _staying_on(core: int | None) -> Iterator[None]:
    """Only for a while, since the thread may serve others' tasks too."""
    if core is None:
        yield
        return
    usual = system.cores()
    system.keep_to([core])
    try:
        yield
    finally:
        system.keep_to(usual)


def _runner(packed: bytes) -> Runner:
    if getattr(_local, "setup", None) != packed:
        from distributed import get_worker

        keep_freed_memory()
        setup, plugins, seats = pickle.loads(packed)
        seat = seats.get(get_worker().address)
        _local.core = core_for(*seat) if seat else None
        setup = replace(setup, plugins=tuple(map(_plugin_here, plugins)))
        forget_all_but([os.path.dirname(each) for each in setup.plugins])
        # Loaded now, as the work may hold objects of the plugins' classes.
        runner = Runner(setup, Registry(setup.plugins))
        if hasattr(_local, "runner"):
            _local.runner.close()
        _local.runner, _local.setup = runner, packed
    found: Runner = _local.runner
    return found


def _plugin_here(plugin: str | PluginFiles) -> str:
    if isinstance(plugin, str):
        return plugin

    def fill(folder: Path) -> None:
        for name, data in plugin.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)

    key = cache.digest("plugin", *(part for file in sorted(plugin.files.items()) for part in file))
    return str(cache.entry(key, fill) / plugin.entry)


def missing_among(paths: Sequence[str]) -> list[str]:
    return [each for each in paths if not os.path.exists(each)]


def identity() -> dict[str, str]:
    """What must match for pickles to load and for seeds to give the same cases."""
    from importlib.metadata import version

    package = Path(harness.__path__[0])
    code = cache.digest(*(path.read_bytes() for path in sorted(package.rglob("*.py"))))
    return {
        "Python": "{}.{}".format(*sys.version_info),
        "mammoth-harness": f"{harness.__version__} (code {code[:8]})",
        "NumPy": version("numpy"),
        "distributed": version("distributed"),
    }
