"""Critical curves, where a star's magnification is infinite, and their caustics: the sky that is seen there.

Meridians run from the shadow's edge to the point opposite its center. Along each, the mirroring of the sky changes
at every critical curve. Those crowd toward the shadow, so places on a meridian go by the log of their gap from it.
"""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.physics.lensing.polar_grid import PolarTracer, Trace
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

CURVES = 3  # the primary, the secondary and the tertiary

_SCAN = 0.35  # the search's step in log gap
_DIFFERENCE_STEP = 0.01  # for derivatives along a meridian, in log gap
_NEIGHBORS = 256  # the meridians in all; a derivative across one uses its two neighbors
_COARSE_MERIDIANS = 32  # the meridians that are searched from end to end
_FINE_MERIDIANS = 1024  # for a caustic that winds around the sky
_LONGEST_STEP = 0.5  # radians between a caustic's points, beyond which its windings could be miscounted


@dataclass(frozen=True)
class CriticalCurve:
    """A closed curve, NaN where it was not found."""

    looks: np.ndarray  # (N, 3)
    caustic: np.ndarray  # (N, 3) the sky that they see, as traced: `view.azimuth_turn` makes it true


def critical_curves(scene: Scene, trace: Trace, count: int = 256) -> list[CriticalCurve]:
    """The first three curves, found at `count` points each, which is 32, 64, 128 or 256.

    `trace` follows looks as `Renderer.trace` does. The third curve has more points if its caustic needs them. With
    lensing off there are no curves. A wormhole's are the Einstein rings of the sky on the camera's own side.
    """
    if not scene.hole.lensing:
        return []
    mirror = np.array([math.copysign(1, scene.camera.r), 1, 1])  # A wormhole's far side mirrors its near side.
    scene = scene.updated({"camera.r": -scene.camera.r}) if scene.camera.r < 0 else scene
    tracer, meridians = PolarTracer(scene, trace, _NEIGHBORS), np.arange(0, _NEIGHBORS, _NEIGHBORS // count)
    gaps = _refined(tracer, meridians, _coarse_gaps(tracer, meridians))
    looks = tracer.looks(meridians, np.exp(gaps))
    curves = [CriticalCurve(*curve) for curve in zip(tracer.as_seen(looks * mirror), tracer.sky(looks), strict=True)]
    spins = not scene.is_wormhole and black_hole_of(scene).spin
    if spins and (np.linalg.norm(np.diff(curves[-1].caustic, axis=0), axis=1) > _LONGEST_STEP).any():
        curves[-1] = _filled_in(PolarTracer(scene, trace, _FINE_MERIDIANS), gaps[-1])
    return curves


def extent(caustic: np.ndarray) -> tuple[float, float]:
    """A caustic's span in longitude and in latitude about the spin axis, in degrees. It may wrap past 360."""
    x, y, z = caustic[np.isfinite(caustic[:, 0])].T
    longitude, latitude = np.unwrap(np.arctan2(y, x)), np.arctan2(z, np.hypot(x, y))
    return math.degrees(np.ptp(longitude)), math.degrees(np.ptp(latitude))


def _filled_in(tracer: PolarTracer, gaps: np.ndarray) -> CriticalCurve:
    """A curve on all of the tracer's meridians. A small error in a log gap only moves a point along the caustic."""
    meridians = np.arange(_FINE_MERIDIANS)
    between = np.interp(meridians, meridians[:: _FINE_MERIDIANS // len(gaps)], gaps, period=_FINE_MERIDIANS)
    looks = tracer.looks(meridians, np.exp(between))
    return CriticalCurve(tracer.as_seen(looks), tracer.sky(looks))


def _coarse_gaps(tracer: PolarTracer, meridians: np.ndarray) -> np.ndarray:
    """Rough log gaps (CURVES, N), from the outermost changes of sign along a few meridians."""
    coarse, radius = np.arange(0, _NEIGHBORS, _NEIGHBORS // _COARSE_MERIDIANS), tracer.radii.max()
    steps = np.arange(math.log(0.9 * (math.pi - radius)), math.log(tracer.nearest), -_SCAN)
    area = _area(tracer, coarse, np.repeat(steps[:, None], _COARSE_MERIDIANS, axis=1))
    flips = area[1:] * area[:-1] < 0
    gaps = np.full((CURVES, len(meridians)), np.nan)
    for curve in range(CURVES):
        column, step = np.nonzero((flips & (np.cumsum(flips, axis=0) == curve + 1)).T)
        if len(column):
            before, after = area[step, column], area[step + 1, column]
            found = steps[step] - _SCAN * before / (before - after)
            gaps[curve] = np.interp(meridians, coarse[column], found, period=_NEIGHBORS)
    return gaps


def _refined(tracer: PolarTracer, meridians: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """Refines the log gaps by the secant method, on ever closer pairs of places."""
    for reach in (0.1, 0.02):
        inner, outer = _area(tracer, meridians, np.stack([gaps - reach, gaps + reach]))
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = gaps + reach * np.clip((inner + outer) / (inner - outer), -3, 3)
    return gaps


def _area(tracer: PolarTracer, meridians: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The signed area of sky behind a small diamond of looks at each place. It is zero on a critical curve."""
    moves = ((0, -_DIFFERENCE_STEP), (0, _DIFFERENCE_STEP), (-1, 0), (1, 0))
    diamond = [tracer.looks((meridians + across) % _NEIGHBORS, np.exp(gaps + along)) for across, along in moves]
    inner, outer, before, after = tracer.sky(np.array(diamond))
    return np.sum(np.cross(outer - inner, after - before) * (inner + outer), axis=-1)
