"""A wormhole's diagram of paths: the camera and its rays on the embedding surface."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.embedding_surface import CAMERA_AZIMUTH, EmbeddingSurface, parts, revolved
from bhtrace.overlays.diagrams.path_lines import draw_arrows, visible
from bhtrace.overlays.diagrams.projection import Projection
from bhtrace.overlays.gui.pen import BLACK, WHITE, YELLOW, Box, Pen, Stroke
from bhtrace.overlays.panes import Point
from bhtrace.physics.paths.embedding import SurfacePath, surface_path

MAX_TURNS = 12  # More would run together, so whole turns are left out of the drawing.

_PICKED = Stroke(WHITE, width=0.14)
_FAN = {1: Stroke(WHITE, width=0.06), -1: Stroke(YELLOW, width=0.12)}  # by the side that the light came from
_STEP = 0.05  # between the drawn points of a ray, in radians or in shares of the surface's size
_MARGINS = 0.1, 0.06  # of the height, for the sides' names: in the inset, and in the laboratory


@dataclass(frozen=True, eq=False)
class EmbeddingDiagram:
    marks: EmbeddingSurface
    camera: float  # its distance l
    aims: Sequence[float]  # radians from +e_l, and positive toward the reader
    picked: bool  # Any other rays are a fan.

    @cached_property
    def paths(self) -> list[SurfacePath]:
        """There are none in flat space, where rays are straight."""
        surface = self.marks
        aims = () if surface.flat_side else self.aims
        return [surface_path(surface.throat, self.camera, abs(aim)) for aim in aims]

    def projection(self, box: Box, reach: float = 0.0, roomy: bool = False) -> Projection:
        return self.marks.projection(box, reach, _MARGINS[roomy])

    def path_keys(self) -> list[Key]:
        if self.marks.flat_side:
            return [Key.of(tr("Light, not deflected"), _PICKED if self.picked else _FAN[1])]
        if self.picked:
            return [Key.of(tr("Light"), _PICKED), Key(tr("Light behind the surface"), WHITE, "dashes")]
        keys = [Key.of(tr("Light from our side"), _FAN[1]), Key.of(tr("Light from the far side"), _FAN[-1])]
        return [*keys, Key(tr("Behind the surface"), WHITE, "dashes")]

    def draw_paths(self, pen: Pen, box: Box, view: Projection) -> None:
        for stroke, places, hidden in self._rays:
            pixels, behind = view.pixels(places), Stroke((*stroke.color[:3], 0.75), "dashes", 0.65 * stroke.width)
            behind.draw(pen, [line for part in parts(pixels, hidden) for line in visible(part, box)], edged=False)
            lines = [line for part in parts(pixels, ~hidden) for line in visible(part, box)]
            stroke.draw(pen, lines, edged=self.picked)
            for line in lines if self.picked else ():
                draw_arrows(pen, line, stroke.color)
        self._draw_camera(pen, box, view)

    def aim_at(self, view: Projection, pixel: Point) -> float:
        """The aim of the ray that sets out from the camera toward this pixel."""
        place, outward = self._camera_frame
        sideways = np.array([-math.sin(CAMERA_AZIMUTH), math.cos(CAMERA_AZIMUTH), 0])
        axes = np.array([outward, sideways]) @ view.axes
        along, across = np.linalg.lstsq(axes.T, pixel - view.pixels(place), rcond=None)[0]
        return math.atan2(across, along)

    @cached_property
    def _camera_frame(self) -> tuple[np.ndarray, np.ndarray]:
        """The camera's place, even beyond the edge, and the direction of +e_l there."""
        surface, azimuth = self.marks, np.array(CAMERA_AZIMUTH)
        place = surface.places(np.array(self.camera), azimuth)
        if surface.flat_side:
            return place * (1, 1, 0), revolved(np.array(surface.flat_side), azimuth, np.array(0))
        slope = surface.throat.radius_slope(np.array(self.camera))
        return place, revolved(slope, azimuth, np.sqrt(1 - slope**2))

    @cached_property
    def _rays(self) -> list[tuple[Stroke, np.ndarray, np.ndarray]]:
        """Each one's stroke, its places in the order that the light passes them, and which of those are hidden."""
        if self.marks.flat_side:
            lines = [(1, self._straight(aim)) for aim in self.aims]
        else:
            lines = [(path.side, self._curved(path, aim)) for path, aim in zip(self.paths, self.aims, strict=True)]
        return [
            (_PICKED if self.picked else _FAN[side], places[::-1], self.marks.hidden(places[::-1]))
            for side, places in lines
            if len(places) > 1
        ]

    def _curved(self, path: SurfacePath, aim: float) -> np.ndarray:
        """The part of a path that is on the drawn surface, in even steps."""
        surface, distances = self.marks, path.distances
        angles = path.angles
        if (extra := math.ceil(angles[-1] / math.tau - MAX_TURNS)) > 0:
            angles = angles * (1 - extra * math.tau / angles[-1])
        if len(inside := np.flatnonzero(abs(distances) <= surface.edge)) < 2:
            return np.empty((0, 3))
        kept = slice(max(inside[0] - 1, 0), inside[-1] + 2)
        distances, angles = np.clip(distances[kept], -surface.edge, surface.edge), angles[kept]
        profile = surface.places(distances, np.zeros(1))
        progress = angles + np.append(0, np.cumsum(np.linalg.norm(np.diff(profile, axis=0), axis=1))) / (
            surface.edge_radius / 2
        )
        even = np.linspace(progress[0], progress[-1], 2 + int((progress[-1] - progress[0]) / _STEP))
        azimuths = CAMERA_AZIMUTH + math.copysign(1, aim) * np.interp(even, progress, angles)
        return surface.places(np.interp(even, progress, distances), azimuths)

    def _straight(self, aim: float) -> np.ndarray:
        """The part of a straight ray that is on the flat sheet."""
        place, side = self._camera_frame[0], self.marks.flat_side
        azimuth = CAMERA_AZIMUTH + math.atan2(math.sin(aim), side * math.cos(aim))
        heading = np.array([math.cos(azimuth), math.sin(azimuth), 0])
        middle = -place @ heading
        half = math.sqrt(max(self.marks.edge_radius**2 - place @ place + middle**2, 0))
        ends = np.maximum([middle - half, middle + half], 0)
        return place + np.outer(ends, heading) if ends[1] > ends[0] else np.empty((0, 3))

    def _draw_camera(self, pen: Pen, box: Box, view: Projection) -> None:
        """One that is beyond the edge is only named, where its rays leave the surface."""
        surface, small, place = self.marks, Pen(round(0.75 * pen.em)), self._camera_frame[0]
        beyond = abs(self.camera) > surface.edge
        x, y = view.pixels(place * (*[surface.edge_radius / math.hypot(*place[:2]) if beyond else 1] * 2, 1))
        if not beyond:
            pen.dot((x, y), 0.28, WHITE)
            pen.dot((x, y), 0.08, BLACK)
        label = "< " + tr("To the camera") if beyond else tr("Camera")
        width, height = small.tag_size(label)
        left = x - width - 0.45 * pen.em
        top = y - height / 2 if left > box[0] else y + 0.45 * pen.em
        small.tag(label, (max(left, box[0] + 0.15 * pen.em), top))
