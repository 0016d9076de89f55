"""The executor on Dask distributed. Workers need the harness installed, and nothing else of ours.

What tasks share (sources, plugins, test files) is submitted once as a task of its own. Dask
copies such a result to each worker at most once, and can make it again if a worker dies.
"""

from __future__ import annotations

import io
import logging
import pickle
import queue
import time
import uuid
import warnings
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import harness
from harness.errors import InputError, JudgeError
from harness.files import StoredFile, load
from harness.plugins.registry import is_file_plugin
from harness.running.cluster_needs import installed_imports, needed_paths, plugin_files
from harness.running.cluster_worker import PARCEL_SECONDS, execute, identity, missing_among
from harness.running.executors import Item, Result, Shared
from harness.running.runner import Runner, Setup
from harness.text import show_notes

_CONNECT_SECONDS = 5
_SECONDS_WITHOUT_WORKERS = 30
_QUEUED_PER_THREAD = 2
_LARGEST_PARCEL = 64
_MOST_ATTEMPTS = 3


@contextmanager
def connect(address: str, setup: Setup, involved: Sequence[object]) -> Iterator[Cluster]:
    """`involved` holds the solvers and the other programs that are to run there."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--cluster needs Dask; install the extra mammoth-harness[cluster]"
        ) from None
    paths = needed_paths(involved, setup.also_readable)
    setup = replace(setup, expected_modules=installed_imports(involved))
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", module="distributed")
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        cluster = Cluster(client, setup)
        cluster.require_paths(paths)
        yield cluster


class Cluster:
    is_local = False

    def __init__(self, client: Any, setup: Setup) -> None:
        self._client = client
        self.workers, self._counted_at = 1, float("-inf")
        self._uploads: dict[str, Any] = {}
        plugins = [plugin_files(each) if is_file_plugin(each) else each for each in setup.plugins]
        self._check_workers()
        seats = _seats(client.nthreads())
        self._setup = self._upload(pickle.dumps((setup, plugins, seats)))

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError("the cluster has no workers; start some with: dask worker") from None
        ours = identity()
        for worker, theirs in self._on_each_worker(identity).items():
            for part, version in ours.items():
                if theirs.get(part) != version:
                    raise InputError(
                        f"version mismatch: the worker {worker} has {part} {theirs.get(part)}, "
                        f"and this machine has {version}"
                    )

    def require_paths(self, paths: Mapping[str, str]) -> None:
        """Each path comes with the reason why it is needed."""
        answers = self._on_each_worker(partial(missing_among, list(paths))) if paths else {}
        for worker, missing in answers.items():
            for path in missing:
                raise InputError(f"the worker {worker} lacks {path}, which {paths[path]}")

    def _on_each_worker(self, function: Callable[[], Any]) -> dict[str, Any]:
        try:
            answers: dict[str, Any] = self._client.run(function)
        except Exception as error:
            raise InputError(
                f"a worker cannot run mammoth-harness {harness.__version__}; does it have the same "
                f"version of it and of Python? ({type(error).__name__}: {error})"
            ) from None
        return answers

    def map(
        self, task: Callable[[Runner, Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Result]]:
        pending = iter(items)
        finished: queue.Queue[Any] = queue.Queue()
        running: dict[str, tuple[Any, list[Item], int]] = {}
        packed, common_files = self._pack((task, shared))
        work = self._upload(packed)

        def submit(parcel: list[Item], attempt: int = 1) -> None:
            packed, files = self._pack(parcel)
            arguments = (self._setup, work.key, work, packed, common_files | files)
            future = self._client.submit(execute, *arguments, key=f"run-{uuid.uuid4().hex}")
            running[future.key] = (future, parcel, attempt)
            future.add_done_callback(lambda done: finished.put(_collect(done)))

        try:
            parcel_size = 1
            while True:
                while len(running) < self._room() and (parcel := [*islice(pending, parcel_size)]):
                    submit(parcel)
                if not running:
                    return
                key, reply = self._next_finished(finished)
                # Forgetting the key here is what counts a result once, even if Dask redoes it.
                _, parcel, attempt = running.pop(key)
                if not isinstance(reply, bytes):
                    if attempt == _MOST_ATTEMPTS or self._client.status != "running":
                        raise JudgeError(f"the cluster keeps failing: {reply!r}")
                    submit(parcel, attempt + 1)
                    continue
                results, seconds, error, notes = pickle.loads(reply)
                show_notes(notes)
                yield from zip(parcel, results, strict=False)
                if error:
                    raise error
                if unfinished := parcel[len(results) :]:
                    submit(unfinished)
                # A task costs Dask more than a small run costs us, so quick items travel together.
                fitting = int(PARCEL_SECONDS * len(results) / max(seconds, 1e-3))
                parcel_size = max(1, min(fitting, 2 * parcel_size, _LARGEST_PARCEL))
        finally:
            with suppress(Exception):
                self._client.cancel([future for future, _, _ in running.values()])

    def _room(self) -> int:
        """How many tasks to keep in flight. Workers come and go, so they are counted again."""
        if time.monotonic() > self._counted_at + _CONNECT_SECONDS:
            try:
                self.workers = max(1, sum(self._client.nthreads().values()))
            except Exception as error:
                raise JudgeError(f"lost the Dask scheduler: {error}") from None
            self._counted_at = time.monotonic()
        return _QUEUED_PER_THREAD * self.workers

    def _next_finished(self, finished: queue.Queue[Any]) -> Any:
        deserted = 0
        while deserted < _SECONDS_WITHOUT_WORKERS:
            with suppress(queue.Empty):
                return finished.get(timeout=1)
            if self._client.status != "running":
                raise JudgeError("lost the Dask scheduler")
            deserted = 0 if self._client.nthreads() else deserted + 1
        raise JudgeError(f"the cluster has had no workers for {_SECONDS_WITHOUT_WORKERS} s")

    def _upload(self, data: bytes) -> Any:
        return self._client.submit(bytes, data, key=f"data-{uuid.uuid4().hex}")

    def _pack(self, value: object) -> tuple[bytes, dict[str, Any]]:
        """The pickle, and the uploads that stand in for the files that it names."""
        files, uploads, upload = {}, self._uploads, self._upload

        class Pickler(pickle.Pickler):
            def persistent_id(self, found: object) -> str | None:
                if not isinstance(found, StoredFile):
                    return None
                if found.path not in uploads:
                    uploads[found.path] = upload(load(found))
                files[found.path] = uploads[found.path]
                return found.path

        buffer = io.BytesIO()
        Pickler(buffer).dump(value)
        return buffer.getvalue(), files


def _seats(threads: Mapping[str, int]) -> dict[str, tuple[int, int]]:
    """For each single-threaded worker: its place among its machine's threads, and their number."""
    machines: dict[str, list[str]] = defaultdict(list)
    for address in sorted(threads):
        machines[address.rpartition(":")[0]] += [address] * threads[address]
    return {
        address: (place, len(crew))
        for crew in machines.values()
        for place, address in enumerate(crew)
        if threads[address] == 1
    }


def _collect(future: Any) -> tuple[str, object]:
    try:
        return future.key, future.result()
    except BaseException as error:
        return future.key, error
