"""The executor interface, and the pool of local processes that is its default."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import redirect_stdout, suppress
from itertools import islice
from multiprocessing import get_context
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, Generic, Protocol, Self, TypeVar

from harness.errors import JudgeError
from harness.running.runner import Runner
from harness.sandbox.system import system
from harness.text import hold_notes, show_notes

_QUICK_SECONDS = 0.02
_FITS_IN_A_PIPE = 4096
Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")


class OnDemand(Generic[Item]):
    """Items for `map` that may run out for now, and come again after a result."""

    def __init__(self, draw: Callable[[], Item | None]) -> None:
        self._draw = draw

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Item:
        if (item := self._draw()) is None:
            raise StopIteration
        return item


class Executor(Protocol):
    workers: int
    is_local: bool

    def map(
        self, task: Callable[[Runner, Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Result]]:
        """Yields each item with its result exactly once, in the order of finishing.

        Items are drawn only as workers need them, so `items` may be endless and may depend on
        the results so far. Closing the generator abandons whatever is still running.
        """


def core_for(place: int, workers: int) -> int | None:
    """A run passes through several processes, and waking another core for each costs a third of
    the time of a small one. So workers stay put, unless that would leave cores unused."""
    cores = system.cores()
    return cores[place] if workers == len(cores) else None


class LocalPool:
    """Forks its workers for each `map`, so they start with everything already imported."""

    is_local = True

    def __init__(self, runner: Runner, jobs: int | None = None) -> None:
        self._runner = runner
        self.workers = jobs or len(system.cores())

    def map(
        self, task: Callable[[Runner, Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Result]]:
        if isinstance(items, list) and len(items) == 1:
            # Not worth a fork.
            with redirect_stdout(sys.stderr):
                result = task(self._runner, shared, items[0])
            yield items[0], result
            return
        pending = iter(items)
        workers = []
        busy: dict[Any, deque[tuple[Item, bytes]]] = {}
        try:
            first = list(islice(pending, self.workers))
            for place, item in enumerate(first):
                core = core_for(place, len(first))
                ours, theirs = Pipe()
                worker = get_context("fork").Process(
                    target=self._work, args=(os.getpid(), theirs, core, task, shared), daemon=True
                )
                # Until the worker ignores it, Ctrl-C would end it with a traceback.
                unblocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                worker.start()
                workers.append(worker)
                signal.pthread_sigmask(signal.SIG_SETMASK, unblocked)
                theirs.close()
                ours.send(item)
                busy[ours] = deque([(item, b"")])
            while waiting := [each for each, queue in busy.items() if queue]:
                ready: list[Any] = wait(waiting)
                for connection in ready:
                    queue, (result, seconds) = busy[connection], _result_from(connection)
                    yield queue.popleft()[0], result
                    _top_up(connection, queue, pending, 2 if seconds < _QUICK_SECONDS else 1)
        finally:
            for worker in workers:
                worker.terminate()
            for worker in workers:
                worker.join(2)
                worker.kill()

    def _work(
        self,
        parent: int,
        connection: Connection,
        core: int | None,
        task: Callable[..., object],
        shared: object,
    ) -> None:
        system.die_with_parent()
        if os.getppid() != parent:
            os._exit(1)  # It was killed before this worker could ask to die with it.
        if core is not None:
            system.keep_to([core])
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # A plugin's prints must not end up among the results.
        os.dup2(2, 1)
        notes = hold_notes()
        try:
            # Only in here, where the interrupt that it raises ends the worker quietly.
            signal.signal(signal.SIGTERM, _leave)
            with self._runner.for_worker() as runner, suppress(EOFError):
                while True:
                    item = connection.recv()
                    try:
                        started, result = time.monotonic(), task(runner, shared, item)
                        connection.send(((result, time.monotonic() - started), None, notes))
                    except Exception as error:
                        if os.environ.get("HARNESS_DEBUG"):
                            sys.excepthook(type(error), error, error.__traceback__)
                        connection.send((None, error, notes))
        finally:
            os._exit(0)


def _top_up(
    connection: Any, queue: deque[tuple[Item, bytes]], pending: Iterator[Item], wanted: int
) -> None:
    """After a quick task a worker gets one ahead, so that it never waits for us.

    Each item is queued with what is still to be sent of it. A large one waits for its turn, since
    both sides could otherwise be stuck sending.
    """
    queue.extend(
        (item, pickle.dumps(item)) for item in islice(pending, max(0, wanted - len(queue)))
    )
    for place, (item, packed) in enumerate(list(queue)):
        if place and len(packed) > _FITS_IN_A_PIPE:
            break
        if packed:
            connection.send_bytes(packed)
            queue[place] = (item, b"")


def _leave(*_: object) -> None:
    raise KeyboardInterrupt


def _result_from(connection: Any) -> Any:
    try:
        result, error, notes = connection.recv()
    except (EOFError, ConnectionError):
        raise JudgeError("a worker died: a plugin crashed it, or it was killed") from None
    show_notes(notes)
    if error:
        raise error
    return result


Progress = Callable[[str, float], None]
"""Told what is going on, and the share of it that is done."""
