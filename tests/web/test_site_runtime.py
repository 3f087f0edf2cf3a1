"""Fetching the runtime, from a release and registries that are imitated on loopback."""

import base64
import hashlib
import io
import json
import os
import shutil
import tarfile
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from bhtrace import InputError
from bhtrace.web.runtime import FILES, PinnedFile, fetch_runtime, runtime_folder
from bhtrace.web.sources import Package


def wheel():
    """Its requirements must be neither checked nor fetched."""
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as file:
        metadata = "Metadata-Version: 2.1\nName: library\nVersion: 1.0\nRequires-Python: <3.13\nRequires-Dist: huge\n"
        file.writestr("library-1.0.dist-info/METADATA", metadata)
        file.writestr("library-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
    return result.getvalue()


WASM, WHEEL = b"the interpreter" * 9000, wheel()
CORE = PinnedFile("core.wasm", hashlib.sha256(WASM).hexdigest(), Package("npm", "core", "1.0.0"), "package/")
LIBRARY = PinnedFile("library.whl", hashlib.sha256(WHEEL).hexdigest(), Package("pypi", "library", "1.0"))
TARBALL = "/npm/core/-/core-1.0.0.tgz"


def tarball(content):
    result = io.BytesIO()
    with tarfile.open(fileobj=result, mode="w:gz") as tar:
        for name, data in ("core.wasm", content), ("package.json", b'{"name": "core", "version": "1.0.0"}'):
            member = tarfile.TarInfo(f"package/{name}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return result.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if (content := self.server.files.get(self.path)) is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Type", "text/html" if self.path.endswith("/") else "application/octet-stream")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:1000] if self.path in self.server.broken else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def mock(tmp_path, monkeypatch):
    """pip and npm are set to use it and nothing else."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        package = tarball(WASM)
        integrity = "sha512-" + base64.b64encode(hashlib.sha512(package).digest()).decode()
        version = {"name": "core", "version": "1.0.0", "dist": {"tarball": url + TARBALL, "integrity": integrity}}
        server.asked, server.broken = [], set()
        server.files = {
            "/release/core.wasm": WASM,
            "/npm/core": json.dumps({"name": "core", "versions": {"1.0.0": version}}).encode(),
            TARBALL: package,
            "/simple/library/": b'<!DOCTYPE html><a href="/library-1.0-py3-none-any.whl">library</a>',
            "/library-1.0-py3-none-any.whl": WHEEL,
        }
        server.fetch = lambda source, *files: fetch_runtime(source, files, f"{url}/release/")
        for name in [name for name in os.environ if name.lower().startswith(("pip_", "npm_config_"))]:
            monkeypatch.delenv(name)
        (tmp_path / "npmrc").write_text(f"; the school's own\nregistry = {url}/npm/\ncache = {tmp_path / 'npm'}\n")
        settings = {
            "BHTRACE_CACHE": tmp_path / "cache",
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_INDEX_URL": f"{url}/simple",
            "PIP_NO_CACHE_DIR": "1",
            "npm_config_userconfig": tmp_path / "npmrc",
            "no_proxy": "127.0.0.1",
        }
        for name, value in settings.items():
            monkeypatch.setenv(name, str(value))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def without_npm(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)


def contents(paths):
    return [path.read_bytes() for path in paths.values()]


def test_the_release_is_fetched_once_with_a_progress_bar(mock, capsys):
    for _ in range(2):
        assert contents(mock.fetch("release", CORE, LIBRARY)) == [WASM, WHEEL]
    assert mock.asked == ["/release/core.wasm", "/simple/library/", "/library-1.0-py3-none-any.whl"]
    assert "core.wasm: 100%" in capsys.readouterr().err


def test_the_registries_give_the_same_files_and_nothing_else_is_kept(mock):
    paths = mock.fetch("registries", CORE, LIBRARY)
    assert contents(paths) == [WASM, WHEEL]
    assert set(runtime_folder().iterdir()) == set(paths.values())
    assert not [path for path in mock.asked if "release" in path or "huge" in path]


@pytest.mark.parametrize("fault", ["missing", "changed", "cut short"])
def test_the_registries_stand_in_for_a_release_that_fails(mock, without_npm, fault, caplog):
    if fault == "cut short":
        mock.broken.add("/release/core.wasm")
    else:
        mock.files["/release/core.wasm"] = b"something else" if fault == "changed" else None
    assert contents(mock.fetch("release", CORE)) == [WASM]
    assert mock.asked == ["/release/core.wasm", TARBALL]
    assert "core.wasm" in caplog.text


@pytest.mark.parametrize(
    ("served", "cause"),
    [(tarball(b"something else"), "SHA-256"), (b"<html>Please sign in", "damaged"), (None, "Not Found")],
    ids=["changed", "damaged", "missing"],
)
def test_a_wrong_file_is_refused_and_not_kept(mock, without_npm, served, cause):
    mock.files[TARBALL] = served
    with pytest.raises(InputError, match=cause):
        mock.fetch("registries", CORE)
    assert not list(runtime_folder().iterdir())


def test_a_damaged_file_in_the_cache_is_fetched_again(mock):
    mock.fetch("release", CORE, LIBRARY)["core.wasm"].write_bytes(WASM[:-1])
    assert contents(mock.fetch("release", CORE, LIBRARY)) == [WASM, WHEEL]
    assert mock.asked[3:] == ["/release/core.wasm"]


def test_several_runs_can_fetch_at_once(mock):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: contents(mock.fetch("release", CORE, LIBRARY)), range(4)))
    assert results == [[WASM, WHEEL]] * 4
    assert len(list(runtime_folder().iterdir())) == 2


def test_a_cache_that_cannot_be_written_is_named(mock, tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(InputError, match="BHTRACE_CACHE"):
        mock.fetch("release", CORE)


def test_every_file_comes_from_its_own_makers_package():
    assert all(file.name.startswith((file.package.name.replace("-", "_"), "python_stdlib")) for file in FILES)
