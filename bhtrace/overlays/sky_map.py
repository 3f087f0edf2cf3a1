"""The caustics on a map of the sky, seen from inside with the spin axis up, and centered behind the hole."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards import Card, Diagram, Key, Words, draw_square
from bhtrace.overlays.critical import STROKES, curves_of
from bhtrace.overlays.pen import BLACK, QUIET, RULE, YELLOW, Box, Pen, clipped, runs
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.critical import extent
from bhtrace.physics.observer import observer_of
from bhtrace.physics.view import azimuth_turn, sky_turn

_POINT = 0.01  # degrees. The rays cannot tell a smaller caustic from a point.
_TINY = 12.0  # degrees. A smaller one is a dot on the map.
_LENS = 0.38  # the side of an enlargement, over the map's height
_NAMES = ("1st", "2nd")


def sky_map_card(canvas: Canvas, star: np.ndarray | None) -> Card:
    """`star` is a direction in the catalog, to mark as well."""
    found = zip(_NAMES, STROKES, (curve.caustic for curve in curves_of(canvas)), strict=False)
    caustics = [(name, stroke, caustic) for name, stroke, caustic in found if np.isfinite(caustic).all()]
    if not caustics:
        return []
    if not canvas.scene.hole.spin:  # by symmetry they are points, which rounding blurs for a camera deep inside
        caustics = [(name, stroke, caustic.mean(axis=0, keepdims=True)) for name, stroke, caustic in caustics]
    if star is not None:
        star = star @ sky_turn(canvas.scene) @ azimuth_turn(canvas.scene)
    draw = partial(_draw_map, [(stroke, caustic) for _, stroke, caustic in caustics], star)
    sin, cos = observer_of(canvas.scene).sin_cos
    keys = [
        Key(f"{name}: {_size_text(caustic, np.array([sin, 0, cos]))}", stroke.color, _mark(stroke, caustic))
        for name, stroke, caustic in caustics
    ]
    return [Words("Caustics on the sky"), Diagram(0.5, draw), *keys]


def _size(caustic: np.ndarray) -> float:
    """Roughly, the degrees across it."""
    return math.degrees(np.ptp(caustic, axis=0).max())


def _mark(stroke: Stroke, caustic: np.ndarray) -> Stroke | Literal["dot", "square"]:
    """How the map shows a caustic. Of those too small for a line, the first is a dot and the second a square."""
    if _size(caustic) >= _TINY:
        return stroke
    return "dot" if stroke == STROKES[0] else "square"


def _size_text(caustic: np.ndarray, camera: np.ndarray) -> str:
    if len(caustic) == 1:
        return f"a point, behind the {'hole' if caustic[0] @ camera < 0 else 'camera'}"
    if _size(caustic) < _POINT:
        return f"under {_POINT}° wide"
    if _size(caustic) < _TINY:
        return f"{_size(caustic):.2g}° wide, enlarged"
    return "{:.0f}° by {:.0f}°".format(*extent(caustic))


def _draw_map(caustics: list[tuple[Stroke, np.ndarray]], star: np.ndarray | None, pen: Pen, box: Box) -> None:
    left, top, right, bottom = box
    meridians = [np.array([(x, top), (x, bottom)]) for x in np.linspace(left, right, 5)[1:-1]]
    parallels = [np.array([(left, y), (right, y)]) for y in np.linspace(top, bottom, 5)[1:-1]]
    pen.lines(meridians + parallels, RULE, 0.04, edged=False)
    Pen(round(0.75 * pen.em)).text("behind the hole", ((left + right) / 2, top + 0.1 * pen.em), QUIET, (0.5, 0))
    marks = [caustic for _, caustic in caustics] + ([] if star is None else [star[None]])
    corners = _clear_corners(box, np.concatenate([line for mark in marks for line in _wrapped(mark, box)]))
    for stroke, caustic in reversed(caustics):
        if _size(caustic) >= _TINY:
            for line in _wrapped(closed(caustic), box):
                stroke.draw(pen, runs(line, box, math.inf))
            continue
        dots = [line[0] for line in _wrapped(caustic, box)]
        if _size(caustic) >= _POINT:
            lens = corners.pop(0)
            pen.lines([np.array([dots[1], np.add(lens[:2], lens[2:]) / 2])], QUIET, 0.04, edged=False)
            _enlarge(pen, lens, caustic, stroke, star)
        for dot in dots:
            if _mark(stroke, caustic) == "dot":
                pen.dot(tuple(dot), 0.22, stroke.color)
            else:
                draw_square(pen, dot, stroke.color)
    if star is not None:
        pen.ring(tuple(_wrapped(star[None], box)[1][0]), 0.3, YELLOW)


def _clear_corners(box: Box, marks: np.ndarray) -> list[Box]:
    """Places for enlargements, with those that would hide the fewest of the pixels `marks` first."""
    side, inset = _LENS * (box[3] - box[1]), 0.02 * (box[3] - box[1])
    xs, ys = (box[0] + inset, box[2] - inset - side), (box[3] - inset - side, box[1] + inset)
    corners = [(x, y, x + side, y + side) for y in ys for x in xs]
    return sorted(corners, key=lambda corner: ((marks >= corner[:2]) & (marks <= corner[2:])).all(axis=1).sum())


def _wrapped(directions: np.ndarray, box: Box) -> list[np.ndarray]:
    """A curve's pixels, unbroken, with copies a whole turn to its left and right."""
    x, y, z = directions.T
    longitude, latitude = np.unwrap(np.arctan2(y, x) % math.tau), np.arctan2(z, np.hypot(x, y))
    across = 1 - longitude / math.tau
    across -= math.floor(across.mean())
    pixels = np.column_stack([across, 0.5 - latitude / math.pi]) * (box[2] - box[0], box[3] - box[1]) + box[:2]
    return [pixels + np.array([turns * (box[2] - box[0]), 0]) for turns in (-1, 0, 1)]


def _enlarge(pen: Pen, box: Box, caustic: np.ndarray, stroke: Stroke, star: np.ndarray | None) -> None:
    middle = caustic.mean(axis=0)
    longitude = math.atan2(middle[1], middle[0])
    rightward = np.array([math.sin(longitude), -math.cos(longitude), 0])
    axes = np.column_stack([rightward, np.cross(middle, rightward)])
    waves = np.fft.rfft(caustic @ axes, axis=0)[:6]  # an astroid has few, and the rest is the rays' own error
    shape = np.fft.irfft(waves, len(caustic), axis=0)
    scale, center = 0.42 * (box[2] - box[0]) / abs(shape).max(), np.add(box[:2], box[2:]) / 2
    pen.box((box[0] - 1, box[1] - 1, box[2] + 1, box[3] + 1), QUIET)
    pen.box(box, BLACK)
    replace(stroke, width=0.07).draw(pen, [center + scale * closed(shape)], edged=False)
    if star is not None and star @ middle > 0:
        with clipped(box):
            pen.ring(tuple(center + scale * star @ axes), 0.3, YELLOW)
