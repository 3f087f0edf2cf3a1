"""Where did this light come from, near a wormhole? The rays that its diagram shows, and their figures."""

import math
from functools import lru_cache

import numpy as np

from bhtrace.languages import message, tr
from bhtrace.overlays.cards.card import Reading, Row, Small, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit
from bhtrace.overlays.diagrams.embedding_diagram import MAX_TURNS, EmbeddingDiagram
from bhtrace.overlays.diagrams.embedding_surface import LONGEST_TUNNEL, surface_of
from bhtrace.overlays.diagrams.path_figure import PathFigure, bending_reading
from bhtrace.overlays.diagrams.rays import picked_looks
from bhtrace.overlays.gui.pen import QUIET
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.paths.embedding import heading_at_rest
from bhtrace.scene import Scene

_CROSSING = np.array([-0.6, 0.0, 0.6])  # the impact parameters of the fan's rays that go through a short wormhole
_PASSING = np.array([0.1, 0.3])  # the aims of those that pass it, as shares of the way from the rim to sideways
_SOURCES: dict[tuple[int, ...], str] = {  # by the sides that the rays come from
    (1,): message("This light came from our own sky"),
    (-1,): message("This light came from the far sky"),
    (1, 1): message("Two paths from our own sky"),
    (-1, -1): message("Two paths from the far sky"),
    (1, -1): message("One path from our own sky, and one from the far sky"),
    (-1, 1): message("One path from the far sky, and one from our own sky"),
}

_diagram = lru_cache(maxsize=4)(EmbeddingDiagram)


def wormhole_diagram(scene: Scene) -> EmbeddingDiagram:
    """With the picked rays, or else a fan. Each ray has its own plane, and the surface stands for all of them."""
    looks, observer = picked_looks(scene), observer_of(scene)
    aims = [_aim(heading_at_rest(observer, look)) for look in looks] or _fan(scene)
    return _diagram(surface_of(scene), scene.camera.r, tuple(aims), bool(looks))


def wormhole_figure(scene: Scene) -> PathFigure:
    diagram, length = wormhole_diagram(scene), scene.wormhole.length
    if not scene.hole.lensing:
        return PathFigure(tr("Flat space: light goes straight"), diagram)
    title, paths = tr("Where does light come from?"), diagram.paths
    figures: list[Row] = []
    if diagram.picked:
        title = _SOURCES[tuple(path.side for path in paths)]
        figures.append(Reading(tr("Wound around by"), [Quantity(path.winding, Unit.DEGREES) for path in paths]))
        if all(path.side * scene.camera.r > length / 2 for path in paths):
            figures.append(bending_reading(path.bending for path in paths))
    if abs(scene.camera.r) > diagram.marks.edge:
        figures.append(Reading(tr("Camera"), [Quantity(abs(scene.camera.r), Unit.THROAT_RADII)]))
    notes = [tr("The tunnel is {length} long, and is drawn shorter.", length=Quantity(length, Unit.THROAT_RADII))]
    notes *= length > LONGEST_TUNNEL
    notes += [tr("Not every turn is drawn.")] * any(path.winding > 360 * MAX_TURNS for path in paths)
    return PathFigure(title, diagram, [*figures, *(Small(Words(note, QUIET)) for note in notes)])


def _aim(heading: np.ndarray) -> float:
    """The angle from +e_l, which is positive for a ray that goes mostly east or south."""
    return math.copysign(math.atan2(math.hypot(*heading[1:]), heading[0]), max(heading[1:], key=abs))


def _fan(scene: Scene) -> list[float]:
    """Toward the throat, on both sides of the rim. In a long tunnel the rays that cross keep nearer to its axis."""
    radius = float(surface_of(scene).throat.radius(scene.camera.r))
    rim, shape = math.asin(1 / radius), scene.wormhole
    angles = np.arcsin(_CROSSING / (1 + shape.length / 6 + shape.width / 6) / radius)
    if radius > 1:
        passing = rim + _PASSING * min(math.pi / 2 - rim, 4 * rim)
        angles = np.concatenate([passing, -passing, angles])
    return [math.atan2(math.sin(angle), -math.copysign(1, scene.camera.r) * math.cos(angle)) for angle in angles]
