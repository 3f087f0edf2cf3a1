"""Labels: words on a plate, joined by a leader line to a feature of the picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.diagrams.rays import CROSS_RADIUS, picked_looks
from bhtrace.overlays.gui.pen import PLATE, TINIEST_TEXT, WHITE, Box, Pen
from bhtrace.overlays.marks.star import marked_pixels
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.lensing.features import NOWHERE, feature_looks
from bhtrace.scene.labels import RAY_FEATURES, parse_labels

# In units of the text's size.
_WRAP, _PADDING, _CLEARANCE, _DOT = 11.0, (0.4, 0.22), 0.35, 0.17
_LEADER_LENGTHS = np.array([2.2, 3.4, 4.8, 6.5, 9.0, 1.2])
_TURNS = np.radians(np.arange(0, 360, 20))  # away from the direction that leads straight out from the hole
_TURN_COST = 1.5  # of a leader that points back at the hole, in units of its length
_SHADOW_COST = 4.0  # of a plate that hides part of the shadow's edge
_DISK_COST = 9.0  # of a plate that lies wholly over the disk
_DISK_SAMPLES = 56  # across the picture, to find where the disk is


@dataclass(frozen=True)
class PlacedLabel:
    words: str
    anchor: np.ndarray  # the feature's pixel
    leader: np.ndarray  # (2, 2), from the feature to the plate
    plate: Box
    pen: Pen


@dataclass(frozen=True)
class _Target:
    words: str
    anchor: np.ndarray
    gap: float  # pixels between the anchor and the start of its leader, which a ray's cross takes
    canvas: Canvas
    room: Box


def draw_labels(sides: Sequence[Canvas], area: Box, cards: Sequence[Box]) -> None:
    """`sides` are those of one eye's view. The labels stay inside `area`, and clear of the `cards`."""
    for label in place_labels(sides, area, cards):
        pen, (left, top, right, bottom) = label.pen, label.plate
        pen.lines([label.leader], WHITE, 0.08)
        if np.array_equal(label.anchor, label.leader[0]):
            pen.dot(tuple(label.anchor), _DOT, WHITE)
        pen.box((left - 1, top - 1, right + 1, bottom + 1), WHITE, 0.3)
        pen.box(label.plate, (*PLATE[:3], 1.0), 0.3)
        pen.text(label.words, ((left + right) / 2, (top + bottom) / 2), WHITE, (0.5, 0.5), _WRAP * pen.em)


def place_labels(sides: Sequence[Canvas], area: Box, cards: Sequence[Box]) -> list[PlacedLabel]:
    """Those whose features are in view. One that finds no room is set in smaller text, or at last left out."""
    targets = []
    for label in parse_labels(sides[-1].scene.overlay.labels):
        found = (_target(label.feature, label.words, side, area, cards) for side in reversed(sides))
        targets += [target for target in found if target][:1]
    placed: list[PlacedLabel] = []
    for target in targets:
        em = target.canvas.pen.em
        for size in (em, max(round(0.8 * em), TINIEST_TEXT), max(round(0.6 * em), TINIEST_TEXT)):
            if best := _best_place(target, Pen(size), targets, placed, cards):
                placed.append(best)
                break
    return placed


def _target(feature: str, words: str, canvas: Canvas, area: Box, cards: Sequence[Box]) -> _Target | None:
    """The best of a feature's places that can be seen, if there is one."""
    scene, em, gap = canvas.scene, canvas.pen.em, 0.0
    if feature in RAY_FEATURES:
        looks = np.array(picked_looks(scene)[RAY_FEATURES.index(feature) :][:1] or NOWHERE)
        gap = CROSS_RADIUS * em * scene.overlay.rays
    else:
        find = partial(feature_looks, feature, scene, canvas.renderer.trace)
        looks = find() if feature == "body" else canvas.cached(f"label {feature}", radii_if_any(scene), find)
    room = (*np.maximum(area[:2], canvas.box[:2]), *np.minimum(area[2:], canvas.box[2:]))
    pixels = canvas.pixels(looks)
    for margin in (2 * em, _CLEARANCE * em):
        clear = _inside(pixels, [room], -margin)[:, 0] & ~_inside(pixels, cards, _CLEARANCE * em).any(axis=-1)
        if clear.any():
            return _Target(words, pixels[clear.argmax()], gap, canvas, room)
    return None


