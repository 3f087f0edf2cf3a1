"""The caustics on a map of the sky, seen from inside with the spin axis up, and centered behind the hole."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from bhtrace.languages import labeled, message_in, number, tr, tr_in, tr_plural
from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards.card import Card, Diagram, Key
from bhtrace.overlays.gui.pen import BLACK, QUIET, RULE, YELLOW, Box, Pen, Stroke, clipped, runs
from bhtrace.overlays.marks.curves import STROKES, curves_of
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import azimuth_turn, sky_turn
from bhtrace.physics.lensing.critical import extent
from bhtrace.physics.spacetimes import black_hole_of

_POINT = 0.01  # degrees. The rays cannot tell a smaller caustic from a point.
_TINY = 12.0  # degrees. A smaller one is a dot on the map.
_LENS = 0.38  # the side of an enlargement, over the map's height
_NAMES = (message_in("a caustic", "1st"), message_in("a caustic", "2nd"), message_in("a caustic", "3rd"))
_POINT_MARKS: tuple[Literal["dot", "square", "patch"], ...] = ("dot", "square", "patch")
_WINDING = 300.0  # degrees of longitude. A longer third caustic would tangle the map, so it is unrolled below it.


def sky_map_card(canvas: Canvas, stars: np.ndarray) -> Card | None:
    """`stars` are directions (N, 3) in the catalog, to mark as well. A wormhole's caustics need no map."""
    if canvas.scene.is_wormhole:
        return None
    found = zip(_NAMES, STROKES, (curve.caustic for curve in curves_of(canvas)), strict=False)
    caustics = [(name, stroke, caustic) for name, stroke, caustic in found if np.isfinite(caustic).all()]
    if not caustics:
        return None
    if not black_hole_of(canvas.scene).spin:  # By symmetry they are points, which rounding blurs deep inside.
        caustics = [(name, stroke, caustic.mean(axis=0, keepdims=True)) for name, stroke, caustic in caustics]
    stars = stars @ sky_turn(canvas.scene) @ azimuth_turn(canvas.scene)
    mapped, unrolled = [(stroke, caustic) for _, stroke, caustic in caustics], []
    if mapped[-1][0] == STROKES[2] and extent(mapped[-1][1])[0] > _WINDING:
        unrolled = [Diagram(0.25, partial(_draw_unrolled, *mapped.pop(), stars))]
    sin, cos = observer_of(canvas.scene).sin_cos
    keys = [
        Key(labeled(name, _size_text(caustic, np.array([sin, 0, cos]))), stroke.color, _mark(stroke, caustic))
        for name, stroke, caustic in caustics
    ]
    return Card(tr("Caustics on the sky"), [Diagram(0.5, partial(_draw_map, mapped, stars)), *unrolled, *keys])


def _size(caustic: np.ndarray) -> float:
    """Roughly, the degrees across it."""
    return math.degrees(np.ptp(caustic, axis=0).max())


def _mark(stroke: Stroke, caustic: np.ndarray) -> Stroke | Literal["dot", "square", "patch"]:
    """How the map shows a caustic. Those too small for a line each have a shape of their own."""
    return stroke if _size(caustic) >= _TINY else _POINT_MARKS[STROKES.index(stroke)]


def _size_text(caustic: np.ndarray, camera: np.ndarray) -> str:
    if len(caustic) == 1:
        return tr("a point, behind the hole") if caustic[0] @ camera < 0 else tr("a point, behind the camera")
    if _size(caustic) < _POINT:
        return tr("under {degrees}° wide", degrees=_POINT)
    if _size(caustic) < _TINY:
        return tr("{degrees}° wide, enlarged", degrees=number(_size(caustic), ".2g"))
    longitude, latitude = extent(caustic)
    if longitude <= 540:
        return tr("{width}° by {height}°", width=round(longitude), height=round(latitude))
    turns = longitude / 360
    return tr_plural(
        "{turns} turn by {height}°",
        "{turns} turns by {height}°",
        turns,
        turns=number(turns, ".1f"),
        height=round(latitude),
    )


def _draw_map(caustics: list[tuple[Stroke, np.ndarray]], stars: np.ndarray, pen: Pen, box: Box) -> None:
    left, top, right, bottom = box
    meridians = [np.array([(x, top), (x, bottom)]) for x in np.linspace(left, right, 5)[1:-1]]
    parallels = [np.array([(left, y), (right, y)]) for y in np.linspace(top, bottom, 5)[1:-1]]
    pen.lines(meridians + parallels, RULE, 0.04, edged=False)
    Pen(round(0.75 * pen.em)).text(tr("behind the hole"), ((left + right) / 2, top + 0.1 * pen.em), QUIET, (0.5, 0))
    marks = [caustic for _, caustic in caustics] + list(stars[:, None])
    lines = [line for mark in marks for line in _wrapped(mark, box)]
    corners = _clear_corners(box, np.concatenate([np.empty((0, 2)), *lines]))
    for stroke, caustic in reversed(caustics):
        if _size(caustic) >= _TINY:
            for line in _wrapped(closed(caustic), box):
                stroke.draw(pen, runs(line, box, math.inf))
            continue
        dots = [line[0] for line in _wrapped(caustic, box)]
        if _size(caustic) >= _POINT:
            lens = corners.pop(0)
            pen.lines([np.array([dots[1], np.add(lens[:2], lens[2:]) / 2])], QUIET, 0.04, edged=False)
            _enlarge(pen, lens, caustic, stroke, stars)
        for dot in dots:
            if _mark(stroke, caustic) == "dot":
                pen.dot(tuple(dot), 0.22, stroke.color)
            elif _mark(stroke, caustic) == "square":
                pen.square(dot, stroke.color)
            else:  # wide enough to show around the first caustic, which is at the same place without spin
                half = pen.em * np.array([0.6, 0.33])
                pen.box((*(dot - half), *(dot + half)), stroke.color, 0.15)
    for star in stars:
        pen.ring(tuple(_wrapped(star[None], box)[1][0]), 0.3, YELLOW)


def _draw_unrolled(stroke: Stroke, caustic: np.ndarray, stars: np.ndarray, pen: Pen, box: Box) -> None:
    """On copies of the map side by side, one for each turn that the caustic makes around the sky."""
    left, top, right, bottom = box
    line = _wrapped(closed(caustic), (0, top, 1, bottom))[1]
    first, last = math.floor(line[:, 0].min()), math.ceil(line[:, 0].max())
    edges = np.linspace(left, right, last - first + 1)
    pen.lines([np.array([(x, top), (x, bottom)]) for x in edges[1:-1]], RULE, 0.04, edged=False)
    Pen(round(0.75 * pen.em)).text(
        tr_in("a caustic", "3rd, unrolled"), (right - 0.2 * pen.em, top + 0.1 * pen.em), QUIET, (1, 0)
    )
    line[:, 0] = np.interp(line[:, 0], (first, last), (left, right))
    replace(stroke, width=0.09).draw(pen, [line], edged=False)
    for start, end in pairwise(edges):
        for star in stars:
            pen.ring(tuple(_wrapped(star[None], (start, top, end, bottom))[1][0]), 0.12, YELLOW)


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


def _enlarge(pen: Pen, box: Box, caustic: np.ndarray, stroke: Stroke, stars: np.ndarray) -> None:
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
    for star in stars[stars @ middle > 0]:
        with clipped(box):
            pen.ring(tuple(center + scale * star @ axes), 0.3, YELLOW)
