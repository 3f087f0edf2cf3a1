"""A wormhole's embedding surface as the diagram shows it: shaded, ruled, and seen from a little above."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from bhtrace.languages import message, tr
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.projection import Projection
from bhtrace.overlays.gui.pen import ORANGE, PAPER, SKY_BLUE, WHITE, Box, Mesh, Pen, Stroke, mixed
from bhtrace.physics.paths.embedding import heights
from bhtrace.physics.spacetimes import Throat, throat_of
from bhtrace.scene import Scene

SIDE_NAMES = {1: message("Near side (ours)"), -1: message("Far side")}
LONGEST_TUNNEL = 6.0  # throat radii. A longer one is drawn with this length, or its mouths would be too small to see.
CAMERA_AZIMUTH = math.radians(215)  # on the left, and somewhat toward the reader

_ELEVATION = math.radians(19)
_AXES = np.array([[1, 0], [0, -math.sin(_ELEVATION)], [0, -math.cos(_ELEVATION)]])
_TO_READER = np.array([0, -math.cos(_ELEVATION), math.sin(_ELEVATION)])
_TO_LAMP = np.array([-0.45, -0.55, 0.7])
_EXTENTS = 3.5, 12.0  # from a sharp mouth to the surface's edge: the least, and the most that the camera can claim
_EXTENT_STEP = 1.03  # A moving camera makes a new surface only when the extent changes by this factor.
_AROUND = np.linspace(0, math.tau, 73)
_MERIDIANS, _RINGS, _BANDS = 16, 4, 28  # the last two are for each side
_COLORS = {1: SKY_BLUE, -1: ORANGE}
_OPACITY = 0.8
_THROAT = Stroke(mixed(SKY_BLUE, WHITE, 0.5), "dots", 0.06)


def surface_of(scene: Scene) -> "EmbeddingSurface":
    """The surface of a scene that has a wormhole. It reaches beyond the camera, unless that is far away."""
    shape = scene.wormhole
    least, most = (extent * (1 + shape.width / 2) for extent in _EXTENTS)
    wanted = min(max(1.2 * (abs(scene.camera.r) - shape.length / 2), least), most)
    extent = least * _EXTENT_STEP ** math.ceil(math.log(wanted / least, _EXTENT_STEP))
    flat_side = 0 if scene.hole.lensing else -1 if scene.camera.r < 0 else 1
    return _surface(throat_of(scene), extent, flat_side)


@dataclass(frozen=True, eq=False)
class EmbeddingSurface:
    throat: Throat
    extent: float  # from each mouth to the edge
    flat_side: int  # With deflection off there is only the flat sheet of this side. Otherwise it is 0.

    @property
    def edge(self) -> float:
        """The distance l at which the drawing ends."""
        return self.throat.length / 2 + self.extent

    @cached_property
    def edge_radius(self) -> float:
        return float(self.throat.radius(self.edge))

    def places(self, distances: np.ndarray, azimuths: np.ndarray) -> np.ndarray:
        """(..., 3), for arrays that broadcast together."""
        return revolved(self.throat.radius(distances), azimuths, self._height(distances))

    def hidden(self, places: np.ndarray) -> np.ndarray:
        """Whether the line from each place (N, 3) on the surface to the reader passes through the surface."""
        if self.flat_side:
            return np.zeros(len(places), bool)
        radii, levels = self._bands
        x, y, z = places.T[..., None]
        outside = x**2 + (y - (levels - z) / math.tan(_ELEVATION)) ** 2 > radii**2
        above = levels > z + 1e-3 * levels[-1]
        return (outside & above).any(axis=1) & (~outside & above).any(axis=1)

    def projection(self, box: Box, reach: float, margin: float) -> Projection:
        """A `reach` of 0 fits the surface, with `margin` of the box's height left free above and below it."""
        if reach:
            return Projection.fitted(_AXES, box, reach)
        half = np.maximum(np.subtract(box[2:], box[:2]), 1) / 2 * (0.95, 1 - 2 * margin)
        return Projection(_AXES, np.add(box[:2], box[2:]) / 2, float((half / self._half_size).min()))

    def keys(self, resolved: bool = True) -> list[Key]:
        return [] if self.flat_side else [Key.of(tr("Throat"), _THROAT)]

    def resolved(self, pen: Pen, view: Projection) -> bool:
        return True

    def draw(self, pen: Pen, view: Projection) -> None:
        self._mesh.draw(view.center, view.scale)
        for stroke, lines in self._lines:
            stroke.draw(pen, [view.center + view.scale * line for line in lines], edged=False)
        small = Pen(round(0.85 * pen.em))
        for side in (self.flat_side,) if self.flat_side else (1, -1):
            y = view.center[1] - side * (view.scale * self._half_size[1] + 0.15 * pen.em)
            small.text(SIDE_NAMES[side], (view.center[0], y), mixed(_COLORS[side], WHITE, 0.45), (0.5, side > 0))

    @cached_property
    def _half_size(self) -> np.ndarray:
        top = 0 if self.flat_side else self._bands[1][-1]
        return np.array([self.edge_radius, self.edge_radius * math.sin(_ELEVATION) + top * math.cos(_ELEVATION)])

    @cached_property
    def _profile(self) -> tuple[np.ndarray, np.ndarray]:
        """Distances from 0 to the edge, which crowd toward the mouth, and their heights."""
        flare = self.throat.length / 2 + self.extent * np.linspace(0, 1, 10 * _BANDS + 1) ** 3
        mouth = min(self.throat.length, LONGEST_TUNNEL) / 2
        return np.append(0, flare), np.append(0, mouth + heights(self.throat, flare))

    def _height(self, distances: np.ndarray) -> np.ndarray:
        return np.sign(distances) * np.interp(abs(distances), *self._profile)

    @cached_property
    def _distances(self) -> np.ndarray:
        """Those of the mesh's rings, from the bottom up."""
        half = np.append(np.linspace(0, self.throat.length / 2, 12, endpoint=False), self._profile[0][1::10])
        return np.unique(np.append(-half, half))

    @cached_property
    def _bands(self) -> tuple[np.ndarray, np.ndarray]:
        return self.throat.radius(self._distances), self._height(self._distances)

    @cached_property
    def _mesh(self) -> Mesh:
        """Seen from above, what is higher is nearer, so bands that are drawn from the bottom up hide the right ones."""
        if self.flat_side:
            radii, levels = np.linspace(0, self.edge_radius, 3), np.zeros(3)
            slopes, nearness = np.ones(3), np.full(3, (self.flat_side + 1) / 2)
        else:
            (radii, levels), slopes = self._bands, self.throat.radius_slope(self._distances)
            nearness = np.clip(0.5 + levels / levels[-1], 0, 1)
        normals = revolved(np.sqrt(1 - slopes**2)[:, None], _AROUND, -slopes[:, None])
        normals *= np.where(normals @ _TO_READER < 0, -1, 1)[..., None]
        lit = (0.5 + 0.5 * normals @ _TO_LAMP) ** 2
        strength = (0.1 + 0.55 * lit) * (1 - 0.55 * radii / self.edge_radius)[:, None]
        hues = np.outer(nearness, _COLORS[1]) + np.outer(1 - nearness, _COLORS[-1])
        colors = PAPER + strength[..., None] * (hues - PAPER)[:, None]
        colors[..., 3] = _OPACITY
        return Mesh.of_grid(revolved(radii[:, None], _AROUND, levels[:, None]) @ _AXES, colors)

    @cached_property
    def _lines(self) -> list[tuple[Stroke, list[np.ndarray]]]:
        """What can be seen of the grid, the edges and the outline."""
        spokes = CAMERA_AZIMUTH + np.arange(_MERIDIANS)[:, None] * math.tau / _MERIDIANS
        shares = np.arange(1, _RINGS + 1)[:, None] / _RINGS
        lines = []
        for side in (self.flat_side,) if self.flat_side else (-1, 1):
            if self.flat_side:
                *rings, edge = revolved(shares * self.edge_radius, _AROUND, np.zeros(1))
                meridians = revolved(np.array([0, self.edge_radius]), spokes, np.zeros(1))
            else:
                *rings, edge = self.places(side * (self.throat.length / 2 + shares * self.extent), _AROUND)
                meridians = self.places(self._distances[side * self._distances >= 0], spokes)
            grid = Stroke((*mixed(_COLORS[side], WHITE, 0.2)[:3], 0.3), width=0.04)
            outline = Stroke(mixed(PAPER, _COLORS[side], 0.85), width=0.06)
            lines += [(grid, self._seen([*rings, *meridians])), (outline, self._seen([edge]))]
            if not self.flat_side:
                lines.append((outline, self._outline(side)))
        if not self.flat_side:
            lines.append((_THROAT, [self.places(np.zeros(1), _AROUND) @ _AXES]))
        return lines

    def _seen(self, curves: list[np.ndarray]) -> list[np.ndarray]:
        """The steps of these curves that have neither end hidden."""
        seen = ((curve, ~self.hidden(curve)) for curve in curves)
        return [part for curve, kept in seen for part in parts(curve @ _AXES, kept & np.roll(kept, -1))]

    def _outline(self, side: int) -> list[np.ndarray]:
        """Where the surface turns away from the reader, which it does only near the throat."""
        distances = side * self._profile[0]
        slopes = self.throat.radius_slope(distances)
        sines = -math.tan(_ELEVATION) * slopes / np.sqrt(np.maximum(1 - slopes**2, 1e-12))
        distances, azimuths = distances[abs(sines) < 1], np.arcsin(sines[abs(sines) < 1])
        curves = [self.places(distances, angles) for angles in (azimuths, math.pi - azimuths)]
        # The line of sight grazes the surface here, so the test is made on a place just outside it.
        return [part for curve in curves for part in parts(curve @ _AXES, ~self.hidden(curve * (1.02, 1.02, 1)))]


_surface = lru_cache(maxsize=8)(EmbeddingSurface)


def revolved(radii: np.ndarray, azimuths: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Cartesian places (..., 3) from cylindrical coordinates that broadcast together."""
    return np.stack(np.broadcast_arrays(radii * np.cos(azimuths), radii * np.sin(azimuths), levels), axis=-1)


def parts(line: np.ndarray, kept: np.ndarray) -> list[np.ndarray]:
    """The runs of a line's steps that start at a `kept` point."""
    limits = np.flatnonzero(np.diff(kept[:-1], prepend=False, append=False)).reshape(-1, 2)
    return [line[first : last + 1] for first, last in limits]
