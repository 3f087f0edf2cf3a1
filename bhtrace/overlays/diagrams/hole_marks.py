"""What every diagram shows of the hole itself: its horizon, special orbits, ergosphere, spin and disk."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.projection import Projection
from bhtrace.overlays.gui.pen import BLACK, GREEN, ORANGE, PAPER, PURPLE, QUIET, SKY_BLUE, WHITE, Pen, Stroke, mixed
from bhtrace.physics.spacetimes import BlackHole

_AROUND = np.linspace(0, math.tau, 97)
CIRCLE = np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])

_THIN = 0.07  # a line's width, in ems
_ERGOSPHERE, _DISK_EDGE = mixed(PAPER, PURPLE, 0.8), mixed(PAPER, ORANGE, 0.34)
_PHOTON_ORBIT, _STABLE_ORBIT = Stroke(SKY_BLUE, "dashes", _THIN), Stroke(mixed(PAPER, GREEN, 0.85), width=_THIN)
_SMALLEST = 0.15  # ems. If a radius of 2 M is smaller, the hole is drawn as a dot, without the marks around it.


@dataclass(frozen=True)
class HoleMarks:
    hole: BlackHole
    lensing: bool
    disk: tuple[float, float] | None
    disk_opacity: float = 0.34

    def keys(self, resolved: bool = True) -> list[Key]:
        if not resolved:
            return [Key(tr("Black hole, enlarged"), QUIET, "ring")]
        keys = [Key(tr("Horizon") if self.lensing else tr("Black ball"), QUIET, "ring")]
        if self.lensing:
            keys += [Key.of(tr("Photon orbit"), _PHOTON_ORBIT), Key.of(tr("Innermost stable orbit"), _STABLE_ORBIT)]
            keys += [Key(tr("Ergosphere"), _ERGOSPHERE, "patch")] * bool(self.hole.spin)
        keys += [Key(tr("Spin"), WHITE, "arrow")] * bool(self.hole.spin)
        return keys + [Key(tr("Gas disk"), mixed(PAPER, ORANGE, max(self.disk_opacity, 0.2)), "patch")] * bool(
            self.disk
        )

    def resolved(self, pen: Pen, view: Projection) -> bool:
        """Whether the marks are large enough to tell apart."""
        return 2 * view.scale >= _SMALLEST * pen.em

    def draw(self, pen: Pen, view: Projection) -> None:
        hole, center, scale = self.hole, view.center, view.scale
        equator = scale * CIRCLE @ view.axes[:2]
        if self.disk:
            color = mixed(PAPER, ORANGE, self.disk_opacity)
            pen.fill(center + self.disk[1] * equator[1:], color)
            pen.fill(center + self.disk[0] * equator[1:], PAPER)
            longest = equator[np.argmax(np.hypot(*equator.T))]  # drawn thick, for a disk that is seen edge on
            ends = np.outer(self.disk, longest)
            pen.lines([center + ends, center - ends], color, 0.35, edged=False)
            edges = [center + radius * equator for radius in self.disk]
            pen.lines(edges, _DISK_EDGE, 0.04, edged=False)
        if not self.resolved(pen, view):
            pen.dot(tuple(center), 0.2, QUIET)
            pen.dot(tuple(center), 0.09, BLACK)
            return
        if self.lensing:
            _STABLE_ORBIT.draw(pen, [center + hole.isco * equator], edged=False)
            ergosphere, *shells = center + scale * _sections(hole, *view.axes[2].round(4).tolist())
            if hole.spin:
                pen.fill(ergosphere[1:], _ERGOSPHERE)
            _PHOTON_ORBIT.draw(pen, shells if hole.spin else shells[:1], edged=False)
        horizon = center + scale * hole.horizon * CIRCLE
        pen.fill(horizon[1:], BLACK)
        pen.lines([horizon], QUIET, _THIN, edged=False)
        if hole.spin:
            self._draw_spin(pen, view, equator)

    def _draw_spin(self, pen: Pen, view: Projection, equator: np.ndarray) -> None:
        """An arrow around the axis, on the horizon's face. From the side, only its nearer half is drawn.

        Where the horizon is too small for it, it goes outside the photon orbits.
        """
        normal, radius = view.normal, view.scale * self.hole.horizon
        face_on = abs(normal[2]) > 0.5
        nearest = 0 if face_on else round(math.atan2(normal[1], normal[0]) / _AROUND[1])
        steps = np.arange(-36, 37) if face_on else np.arange(-20, 21)
        size, head = 0.66 * radius, min(0.6, 0.45 * radius / pen.em)
        if radius < 0.55 * pen.em:
            size, head, steps = 4 * view.scale + 0.45 * pen.em, 0.35, np.arange(-14, 15)
        arc = view.center + size / view.scale * equator[(nearest + steps) % (len(equator) - 1)]
        arc = arc if self.hole.spin > 0 else arc[::-1]
        heading = arc[-1] - arc[-3]
        pen.lines([arc[::2]], WHITE, min(0.1, head / 5), edged=False)
        pen.arrowhead(arc[-1] + 0.7 * head * pen.em * heading / max(np.hypot(*heading), 1e-9), heading, head, WHITE)
        if face_on and radius > 1.9 * pen.em:
            Pen(round(0.8 * pen.em)).fitted(tr("Spin"), 1.15 * radius).text(
                tr("Spin"), tuple(view.center), WHITE, (0.5, 0.5)
            )


@lru_cache(maxsize=4)
def _sections(hole: BlackHole, rightward: float, downward: float) -> np.ndarray:
    """Where a plane cuts the ergosphere and the photon shell's two faces. The numbers are its axes' northward parts."""
    cos = CIRCLE @ (rightward, downward)
    ergosphere = [hole.ergosphere(math.acos(min(abs(z), 1))) for z in cos.tolist()]
    return np.array([ergosphere, *hole.photon_shell(cos)])[..., None] * CIRCLE
