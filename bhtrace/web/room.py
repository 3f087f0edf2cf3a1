"""Tells a room where the site is: this machine's address on its network, in words and as a QR code."""

import io
import socket
import sys

import segno

from bhtrace.web.server import SiteServer

_WHITE_ON_BLACK, _USUAL_COLORS = "\033[97;40m", "\033[0m"
_NOWHERE = "192.0.2.1", 9  # an address that is reserved for examples


def invitation(server: SiteServer) -> str:
    host = network_address() if server.address.is_unspecified else str(server.address)
    if host is None:
        return "This machine seems to be on no network, so no other can open the site. Connect it, and start again."
    return f"{qr_code(server.url(host))}\nOn the same network, scan the code or open {server.url(host)}"


def network_address() -> str | None:
    """Connecting a UDP socket sends nothing, but makes the system choose the network that it would use."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(_NOWHERE)
            return probe.getsockname()[0]
    except OSError:
        return None


def qr_code(url: str) -> str:
    """Its blocks are the light parts, so a terminal is told the colors, whatever its own are."""
    text = io.StringIO()
    segno.make_qr(url).terminal(text, compact=True)
    start, end = (_WHITE_ON_BLACK, _USUAL_COLORS) if sys.stdout.isatty() else ("", "")
    return "".join(f"{start}{line}{end}\n" for line in text.getvalue().splitlines())
