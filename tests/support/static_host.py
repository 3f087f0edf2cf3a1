"""A plain web host on loopback, which records what it sends, and stalls or fails on demand."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

SUBFOLDER = "/school/physics/"
BLANK = "blank.html"  # an empty page beside the site's own, from which a test can load parts of the site


class Host(ThreadingHTTPServer):
    """Serves `folder` at `url`, which is a subfolder, with no special headers. Make one with `hosting`."""

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder = folder
        self.url = f"http://127.0.0.1:{self.server_port}{SUBFOLDER}"
        self.sent: list[Path] = []  # each file, as often as it was sent
        self.not_found: list[str] = []
        self.failing = ""  # A request whose path contains this gets the status 503.
        self.offline = False  # Every connection is closed unanswered.
        self.budget = math.inf  # A file that would take `bytes_sent` past this is held back until it is raised.
        self.held: list[Path] = []  # every file that has had to wait
        self.sending = threading.Lock()

    def bytes_sent(self) -> int:
        return sum(path.stat().st_size for path in self.sent)


class _Handler(SimpleHTTPRequestHandler):
    server: Host

    def __init__(self, request, address, server: Host) -> None:
        with suppress(ConnectionError):  # A browser hangs up on downloads when it leaves a page.
            super().__init__(request, address, server, directory=server.folder)

    def do_GET(self) -> None:
        host, path = self.server, unquote(urlsplit(self.path).path)
        if host.offline:
            return
        if host.failing and host.failing in path:
            self.send_error(503)
        elif path == SUBFOLDER + BLANK:
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b'<!doctype html><link rel="icon" href="data:,"><body data-state="ready">')
        elif path.startswith(SUBFOLDER) and (host.folder / (path.removeprefix(SUBFOLDER) or "index.html")).is_file():
            self.path = "/" + self.path.removeprefix(SUBFOLDER)
            super().do_GET()
        else:
            host.not_found.append(path)
            self.send_error(404)

    def copyfile(self, source, destination) -> None:
        path = Path(source.name)
        while not self._fits_budget(path):
            time.sleep(0.05)
        super().copyfile(source, destination)

    def _fits_budget(self, path: Path) -> bool:
        with (host := self.server).sending:
            if fits := host.bytes_sent() + path.stat().st_size <= host.budget:
                host.sent.append(path)
            elif path not in host.held:
                host.held.append(path)
        return fits

    def log_message(self, *_) -> None:
        pass


@contextmanager
def hosting(folder: Path) -> Iterator[Host]:
    """Each host has a port of its own, so a browser keeps its files and its service worker apart from any other's."""
    with Host(folder) as host:
        threading.Thread(target=host.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield host
        finally:
            host.budget = math.inf
            host.shutdown()
