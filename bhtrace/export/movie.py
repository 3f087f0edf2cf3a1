"""Makes a movie: finds the frames still to do, renders them here or on a cluster, and joins them."""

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
from bhtrace.export.layout import FLAT, Layout
from bhtrace.export.progress import progress_bar
from bhtrace.export.video import H264, PRORES
from bhtrace.extras import require
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene.credits import credit_text, credits_of
from bhtrace.storage import check_writable, sweep_partials, whole_file

_VIDEOS = {".mp4": H264, ".mov": PRORES}
_JOINED = (*_VIDEOS, ".gif")
_WORK = ".frames"  # the folder beside a joined movie, until it is whole
_PALETTE_FRAMES = 24  # frames that are sampled to choose a GIF's palette
_log = logging.getLogger("bhtrace")


def make_movie(
    plan: FramePlan, path: Path, frames: slice | None = None, cluster: str | None = None, backend: str = "auto"
) -> str:
    """Returns what was written, in words. With `frames`, only those are rendered, and nothing is joined."""
    suffix, indices = path.suffix.lower(), range(plan.count)[frames or slice(None)]
    if not indices:
        raise InputError(f"--frames leaves nothing to render: the movie's frames are 0 to {plan.count - 1}")
    if suffix and suffix not in (*_JOINED, *FORMATS) and not path.is_dir():
        endings = ", ".join([*_JOINED, *FORMATS])
        raise InputError(f"cannot write {path}: the name must end in {endings}, or for a folder in /")
    if cluster:
        require("distributed", "--cluster")
    joined = suffix in _JOINED
    if joined:  # with --frames too, so that no batch is spent on a movie that cannot be joined
        _check_joining(plan, path)
    sequence = FrameSequence.named(path.with_name(path.name + _WORK) if joined else path)
    missing = _missing(plan, sequence, indices)
    with _carrying_on(sequence, indices, shared=frames is not None):
        _render(plan, sequence, missing, len(indices), cluster, backend)
        if joined and not frames:
            _join(plan, sequence, path)
            sequence.remove()
            return f"Wrote {path}: {_frames(plan.count)}"
    if not joined:
        sequence.mention_strays(plan.count)
    last = f" to {sequence.path(indices[-1]).name}" * (len(indices) > 1)
    wrote = f"Wrote {sequence.path(indices[0])}{last}: {len(indices)} of {_frames(plan.count)}"
    return wrote + ". Run the same command without --frames to join them." * joined


def _frames(count: int) -> str:
    return f"{count} frame{'s' * (count != 1)}"


def _check_joining(plan: FramePlan, path: Path) -> None:
    check_writable(path)
    if video := _VIDEOS.get(path.suffix.lower()):
        video.check(plan.size, _rate(plan))
    else:
        gif.check(_rate(plan))


def _missing(plan: FramePlan, sequence: FrameSequence, indices: range) -> list[int]:
    """This also finds a frame that cannot be rendered, before any is."""
    missing, outdated, damaged = [], 0, []
    with progress_bar("Checking", "frames", len(indices), delay=1) as bar:
        for index in indices:
            if (stamp := sequence.stamp_of(index)) != plan.stamp(index):
                missing.append(index)
                outdated += stamp is not None
                damaged += [sequence.path(index)] * (stamp is None and os.path.isfile(sequence.path(index)))
            bar.update()
    if damaged:
        which = f"{damaged[0]} and {len(damaged) - 1} more are" if damaged[1:] else f"{damaged[0]} is"
        _log.warning("%s damaged, cut short or from another program, and will be rendered again.", which)
    if outdated:
        _log.warning(
            "The scene or the options have changed: rendering %s in %s again.", _frames(outdated), sequence.folder
        )
    if done := len(indices) - len(missing):
        _log.warning("Carrying on: %d of %d frames are already done.", done, len(indices))
    return missing


@contextmanager
def _carrying_on(sequence: FrameSequence, indices: range, shared: bool) -> Iterator[None]:
    """Open the frames' folder. On a failure, say what is kept, or remove the folder if it is new and not shared."""
    new = not os.path.exists(sequence.folder)
    sequence.open(indices)
    try:
        yield
    except BaseException:
        if any(os.path.isfile(sequence.path(index)) for index in indices):
            _log.warning("The frames done are kept in %s. The same command carries on from them.", sequence.folder)
        elif new and not shared:
            with suppress(OSError):
                sequence.folder.rmdir()
        raise


def _render(
    plan: FramePlan, sequence: FrameSequence, missing: list[int], total: int, cluster: str | None, backend: str
) -> None:
    if not missing:
        return
    requests = ((index, plan.request(index, sequence.kind, sequence.folder)) for index in missing)
    if cluster:
        from bhtrace.export.cluster import render_on_cluster

        results = render_on_cluster(cluster, requests, plan.assets.known, backend)
    else:
        results = _render_locally(requests, backend)
    with closing(results), progress_bar("Rendering", "frames", total, total - len(missing)) as bar:
        for index, data in results:
            sequence.write(index, data)
            bar.update()


def _render_locally(
    requests: Iterable[tuple[int, FrameRequest]], backend: str
) -> Generator[tuple[int, bytes], None, None]:
    with Renderer(backend) as renderer:
        frame_renderer = FrameRenderer(renderer)
        for index, request in requests:
            yield index, frame_renderer.render(request)


def _join(plan: FramePlan, sequence: FrameSequence, path: Path) -> None:
    def read(index: int) -> np.ndarray:
        return sequence.read(index, plan.stamp(index))

    def frames() -> Iterator[np.ndarray]:
        for index in range(plan.count):
            yield read(index)
            bar.update()

    credit = credit_text(credits_of(plan.scenes()))
    sweep_partials(path.parent, [path])
    with whole_file(path) as partial, progress_bar("Encoding", "frames", plan.count, delay=1) as bar:
        if video := _VIDEOS.get(path.suffix.lower()):
            video.write(frames(), partial, plan.size, _rate(plan), _layout(plan), credit)
        else:
            palette = gif.palette_for(map(read, range(0, plan.count, -(-plan.count // _PALETTE_FRAMES))))
            gif.write(frames(), palette, partial, _rate(plan), credit)


def _layout(plan: FramePlan) -> Layout:
    """A video's tags hold for all of its frames, but a lesson's steps can differ."""
    layouts = set(map(Layout.of, plan.scenes()))
    if len(layouts) == 1:
        return layouts.pop()
    _log.warning("The projection or the stereo changes during the movie, so it has no 360-degree or stereo tags.")
    return FLAT


def _rate(plan: FramePlan) -> Fraction:
    return Fraction(plan.fps).limit_denominator(1001)
