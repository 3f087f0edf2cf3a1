"""A script to a movie: find the frames still to do, render them here or on a cluster, and join them."""

import logging
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import PngImagePlugin

from bhtrace.errors import InputError
from bhtrace.export import gif
from bhtrace.export.formats import FORMATS
from bhtrace.export.progress import progress_bar
from bhtrace.export.reel import Reel
from bhtrace.export.script import Script
from bhtrace.export.shot import Shot, Studio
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
    script: Script, path: Path, frames: slice | None = None, cluster: str | None = None, backend: str = "auto"
) -> str:
    """Returns what was written, in words. With `frames`, only those are rendered, and nothing is joined."""
    suffix, indices = path.suffix.lower(), range(script.count)[frames or slice(None)]
    if not indices:
        raise InputError(f"--frames leaves nothing to render: the movie's frames are 0 to {script.count - 1}")
    if suffix and suffix not in (*_JOINED, *FORMATS) and not path.is_dir():
        raise InputError(f"cannot write {path}: name a folder, or a file ending in {', '.join([*_JOINED, *FORMATS])}")
    if cluster:
        require("distributed", "--cluster")
    joined = suffix in _JOINED
    if joined and not frames:
        _check_joining(script, path)
    reel = Reel(path.with_name(path.name + _WORK)) if joined else Reel.named(path)
    missing = _missing(script, reel, indices)
    reel.open(indices)
    _render(script, reel, missing, len(indices), cluster, backend)
    if joined and not frames:
        _join(script, reel, path)
        reel.remove()
        return f"Wrote {path}: {script.count} frames"
    if not joined:
        reel.mention_strays(script.count)
    last = f" to {reel.path(indices[-1]).name}" * (len(indices) > 1)
    wrote = f"Wrote {reel.path(indices[0])}{last}: {len(indices)} of {script.count} frames"
    return wrote + ". Run the same command without --frames to join them." * joined


def _check_joining(script: Script, path: Path) -> None:
    check_writable(path)
    if video := _VIDEOS.get(path.suffix.lower()):
        video.check(script.size, _rate(script))
    else:
        gif.check(_rate(script))


def _missing(script: Script, reel: Reel, indices: range) -> list[int]:
    """This also finds a frame that cannot be rendered, before any is."""
    missing = []
    with progress_bar("Checking", "frames", len(indices), delay=1) as bar:
        for index in indices:
            if not reel.has(index, script.stamp(index)):
                missing.append(index)
            bar.update()
    if outdated := sum(reel.path(index).is_file() for index in missing):
        _log.warning("The scene or the options have changed: rendering %d frames in %s again.", outdated, reel.folder)
    if done := len(indices) - len(missing):
        _log.warning("Carrying on: %d of %d frames are already done.", done, len(indices))
    return missing


def _render(script: Script, reel: Reel, missing: list[int], total: int, cluster: str | None, backend: str) -> None:
    if not missing:
        return
    shots = ((index, script.shot(index, reel.kind)) for index in missing)
    if cluster:
        from bhtrace.export.cluster import shoot_on

        results = shoot_on(cluster, shots, script.props.known, backend)
    else:
        results = _shoot_here(shots, backend)
    try:
        with closing(results), progress_bar("Rendering", "frames", total, total - len(missing)) as bar:
            for index, data in results:
                reel.write(index, data)
                bar.update()
    except BaseException:
        if any(reel.path(index).exists() for index in missing) or len(missing) < total:
            _log.warning("The frames done are kept in %s. The same command carries on from them.", reel.folder)
        elif reel.folder.suffix == _WORK:
            with suppress(OSError):
                reel.folder.rmdir()
        raise


def _shoot_here(shots: Iterable[tuple[int, Shot]], backend: str) -> Generator[tuple[int, bytes], None, None]:
    with Renderer(backend) as renderer:
        studio = Studio(renderer)
        for index, shot in shots:
            yield index, studio.shoot(shot)


def _join(script: Script, reel: Reel, path: Path) -> None:
    def read(index: int) -> np.ndarray:
        with PngImagePlugin.PngImageFile(reel.path(index)) as image:
            return np.asarray(image)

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


def _rate(script: Script) -> Fraction:
    return Fraction(script.fps).limit_denominator(1001)
