"""A scene's camera, as the shaders take it. Equal views trace equal rays, so they also key the caches."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Size, UniformBlock
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.std140 import BlockLayout
from bhtrace.gpu.trace.worldline_table import TracedBody
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import camera_axes, film_scale
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.spacetimes import Observer, black_hole_of
from bhtrace.scene import SETTINGS, Scene

_PROJECTIONS = {
    name: int(glsl.constant("trace/projection.glsl", name.upper())) for name in SETTINGS["camera.projection"].names
}
_GRID_HEIGHT = 1.03  # in horizon radii. Followed back, light winds around the horizon itself without end.
# The radio ring's photon rings are measured. This step puts a third hit within 0.1% of its radius, where the longest
# leaves it 3% off, which no picture of a glowing disk shows.
RADIO_STEP = 0.3


@dataclass(frozen=True)
class View:
    """All that decides the rays through a picture. The camera's phi does not: it only turns them."""

    observer: Observer
    axes: tuple[float, ...]
    projection: str
    scale: tuple[float, float]  # film units per pixel
    tile: Tile
    disk: tuple[float, float] | None = None  # the radii of a thin disk
    horizon: bool = False  # whether to find where rays meet the horizon
    measure: str = "shift"  # what the sky layer stores beside the direction: "shift", "order" or "steps"
    is_wormhole: bool = False  # as its scene says
    jitter: tuple[float, float] = (0.0, 0.0)  # moves every ray, in pixels
    body: TracedBody | None = None  # If there is one, the rays look for it instead of the sky and the disk.
    radio: bool = False  # The disk is the radio ring, whose hits hold what trace/hit.glsl says.
    max_step: float = 1.0  # of the integrator

    @classmethod
    def of(cls, scene: Scene, tile: Tile) -> "View":
        observer, axes = observer_of(scene), tuple(camera_axes(scene).ravel().tolist())
        model, mode = scene.disk.model, scene.overlay.false_color
        # In false color a thick or a radio disk is shown as a thin one; magnification is the sky's alone.
        thin = (
            model != "none" and mode != "magnification" and (model, mode) != ("volume", "none") and not scene.is_radio
        )
        grid = scene.hole.grid and mode == "none" and scene.camera.r > _GRID_HEIGHT * black_hole_of(scene).horizon
        lens = scene.camera.projection, film_scale(scene, tile.picture)
        measure = mode if mode in ("order", "steps") else "shift"
        return cls(observer, axes, *lens, tile, disk_radii(scene) if thin else None, grid, measure, scene.is_wormhole)

    def jittered(self, x: float, y: float) -> "View":
        return self if self.jitter == (x, y) else replace(self, jitter=(x, y))

    def mirrored(self) -> "View":
        """The view's mirror image in a wormhole's throat. Its rays go to the same directions, on the other side."""
        observer, (outward, *across) = self.observer, self.observer.custom_velocity
        observer = replace(observer, r=-observer.r, custom_velocity=(-outward, across[0], across[1]))
        return replace(self, observer=observer, axes=(*(-part for part in self.axes[:3]), *self.axes[3:]))

    def window(self, corner: tuple[float, float], texel: float, size: Size) -> "View":
        """The same rays on another grid, whose texels are `texel` pixels wide and start at the pixel `corner`."""
        width, height = picture = tuple(max(round(side / texel), 1) for side in self.tile.picture)
        parts = zip(picture, self.tile.picture, corner, self.jitter, strict=True)
        x, y = (new / 2 - (old / 2 - at - jitter) / texel for new, old, at, jitter in parts)
        tile, scale = Tile((width, height), (round(x), round(y)), size), (self.scale[0] * texel, self.scale[1] * texel)
        return replace(self, scale=scale, tile=tile, jitter=(x - round(x), y - round(y)))

    @property
    def size(self) -> Size:
        return self.tile.size

    @property
    def _center(self) -> tuple[float, float]:
        (width, height), (x, y) = self.tile.picture, self.tile.origin
        return width / 2 - x - self.jitter[0], height / 2 - y - self.jitter[1]

    @property
    def disk_images(self) -> tuple[int, ...]:
        """The numbers of those that the full picture shows of a thin disk."""
        return () if not self.disk else (1,) if self.defines["FLAT"] else (1, 2, 3)

    @property
    def lens_defines(self) -> dict[str, bool]:
        """A shader that is given these is shorter. One that is not can draw any projection."""
        return {"PINHOLE_ONLY": self.projection == "pinhole"}

    @property
    def measure_defines(self) -> dict[str, bool]:
        return {"SWEEP": self.measure == "order", "STEPS": self.measure == "steps"}

    @cached_property
    def defines(self) -> dict[str, Any]:
        """Which equations trace it, and what they look for."""
        sought = {"DISK": bool(self.disk), "HORIZON": self.horizon, "BODY": bool(self.body), "RADIO": self.radio}
        return self.observer.spacetime.defines | self.lens_defines | sought

    def tracer_defines(self, layer: int) -> dict[str, Any]:
        """The switches of trace/transfer.glsl, for the sky or the body (0) or for an image of the disk."""
        return self.defines | ({"HORIZON": False} if layer else self.measure_defines | {"DISK": False})

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """The members of the uniform block in shaders/trace/view.glsl."""
        camera = self.observer.spacetime.camera_uniforms(self.observer)
        camera["step"] = min(self._step(camera["u"] / camera["u_plus"]), self.max_step)
        lens: dict[str, Any] = {"axes": np.reshape(self.axes, (3, 3)), "center": self._center, "scale": self.scale}
        lens["projection"] = _PROJECTIONS[self.projection]
        return {"camera": camera, "lens": lens, "disk": {} if self.is_wormhole else self._disk_uniform()}

    def _step(self, depth: float) -> float:
        """The integrator's step size, which is smaller near the horizon and for a narrow field of view.

        `depth` is the horizon's radius over the camera's. From 0.4 to 1, the step falls smoothly from 0.62 to 0.33.

        The error goes as the step's fifth power, so below about 40 degrees it keeps to one share of the picture.
        """
        x = min(max((depth - 0.4) / 0.6, 0), 1)
        return min(
            0.62 - 0.29 * x * x * (3 - 2 * x), max(0.62 * (self.scale[0] * self.tile.picture[0] / 0.75) ** 0.2, 0.3)
        )

    def _disk_uniform(self) -> dict[str, Any]:
        hole = self.observer.hole
        inner, outer = self.disk or (hole.isco, hole.isco)
        floor = hole.horizon + 0.4 * (inner - hole.horizon)  # so far inside the inner edge that cells on it are smooth
        floor = min(floor, _GRID_HEIGHT * hole.horizon) if self.horizon else floor
        members = hole.disk_uniforms() | {"u_inner": 1 / inner, "u_outer": 1 / outer, "u_floor": 1 / floor}
        # Without deflection, gas inside the ISCO does not plunge, but keeps the ISCO's angular speed.
        return members if self.observer.spacetime.bends_light else members | {"plunge": (hole.orbit_rate(hole.isco), 0)}


class ViewBlock:
    """A view on the GPU. This is all that a moving frame uploads."""

    def __init__(self, device: Device) -> None:
        self._block = device.uniform_block(_layout().length)
        self._view: View | None = None

    def holding(self, view: View) -> UniformBlock:
        if view is not self._view and view != self._view:
            self._block.write(_layout().pack(view.uniforms))
            self._view = view
        return self._block


@cache
def _layout() -> BlockLayout:
    return BlockLayout("trace/view.glsl", "View")
