"""Writes frames to a looping GIF, one at a time. They share one palette, so that nothing flickers."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import GifImagePlugin, Image

from bhtrace.errors import InputError

_FASTEST = 50  # frames a second: a GIF counts hundredths, and browsers slow a delay of one to ten
_SAMPLE = 1 << 14  # pixels of each frame that the palette is chosen from
_BAYER = (np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]]) - 7.5) / 16
_DITHER = 4  # levels. An ordered pattern holds still, where error diffusion would crawl.


def check(fps: Fraction) -> None:
    if fps > _FASTEST:
        raise InputError(f"a GIF plays at most {_FASTEST} frames a second, not {float(fps):g}")


def palette_for(frames: Iterable[np.ndarray]) -> Image.Image:
    random = np.random.default_rng(0)
    pixels: Sequence[np.ndarray] = [random.choice(frame.reshape(-1, 3), _SAMPLE) for frame in frames]
    palette = Image.fromarray(np.stack(pixels)).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=200)
    palette.putpalette([0, 0, 0, *(palette.getpalette() or ())])  # the shadow's black, not its mean with dark sky
    return palette


def write(frames: Iterable[np.ndarray], palette: Image.Image, path: Path, fps: Fraction, credit: str = "") -> None:
    with path.open("wb") as file:
        for index, pixels in enumerate(frames):
            rows, columns = np.ogrid[: pixels.shape[0], : pixels.shape[1]]
            noise = _DITHER * _BAYER[rows % 4, columns % 4, None] * pixels.any(axis=2, keepdims=True)  # black stays
            dithered = Image.fromarray(np.clip(np.rint(pixels + noise), 0, 255).astype(np.uint8))
            image = dithered.quantize(palette=palette, dither=Image.Dither.NONE)
            if index == 0:
                file.writelines(GifImagePlugin.getheader(image, info={"loop": 0, "comment": credit})[0])
            hundredths = round(100 * (index + 1) / fps) - round(100 * index / fps)
            file.writelines(GifImagePlugin.getdata(image, duration=10 * hundredths))
        file.write(b";")
