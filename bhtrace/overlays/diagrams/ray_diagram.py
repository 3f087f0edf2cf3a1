"""The ray inset's diagram: a plane through the hole and the camera, with rays and the equator projected onto it."""

import math
from collections.abc import Sequence

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.cards.quantities import distance_from
from bhtrace.overlays.diagrams.hole_marks import HoleMarks
from bhtrace.overlays.diagrams.path_lines import NEWTON, draw_arrows, visible
from bhtrace.overlays.diagrams.projection import Projection
from bhtrace.overlays.gui.pen import BLACK, ORANGE, QUIET, WHITE, YELLOW, Box, Pen, Stroke, runs
from bhtrace.physics.paths.light import Path
from bhtrace.physics.paths.newton import Conic
from bhtrace.physics.spacetimes import Observer

# The rays of a fan, by their source.
RAY_STROKES = {
    "sky": Stroke(WHITE, width=0.075),
    "disk": Stroke(ORANGE, width=0.13),
    "hole": Stroke(QUIET, "dots", 0.075),
}

_REACH = 6.2, 11.0  # M from the hole to the diagram's sides: the least, and the most that the camera can claim
_FAR = 1e6  # M: where the sky is drawn
_PICKED, _LINE_OF_SIGHT = Stroke(WHITE, width=0.13), Stroke(YELLOW, "dots", 0.085)
_BENDING_FOR_SIGHT = 2.0, 135.0  # degrees. A path that is bent this much is drawn with its straight line of sight.
_MAX_WIDENING = 1.4  # by which the diagram's scale then gives way, to take in the camera
_TALL = 16  # ems
_FARTHEST_CAMERA = 32.0  # M
_GENTLE_BENDING = 30.0  # degrees. Such a path keeps to one side of the hole, which moves over to give it room.


class RayDiagram:
    """The camera is on the left, and the plane holds the direction in which a ray leaves it, or a fan spreads."""

    def __init__(
        self,
        observer: Observer,
        paths: list[Path],
        disk: tuple[float, float] | None,
        picked: bool = False,
        conics: Sequence[Conic] = (),
    ) -> None:
        """`picked` paths are drawn boldly, with arrows. Any others are a fan. `conics` are Newton's paths."""
        self._observer, self._paths, self._picked, self._conics = observer, paths, picked, conics
        self.marks = HoleMarks(observer.hole, observer.spacetime.bends_light, disk)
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

    def path_keys(self) -> list[Key]:
        keys = [Key.of(tr("Where it seems to come from"), _LINE_OF_SIGHT)] * bool(self._sighted)
        return keys + [Key.of(tr("Newton's path"), NEWTON)] * bool(self._conics)

    def projection(self, box: Box, reach: float = 0.0, roomy: bool = False) -> Projection:
        """A `reach` of 0 fits the paths, and in a `roomy` box the camera too, unless it is far away."""
        if reach:
            return Projection.fitted(self._axes, box, reach)
        center, half = np.add(box[:2], box[2:]) / 2, np.maximum(np.subtract(box[2:], box[:2]), 1) / 2
        reach = self._reach(half[0] / half[1])
        if roomy and self._observer.r < _FARTHEST_CAMERA:
            reach = max(reach, 1.15 * self._observer.r)
        behind, ahead = max(1.08 * self._observer.r, reach), reach
        if not self._sighted or behind + ahead > 2 * _MAX_WIDENING * reach:
            behind = reach
        scale = 2 * half[0] / (behind + ahead)
        center[0] = box[0] + scale * behind
        if len(self._paths) == 1 and self._sighted and self._paths[0].bending < _GENTLE_BENDING:
            center[1] -= math.copysign(0.4 * half[1], self._paths[0].headings[0] @ self._axes[:, 1])
        return Projection(self._axes, center, scale)

    def draw_paths(self, pen: Pen, box: Box, view: Projection) -> None:
        center, scale = view.center, view.scale
        stroke = NEWTON if self._picked else Stroke(NEWTON.color, "dashes", 0.05)
        for conic in self._conics:
            stroke.draw(pen, visible(view.pixels(conic.places), box), edged=False)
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
        needed = needed if self._picked else needed[2:]  # The outermost pair of a fan may pass outside the diagram.
        needed += [line[-1] for line, path in zip(places, self._paths, strict=True) if path.source == "disk"]
        farthest = (abs(np.array(needed) @ self._axes) * (1, shape)).max()
        return max(min(max(1.3 * self._observer.r, _REACH[0]), _REACH[1]), 1.15 * farthest)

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
        lines = visible(pixels, box)
        stroke.draw(pen, lines, edged=self._picked)
        if path.source == "disk" and np.isfinite(pixels[0, 0]):
            pen.dot(tuple(pixels[0]), 0.22 if self._picked else 0.17, stroke.color)
        if self._picked and path.source != "hole":
            for line in lines:
                draw_arrows(pen, line, stroke.color)

    def _draw_camera(self, pen: Pen, box: Box, x: float, y: float, rays: np.ndarray) -> None:
        """Its label takes whichever corner on the left hides less of the `rays`."""
        small, margin = Pen(round(0.75 * pen.em)), 0.2 * pen.em
        if x >= box[0]:
            pen.dot((x, y), 0.28, WHITE)
            pen.dot((x, y), 0.08, BLACK)
        label = tr("Camera, {distance}", distance=distance_from(self._observer.hole, self._observer.r))
        label = label if x >= box[0] else f"< {label}"
        small = small.fitted(label, box[2] - box[0] - pen.em)
        width, height = small.tag_size(label)
        left = box[0] + margin

        def hidden(top: float) -> float:
            lines = runs(rays, (left, top, left + width, top + height), math.inf)
            clipped = (np.clip(line, (left, top), (left + width, top + height)) for line in lines)
            return sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in clipped)

        corners = box[3] - margin - height, box[1] + margin
        if box[3] - box[1] > _TALL * pen.em:  # There is room beside the camera itself.
            corners = y + 2.5 * pen.em, y - 2.5 * pen.em - height
            left = max(left, x - width / 2)
        small.tag(label, (left, min(corners, key=hidden)))