def _best_place(
    target: _Target, pen: Pen, targets: list[_Target], placed: list[PlacedLabel], cards: Sequence[Box]
) -> PlacedLabel | None:
    """Tries plates all around the anchor. The best has a short leader that points away from the hole."""
    canvas, clearance = target.canvas, _CLEARANCE * pen.em
    half = np.array(pen.measure(target.words, _WRAP * pen.em)) / 2 + np.multiply(_PADDING, pen.em)
    observer = observer_of(canvas.scene)
    edge, center = canvas.cached("label outline", None, lambda: (shadow.outline(observer, 96), shadow.center(observer)))
    # Where the shadow takes more than half the sky, it is the patch of sky that a label should keep clear of.
    outward = target.anchor - canvas.pixels(center if edge[0] @ center > 0 else -center)
    start = np.arctan2(outward[1], outward[0]) if np.hypot(*outward) > 1 else -np.pi / 2
    turns, lengths = (grid.ravel() for grid in np.meshgrid(_TURNS, _LEADER_LENGTHS))
    headings = np.column_stack([np.cos(start + turns), np.sin(start + turns)])
    starts = target.anchor + target.gap * headings
    ends = starts + pen.em * lengths[:, None] * headings
    centers = ends + half * np.clip(1.6 * headings, -1, 1)  # which puts the leader's end on the plate's border
    plates = np.hstack([centers - half, centers + half])

    boxes = [*cards, *(label.plate for label in placed)]
    others = [other.anchor for other in targets if other is not target]
    crosses = canvas.pixels(np.array(picked_looks(canvas.scene) or NOWHERE))
    leaders = [np.linspace(label.leader[0], label.leader[1], 24) for label in placed]
    marks = np.vstack([target.anchor, *others, crosses, *leaders, *marked_pixels(canvas)])
    free = (
        _inside(plates[:, :2], [target.room], -clearance)[:, 0]
        & _inside(plates[:, 2:], [target.room], -clearance)[:, 0]
    )
    free &= ~_inside(marks, plates, 2 * clearance).any(axis=0)
    free &= ~_inside(centers, boxes, half + clearance).any(axis=-1)
    free &= ~_inside(np.linspace(starts, ends, 24), boxes, 0).any(axis=(0, 2))
    if not free.any():
        return None
    cost = abs(lengths - _LEADER_LENGTHS[0]) + _TURN_COST * (1 - np.cos(turns))
    cost += _SHADOW_COST * _inside(canvas.pixels(edge), plates, clearance).any(axis=0)
    cost += _DISK_COST * _share_over_disk(canvas, plates)
    best = int(np.argmin(np.where(free, cost, np.inf)))
    return PlacedLabel(target.words, target.anchor, np.array([starts[best], ends[best]]), tuple(plates[best]), pen)


def _share_over_disk(canvas: Canvas, plates: np.ndarray) -> np.ndarray:
    """Roughly how much of each plate would hide the disk, from 0 to 1."""
    scene, size = canvas.scene, canvas.pane.size
    if scene.disk.model == "none" or scene.is_radio:  # Radio light is brightest by the shadow, and faint elsewhere.
        return np.zeros(len(plates))
    spacing = max(size) / _DISK_SAMPLES

    def sampled() -> np.ndarray:
        grid = np.stack(np.meshgrid(*(np.arange(0, side, spacing) for side in size)), axis=-1).reshape(-1, 2)
        return grid[np.isfinite(canvas.renderer.trace(scene, pixel_looks(scene, size, grid)).disk_r[:, 0])]

    hits = canvas.cached("label disk", (radii_if_any(scene), scene.camera, size), sampled) + canvas.pane.origin
    samples = np.prod((plates[:, 2:] - plates[:, :2]) / spacing + 1, axis=1)
    return _inside(hits, plates, spacing / 2).sum(axis=0) / samples


def _inside(points: np.ndarray, boxes: Sequence[Box] | np.ndarray, margin: float | np.ndarray) -> np.ndarray:
    """Whether each of the `points` (..., 2) is in each of N `boxes` that has grown by `margin`, as (..., N)."""
    corners, points = np.reshape(boxes, (-1, 4)), points[..., None, :]
    return ((points >= corners[:, :2] - margin) & (points <= corners[:, 2:] + margin)).all(axis=-1)
