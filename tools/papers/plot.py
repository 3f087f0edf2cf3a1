"""Curves and words over a picture, for figures that the viewer's own overlays do not draw."""

from collections.abc import Iterable

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bhtrace.overlays.gui.pen import WHITE, Color, runs

_FINER = 3  # Everything is drawn this many times larger, and then reduced, to smooth it.
_TEXT, _DASH = 13, 5.0  # pixels


class Plot:
    def __init__(self, picture: np.ndarray) -> None:
        self.size = width, height = picture.shape[1], picture.shape[0]
        self._image = Image.fromarray(picture).resize((_FINER * width, _FINER * height), Image.Resampling.LANCZOS)
        self._draw, self._font = ImageDraw.Draw(self._image), ImageFont.load_default(_FINER * _TEXT)

    def lines(self, curves: Iterable[np.ndarray], color: Color, width: float = 1.4, dashed: bool = False) -> None:
        """Each curve is (N, 2), in pixels. It is broken at NaN and at a panorama's seam."""
        for curve in curves:
            for line in runs(curve, (0, 0, *self.size), 0.45 * self.size[0]):
                for part in _dashes(line) if dashed else [line]:
                    self._draw.line((_FINER * part).ravel().tolist(), _ink(color), round(_FINER * width), "curve")

    def ring(self, at: np.ndarray, color: Color, radius: float = 4.0) -> None:
        corners = _FINER * np.concatenate([at - radius, at + radius])
        self._draw.ellipse(corners.tolist(), outline=_ink(color), width=_FINER + 1)

    def text(self, words: str, at: Iterable[float], color: Color = WHITE, anchor: str = "mm") -> None:
        x, y = (_FINER * part for part in at)
        self._draw.text((x, y), words, _ink(color), self._font, anchor, stroke_width=2 * _FINER, stroke_fill="black")

    def pixels(self) -> np.ndarray:
        return np.asarray(self._image.reduce(_FINER))


def _ink(color: Color) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in color[:3])


def _dashes(line: np.ndarray) -> np.ndarray:
    travelled = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
    ends = np.arange(0, min(travelled[-1], 1e4), 1.7 * _DASH)[:, None] + (0, _DASH)
    return np.stack([np.interp(ends, travelled, axis) for axis in line.T], axis=-1)
