"""A body's worldline on the GPU, as the table that shaders/trace/body/worldline.glsl reads.

The table covers the times at which light that reaches the camera can have left the body, with some to spare. So it is
uploaded again only now and then, and a frame sends a few numbers.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.passes.spectrum import MIN_LAPSE
from bhtrace.physics.bodies.body import BodyStates, body_states, camera_time
from bhtrace.physics.bodies.tides import deformed, tidal_shape
from bhtrace.physics.camera.view import spherical_axes, traced_azimuth
from bhtrace.physics.spacetimes import black_hole_of, spacetime_of
from bhtrace.scene import Scene

_COLUMNS, _ROWS = 1024, 7
_DETOUR = 220.0  # GM/c³. Light that is delayed by more than this, in windings or near the horizon, is not followed.
_SPARE = 0.2  # the share of the times needed that is added at each end of a new table
_WIDEST_PHOTON_ORBIT = 4.0
_KEPT = 4


@dataclass(frozen=True, eq=False)
class Table:
    texture: Texture
    times: np.ndarray  # of its columns, counted from the body's start
    states: BodyStates
    farthest: float  # the body's greatest radius in it

    @property
    def clock_origin(self) -> float:
        """The proper time that the table counts from, which keeps its numbers small."""
        return float(self.states.proper_time[_COLUMNS // 2])

    def column(self, time: float) -> float:
        return (time - self.times[0]) / (self.times[1] - self.times[0])


@dataclass(frozen=True)
class TracedBody:
    """All that decides where a view's rays meet the body."""

    table: Table
    radius: float
    deep: bool  # whether it may ever go among the photon orbits, where it has images just inside the shadow's edge
    now: float  # the camera's time, counted from the body's start
    camera_r: float
    azimuth: float  # the camera's, in radians

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        times = self.table.times
        return {
            "worldline": self.table.texture,
            "time_step": times[1] - times[0],
            "arrival": self.now - self.camera_r - times[0],
            "oldest": _needed(self.now, self.camera_r, self.table.farthest)[0] - times[0],
            "camera_turn": (math.cos(self.azimuth), math.sin(self.azimuth)),
            "body_radius": self.radius,
            "outer_radius": 1.25 * self.table.farthest + 2 * self.radius,
        }


class WorldlineTables:
    """Keeps the latest few tables. A split view needs two, and the viewer's self-test draws between its frames."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._kept: dict[object, Table] = {}  # the oldest first

    def traced_body(self, scene: Scene) -> TracedBody | None:
        """None if none of the body's light can reach the camera any more, or if the camera is inside it."""
        body, now, r = scene.body, camera_time(scene), scene.camera.r
        subject = (
            spacetime_of(scene),
            body.radius,
            body.r,
            body.theta,
            body.phi,
            body.motion,
            body.velocity,
            body.strength and (body.strength, scene.hole.mass),
        )
        table = self._kept.pop(subject, None)
        if table is None or not _serves(table, now, r):
            old = table or (self._kept.pop(next(iter(self._kept))) if len(self._kept) == _KEPT else None)
            table = _tabulated(scene, now, old.texture if old else self._device.texture((_COLUMNS, _ROWS), "rgba32f"))
            self._device.write(table.texture, _texels(table, scene))
        self._kept[subject] = table
        if not table.states.exists[max(int(table.column(_needed(now, r, table.farthest)[0])), 0) :].any():
            return None
        if _encloses_camera(table, scene, now):
            return None
        deep = body.motion != "orbit" or body.strength > 0 or body.r - body.radius < _WIDEST_PHOTON_ORBIT
        return TracedBody(table, body.radius, deep, now, r, math.radians(traced_azimuth(scene)))


def _needed(now: float, camera_r: float, farthest: float) -> tuple[float, float]:
    """The first and last times at which light that arrives `now` can have left a body within `farthest`."""
    return now - camera_r - farthest - _DETOUR, now - max(camera_r - 1.25 * farthest - 2, 0)


def _serves(table: Table, now: float, camera_r: float) -> bool:
    first, last = _needed(now, camera_r, table.farthest)
    start, end = table.times[0], table.times[-1]
    return bool(start <= first and last <= end and end - start < 4 * (last - first))


def _encloses_camera(table: Table, scene: Scene, now: float) -> bool:
    states, column = table.states, round(table.column(now))
    if column >= _COLUMNS:
        return False
    since_column = now - table.times[column]
    if abs(states.r[column] - scene.camera.r) > scene.body.radius + abs(since_column):
        return False
    n = spherical_axes(scene.camera.theta, traced_azimuth(scene))[:, 0]
    spin = black_hole_of(scene).spin * scene.hole.lensing
    camera = scene.camera.r * n + spin * np.array([-n[1], n[0], 0])  # in Kerr-Schild coordinates
    gap = camera - states.position[column] - since_column * states.velocity[column]
    return bool(np.linalg.norm(states.frame[column, 1:, 1:] @ gap) < scene.body.radius)


def _tabulated(scene: Scene, now: float, texture: Texture) -> Table:
    """The times that are needed depend on how far out the body goes in them, so a few tries may be needed."""
    farthest = float(body_states(scene, np.array([now - scene.camera.r])).r[0]) + scene.body.radius
    for _ in range(4):
        first, last = _needed(now, scene.camera.r, farthest)
        times = np.linspace(first - _SPARE * (last - first), last + _SPARE * (last - first), _COLUMNS)
        states = body_states(scene, times)
        tips = states.r + scene.body.radius * tidal_shape(scene, states.r)[0]
        reached = float(tips.max())
        table = Table(texture, times, states, reached)
        if _serves(table, now, scene.camera.r):
            return table
        # A body that moves nearly as fast as light outruns any table, so only the times that are needed count.
        farthest = float(tips[(times >= first) & (times <= last)].max())
    return Table(texture, times, states, min(farthest, (last - first) * (1 + _SPARE) - _DETOUR))


def _texels(table: Table, scene: Scene) -> np.ndarray:
    states, texels = table.states, np.zeros((_ROWS, _COLUMNS, 4), "f4")
    length, width = tidal_shape(scene, states.r)
    radius = scene.body.radius * length.max()
    texels[0] = np.column_stack([states.position, states.proper_time - table.clock_origin])
    texels[1] = np.column_stack([states.velocity, 0.75 * np.minimum.accumulate(states.r) - 2 * radius])
    texels[2:6] = deformed(states.frame, states.position, length, width).swapaxes(0, 1)
    texels[6, :, :2] = np.column_stack([np.log2(np.maximum(states.lapse, MIN_LAPSE)), states.exists])
    return texels
