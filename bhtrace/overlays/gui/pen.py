"""Lines, shapes and text on ImGui's background draw list, in pixels, with a dark edge to show over any picture."""

import ctypes
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import numpy as np

from bhtrace.languages import current, translated
from bhtrace.languages.scripts import RIGHT_TO_LEFT_MARK, is_right_to_left
from bhtrace.overlays.gui.backend import draw_list, drawable
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.text_layout import broken_lines, from_left, is_reordered, joined_letters, needs_layout
from bhtrace.overlays.panes import Box as Box
from bhtrace.overlays.panes import Point

Color = tuple[float, float, float, float]

PLATE = (0.02, 0.025, 0.04, 0.86)
PAPER = (0.055, 0.065, 0.1, 1.0)  # behind a diagram
RULE = (0.26, 0.29, 0.37, 1.0)
EDGE = (0.0, 0.0, 0.0, 0.75)
BLACK = (0.0, 0.0, 0.0, 1.0)
WHITE = (0.96, 0.96, 0.98, 1.0)
QUIET = (0.68, 0.72, 0.8, 1.0)
ACCENT = (1.0, 0.8, 0.45, 1.0)
# From Okabe and Ito's palette, whose colors stay apart in the common kinds of color blindness.
ORANGE = (0.9, 0.62, 0.0, 1.0)
SKY_BLUE = (0.34, 0.71, 0.91, 1.0)
GREEN = (0.0, 0.62, 0.45, 1.0)
YELLOW = (0.94, 0.89, 0.26, 1.0)
PURPLE = (0.8, 0.47, 0.65, 1.0)

# In units of the text's size.
STROKE, _EDGE_WIDTH, _DASH = 0.11, 0.05, 0.42
_MAX_DASHES = 400
TINIEST_TEXT = 6  # pixels, for what must shrink to fit
_MATH_LETTERS = re.compile("[\U0001d400-\U0001d7ff]")  # Equation editors write these, which ImGui cannot draw.
_DOT_SPACING = 4.0  # in widths of the line
_MAX_DOTS = 400  # on one line


