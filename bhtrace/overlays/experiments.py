"""What the diagram of paths shows for a scene, and the words that say what happens in it."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bhtrace.overlays.cards import Card, Key, Reading, Words
from bhtrace.overlays.distances import distance_text, three_digits
from bhtrace.overlays.hole_marks import HoleMarks
from bhtrace.overlays.pen import QUIET, Box, Pen
from bhtrace.overlays.projection import Projection
from bhtrace.overlays.subject import subject_of
from bhtrace.overlays.trajectory_diagram import TrajectoryDiagram
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.newton import Conic
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.trajectories import Trajectory, beam, body_now, body_trajectory, launched_ray
from bhtrace.physics.view import local_axes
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


@dataclass(frozen=True)
class Experiment:
    title: str
    diagram: PathDiagram
    figures: Card = ()


def launch_experiment(scene: Scene) -> Experiment:
    """The body, the launched ray, or else a beam of parallel rays."""
    hole, camera, newton = black_hole_of(scene), scene.camera, scene.overlay.newton
    marks = HoleMarks(
        hole, scene.hole.lensing, None if scene.disk.model == "none" else disk_radii(scene), _DISK_OPACITY
    )
    place = camera.r * local_axes(math.radians(camera.theta), math.radians(camera.phi))[0]

    def diagram(*trajectories: Trajectory, now: float | None = None) -> TrajectoryDiagram:
        conics = [trajectory.newton for trajectory in trajectories if newton]
        return TrajectoryDiagram(marks, trajectories, conics, place, now)

    if subject_of(scene) == "body":
        if scene.body.model == "none":
            return Experiment("No body has been thrown yet", diagram())
        path = body_trajectory(scene)
        title = {"captured": "The body is captured", "escapes": "The body escapes", "orbits": "The body orbits"}
        return Experiment(title[path.outcome], diagram(path, now=body_now(scene)), _body_figures(path, scene))
    if not scene.overlay.launch[0]:
        return Experiment("A beam of light passes the hole", diagram(*beam(scene)))
    if (ray := launched_ray(scene)) is None:
        return Experiment("No light gets out from there", diagram())
    figures = [Reading("Bent by", angle_text(ray.angle))] if ray.angle is not None else []
    figures += [_closest(ray, scene)] * (ray.outcome == "escapes")
    figures += [Reading("Newton", newton_ray_text(ray.newton))] * newton
    return Experiment(
        "The light escapes" if ray.outcome == "escapes" else "The light is captured", diagram(ray), figures
    )


def angle_text(degrees: float) -> str:
    """In degrees, and from about one full turn on in turns as well."""
    if 0.0005 < abs(degrees) < 1:
        return f"{np.format_float_positional(degrees, 2, fractional=False, trim='-')}°"
    degrees = round(degrees, 3) + 0.0  # The sum takes the sign off a zero.
    text, turns = f"{degrees:,.{1 if abs(degrees) < 10 else 0}f}°", degrees / 360
    return text if turns < 0.95 else f"{text} ({turns:.1f} turns)"


def newton_ray_text(conic: Conic) -> str:
    return f"bent by {angle_text(conic.bending)}" if conic.outcome == "escapes" else "captured"


def _body_figures(path: Trajectory, scene: Scene) -> Card:
    figures: list[Reading | Words] = [Reading("Starting speed", f"{three_digits(100 * path.speed)}% of light's")]
    if path.outcome == "orbits" and path.angle is None:
        figures.append(Reading("Circles at", distance_text(path.closest, black_hole_of(scene))))
    elif path.outcome != "captured":
        figures.append(_closest(path, scene))
    if path.outcome == "orbits" and path.angle is not None:
        figures.insert(0, Reading("Advance per turn", angle_text(path.angle)))
    if scene.overlay.newton:
        outcome = path.newton.outcome
        figures.append(Reading("Newton", "a closed ellipse" if outcome == "orbits" else outcome))
    if abs(path.normal[2]) < 0.9998:
        figures.append(Words(f"This plane is tilted by {math.degrees(math.acos(abs(path.normal[2]))):.0f}°", QUIET))
    return figures


def _closest(path: Trajectory, scene: Scene) -> Reading:
    return Reading("Closest", distance_text(path.closest, black_hole_of(scene)))
