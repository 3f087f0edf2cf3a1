"""Single rays, as `Renderer.trace` reports them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bhtrace.gpu.arrays import ItemRange, array_size, as_texels
from bhtrace.gpu.device import Uniforms
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.tracer import Band, TraceJob, Tracer
from bhtrace.gpu.trace.view import RADIO_STEP, View, ViewBlock
from bhtrace.limits import unit_vectors
from bhtrace.physics.camera.view import azimuth_turn, traced_azimuth
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

_AT_ONCE = 1 << 20  # the rays in one batch
_COLUMN_BITS = 10  # log2 of the width of the texture that holds the results


@dataclass(frozen=True)
class Rays:
    """Where the light of each look came from. NaN marks what does not exist."""

    sky: np.ndarray  # (N, 3) sky directions
    shift: np.ndarray  # (N,) observed over emitted frequency
    disk_r: np.ndarray  # (N, 3) the first three hits on the disk, nearest first
    disk_phi: np.ndarray  # (N, 3) Boyer-Lindquist, degrees
    disk_shift: np.ndarray  # (N, 3)
    disk_delay: np.ndarray  # (N, 3) Boyer-Lindquist time from the disk to the camera, in M
    side: np.ndarray | None = None  # (N,) +1 for the sky, or -1 for that on a wormhole's far side
    disk_evpa: np.ndarray | None = None  # (N, 3) the polarization angle in degrees, which only the radio ring has


def field_uniforms(scene: Scene) -> dict[str, Any]:
    """Those of radio/polarization.glsl."""
    largest = max(map(abs, scene.radio.field)) or 1.0
    return {"field": tuple(part / largest for part in scene.radio.field)}


class RayTracer:
    """Traces looks that the host chooses, and reads the results back."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._view_block = tracer, ViewBlock(tracer.device)
        self._looks, self._results = TargetCache(tracer.device), TargetCache(tracer.device)

    def trace(self, scene: Scene, looks: Any) -> Rays:
        units = unit_vectors(looks, "looks")
        thin = "none" if scene.disk.model == "none" else "blackbody"
        view = View.of(scene.updated({"disk.model": thin, "overlay.false_color": "none"}), Tile.whole((1, 1)))
        view = replace(view, max_step=RADIO_STEP) if scene.disk.model == "radio-ring" else view
        layers = self._transfer(view, units, (0, *view.disk_images), {})
        sky = np.where((layers[0, :, 3:] > 0) | scene.is_wormhole, layers[0], np.nan)
        hits = np.full((3, len(units), 4), np.nan)
        hits[: len(layers) - 1] = np.where(layers[1:, :, 2:3] != 0, layers[1:], np.nan)
        x, y, shift, lag = hits.T
        r, phi = np.hypot(x, y), (np.degrees(np.arctan2(y, x)) + traced_azimuth(scene)) % 360
        directions, side = sky[:, :3] @ azimuth_turn(scene).T, np.sign(sky[:, 3])
        angles = np.full_like(r, np.nan)
        if scene.disk.model == "radio-ring":
            cos, sin, *_ = self._transfer(replace(view, radio=True), units, view.disk_images, field_uniforms(scene)).T
            found = (np.degrees(np.arctan2(sin, cos)) + 90) % 180 - 90
            angles[:, : len(view.disk_images)] = np.where(np.hypot(cos, sin) > 0.5, found, np.nan)
            angles[np.isnan(r)] = np.nan
        return Rays(directions, side / sky[:, 3], r, phi, abs(shift), _delay(scene, r, lag), side, angles)

    def _transfer(self, view: View, looks: np.ndarray, numbers: tuple[int, ...], more: Uniforms) -> np.ndarray:
        """The values in some layers of the transfer texture for unit looks (N, 3), as (layers, N, 4)."""
        starts = range(0, len(looks), _AT_ONCE)
        parts = [self._batch(view, looks[start : start + _AT_ONCE], numbers, more) for start in starts]
        return np.concatenate(parts, axis=1, dtype=float) if parts else np.empty((len(numbers), 0, 4))

    def _batch(self, view: View, looks: np.ndarray, numbers: tuple[int, ...], more: Uniforms) -> np.ndarray:
        device, count = self._tracer.device, len(looks)
        capacity = max(1 << (count - 1).bit_length(), 1 << 14)  # Few sizes are needed, so the textures last.
        array = self._looks.get(array_size(capacity), "rgba32f").texture
        device.write(array, as_texels(np.pad(looks, ((0, 0), (0, 1)))))
        results = self._results.get((1 << _COLUMN_BITS, capacity >> _COLUMN_BITS), "rgba32f")
        band, items = Band(1, _COLUMN_BITS, 0, results.size[1]), ItemRange(device.zero, capacity, end=count)
        used, layers = (results.size[0], -(-count >> _COLUMN_BITS)), []
        for layer in numbers:
            uniforms = {"View": self._view_block.holding(view), "squares": array, **more} | (
                {"image": layer} if layer else {}
            )
            self._tracer.trace(
                results,
                [TraceJob(band, items, view.tracer_defines(layer) | {"LOOKS": True, "PINHOLE_ONLY": False}, uniforms)],
            )
            layers.append(device.read(results, used).reshape(-1, 4)[:count])
        return np.array(layers)


def _delay(scene: Scene, r: np.ndarray, lag: np.ndarray) -> np.ndarray:
    """Boyer-Lindquist time, from the lag of spacetime/delay.glsl. It is infinite for a camera on the horizon."""
    delay = lag + scene.camera.r + r
    if scene.disk.model == "none" or not scene.hole.lensing:
        return delay
    hole = black_hole_of(scene)
    return delay + hole.time_offset(r) - hole.time_offset(scene.camera.r)
