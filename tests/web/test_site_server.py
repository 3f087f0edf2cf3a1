"""Serving the site. Every server here listens on loopback alone."""

import http.client
import ipaddress
import threading
import webbrowser
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest
import segno

from bhtrace import cli, host
from bhtrace.web import room, site
from bhtrace.web.server import SiteServer

FILES = {"index.html": b"<p>the page", "boot.js": b"// a module", "assets/sky-1.bin": bytes(range(256)) * 1000}


@pytest.fixture
def server():
    with SiteServer() as made:
        made.files = dict(FILES)
        threading.Thread(target=made.serve_forever, args=(0.01,), daemon=True).start()
        yield made
        made.shutdown()


def connect(server):
    return closing(http.client.HTTPConnection(*server.server_address, timeout=60))


def ask(server, path, method="GET", headers=None):
    with connect(server) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return response.status, response.read(), response.headers


def test_it_serves_the_site(server):
    assert ask(server, "/?from=mail")[:2] == (200, FILES["index.html"])
    assert ask(server, "/boot.js")[2]["Content-Type"].startswith("text/javascript")
    assert ask(server, "/boot.js", "HEAD")[:2] == (200, b"")


def test_it_serves_nothing_else(server, tmp_path, monkeypatch):
    (tmp_path / "marks.txt").write_text("private")
    monkeypatch.chdir(tmp_path)
    for path in "/marks.txt", "/assets/", "/assets/../marks.txt", "/%2e%2e/marks.txt", f"/{tmp_path}/marks.txt", "/%00":
        assert ask(server, path)[0] == 404, path
    assert ask(server, "/index.html", "PUT")[0] == 501


def test_a_browser_gets_a_file_again_only_if_it_has_changed(server):
    headers = ask(server, "/boot.js")[2]
    assert headers["Cache-Control"] == "no-cache"
    known = {"If-None-Match": headers["ETag"]}
    assert ask(server, "/boot.js", headers=known)[:2] == (304, b"")
    server.files["boot.js"] = b"// another"
    assert ask(server, "/boot.js", headers=known)[:2] == (200, b"// another")


def test_a_whole_class_is_served_while_one_student_is_stuck(server):
    with connect(server) as stuck, ThreadPoolExecutor(40) as pool:
        stuck.send(b"GET /ind")
        answers = set(pool.map(lambda _: ask(server, "/assets/sky-1.bin")[:2], range(120)))
    assert answers == {(200, FILES["assets/sky-1.bin"])}


def test_a_busy_port_is_named(server, capsys):
    port = server.server_address[1]
    assert cli.main(["web", "--port", str(port)]) == 2
    assert f"port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--host", "shadow"], "lessons go before it"),
        (["--port", "70000"], "70000"),
        (["-o", "site", "--port", "0"], "one or the other"),
        (["-o", ""], "name of a folder"),
    ],
)
def test_bad_options_are_refused(arguments, cause, capsys):
    assert cli.main(["web", *arguments]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("shared", [False, True])
def test_the_command_opens_the_browser_or_invites_the_room(shared, monkeypatch, capsys):
    opened, seen = threading.Event(), {}

    def serve_one_request(server):
        threading.Thread(target=server.handle_request, daemon=True).start()
        seen.update(url=server.url(), page=ask(server, "/")[1], address=server.server_address[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(site, "build_site", lambda *_: FILES)
    monkeypatch.setattr(host, "display", lambda: "a desktop")
    monkeypatch.setattr(webbrowser, "open", lambda url: (seen.update(opened=url), opened.set()))
    monkeypatch.setattr(SiteServer, "serve_forever", serve_one_request)
    assert cli.main(["web", "--port", "0", *["--host", "127.0.0.1"] * shared]) == 0
    printed = capsys.readouterr().out
    assert (seen["address"], seen["page"]) == ("127.0.0.1", FILES["index.html"])
    assert seen["url"] in printed and ("█" in printed) == shared
    assert not opened.is_set() if shared else opened.wait(60) and seen["opened"] == seen["url"]


def test_the_room_gets_this_machines_address_on_its_network(server, monkeypatch):
    server.address = ipaddress.ip_address("0.0.0.0")  # as if it listened on every network
    monkeypatch.setattr(room, "network_address", lambda: "192.0.2.7")
    *rows, _, words = room.invitation(server).splitlines()
    url = f"http://192.0.2.7:{server.server_address[1]}/"
    assert words.endswith(url)
    dark = np.array([[block not in light for block in row] for row in rows for light in ("█▀", "█▄")])
    assert np.array_equal(dark[: dark.shape[1]], np.pad(np.array(segno.make_qr(url).matrix), 4))
    monkeypatch.setattr(room, "network_address", lambda: None)
    assert "no network" in room.invitation(server)
