"""What the harness and a launcher say to each other."""

import marshal
import socket
from collections.abc import Sequence
from typing import Any, NamedTuple

MOST_TURNS = 64
SEED = "HARNESS_SEED"
MOVED_FOLDERS = "HARNESS_MOVED_FOLDERS"


class Startup(NamedTuple):
    mechanisms: tuple[str, ...]
    """Which of namespaces, landlock and seccomp to use, if they exist. Empty: no sandbox."""
    private_shm: bool
    scratch: str
    warm: tuple[str, tuple[Any, ...]] | None
    """A module whose `prepare(*arguments)` returns what children call instead of exec."""


class Request(NamedTuple):
    """One run. Standard input and output travel with it as file descriptors; a lone third one
    gets a copy of stderr."""

    argv: Sequence[str]
    series: Sequence[tuple[Sequence[str], str]]
    """If not empty, the further arguments and the seed of several runs that count as one. Each
    has two more descriptors, and stdout gets a line for it: its exit code and its peak memory."""
    environment: dict[str, str]
    folder: str
    readable: tuple[str, ...]
    listable: tuple[str, ...]
    writable: tuple[str, ...]
    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    output_bytes: int | None
    """None if the output is not a file, as in an interaction."""
    scratch_bytes: int
    processes: int
    threads: int
    is_weighed: bool = False
    """Whether it starts from a tiny process, so that a peak under the launcher's own shows."""


class Reply(NamedTuple):
    exceeded: str | None
    """cpu, wall, memory, output, scratch, processes or threads; or "stopped" on request."""
    exit_code: int
    """Minus the signal, if one ended the program."""
    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    ended_at: float
    stderr: bytes
    start_error: str


def send(channel: socket.socket, message: Any, descriptors: Sequence[int] = ()) -> None:
    body = marshal.dumps(message)
    packet = len(body).to_bytes(4) + body
    sent = socket.send_fds(channel, [packet], descriptors) if descriptors else 0
    if sent < len(packet):
        channel.sendall(packet[sent:])


def receive(channel: socket.socket) -> tuple[Any, list[int]]:
    """The next message with its descriptors. Raises EOFError once the other side is gone."""
    try:
        header, descriptors, _, _ = socket.recv_fds(channel, 4, 2 + 2 * MOST_TURNS)
        size = int.from_bytes(header)
        body = b""
        while len(body) < size and (part := channel.recv(size - len(body))):
            body += part
    except ConnectionError:
        raise EOFError from None
    return marshal.loads(body), descriptors
