"""Encodes frames as H.264 or ProRes video, with PyAV."""

import io
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.export.layout import FLAT, Layout
from bhtrace.export.video_tags import PLACEHOLDER, write_tags
from bhtrace.extras import require
from bhtrace.gpu.device import Size

# Numbers from ITU-T H.273. Players guess the matrix of untagged video from its size.
_BT709, _SRGB, _VIDEO_RANGE = 1, 13, 1
# FFmpeg refuses a frame whose area, with a margin added to each side's length, reaches this many pixels.
_MAX_AREA, _MARGIN = 2**28, 128


@dataclass(frozen=True)
class Video:
    name: str
    container: str
    codec: str
    options: tuple[tuple[str, str], ...]
    pixels: str
    odd_pixels: str  # for a size that chroma subsampling cannot have
    max_side: int  # pixels

    def check(self, size: Size, fps: Fraction) -> None:
        """Start the encoder, to learn before any rendering whether it takes this size."""
        self._check_limits(size)
        with self._encoder(io.BytesIO(), size, fps) as (_, stream):
            stream.codec_context.open()
        if stream.pix_fmt != self.pixels:
            logging.getLogger("bhtrace").warning(
                "At an odd size, %s needs 4:4:4 color, which some players lack. Even sizes play everywhere.", self.name
            )

    def write(
        self,
        frames: Iterable[np.ndarray],
        path: Path,
        size: Size,
        fps: Fraction,
        layout: Layout = FLAT,
        credit: str = "",
    ) -> None:
        av = require("av", self.name)
        with self._encoder(str(path.absolute()), size, fps) as (output, stream):
            output.metadata["copyright"] = credit
            if layout != FLAT:
                output.metadata["comment"] = PLACEHOLDER
            for index, pixels in enumerate(frames):
                # By way of 16 bits, in which FFmpeg converts without shortcuts that shift the colors.
                deep = av.VideoFrame.from_ndarray(pixels.astype(np.uint16) * 257, "rgb48le")
                frame = deep.reformat(format=stream.pix_fmt, dst_colorspace="ITU709", dst_color_range=_VIDEO_RANGE)
                _tag(frame)
                frame.pts, frame.time_base = index, 1 / fps
                output.mux(stream.encode(frame))
            output.mux(stream.encode())
        if layout != FLAT:
            write_tags(path, layout)

    def _check_limits(self, size: Size) -> None:
        width, height = size
        max_height = (_MAX_AREA - 1) // (width + _MARGIN) - _MARGIN
        if max(size) > self.max_side:
            limit = f"{self.max_side} pixels {'wide' if width > self.max_side else 'tall'}"
        elif height > max_height:
            limit = f"{max_height} pixels tall at that width"
        else:
            return
        raise InputError(
            f"{self.name} cannot be encoded at {width}x{height}: it can be at most {limit}. "
            "Use a smaller --size, or write numbered frames."
        )

    @contextmanager
    def _encoder(self, file: str | io.BytesIO, size: Size, fps: Fraction) -> Iterator[tuple[Any, Any]]:
        av = require("av", f"Writing {self.name}")
        try:
            with av.open(file, "w", self.container, container_options={"movflags": "+faststart+write_colr"}) as output:
                stream = output.add_stream(self.codec, fps, dict(self.options))
                stream.width, stream.height = size
                stream.pix_fmt = self.odd_pixels if size[0] % 2 or size[1] % 2 else self.pixels
                _tag(stream.codec_context)
                yield output, stream
        except av.FFmpegError as error:
            if isinstance(error, OSError):
                raise
            raise InputError(
                f"{self.name} cannot be encoded at {size[0]}x{size[1]} ({error.strerror}). "
                "Use a smaller --size, or write numbered frames."
            ) from None


def _tag(thing: Any) -> None:
    thing.colorspace, thing.color_primaries, thing.color_trc, thing.color_range = _BT709, _BT709, _SRGB, _VIDEO_RANGE


# aq-mode 3 spends bits on dark gradients, which would otherwise band.
H264 = Video("H.264", "mp4", "libx264", (("crf", "15"), ("aq-mode", "3")), "yuv420p", "yuv444p", 16384)
PRORES = Video("ProRes", "mov", "prores_ks", (("vendor", "apl0"),), "yuv422p10le", "yuv444p10le", 65535)  # HQ and 4444
