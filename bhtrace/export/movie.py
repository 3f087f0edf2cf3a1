"""A script to a movie: find the frames still to do, render them here or on a cluster, and join them."""

import logging
import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.export import gif
from bhtrace.export.formats import FORMATS
from bhtrace.export.frame_plan import FramePlan
from bhtrace.export.frame_renderer import FrameRenderer, FrameRequest
from bhtrace.export.frame_sequence import FrameSequence
from bhtrace.export.progress import progress_bar
from bhtrace.export.video import H264, PRORES
from bhtrace.extras import require
from bhtrace.gpu.renderer import Renderer
from bhtrace.storage import check_writable, sweep_partials, whole_file

_VIDEOS = {".mp4": H264, ".mov": PRORES}
_JOINED = (*_VIDEOS, ".gif")
_WORK = ".frames"  # the folder beside a joined movie, until it is whole
_PALETTE_FRAMES = 24
_log = logging.getLogger("bhtrace")


def make_movie(
    script: FramePlan, path: Path, frames: slice | None = None, cluster: str | None = None, backend: str = "auto"
) -> str:
    """Returns what was written, in words. With `frames`, only those are rendered, and nothing is joined."""
    suffix, indices = path.suffix.lower(), range(script.count)[frames or slice(None)]
    if not indices:
        raise InputError(f"--frames leaves nothing to render: the movie's frames are 0 to {script.count - 1}")
    if suffix and suffix not in (*_JOINED, *FORMATS) and not path.is_dir():
        endings = ", ".join([*_JOINED, *FORMATS])
        raise InputError(f"cannot write {path}: the name must end in {endings}, or for a folder in /")
    if cluster:
        require("distributed", "--cluster")
    joined = suffix in _JOINED
    if joined:  # with --frames too, so that no batch is spent on a movie that cannot be joined
        _check_joining(script, path)
    reel = FrameSequence.named(path.with_name(path.name + _WORK) if joined else path)
    missing = _missing(script, reel, indices)
    with _carrying_on(reel, indices, shared=frames is not None):
        _render(script, reel, missing, len(indices), cluster, backend)
        if joined and not frames:
            _join(script, reel, path)
            reel.remove()
            return f"Wrote {path}: {_frames(script.count)}"
    if not joined:
        reel.mention_strays(script.count)
    last = f" to {reel.path(indices[-1]).name}" * (len(indices) > 1)
    wrote = f"Wrote {reel.path(indices[0])}{last}: {len(indices)} of {_frames(script.count)}"
    return wrote + ". Run the same command without --frames to join them." * joined


def _frames(count: int) -> str:
    return f"{count} frame{'s' * (count != 1)}"


def _check_joining(script: FramePlan, path: Path) -> None:
    check_writable(path)
    if video := _VIDEOS.get(path.suffix.lower()):
        video.check(script.size, _rate(script))
    else:
        gif.check(_rate(script))


def _missing(script: FramePlan, reel: FrameSequence, indices: range) -> list[int]:
    """This also finds a frame that cannot be rendered, before any is."""
    missing, outdated = [], 0
    with progress_bar("Checking", "frames", len(indices), delay=1) as bar:
        for index in indices:
            present = os.path.isfile(reel.path(index))
            if not reel.has(index, script.stamp(index)):
                missing.append(index)
                outdated += present
            bar.update()
    if outdated:
        _log.warning("The scene or the options have changed: rendering %s in %s again.", _frames(outdated), reel.folder)
    if done := len(indices) - len(missing):
        _log.warning("Carrying on: %d of %d frames are already done.", done, len(indices))
    return missing


@contextmanager
def _carrying_on(reel: FrameSequence, indices: range, shared: bool) -> Iterator[None]:
    """Open the reel. If the work is cut off, say what is kept, or take back a new folder that no other job needs."""
    new = not os.path.exists(reel.folder)
    reel.open(indices)
    try:
        yield
    except BaseException:
        if any(os.path.isfile(reel.path(index)) for index in indices):
            _log.warning("The frames done are kept in %s. The same command carries on from them.", reel.folder)
        elif new and not shared:
            with suppress(OSError):
                reel.folder.rmdir()
        raise


def _render(
    script: FramePlan, reel: FrameSequence, missing: list[int], total: int, cluster: str | None, backend: str
) -> None:
    if not missing:
        return
    shots = ((index, script.shot(index, reel.kind, reel.folder)) for index in missing)
    if cluster:
        from bhtrace.export.cluster import shoot_on

        results = shoot_on(cluster, shots, script.props.known, backend)
    else:
        results = _shoot_here(shots, backend)
    with closing(results), progress_bar("Rendering", "frames", total, total - len(missing)) as bar:
        for index, data in results:
            reel.write(index, data)
            bar.update()


def _shoot_here(shots: Iterable[tuple[int, FrameRequest]], backend: str) -> Generator[tuple[int, bytes], None, None]:
    with Renderer(backend) as renderer:
        studio = FrameRenderer(renderer)
        for index, shot in shots:
            yield index, studio.render(shot)


def _join(script: FramePlan, reel: FrameSequence, path: Path) -> None:
    def read(index: int) -> np.ndarray:
        return reel.read(index, script.stamp(index))

    def frames() -> Iterator[np.ndarray]:
        for index in range(script.count):
            yield read(index)
            bar.update()

    sweep_partials(path.parent, [path])
    with whole_file(path) as partial, progress_bar("Encoding", "frames", script.count, delay=1) as bar:
        if video := _VIDEOS.get(path.suffix.lower()):
            video.write(frames(), partial, script.size, _rate(script))
        else:
            palette = gif.palette_for(map(read, range(0, script.count, -(-script.count // _PALETTE_FRAMES))))
            gif.write(frames(), palette, partial, _rate(script))


def _rate(script: FramePlan) -> Fraction:
    return Fraction(script.fps).limit_denominator(1001)
