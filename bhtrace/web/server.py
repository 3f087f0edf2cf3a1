"""Serves a site from memory. It never opens a file, so no request can reach anything but the site."""

import errno
import ipaddress
import os
import socket
import socketserver
import zlib
from collections.abc import Mapping
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import PurePosixPath
from urllib.parse import unquote

from bhtrace.errors import InputError

LOOPBACK = "127.0.0.1"
# Python's own table reads the Windows registry, which often calls a .js file plain text.
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".jpg": "image/jpeg",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
}
_CHUNK = 1 << 16


class SiteServer(socketserver.ThreadingTCPServer):
    """Takes its port at once, so that a busy one is reported before the site is built. Then set `files`."""

    request_queue_size = 256  # A class opens the link at the same moment, with six connections each.
    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # On Windows, this would take over a port that is in use.

    def __init__(self, host: str = LOOPBACK, port: int = 0) -> None:
        self.files: Mapping[str, bytes] = {}
        try:
            self.address = ipaddress.ip_address(LOOPBACK if host == "localhost" else host)
        except ValueError:
            raise InputError(
                f"--host takes one of this machine's IP addresses or nothing, not '{host}'; "
                "scenes and lessons go before it"
            ) from None
        if not 0 <= port <= 65535:
            raise InputError(f"--port must be from 0 to 65535, not {port}")
        self.address_family = socket.AF_INET if self.address.version == 4 else socket.AF_INET6
        try:
            super().__init__((str(self.address), port), _Handler)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise InputError(f"port {port} is in use; stop what uses it, or choose another with --port") from None
            raise InputError(f"cannot serve on {host}, port {port}: {error.strerror}") from None

    def url(self, host: str = "") -> str:
        """The site's address at `host`, or else the one by which this machine reaches it."""
        host = host or (LOOPBACK if self.address.is_unspecified else str(self.address))
        return f"http://{f'[{host}]' if ':' in host else host}:{self.server_address[1]}/"


class _Handler(BaseHTTPRequestHandler):
    server: SiteServer
    protocol_version = "HTTP/1.1"
    timeout = 120  # seconds after which a silent connection is dropped
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(OSError):  # A browser hangs up when its page is closed.
            super().handle()

    def do_GET(self) -> None:
        content = memoryview(self._send_headers())
        for start in range(0, len(content), _CHUNK):  # The timeout applies to each write, however slow the network.
            self.wfile.write(content[start : start + _CHUNK])

    def do_HEAD(self) -> None:
        self._send_headers()

    def _send_headers(self) -> bytes:
        """Returns the body that belongs with them."""
        name = unquote(self.path.partition("?")[0]).removeprefix("/") or "index.html"
        if (content := self.server.files.get(name)) is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return b""
        permanent = name.startswith("assets/")  # Such a name changes with the content.
        tag = f'"{zlib.crc32(name.encode() if permanent else content):08x}"'
        unchanged = self.headers["If-None-Match"] == tag
        self.send_response(HTTPStatus.NOT_MODIFIED if unchanged else HTTPStatus.OK)
        self.send_header("Content-Type", _TYPES.get(PurePosixPath(name).suffix, "application/octet-stream"))
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "max-age=31536000, immutable" if permanent else "no-cache")
        self.send_header("ETag", tag)
        self.end_headers()
        return b"" if unchanged else content

    def log_message(self, format: str, *args: object) -> None:
        """A line for each request would scroll the QR code off the screen."""