@dataclass(frozen=True)
class Pen:
    em: int  # the text's size, which sets every other

    def measure(self, text: str, wrap: float = -1.0) -> Point:
        return _measured(self.laid_out(text, wrap), self.em, wrap)

    def text(self, text: str, at: Point, color: Color = WHITE, anchor: Point = (0, 0), wrap: float = -1.0) -> None:
        """`anchor` is the point of the text that is put `at`: (0, 0) is its top left, and (1, 1) its bottom right."""
        text = translated(text)
        shown, flush_right = self.laid_out(text, wrap), _runs_leftward(text)
        if anchor[0] == 1 and 0 < wrap < _measured(shown, self.em)[0] and not flush_right:
            shown, flush_right = _laid_out(shown, self.em, wrap, False), True
        width, height = _measured(shown, self.em, wrap) if any(anchor) or flush_right else (0, 0)
        left, top = at[0] - anchor[0] * width, at[1] - anchor[1] * height
        for part in shown.split("\n") if flush_right else [shown]:
            across, down = _measured(part, self.em, wrap) if flush_right else (width, 0)
            corner = round(left + (width - across)), round(top)
            draw_list().add_text(imgui.get_font(), self.em, corner, _packed(color), part, max(wrap, 0))
            top += down

    def laid_out(self, text: str, wrap: float = -1.0) -> str:
        """The text as ImGui is to be given it: translated if it is a `Message`, and with its fonts loaded."""
        text = translated(text)
        if text.isascii() and text.isprintable():
            return text
        text = drawable(plain_letters(text))
        return _laid_out(text, self.em, wrap, _runs_leftward(text)) if needs_layout(text) else text

    def fitted(self, text: str, width: float) -> "Pen":
        """This pen, or a smaller one if the text would not fit on one line of that width."""
        pen = self
        while pen.em > TINIEST_TEXT and (needed := pen.measure(text)[0]) > width:
            pen = Pen(max(min(math.ceil(pen.em * width / needed), pen.em - 1), TINIEST_TEXT))
        return pen

    def tag_size(self, text: str) -> Point:
        return self.measure(text)[0] + 0.7 * self.em, 1.35 * self.em

    def tag(self, text: str, corner: Point) -> None:
        """A few words on a plate of their own."""
        (left, top), (width, height) = corner, self.tag_size(text)
        self.box((left, top, left + width, top + height), PLATE, 0.3)
        self.text(text, (left + width / 2, top + height / 2), WHITE, (0.5, 0.5))

    def box(self, box: Box, color: Color, rounding: float = 0.0) -> None:
        left, top, right, bottom = map(round, box)
        draw_list().add_rect_filled((left, top), (right, bottom), _packed(color), rounding * self.em)

    def gradient(self, box: Box, start: Color, end: Color) -> None:
        left, top, right, bottom = map(round, box)
        first, last = _packed(start), _packed(end)
        draw_list().add_rect_filled_multi_color((left, top), (right, bottom), first, last, last, first)

    def fill(self, corners: np.ndarray, color: Color) -> None:
        """A convex shape."""
        x, y = corners.T
        clockwise = x[:-1] @ y[1:] + x[-1] * y[0] > y[:-1] @ x[1:] + y[-1] * x[0]  # ImGui smooths no other's edges
        draw_list().add_convex_poly_filled(_packed_points(corners if clockwise else corners[::-1]), _packed(color))

    def dot(self, at: Point, radius: float, color: Color) -> None:
        draw_list().add_circle_filled(at, (radius + _EDGE_WIDTH) * self.em, _packed(EDGE))
        draw_list().add_circle_filled(at, radius * self.em, _packed(color))

    def square(self, at: Sequence[float], color: Color) -> None:
        """A mark of about a dot's size."""
        half = 0.24 * self.em
        self.box((at[0] - half, at[1] - half, at[0] + half, at[1] + half), color)

    def ring(self, at: Point, radius: float, color: Color) -> None:
        for shade, width in self._layers(color, STROKE, True):
            draw_list().add_circle(at, radius * self.em, shade, 0, width)

    def lines(
        self, lines: list[np.ndarray], color: Color, width: float = STROKE, *, dashed: bool = False, edged: bool = True
    ) -> None:
        """Each line is (N, 2)."""
        if dashed:
            lines = [dash for line in lines for dash in _dashes(line, _DASH * self.em)]
        packed, shapes = [_packed_points(line) for line in lines if len(line) > 1], draw_list()
        for shade, pixels in self._layers(color, width, edged):
            for points in packed:
                shapes.add_polyline(points, shade, thickness=pixels, flags=0)  # The order differs between versions.

    def arrowhead(self, tip: np.ndarray, heading: np.ndarray, length: float, color: Color) -> None:
        point, along = complex(*tip), complex(*heading)
        along *= length * self.em / max(abs(along), 1e-12)
        first, second, third = (
            (z.real, z.imag) for z in (point, point - along * (1 - 0.5j), point - along * (1 + 0.5j))
        )
        draw_list().add_triangle_filled(first, second, third, _packed(color))

    def _layers(self, color: Color, width: float, edged: bool) -> list[tuple[int, float]]:
        pixels = max(width * self.em, 1.0)
        return [(_packed(EDGE), pixels + 2 * max(_EDGE_WIDTH * self.em, 1))] * edged + [(_packed(color), pixels)]


