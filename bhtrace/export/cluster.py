"""Spreads a movie's frames over a Dask cluster, whose scheduler hands a frame out again if its worker dies."""

import asyncio
import itertools
import logging
import shutil
import sys
import tempfile
import uuid
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import distributed

from bhtrace import host
from bhtrace.errors import GraphicsError, InputError
from bhtrace.export.asset_digests import AssetDigest, named_files
from bhtrace.export.frame_renderer import FrameRenderer, FrameRequest
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene

_CONNECT_TIMEOUT = 10  # seconds, for the scheduler to answer
_AHEAD = 2  # frames under way for each thread of the cluster
_log = logging.getLogger("bhtrace")


class RenderPlugin(distributed.WorkerPlugin):
    """What a worker holds for one movie: copies of the client's files, and a renderer. Later workers get it too."""

    def __init__(self, assets: dict[str, AssetDigest], backend: str) -> None:
        self.version, self.backend = host.version(), backend
        self.places = {path: f"{asset.digest}/{asset.path.name}" for path, asset in assets.items()}
        self.files = {
            f"{asset.digest}/{file.relative_to(asset.path.parent).as_posix()}": file.read_bytes()
            for asset in assets.values()
            for file in asset.files
        }

    def setup(self, worker: Any) -> None:
        self._folder = Path(tempfile.mkdtemp(dir=worker.local_directory))
        while self.files:
            name, data = self.files.popitem()
            (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self._folder / name).write_bytes(data)
        self._thread = ThreadPoolExecutor(1)  # an OpenGL context belongs to one thread
        self._renderer: Renderer | None = None

    def teardown(self, worker: Any) -> None:
        self._thread.submit(self._close)
        self._thread.shutdown(wait=False)

    def render(self, request: FrameRequest) -> tuple[bytes, list[str]]:
        """The file, and the notes for the user that making it brought."""
        if host.version() != self.version:
            raise InputError(f"a worker has bhtrace {host.version()}, and this machine has {self.version}")
        _log.addHandler(notes := BufferingHandler(sys.maxsize))
        try:
            data = self._thread.submit(self._render_frame, request.mapped(self._with_copies)).result()
        except InputError as error:
            raise InputError(f"on a worker: {self._with_originals(str(error))}") from None
        finally:
            _log.removeHandler(notes)
        return data, [self._with_originals(note.getMessage()) for note in notes.buffer]

    def _render_frame(self, request: FrameRequest) -> bytes:
        if self._renderer is None:
            self._renderer = Renderer(self.backend)
            self._frame_renderer = FrameRenderer(self._renderer)
        return self._frame_renderer.render(request)

    def _with_copies(self, scene: Scene) -> Scene:
        return scene.updated({key: self._folder / self.places[path] for key, path in named_files(scene).items()})

    def _with_originals(self, message: str) -> str:
        for path, place in self.places.items():
            message = message.replace(str(self._folder / place), path)
        return message

    def _close(self) -> None:
        if self._renderer:
            self._renderer.close()
        shutil.rmtree(self._folder, ignore_errors=True)


class Dismissal(distributed.SchedulerPlugin):
    """Frees the workers of a movie's plugin once its client has gone, even if that was killed."""

    def __init__(self, name: str, client: str) -> None:
        self.name, self.client = name, client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                asyncio.ensure_future(scheduler.unregister_worker_plugin(None, self.name))  # noqa: RUF006


def render_on_cluster(
    address: str, requests: Iterable[tuple[int, FrameRequest]], assets: dict[str, AssetDigest], backend: str
) -> Generator[tuple[int, bytes], None, None]:
    """Yields each frame's index and file contents as it is finished. The machines need no shared disk."""
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs tracebacks of what it also raises
    try:
        distributed.comm.resolve_address(address)  # a Client that is given a bad one hangs as it closes
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    name = f"bhtrace-{uuid.uuid4().hex}"
    with client:
        try:
            client.register_plugin(Dismissal(name, client.id), name)
            client.register_plugin(RenderPlugin(assets, backend), name)
            yield from _results(client, name, iter(requests))
        except InputError:
            raise
        except GraphicsError as error:
            raise GraphicsError(f"on a worker: {error}") from None
        except (OSError, CancelledError, distributed.KilledWorker) as error:
            raise GraphicsError(f"the cluster at {address} failed: {error}") from None
        except Exception as error:  # which is all that Dask raises when a machine cannot import something
            raise GraphicsError(f"the cluster failed; is bhtrace installed on each of its machines? {error}") from None


def _results(client: Any, name: str, requests: Iterator[tuple[int, FrameRequest]]) -> Iterator[tuple[int, bytes]]:
    if not client.nthreads():
        _log.warning("Waiting for a worker. Start one with: dask worker %s", client.scheduler.address)
    running = distributed.as_completed(loop=client.loop)
    said: set[str] = set()  # every worker has the same to say
    while True:
        room = _AHEAD * max(sum(client.nthreads().values()), 1) - running.count()
        for index, request in itertools.islice(requests, max(room, 0)):
            running.add(client.submit(_render_frame, name, index, request, key=f"{name}-{index}", priority=-index))
        if running.is_empty():
            return
        index, data, notes = next(running).result()
        for note in notes:
            if note not in said:
                said.add(note)
                _log.warning("%s", note)
        yield index, data


def _render_frame(name: str, index: int, request: FrameRequest) -> tuple[int, bytes, list[str]]:
    plugin = distributed.get_worker().plugins[name]
    assert isinstance(plugin, RenderPlugin)
    return index, *plugin.render(request)
