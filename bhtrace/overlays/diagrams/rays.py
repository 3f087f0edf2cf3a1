"""Where did this light come from? The path of a picked ray, or else of a fan of them, and its figures."""

import numpy as np

from bhtrace.languages import message, tr, translated
from bhtrace.languages.scripts import letter_count
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards.card import Card, Diagram, Key, Reading, Row, Small, Words, side_by_side
from bhtrace.overlays.cards.quantities import Quantity, Unit, distance_from
from bhtrace.overlays.diagrams.path_figure import PathFigure, bending_reading, newton_reading, no_potential
from bhtrace.overlays.diagrams.potential_plot import PotentialPlot
from bhtrace.overlays.diagrams.ray_diagram import RAY_STROKES, RayDiagram
from bhtrace.overlays.gui.pen import ACCENT, WHITE, Box, Pen
from bhtrace.physics.camera.observer import hover_lapse, observer_of
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.lensing.polar_grid import PolarGrid
from bhtrace.physics.paths.light import Path, ended_at_camera, follow
from bhtrace.physics.paths.newton import Conic, conic
from bhtrace.physics.paths.potential import Potential
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.scene import Scene

CROSS_RADIUS = 0.85  # in units of the text's size

_FAN = np.array([2.3, 1.65, 1.28, 1.07, 0.7])  # each ray's distance from the shadow's center, in its radii
_SHADOW_OVER_BALL = 2.6  # keeps the fan as wide with deflection off
_SHAPE, _PLOT_SHAPE = 0.76, 0.6  # the height over the width, of the diagram and of a plot under it
_SOURCES = {"sky": message("Sky"), "disk": message("Disk"), "hole": message("Hole")}
_TWO_SOURCES = {
    ("sky", "sky"): message("Two paths from the sky"),
    ("disk", "disk"): message("Two paths from the disk"),
    ("hole", "hole"): message("Two paths from the hole"),
    ("camera", "camera"): message("Two paths from the camera"),
    ("sky", "disk"): message("One path from the sky, and one from the disk"),
    ("sky", "hole"): message("One path from the sky, and one from the hole"),
    ("sky", "camera"): message("One path from the sky, and one from the camera"),
    ("disk", "sky"): message("One path from the disk, and one from the sky"),
    ("disk", "hole"): message("One path from the disk, and one from the hole"),
    ("disk", "camera"): message("One path from the disk, and one from the camera"),
    ("hole", "sky"): message("One path from the hole, and one from the sky"),
    ("hole", "disk"): message("One path from the hole, and one from the disk"),
    ("hole", "camera"): message("One path from the hole, and one from the camera"),
    ("camera", "sky"): message("One path from the camera, and one from the sky"),
    ("camera", "disk"): message("One path from the camera, and one from the disk"),
    ("camera", "hole"): message("One path from the camera, and one from the hole"),
}
_SHORT_KEY = 13  # characters


def picked_look(scene: Scene) -> np.ndarray | None:
    return next(iter(picked_looks(scene)), None)


def picked_looks(scene: Scene) -> list[np.ndarray]:
    """The unit looks of `overlay.ray` and `overlay.second_ray`. The second counts only beside the first."""
    looks = []
    for look in map(np.array, (scene.overlay.ray, scene.overlay.second_ray)):
        if not look.any():
            break
        look /= abs(look).max()  # first, or a tiny one's length would underflow
        looks.append(look / np.linalg.norm(look))
    return looks


def mark_ray(canvas: Canvas) -> None:
    """A cross on each picked ray's place in the picture. The second ray's is turned, to look like an X."""
    for look, turn in zip(picked_looks(canvas.scene), (0, 45), strict=False):
        if canvas.holds(pixel := canvas.pixels(look)):
            angles = np.radians(turn + np.arange(0, 360, 90))
            headings = np.column_stack([np.cos(angles), np.sin(angles)])[:, None]
            canvas.pen.lines(list(pixel + canvas.pen.em * np.array([[0.25], [CROSS_RADIUS]]) * headings), WHITE, 0.14)


