"""The command that builds the site for browsers, and writes or serves it."""

import os
import threading
import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from bhtrace import host
from bhtrace.cli.commands import Command
from bhtrace.errors import InputError

DEFAULT_PORT = 8642  # always the same, since a browser keeps the downloads of each port apart
_EVERY_NETWORK = "0.0.0.0"


def _web_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="SCENE_OR_LESSON",
        help="your own, to add to the built-in ones; the site opens with the first that you name",
    )
    parser.add_argument("-o", "--output", metavar="FOLDER", help="write the site there, instead of serving it")
    parser.add_argument(
        "--host",
        nargs="?",
        const=_EVERY_NETWORK,
        metavar="ADDRESS",
        help="share the site with the room, and show a QR code; an IP address chooses one of this machine's networks",
    )
    parser.add_argument("--port", type=int, metavar="NUMBER", help=f"the port to serve on (default: {DEFAULT_PORT})")
    parser.add_argument(
        "--source",
        choices=("release", "registries"),
        default="release",
        help="fetch Python for browsers from Pyodide's release, or through pip and npm (default: release)",
    )


def _web(options: Namespace) -> None:
    if options.output is None:
        _serve(options)
        return
    if options.host is not None or options.port is not None:
        raise InputError("-o writes the site, and --host and --port serve it; give one or the other")
    if not options.output.strip():
        raise InputError("-o needs the name of a folder")
    from bhtrace.web.site import write_site

    folder = os.path.abspath(os.path.expanduser(options.output))
    write_site(folder, options.names, options.source, options.backend, options.language)
    print(f"The site is in {folder}. Put that folder on any web host.")


def _serve(options: Namespace) -> None:
    from bhtrace.web.room import invitation
    from bhtrace.web.server import LOOPBACK, SiteServer
    from bhtrace.web.site import build_site

    shared = options.host is not None
    with SiteServer(
        options.host if shared else LOOPBACK, DEFAULT_PORT if options.port is None else options.port
    ) as server:
        server.files = build_site(options.names, options.source, options.backend, options.language)
        if shared:
            print(invitation(server))
        print(f"Serving the site at {server.url()} until you press Ctrl-C.", flush=True)
        if host.display() and not shared:  # The browser would cover the QR code.
            threading.Thread(target=webbrowser.open, args=(server.url(),), daemon=True).start()  # This may block.
        with suppress(KeyboardInterrupt):
            server.serve_forever()


WEB = Command("Open bhtrace in a browser, share it with the room, or write it as a site.", _web, _web_options)
