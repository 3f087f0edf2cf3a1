"""The drawing of an experiment: the hole, what is being measured, and the length that the pupil has chosen."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.experiments.table import Measurement, Table
from bhtrace.languages import number, tr
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.hole_marks import CIRCLE, HoleMarks
from bhtrace.overlays.diagrams.path_lines import NEWTON, draw_arrows, visible
from bhtrace.overlays.diagrams.projection import NORTH, Projection, plane_axes
from bhtrace.overlays.diagrams.trajectory_diagram import draw_body
from bhtrace.overlays.gui.pen import ACCENT, PAPER, QUIET, SKY_BLUE, WHITE, Box, Color, Pen, Stroke, mixed
from bhtrace.physics.paths.trajectories import arriving_ray, body_now, body_trajectory, passing_ray
from bhtrace.physics.units import SUN_RADIUS, meters
from bhtrace.scene import Scene

_RAY, _STRAIGHT = Stroke(WHITE, width=0.11), Stroke(QUIET, "dashes", 0.05)
_GRAZING_RAY = Stroke(WHITE, width=0.06)
_SUN = (1.0, 0.75, 0.25, 0.35)
_LEAST_REACH, _MARGIN = 8.0, 1.15  # M, and between the chosen length and the diagram's edge
_GRAZING = 1.002  # The shadow's edge is drawn with rays that are this much further out, and so come from the sky.
_WORDS, _CLOCK = 0.75, 0.9  # in ems: the text's size, and a clock's radius


@dataclass(frozen=True, eq=False)
class ExperimentDiagram:
    scene: Scene  # with deflection on
    marks: HoleMarks
    reading: str  # It is repeated here, since a phone may have scrolled the card's own out of sight.

    def projection(self, box: Box, reach: float = 0.0, roomy: bool = False) -> Projection:
        """The scale changes only in steps, so that a longer length also looks longer."""
        length = self.scene.get(Table.of(self.scene).experiment.key)
        doublings = max(math.ceil(math.log2(_MARGIN * length / _LEAST_REACH)), 0)
        return Projection.fitted(plane_axes(NORTH), box, reach or _LEAST_REACH * 2**doublings)

    def path_keys(self) -> list[Key]:
        return [Key(tr("The Sun, as it is today"), _SUN, "patch")] * bool(self._sun_radius)

    @property
    def _sun_radius(self) -> float:
        """In M, if the hole has the Sun's mass and the ray is far enough out for the Sun to be drawn, and else 0."""
        scene, radius = self.scene, SUN_RADIUS / meters(1, 1.0)
        return radius * (
            scene.overlay.experiment == "deflection" and scene.hole.mass == 1 and scene.overlay.impact > radius / 2
        )

    def draw_paths(self, pen: Pen, box: Box, view: Projection) -> None:
        now, table = Measurement.of(self.scene), Table.of(self.scene)
        if math.isnan(now.result) and now.experiment != "deflection":
            return
        draw = {"deflection": self._ray, "shadow": self._shadow, "period": self._orbit, "clock": self._clocks}
        start, end = draw[now.experiment](pen, box, view, now)
        _draw_length(pen, box, start, end, table.value_text(now))
        _tag(pen, box, self.reading, np.array([(box[0] + box[2]) / 2, box[3] - 0.9 * pen.em]))

    # Each of these returns the two ends of the chosen length, in pixels.

    def _ray(self, pen: Pen, box: Box, view: Projection, now: Measurement) -> np.ndarray:
        ray, (x, y) = passing_ray(self.scene, now.value), view.center
        if self._sun_radius:
            pen.fill(view.center + view.scale * self._sun_radius * CIRCLE[1:], _SUN)
        level = view.pixels(ray.start)[1]
        _STRAIGHT.draw(
            pen, [np.array([(box[0], row), (end, row)]) for row, end in ((level, box[2]), (y, x))], edged=False
        )
        if self.scene.overlay.newton:
            NEWTON.draw(pen, visible(view.pixels(ray.newton.places), box), edged=False)
        for line in visible(view.pixels(ray.places), box):
            _RAY.draw(pen, [line])
            draw_arrows(pen, line, WHITE, spacing=7)
        column = box[0] + 0.8 * pen.em
        return np.array([(column, y), (column, level)])

    def _shadow(self, pen: Pen, box: Box, view: Projection, now: Measurement) -> np.ndarray:
        left, right = self.marks.hole.shadow_edges(np.array([now.value]))[:, 0].tolist()
        camera = view.pixels(np.array([now.value, 0, 0]))
        angles = np.linspace(-left, right, 33)
        length = max(now.value * view.scale, 2 * pen.em)
        arc = camera + length * np.column_stack([np.cos(angles), np.sin(angles)])
        for half in arc[:17], arc[16:]:  # Only convex shapes can be filled.
            pen.fill(np.vstack([camera, half]), (*SKY_BLUE[:3], 0.2))
        for edge in -left, right:
            places = arriving_ray(self.scene, now.value, math.degrees(_GRAZING * edge))
            around = abs(np.unwrap(np.arctan2(places[:, 1], places[:, 0])))
            _GRAZING_RAY.draw(pen, visible(view.pixels(places[around < 0.95 * math.pi]), box), edged=False)
        pen.dot(tuple(camera), 0.3, WHITE)
        _tag(pen, box, tr("Camera"), camera - (0.6 * pen.em, 1.1 * pen.em))
        row = min(camera[1] + max(7 * view.scale, 1.5 * pen.em), box[3] - 3 * pen.em)
        return np.array([(view.center[0], row), (camera[0], row)])

    def _orbit(self, pen: Pen, box: Box, view: Projection, now: Measurement) -> np.ndarray:
        experiment = Table.of(self.scene).experiment
        scene = self.scene.updated(experiment.settings(self.marks.hole, now.value))
        draw_body(pen, box, view, body_trajectory(scene), body_now(scene))
        return view.pixels(np.array([(0, 0, 0), (now.value, 0, 0)]))

    def _clocks(self, pen: Pen, box: Box, view: Projection, now: Measurement) -> np.ndarray:
        """Two clocks, when a distant one has run for an hour."""
        ends = view.pixels(np.array([(self.marks.hole.horizon, 0, 0), (self.scene.camera.r, 0, 0)]))
        above = ends[1] - (0, 2.6 * pen.em)
        pen.lines([np.array([ends[1], above])], QUIET, 0.05, edged=False)
        pen.dot(tuple(ends[1]), 0.2, WHITE)
        _draw_clock(
            pen, box, above, now.result, tr("Here: {minutes} min", minutes=number(60 * now.result, ".1f")), ACCENT
        )
        _draw_clock(pen, box, np.array(box[2:]) - (1.6 * pen.em, 2.7 * pen.em), 1.0, tr("Far away: 60 min"), SKY_BLUE)
        return ends