def ray_figure(canvas: Canvas) -> PathFigure:
    """The light that reaches the camera."""
    scene, looks, observer = canvas.scene, picked_looks(canvas.scene), observer_of(canvas.scene)
    disk = radii_if_any(scene)
    if not looks:
        paths = canvas.cached("fan", disk, lambda: _fan(canvas, disk))
        sources = [source for source in RAY_STROKES if any(path.source == source for path in paths)]
        keys = side_by_side([Key.of(_SOURCES[source], RAY_STROKES[source]) for source in sources], 3)
        diagram = RayDiagram(observer, paths, disk, conics=_conics(scene, paths))
        return PathFigure(tr("Where does light come from?"), diagram, [*keys, *no_potential(scene)])
    subject = scene.overlay.ray, scene.overlay.second_ray, disk
    rays = canvas.cached("ray", subject, lambda: [_picked(canvas, look, disk) for look in looks])
    paths, shifts = [path for path, _ in rays], [shift for _, shift in rays]
    figures = [bending_reading(path.bending for path in paths)]
    if conics := _conics(scene, paths):
        figures.append(newton_reading(conics))
    if np.isfinite(shifts).all():
        ratios = [Quantity(shift, Unit.RATIO) for shift in shifts]
        figures.append(
            Reading(tr("Frequency seen / sent"), ratios[:1] if str(ratios[0]) == str(ratios[-1]) else ratios)
        )
    figure = PathFigure(source_text(paths, observer.hole), RayDiagram(observer, paths, disk, True, conics), figures)
    if not scene.overlay.potential:
        return figure
    radii = 1 / np.maximum(paths[0].u, 1e-9)
    visited = 0.0 if paths[0].source == "hole" else radii.min(), radii.max()
    return figure.with_potential(PotentialPlot(Potential.of_light(observer, looks[0]), visited, observer.r, observer.r))


def inset_card(figure: PathFigure, hint: str = "") -> Card:
    diagram = figure.diagram

    def draw(pen: Pen, box: Box) -> None:
        view = diagram.projection(box)
        diagram.marks.draw(pen, view)
        diagram.draw_paths(pen, box, view)

    plots = [Diagram(_PLOT_SHAPE, figure.plot.draw)] if figure.plot else []
    keys = _key_rows([*diagram.path_keys(), *diagram.marks.keys(), *(figure.plot.keys() if figure.plot else ())])
    keys = [*keys, Words(hint, ACCENT)] if hint else keys
    return Card(figure.title, [Diagram(_SHAPE, draw), *plots, *figure.rows, *map(Small, keys)])


def source_text(paths: list[Path], hole: BlackHole) -> str:
    """Where the light of one or two picked rays came from."""
    first, last = paths[0], paths[-1]
    if len(paths) > 1:
        return translated(_TWO_SOURCES[first.source, last.source])
    return {
        "sky": tr("This light came from the sky"),
        "disk": tr("From the disk, {distance} out", distance=distance_from(hole, 1 / max(first.u[-1], 1e-9))),
        "hole": tr("No light: this ray meets the hole"),
        "camera": tr("This light left us, went around the hole and came back"),
    }[first.source]


def _conics(scene: Scene, paths: list[Path]) -> list[Conic]:
    """The paths of Newton's particles of light that would arrive from the same directions."""
    if not scene.overlay.newton or not (lapse := hover_lapse(scene)):
        return []
    conics = []
    for path in paths:
        outward, heading = path.directions[0], path.headings[0]
        if scene.hole.lensing:  # A hovering observer's ruler finds more length in a step of r.
            heading = heading + (1 / lapse - 1) * (heading @ outward) * outward
        conics.append(conic(scene.camera.r * outward, heading / np.linalg.norm(heading), black_hole_of(scene).horizon))
    return conics


def _key_rows(keys: list[Key]) -> list[Row]:
    """Short ones share a row."""
    short = [key for key in keys if letter_count(translated(key.label)) <= _SHORT_KEY]
    return [*(key for key in keys if key not in short), *side_by_side(short, 2)]


def _fan(canvas: Canvas, disk: tuple[float, float] | None) -> list[Path]:
    """Above and below a disk, to show why it wraps over the hole. Otherwise to each side, where spin shows."""
    observer = observer_of(canvas.scene)
    spokes, sides = PolarGrid(observer, 4), np.array([0, 2] if disk else [1, 3])
    spread = _FAN if observer.spacetime.bends_light else _SHADOW_OVER_BALL * _FAN
    angles = 2 * np.arctan(spread[:, None] * np.tan(spokes.radii[sides] / 2))
    looks = spokes.looks(sides, angles).reshape(-1, 3)
    return [follow(observer, look, disk, 0.3 if canvas.quick else 0.15) for look in looks]


def _picked(canvas: Canvas, look: np.ndarray, disk: tuple[float, float] | None) -> tuple[Path, float]:
    """The path, and the frequency shift of its light if that came from the sky or the disk."""
    path = ended_at_camera(follow(observer_of(canvas.scene), look, disk, 0.08))
    ray = canvas.renderer.trace(canvas.scene, look[None])
    return path, {"sky": ray.shift[0], "disk": ray.disk_shift[0, 0]}.get(path.source, np.nan)
