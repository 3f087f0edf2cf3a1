"""The diagrams of what is sent out from a chosen place: rays in the equator, and the body in its orbit's plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bhtrace.languages import tr, tr_in
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.hole_marks import HoleMarks
from bhtrace.overlays.diagrams.path_lines import NEWTON, draw_arrows, visible
from bhtrace.overlays.diagrams.projection import NORTH, Projection, plane_axes
from bhtrace.overlays.diagrams.ray_diagram import RAY_STROKES
from bhtrace.overlays.gui.pen import BLACK, ORANGE, PAPER, QUIET, WHITE, Box, Pen, Stroke, mixed
from bhtrace.physics.paths.newton import Conic
from bhtrace.physics.paths.trajectories import Trajectory

_RAY, _PAST = Stroke(WHITE, width=0.13), Stroke(ORANGE, width=0.13)
_FUTURE = Stroke(mixed(QUIET, WHITE, 0.3), width=0.065)
_MARGIN = 1.12  # between the farthest point that matters and the diagram's edge
_LEAST_REACH = 7.0  # M, which takes in the innermost stable orbit of a hole without spin


@dataclass(frozen=True, eq=False)
class TrajectoryDiagram:
    """Several trajectories are a beam of light. One is a launched ray or, if it has a `now`, the body's."""

    marks: HoleMarks
    trajectories: Sequence[Trajectory]
    conics: Sequence[Conic]
    camera: np.ndarray
    now: float | None = None  # Boyer-Lindquist time since the body's start

    def projection(self, box: Box, reach: float = 0.0, roomy: bool = False) -> Projection:
        """A `reach` of 0 fits the paths."""
        extent = max((trajectory.extent for trajectory in self.trajectories), default=2 * _LEAST_REACH)
        normal = self.trajectories[0].normal if self.trajectories else NORTH
        return Projection.fitted(plane_axes(normal), box, reach or max(_MARGIN * extent, _LEAST_REACH))

    def path_keys(self) -> list[Key]:
        if self.now is not None:
            keys = [Key.of(tr("Past"), _PAST), Key.of(tr("Future"), _FUTURE), Key(tr("Body, now"), ORANGE, "dot")]
        elif len(self.trajectories) > 1:
            keys = [
                Key.of(tr_in("rays of light", "Escapes"), RAY_STROKES["sky"]),
                Key.of(tr_in("rays of light", "Captured"), RAY_STROKES["hole"]),
            ]
        else:
            name = (
                tr("Light, not deflected")
                if not self.marks.lensing
                else tr("Einstein's path")
                if self.conics
                else tr("Light")
            )
            keys = [Key.of(name, _RAY)] * len(self.trajectories)
        return keys + [Key.of(tr("Newton's path"), NEWTON)] * bool(self.conics)

    def draw_paths(self, pen: Pen, box: Box, view: Projection) -> None:
        beam = len(self.trajectories) > 1
        for conic in self.conics:
            stroke = Stroke(mixed(PAPER, NEWTON.color, 0.8), "dashes", 0.06) if beam else NEWTON
            stroke.draw(pen, visible(view.pixels(conic.places), box), edged=False)
        self._draw_camera(pen, box, view)
        for trajectory in self.trajectories:
            if self.now is not None:
                draw_body(pen, box, view, trajectory, self.now)
                continue
            pixels = view.pixels(trajectory.places)
            lines = visible(pixels, box)
            if beam:
                RAY_STROKES["hole" if trajectory.outcome == "captured" else "sky"].draw(pen, lines, edged=False)
                for line in lines[:1]:
                    draw_arrows(pen, line, WHITE, spacing=1000)
            else:
                _RAY.draw(pen, lines)
                for line in lines:
                    draw_arrows(pen, line, WHITE, spacing=7)
                pen.dot(tuple(pixels[0]), 0.24, WHITE)

    def _draw_camera(self, pen: Pen, box: Box, view: Projection) -> None:
        """Only where it is near the plane: from above, it would seem to be at the hole."""
        x, y = view.pixels(self.camera)
        inside = box[0] + pen.em < x < box[2] - pen.em and box[1] < y < box[3] - 1.2 * pen.em
        apart = math.dist((x, y), view.center) > 1.5 * pen.em
        if inside and apart and abs(self.camera @ view.normal) < 0.5 * np.linalg.norm(self.camera):
            pen.dot((x, y), 0.24, QUIET)
            pen.dot((x, y), 0.06, BLACK)
            Pen(round(0.7 * pen.em)).text(tr("Camera"), (x, y + 0.35 * pen.em), QUIET, (0.5, 0))


def draw_body(pen: Pen, box: Box, view: Projection, trajectory: Trajectory, now: float) -> None:
    past, future = (view.pixels(places) for places in trajectory.split(now))
    ahead = visible(future, box)
    _FUTURE.draw(pen, ahead, edged=False)
    _PAST.draw(pen, visible(past, box))
    for line in ahead[:1]:
        draw_arrows(pen, line, _FUTURE.color, spacing=1000)
    pen.dot(tuple(future[0]), 0.36, WHITE)
    pen.dot(tuple(future[0]), 0.22, ORANGE)
