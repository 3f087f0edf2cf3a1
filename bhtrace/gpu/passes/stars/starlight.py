"""The stars' pass: all their spots in one texture, which the sky's pass adds to its picture."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.gpu.device import Target
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.stars import images, mesh, spots
from bhtrace.gpu.passes.stars.field import Fields, Points
from bhtrace.gpu.quality import StarQuality
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.motion import carried_on, degrees_apart, drifted
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_STRAIGHT_TRAIL = 1.5  # degrees. A longer exposure is cut into pieces, so that trails curve.


class Starlight:
    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._device = tracer, tracer.device
        self.fields = Fields(tracer.device.ctx)
        self._mesh: mesh.Mesh | None = None
        self._drawn: tuple[Any, ...] | None = None

    def uniforms(
        self, scene: Scene, view: View, quality: StarQuality, dtype: str, later: Scene | None, shifts: dict[str, Any]
    ) -> dict[str, Any]:
        """Draw the spots, unless they are as last time. Returns what the sky's shaders need to add the stars."""
        view = view.jittered(0, 0)  # spots need no supersampling
        field, optics = finish(self.fields.of(scene)), spots.Optics(scene, view)
        if later is None and scene.stars.shutter:
            later = drifted(scene, scene.stars.shutter / 2)
        target = self._device.target("starlight", view.size, dtype)
        subject = (
            id(field),
            target,
            view,
            quality,
            later and (later.camera, later.sky),
            scene.model_dump(exclude={"time"}),
        )
        if subject != self._drawn:
            self._drawn = None
            self._device.clear(target, (0, 0, 0, 0))
            self._expose(target, optics, quality, later, shifts)
            self._drawn = subject
        return {"starlight": target.texture, "glow": field.glow, "star_gain": optics.gain, "crowding": quality.crowding}

    def images(
        self, scene: Scene, view: View, quality: StarQuality, points: Points, margin: float, later: Scene | None = None
    ) -> images.Images:
        view, kept = replace(view, disk=None, horizon=False, sweep=False), self._mesh
        if kept is None or (kept.view, kept.quality, kept.margin) != (view, quality, margin):
            self._mesh = kept = mesh.build(self._tracer, view, quality, margin)
        moved = (View.of(later, view.tile), _turn(later)) if later else None
        return images.find(self._device, kept, _turn(scene), points, moved)

    def _expose(
        self,
        target: Target,
        optics: spots.Optics,
        quality: StarQuality,
        later: Scene | None,
        shifts: dict[str, Any],
    ) -> None:
        """The exposure is centered on the scene's moment, and ends at `later`."""
        scene, view = optics.scene, optics.view
        field = finish(self.fields.of(scene))
        pieces = min(math.ceil(2 * degrees_apart(scene, later) / _STRAIGHT_TRAIL), quality.pieces) if later else 0
        moments: list[tuple[Scene, Scene | None]] = [(scene, None)]
        if later and pieces:
            middles = (2 * np.arange(pieces) + 1) / pieces - 1
            moments = [(carried_on(scene, later, at), carried_on(scene, later, at + 1 / pieces)) for at in middles]
        for middle, end in moments:
            found = self.images(
                middle, View.of(middle, view.tile), quality, field.points, optics.reach(pieces > 0), end
            )
            spots.draw(self._device, target, field, found, optics, 1 / len(moments), shifts)


def _turn(scene: Scene) -> np.ndarray:
    return sky_turn(scene) @ azimuth_turn(scene)
