"""`receive`: listens for the Competitive Companion extension, and stores each problem it sends."""

import re
import sys
import threading
from collections.abc import Callable, Sequence
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any

from harness.errors import InputError
from harness.files import read_file
from harness.text import note
from harness.workspace.companion import read_payload, store
from harness.workspace.user_settings import user_settings

_PORTS = (10043, 10045, 27121, 1327, 4244, 6174, 10042)
"""The extension sends to all of these, so any that is free will do."""
_MOST_BYTES, _MOST_DIGITS = 8 << 20, 12
_EXTENSION = re.compile(r"(chrome|moz|safari-web|ms-browser)-extension://[\w.-]+")
_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")
_one_at_a_time = threading.Lock()


def receive(port: int | None, tell: Callable[[str], None]) -> None:
    """It goes on until it is interrupted, and has each line for the user `tell`."""
    if template := user_settings().template:
        read_file(template)  # One that is missing is reported now, and not with each problem.
    ports: Sequence[int] = _PORTS
    if port is not None:
        ports = [port]
    with _listening(ports) as server:
        server.tell = tell
        address = f"127.0.0.1:{server.server_address[1]}"
        tell(f"Listening on {address}. Click Competitive Companion's button; Ctrl-C ends it.")
        server.serve_forever()


class _Server(ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True
    request_queue_size = 64
    """The extension sends all the problems of a contest at once."""
    tell: Callable[[str], None]

    def handle_error(self, request: Any, client_address: Any) -> None:
        note(f"a request failed: {sys.exception()}")


def _listening(ports: Sequence[int]) -> _Server:
    for port in ports:
        try:
            return _Server(("127.0.0.1", port), _Handler)
        except OSError as error:
            cause = error.strerror
    raise InputError(f"cannot listen on port {', '.join(map(str, ports))}: {cause}; see --port")


class _Handler(BaseHTTPRequestHandler):
    timeout = 10
    server: _Server

    def do_POST(self) -> None:
        status, message = self._take()
        if status == HTTPStatus.OK:
            self.server.tell(message)
        else:
            note(f"refused a request: {message}")
        self.send_response(status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def _take(self) -> tuple[HTTPStatus, str]:
        origin, length = self.headers.get("Origin"), self.headers.get("Content-Length", "")
        # A page's own name may be made to point here, which only Host shows.
        if (origin is not None and not _EXTENSION.fullmatch(origin)) or not _LOOPBACK.fullmatch(
            self.headers.get("Host", "")
        ):
            return HTTPStatus.FORBIDDEN, "it came from a web page"
        if not length.isdecimal():
            return HTTPStatus.LENGTH_REQUIRED, "it does not give its length"
        if len(length) > _MOST_DIGITS or int(length) > _MOST_BYTES:
            return HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"it is over {_MOST_BYTES >> 20} MB"
        body = self.rfile.read(int(length))
        if self.headers.get_content_type() != "application/json":
            return HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "it is not marked as JSON"
        try:
            with _one_at_a_time:
                return HTTPStatus.OK, store(read_payload(body))
        except InputError as error:
            return HTTPStatus.BAD_REQUEST, str(error)

    def log_message(self, format: str, *args: Any) -> None:
        pass
