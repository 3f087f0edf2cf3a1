"""What the diagram of paths shows for a scene, and the words that say what happens in it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from bhtrace.experiments.definitions import CAPTURED
from bhtrace.languages import and_joined, tr, tr_in
from bhtrace.overlays.cards.card import Key, Reading, Row, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit, distance_from
from bhtrace.overlays.diagrams.hole_marks import HoleMarks
from bhtrace.overlays.diagrams.potential_plot import PotentialPlot
from bhtrace.overlays.diagrams.projection import Projection
from bhtrace.overlays.diagrams.subject import subject_of
from bhtrace.overlays.diagrams.trajectory_diagram import TrajectoryDiagram
from bhtrace.overlays.gui.pen import QUIET, Box, Pen
from bhtrace.physics.bodies.body import body_worldline
from bhtrace.physics.camera.view import local_axes
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.paths.newton import Conic
from bhtrace.physics.paths.potential import Potential
from bhtrace.physics.paths.trajectories import (
    Trajectory,
    beam,
    body_now,
    body_trajectory,
    launched_potential,
    launched_ray,
)
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import seconds
from bhtrace.scene import Scene

_DISK_OPACITY = 0.08  # Seen face on, the disk lies behind everything else.


class Marks(Protocol):
    """What a diagram shows under its paths: a black hole, or a wormhole's surface."""

    def keys(self, resolved: bool = True) -> list[Key]: ...

    def resolved(self, pen: Pen, view: Projection) -> bool: ...

    def draw(self, pen: Pen, view: Projection) -> None: ...


class PathDiagram(Protocol):
    @property
    def marks(self) -> Marks: ...

    def projection(self, box: Box, reach: float = 0.0, roomy: bool = False) -> Projection: ...

    def path_keys(self) -> list[Key]: ...

    def draw_paths(self, pen: Pen, box: Box, view: Projection) -> None: ...


class SidePlot(Protocol):
    def keys(self) -> list[Key]: ...

    def draw(self, pen: Pen, box: Box) -> None: ...


@dataclass(frozen=True)
class PathFigure:
    """A diagram, the rows of its card, and any plot that goes beside it."""

    title: str
    diagram: PathDiagram
    rows: Sequence[Row] = ()
    plot: SidePlot | None = None
    has_scale: bool = True  # In the laboratory it gets circles of distance, unless it shows its own lengths.

    def with_potential(self, plot: PotentialPlot) -> "PathFigure":
        return replace(self, rows=[*self.rows, *plot.rows()], plot=plot)


def launch_figure(scene: Scene) -> PathFigure:
    """The body, the launched ray, or else a beam of parallel rays."""
    hole, camera, newton = black_hole_of(scene), scene.camera, scene.overlay.newton
    marks = HoleMarks(hole, scene.hole.lensing, radii_if_any(scene), _DISK_OPACITY)
    place = camera.r * local_axes(math.radians(camera.theta), math.radians(camera.phi))[0]

    def diagram(*trajectories: Trajectory, now: float | None = None) -> TrajectoryDiagram:
        conics = [trajectory.newton for trajectory in trajectories if newton]
        return TrajectoryDiagram(marks, trajectories, conics, place, now)

    if subject_of(scene) == "body":
        if scene.body.model == "none":
            return PathFigure(tr("No body has been thrown yet"), diagram())
        path = body_trajectory(scene)
        titles = {
            "captured": tr("The body is captured"),
            "escapes": tr("The body escapes"),
            "orbits": tr("The body orbits"),
        }
        figure = PathFigure(titles[path.outcome], diagram(path, now=body_now(scene)), _body_figures(path, scene))
        if not scene.overlay.potential:
            return figure
        now = float(np.linalg.norm(path.split(body_now(scene))[1][0]))
        return figure.with_potential(_potential_plot(body_potential(scene), path, now))
    if not scene.overlay.launch[0]:
        return PathFigure(tr("A beam of light passes the hole"), diagram(*beam(scene)), no_potential(scene))
    if (ray := launched_ray(scene)) is None:
        return PathFigure(tr("No light gets out from there"), diagram())
    figures = [bending_reading([ray.angle])] if ray.angle is not None else []
    if scene.overlay.potential:  # Beside an impact parameter, this could be taken for the angle from infinity.
        figures = [replace(reading, wording=tr("{angle} from its start", angle=reading.text)) for reading in figures]
    figures += [Reading(tr("Closest"), [distance_from(hole, ray.closest)])] * (ray.outcome == "escapes")
    figures += [newton_reading([ray.newton])] * newton
    title = tr("The light escapes") if ray.outcome == "escapes" else tr("The light is captured")
    figure = PathFigure(title, diagram(ray), figures)
    if not scene.overlay.potential:
        return figure
    return figure.with_potential(_potential_plot(launched_potential(scene), ray, math.hypot(*ray.start)))


def no_potential(scene: Scene) -> list[Row]:
    """What a diagram of many rays says if it is asked for a potential."""
    return [
        Words(tr("Each ray has a potential of its own. Choose one ray to see it."), QUIET)
    ] * scene.overlay.potential


def body_potential(scene: Scene) -> Potential:
    worldline = body_worldline(scene)
    return Potential(worldline.hole, worldline.energy, worldline.angular_momentum, worldline.carter)


def _potential_plot(potential: Potential, path: Trajectory, now: float) -> PotentialPlot:
    closest = 0.0 if path.outcome == "captured" else path.closest
    farthest = math.inf if path.outcome == "escapes" else path.extent
    return PotentialPlot(potential, (closest, farthest), path.extent, now)


def bending_reading(angles: Iterable[float]) -> Reading:
    return Reading(tr("Bent by"), [Quantity(angle, Unit.DEGREES) for angle in angles])


def newton_reading(conics: Sequence[Conic]) -> Reading:
    """What becomes of Newton's particles of light."""
    fates = (
        tr("bent by {angle}", angle=Quantity(conic.bending, Unit.DEGREES)) if conic.outcome == "escapes" else CAPTURED
        for conic in conics
    )
    return Reading(tr("Newton"), wording=and_joined(fates))


def _body_figures(path: Trajectory, scene: Scene) -> list[Row]:
    # Translators: This is a share of the speed of light.
    speed = tr("{percentage} of light's", percentage=Quantity(100 * path.speed, Unit.PERCENT))
    figures: list[Row] = [Reading(tr("Starting speed"), wording=speed)]
    if path.outcome != "captured":
        label = tr("Circles at") if path.outcome == "orbits" and path.angle is None else tr("Closest")
        figures.append(Reading(label, [distance_from(black_hole_of(scene), path.closest)]))
    if path.outcome == "orbits":
        period = Quantity(seconds(path.lap * 360 / (360 + (path.angle or 0)), scene.hole.mass), Unit.SECONDS)
        figures.append(Reading(tr("Once around"), [period], tr("{time} on average", time=period) if path.angle else ""))
    if path.outcome == "orbits" and path.angle is not None:
        figures.insert(0, Reading(tr("Advance per turn"), [Quantity(path.angle, Unit.DEGREES)]))
    if scene.overlay.newton:
        words = {
            "orbits": tr("a closed ellipse"),
            "captured": tr_in("a body", "captured"),
            "escapes": tr_in("a body", "escapes"),
        }
        figures.append(Reading(tr("Newton"), wording=words[path.newton.outcome]))
    if abs(path.normal[2]) < 0.9998:
        tilt = round(math.degrees(math.acos(abs(path.normal[2]))))
        figures.append(Words(tr("This plane is tilted by {degrees}°", degrees=tilt), QUIET))
    return figures