def _draw_clock(pen: Pen, box: Box, center: np.ndarray, turns: float, words: str, color: Color) -> None:
    radius, angles = _CLOCK * pen.em, np.linspace(0, math.tau * turns, 33)
    pen.fill(center + radius * CIRCLE[1:], PAPER)
    arc = center + radius * np.column_stack([np.sin(angles), -np.cos(angles)])
    for half in arc[:17], arc[16:]:
        pen.fill(np.vstack([center, half]), mixed(PAPER, color, 0.6))
    pen.ring(tuple(center), _CLOCK, color)
    pen.lines([np.array([center, arc[-1]])], WHITE, 0.1)
    _tag(pen, box, words, center - (0, radius + 0.7 * pen.em))


def _draw_length(pen: Pen, box: Box, start: np.ndarray, end: np.ndarray, words: str) -> None:
    """An arrow with two heads. Its words go under a level one, and to the right of an upright one."""
    pen.lines([np.array([start, end])], ACCENT, 0.07)
    if math.dist(start, end) > 0.9 * pen.em:
        pen.arrowhead(end, end - start, 0.4, ACCENT)
        pen.arrowhead(start, start - end, 0.4, ACCENT)
    aside = 0.3 * pen.em + Pen(round(_WORDS * pen.em)).tag_size(words)[0] / 2
    _tag(pen, box, words, (start + end) / 2 + ((aside, 0) if start[0] == end[0] else (0, 0.9 * pen.em)))


def _tag(pen: Pen, box: Box, words: str, center: np.ndarray) -> None:
    small = Pen(max(round(_WORDS * pen.em), 1)).fitted(words, box[2] - box[0] - pen.em)
    size = np.array(small.tag_size(words))
    left, top = np.maximum(np.minimum(center - size / 2, box[2:] - size), box[:2])
    small.tag(words, (left, top))
