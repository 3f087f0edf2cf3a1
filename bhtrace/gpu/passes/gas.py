"""The tables that describe a disk's gas to shaders/shade/disk/gas.glsl."""

import math
from functools import partial
from typing import Any

import numpy as np

from bhtrace.assets.procedural.filaments import SIDE, filaments
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import Job, LruCache, finish, job_in_background
from bhtrace.gpu.passes.spectrum import table_axis
from bhtrace.physics import disk
from bhtrace.physics.camera.view import traced_azimuth
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

_ENTRIES = 1024  # in the table of the gas against radius
_BANDS_PER_OCTAVE, _BANDS = 8, 88  # enough for the widest disk
_REPEATS_PER_OCTAVE = 0.7  # of the pattern, which makes its filaments several times longer than wide
_EPOCH = 256.0  # The bands' table is made again this often, in M, so that float32 can hold the time since then.
_CLEAREST = 1e-6  # the light that even opacity 1 lets through, so that soft edges stay soft


class Gas:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._patterns: LruCache[Texture] = LruCache(capacity=2)
        self._profile = device.texture((_ENTRIES, 1), "rgba32f")
        self._bands = device.texture((_BANDS, 1), "rgba32f")
        self._tabulated: object = None  # what the two tables were made from

    def pattern(self, seed: int) -> Job[Texture]:
        return self._patterns.get(seed, partial(self._make_pattern, seed))

    def loaded_uniforms(self, scene: Scene) -> dict[str, Any]:
        return self.uniforms(scene, finish(self.pattern(scene.disk.seed)))

    def uniforms(self, scene: Scene, pattern: Texture) -> dict[str, Any]:
        inner, outer = disk.disk_radii(scene)
        epoch = scene.time // _EPOCH * _EPOCH
        if (subject := (scene.disk, scene.hole, epoch)) != self._tabulated:
            self._device.write(self._profile, _profile(scene)[None])
            self._device.write(self._bands, _bands(scene, inner, epoch)[None])
            self._tabulated = subject
        return {
            "profile": self._profile,
            "profile_axis": table_axis(0, math.log2(outer / inner), _ENTRIES),
            "bands": self._bands,
            "time_since_bands": scene.time - epoch,
            "pattern": pattern,
            "pattern_scale": (_BANDS_PER_OCTAVE, _REPEATS_PER_OCTAVE),
            "structure": scene.disk.structure,
            "depth": -math.log(max(1 - scene.disk.opacity, _CLEAREST)),
            "azimuth": traced_azimuth(scene) / 360 % 1,
            "gain": scene.disk.brightness * 2**scene.film.exposure,
        }

    def _make_pattern(self, seed: int) -> Job[Texture]:
        texels = yield from job_in_background(filaments(seed))
        texture = self._device.texture((SIDE, SIDE), "rg16f", texels, wrap="xy")
        self._device.build_mipmaps(texture)
        return texture


def rigid_azimuth(scene: Scene) -> float:
    """The uniform `azimuth` for painted disks and voxels, which turn as one piece, at the rate of the outer edge."""
    turned = disk.angular_speed(black_hole_of(scene), np.array(scene.disk.outer)) / math.tau * scene.time
    return float(traced_azimuth(scene) / 360 - turned) % 1


def _profile(scene: Scene) -> np.ndarray:
    inner, outer = disk.disk_radii(scene)
    across = np.linspace(0, 1, _ENTRIES)
    r = inner * (outer / inner) ** across
    softness = scene.disk.softness
    inside, outside = _ramp(across, 0.25 * softness), _ramp(1 - across, 0.9 * softness)
    kelvin = disk.temperature(scene, r) * (1 - 0.4 * min(2 * softness, 1) * (1 - outside) ** 2)
    gravity = np.log2(black_hole_of(scene).lapse(r, math.pi / 2)) if scene.hole.lensing else 0 * r
    return np.stack([np.log2(np.maximum(kelvin, 100)), gravity, (inside * outside) ** 2, 0 * r], axis=1, dtype="f4")


def _ramp(distance: np.ndarray, width: float) -> np.ndarray:
    """Rises smoothly from 0 at an edge to 1 at `width` from it."""
    return np.sin(math.pi / 2 * np.minimum(distance / width, 1)) if width > 1e-6 else np.ones_like(distance)


def _bands(scene: Scene, inner: float, time: float) -> np.ndarray:
    """The angle and speed of each band. They are computed in float64, which keeps them accurate at late times."""
    r = inner * 2 ** (np.arange(_BANDS + 1) / _BANDS_PER_OCTAVE)
    speed = disk.angular_speed(black_hole_of(scene), r) / math.tau
    turned = (np.random.default_rng(scene.disk.seed).random(len(r)) + speed * time) % 1
    return np.stack([turned[:-1], turned[1:], speed[:-1], speed[1:]], axis=1, dtype="f4")
