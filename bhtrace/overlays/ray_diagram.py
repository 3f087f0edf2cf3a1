"""The ray inset's diagram: a plane through the hole and the camera, with rays and the equator projected onto it."""

import math

import numpy as np

from bhtrace.overlays.cards import Key
from bhtrace.overlays.distances import distance_text
from bhtrace.overlays.pen import (
    BLACK,
    GREEN,
    ORANGE,
    PAPER,
    PURPLE,
    QUIET,
    SKY_BLUE,
    WHITE,
    YELLOW,
    Box,
    Color,
    Pen,
    mixed,
    runs,
)
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.observer import Observer
from bhtrace.physics.paths import Path

# The rays of a fan, by their source.
RAY_STROKES = {
    "sky": Stroke(WHITE, width=0.075),
    "disk": Stroke(ORANGE, width=0.13),
    "hole": Stroke(QUIET, "dots", 0.075),
}

_DISK, _ERGOSPHERE = mixed(PAPER, ORANGE, 0.34), mixed(PAPER, PURPLE, 0.8)
_AROUND = np.linspace(0, math.tau, 97)
_CIRCLE = np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])
_REACH = 6.2, 14.0  # M from the hole to the diagram's sides: the least, and the most that the camera can claim
_FAR = 1e6  # M: where the sky is drawn
_THIN = 0.07  # a line's width, in ems
_PICKED, _LINE_OF_SIGHT = Stroke(WHITE, width=0.13), Stroke(YELLOW, "dots", 0.085)
_PHOTON_ORBIT, _STABLE_ORBIT = Stroke(SKY_BLUE, "dashes", _THIN), Stroke(mixed(PAPER, GREEN, 0.85), width=_THIN)
_BENDING_FOR_SIGHT = 2.0, 135.0  # degrees. A path that is bent this much is drawn with its straight line of sight.
_MAX_WIDENING = 1.4  # by which the diagram's scale then gives way, to take in the camera
_GENTLE_BENDING = 30.0  # degrees. Such a path keeps to one side of the hole, which moves over to give it room.