@dataclass(frozen=True)
class Stroke:
    """A line's pattern and width as well as its color, so that it can be told from others without seeing hue."""

    color: Color
    pattern: Literal["solid", "dashes", "dots"] = "solid"
    width: float = STROKE  # in units of the text's size

    def draw(self, pen: Pen, lines: list[np.ndarray], *, edged: bool = True) -> None:
        """Each line is (N, 2), in pixels."""
        if self.pattern != "dots":
            pen.lines(lines, self.color, self.width, dashed=self.pattern == "dashes", edged=edged)
            return
        for line in lines:
            travelled = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
            count = min(max(round(travelled[-1] / (_DOT_SPACING * self.width * pen.em)), 1), _MAX_DOTS)
            marks = (np.arange(count) + 0.5) * travelled[-1] / count
            for x, y in zip(*(np.interp(marks, travelled, axis) for axis in line.T), strict=True):
                pen.dot((x, y), self.width, self.color)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Smoothly shaded triangles. They are copied into the draw list at once, since a call for each is slow."""

    points: np.ndarray  # (N, 2)
    colors: np.ndarray  # (N, 4), uint8
    indices: np.ndarray  # three for each triangle, in the order of drawing

    @classmethod
    def of_grid(cls, points: np.ndarray, colors: np.ndarray) -> "Mesh":
        """From points (rows, columns, 2) and their colors (rows, columns, 4), from 0 to 1. Later rows are on top."""
        rows, columns = points.shape[:2]
        corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1, None]
        indices = corners + np.array([0, 1, columns, 1, columns + 1, columns])
        return cls(points.reshape(-1, 2), np.rint(255 * colors).astype(np.uint8).reshape(-1, 4), indices.ravel())

    def draw(self, origin: np.ndarray, scale: float) -> None:
        shapes, white = draw_list(), imgui.get_font_tex_uv_white_pixel()
        vertices = np.zeros(len(self.points), _vertex())
        vertices["position"], vertices["color"] = origin + scale * self.points, self.colors
        vertices["uv"] = white.x, white.y
        shapes.prim_reserve(len(self.indices), len(vertices))
        indices = (self.indices + shapes._vtx_current_idx).astype(f"u{imgui.INDEX_SIZE}")
        for buffer, values in ((shapes.vtx_buffer, vertices), (shapes.idx_buffer, indices)):
            reserved = buffer.data_address() + (buffer.size() - len(values)) * values.itemsize
            ctypes.memmove(reserved, values.ctypes.data, values.nbytes)
        shapes._vtx_current_idx += len(vertices)


@contextmanager
def clipped(box: Box) -> Iterator[None]:
    draw_list().push_clip_rect(box[:2], box[2:], True)
    try:
        yield
    finally:
        draw_list().pop_clip_rect()


@contextmanager
def layers() -> Iterator[Callable[[], None]]:
    """Gives a function, after which all that is drawn goes under what the block drew before it."""
    shapes = draw_list()
    shapes.channels_split(2)
    try:
        shapes.channels_set_current(1)
        yield lambda: shapes.channels_set_current(0)
    finally:
        shapes.channels_merge()


def holds(box: Box, point: Point) -> bool:
    return box[0] <= point[0] < box[2] and box[1] <= point[1] < box[3]


def distance_to_border(half_size: np.ndarray, heading: np.ndarray) -> float:
    """From the middle of a box, along the unit vector `heading`."""
    return float(1 / np.max(abs(heading) / half_size))


def runs(points: np.ndarray, box: Box, jump: float) -> list[np.ndarray]:
    """The parts of a line (N, 2) that reach into `box`, broken at NaN and at steps longer than `jump`."""
    start, end = points[:-1], points[1:]
    kept = (np.maximum(start, end) >= box[:2]).all(axis=1) & (np.minimum(start, end) <= box[2:]).all(axis=1)
    kept &= np.hypot(*(end - start).T) <= jump
    limits = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
    return [points[first : last + 1] for first, last in limits]


def mixed(color: Color, other: Color, share: float) -> Color:
    """`color`, moved `share` of the way to `other`."""
    red, green, blue, alpha = (mine + share * (theirs - mine) for mine, theirs in zip(color, other, strict=True))
    return red, green, blue, alpha


def _dashes(line: np.ndarray, length: float) -> np.ndarray:
    """(N, 3, 2): the start, middle and end of each."""
    travelled = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
    count = min(max(round(travelled[-1] / (1.7 * length)), 1), _MAX_DASHES)
    marks = (np.arange(count)[:, None] + (0.2, 0.5, 0.8)) * travelled[-1] / count
    return np.stack([np.interp(marks, travelled, axis) for axis in line.T], axis=-1)


def plain_letters(text: str) -> str:
    """With plain letters for an equation's, and with accents joined to their letters, which ImGui does not do."""
    text = _MATH_LETTERS.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), text)
    return unicodedata.normalize("NFC", text)


def _measured(text: str, em: int, wrap: float = -1.0) -> Point:
    imgui.push_font(None, em)
    size = imgui.calc_text_size(text, wrap_width=wrap)
    imgui.pop_font()
    return size.x, size.y


def _runs_leftward(text: str) -> bool:
    """A right-to-left mark at its start settles the matter."""
    if text.isascii() or not is_reordered(text):
        return False
    return text.startswith(RIGHT_TO_LEFT_MARK) or is_right_to_left(text, current().code)


@lru_cache(maxsize=1024)
def _laid_out(text: str, em: int, wrap: float, right_to_left: bool) -> str:
    """With line ends of its own, so that ImGui has only to break a word that is longer than a line."""
    if not is_reordered(text):
        return "\n".join(broken_lines(text, wrap, lambda line: _measured(line, em)[0]))
    lines = broken_lines(drawable(joined_letters(text)), wrap, lambda line: _measured(line, em)[0])
    return "\n".join(from_left(line, right_to_left) for line in lines)


@cache
def _vertex() -> np.dtype:
    offsets = [imgui.VERTEX_BUFFER_POS_OFFSET, imgui.VERTEX_BUFFER_UV_OFFSET, imgui.VERTEX_BUFFER_COL_OFFSET]
    names, formats = ["position", "uv", "color"], ["2f4", "2f4", "4u1"]
    return np.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": imgui.VERTEX_SIZE})


def _packed(color: Color) -> int:
    return imgui.color_convert_float4_to_u32(color)


def _packed_points(points: np.ndarray) -> "list[imgui.ImVec2Like]":
    return list(map(imgui.ImVec2, *points.T.tolist()))