class RayDiagram:
    """The camera is on the left, and the plane holds the direction in which a ray leaves it, or a fan spreads."""

    def __init__(
        self, observer: Observer, paths: list[Path], disk: tuple[float, float] | None, picked: bool = False
    ) -> None:
        """`picked` paths are drawn boldly, with arrows. Any others are a fan."""
        self._observer, self._paths, self._disk, self._picked = observer, paths, disk, picked
        least, most = _BENDING_FOR_SIGHT
        self._sighted = [path for path in paths if picked and path.source != "hole" and least < path.bending < most]
        outward, heading = paths[0].directions[0], paths[0].headings[0]
        if not picked:  # spin moves the middle of a fan aside, which must not tilt the plane
            heading = heading - paths[1].headings[0]
        up = heading - (heading @ outward) * outward
        if np.linalg.norm(up) < 1e-9:  # a radial ray is in every plane
            up = np.cross(outward, (0, 1, 0))
        up /= np.linalg.norm(up)
        north = max(up[2], np.cross(up, outward)[2], key=abs)  # is upward or toward the reader
        self._axes = np.column_stack([-outward, -math.copysign(1, north) * up])  # to rightward and downward

    def keys(self) -> list[Key]:
        observer = self._observer
        keys = [Key("Horizon" if observer.spacetime.bends_light else "Black ball", QUIET, "ring")]
        if observer.spacetime.bends_light:
            keys += [Key.of("Where it seems to come from", _LINE_OF_SIGHT)] * bool(self._sighted)
            keys += [Key.of("Photon orbit", _PHOTON_ORBIT), Key.of("Innermost stable orbit", _STABLE_ORBIT)]
            keys += [Key("Ergosphere", _ERGOSPHERE, "patch")] * bool(observer.hole.spin)
        return keys + [Key("Gas disk", _DISK, "patch")] * bool(self._disk)

    def draw(self, pen: Pen, box: Box) -> None:
        center, half = np.add(box[:2], box[2:]) / 2, np.subtract(box[2:], box[:2]) / 2
        reach = self._reach(half[0] / half[1])
        behind, ahead = max(1.08 * self._observer.r, reach), reach
        if not self._sighted or behind + ahead > 2 * _MAX_WIDENING * reach:
            behind = reach
        scale = 2 * half[0] / (behind + ahead)
        center[0] = box[0] + scale * behind
        if len(self._paths) == 1 and self._sighted and self._paths[0].bending < _GENTLE_BENDING:
            center[1] -= math.copysign(0.4 * half[1], self._paths[0].headings[0] @ self._axes[:, 1])
        self._draw_hole(pen, center, scale)
        for path in self._sighted:
            self._draw_line_of_sight(pen, box, center, scale, path)
        drawn = [center + scale * self._projected(path) for path in self._paths]
        for path, pixels in zip(self._paths, drawn, strict=True):
            self._draw_path(pen, box, pixels[::-1], path)
        self._draw_camera(pen, box, center[0] - scale * self._observer.r, center[1], np.concatenate(drawn))

    def _projected(self, path: Path) -> np.ndarray:
        """NaN where the path is behind the hole."""
        places, horizon = path.places(_FAR), self._observer.hole.horizon
        flat, depth = places @ self._axes, places @ np.cross(*self._axes.T)
        hidden = (np.hypot(*flat.T) < horizon) & (depth > 0) & (path.u * horizon < 1)
        return np.where(hidden[:, None], np.nan, flat)

    def _reach(self, shape: float) -> float:
        """Enough for the camera if it is near, and for each ray's closest point and its spot on the disk."""
        places = [path.places(_FAR) for path in self._paths]
        needed = [line[np.argmax(path.u)] for line, path in zip(places, self._paths, strict=True)]
        needed += [line[-1] for line, path in zip(places, self._paths, strict=True) if path.source == "disk"]
        farthest = (abs(np.array(needed) @ self._axes) * (1, shape)).max()
        return max(min(max(1.3 * self._observer.r, _REACH[0]), _REACH[1]), 1.15 * farthest)

    def _draw_hole(self, pen: Pen, center: np.ndarray, scale: float) -> None:
        hole, lensing = self._observer.hole, self._observer.spacetime.bends_light
        equator, cos = scale * _CIRCLE @ self._axes[:2], _CIRCLE @ self._axes[2]
        if self._disk:
            pen.fill(center + self._disk[1] * equator[1:], _DISK)
            pen.fill(center + self._disk[0] * equator[1:], PAPER)
            longest = equator[np.argmax(np.hypot(*equator.T))]  # drawn thick, for a disk that is seen edge on
            ends = np.outer(self._disk, longest)
            pen.lines([center + ends, center - ends], _DISK, 0.35, edged=False)
        if lensing:
            _STABLE_ORBIT.draw(pen, [center + hole.isco * equator], edged=False)
            ergosphere = np.array([hole.ergosphere(math.acos(min(abs(z), 1))) for z in cos])
            pen.fill(center + scale * (ergosphere[:, None] * _CIRCLE)[1:], _ERGOSPHERE if hole.spin else BLACK)
            shells = [center + scale * radii[:, None] * _CIRCLE for radii in hole.photon_shell(cos)]
            _PHOTON_ORBIT.draw(pen, shells if hole.spin else shells[:1], edged=False)
        horizon = center + scale * hole.horizon * _CIRCLE
        pen.fill(horizon[1:], BLACK)
        pen.lines([horizon], QUIET, _THIN, edged=False)

    def _draw_line_of_sight(self, pen: Pen, box: Box, center: np.ndarray, scale: float, path: Path) -> None:
        """The straight line from the camera along the direction in which the light arrives."""
        camera, heading = center + scale * path.places(_FAR)[0] @ self._axes, path.headings[0] @ self._axes
        if (length := np.hypot(*heading)) > 1e-6:
            distances = np.hypot(*(center - camera)) + np.linspace(-1, 1, 200) * (box[2] - box[0])
            points = camera + np.maximum(distances, 0)[:, None] * heading / length
            _LINE_OF_SIGHT.draw(pen, runs(points, box, math.inf))

    def _draw_path(self, pen: Pen, box: Box, pixels: np.ndarray, path: Path) -> None:
        """`pixels` run the way that the light does, and so do the arrows."""
        stroke = _PICKED if self._picked else RAY_STROKES[path.source]
        lines = [_thinned(line) for line in runs(pixels, box, math.inf)]
        if stroke.pattern == "dots":  # which are spread over the whole line, so it must end at the border
            lines = [np.clip(line, box[:2], box[2:]) for line in lines]
        stroke.draw(pen, lines, edged=self._picked)
        if path.source == "disk" and np.isfinite(pixels[0, 0]):
            pen.dot(tuple(pixels[0]), 0.22 if self._picked else 0.17, stroke.color)
        if self._picked and path.source != "hole":
            for line in lines:
                _draw_arrows(pen, box, line, stroke.color)

    def _draw_camera(self, pen: Pen, box: Box, x: float, y: float, rays: np.ndarray) -> None:
        """Its label takes whichever corner on the left hides less of the `rays`."""
        small, margin = Pen(round(0.75 * pen.em)), 0.2 * pen.em
        if x >= box[0]:
            pen.dot((x, y), 0.28, WHITE)
            pen.dot((x, y), 0.08, BLACK)
        label = f"{'' if x >= box[0] else '< '}Camera, {distance_text(self._observer.r, self._observer.hole.spin)}"
        width, height = small.tag_size(label)
        left = box[0] + margin

        def hidden(top: float) -> float:
            lines = runs(rays, (left, top, left + width, top + height), math.inf)
            clipped = (np.clip(line, (left, top), (left + width, top + height)) for line in lines)
            return sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in clipped)

        small.tag(label, (left, min(box[3] - margin - height, box[1] + margin, key=hidden)))


def _thinned(line: np.ndarray) -> np.ndarray:
    """With about one point for every two pixels at most, since ImGui's joints fray when they crowd."""
    travelled = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
    kept = np.diff(travelled // 2, prepend=-1) > 0
    kept[-1] = True
    return line[kept]


def _draw_arrows(pen: Pen, box: Box, line: np.ndarray, color: Color) -> None:
    travelled = np.cumsum([0, *np.hypot(*np.diff(np.clip(line, box[:2], box[2:]), axis=0).T)])
    for mark in np.arange(1.5 * pen.em, travelled[-1] - pen.em, 5 * pen.em):
        index = np.searchsorted(travelled, mark)
        before, after = np.clip(line[index - 1 : index + 1], box[:2], box[2:])
        share = (mark - travelled[index - 1]) / (travelled[index] - travelled[index - 1])
        pen.arrowhead(before + share * (after - before), line[index] - line[index - 1], 0.6, color)
