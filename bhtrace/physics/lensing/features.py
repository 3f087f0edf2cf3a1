"""Where the features of the picture are: the shadow, its rings and the parts of the disk.

Each function returns looks (N, 3) at its feature, the best for a label first, so that another can be used when one is
out of view. There are none if the scene has no such feature.
"""

import math

import numpy as np

from bhtrace.physics.bodies.seen_body import sighting
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.passage import on_far_side
from bhtrace.physics.camera.view import traced_azimuth
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.lensing.critical import critical_curves
from bhtrace.physics.lensing.polar_grid import PolarGrid, Trace
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

NOWHERE = np.empty((0, 3))

_MERIDIANS = 720  # The polar grid's meridians are numbered counterclockwise from the north, as the camera sees them.
_SAMPLES = 320  # along a meridian, in a search for the disk
_AZIMUTH_OFFSETS = np.array([0, 15, -15, 30, -30, 45, -45])  # degrees around the disk from the best place
_AZIMUTH_TOLERANCE = 70.0  # degrees. Frame dragging turns a ray's hit away from the azimuth that it was aimed at.
_FACE_ON = 5.0  # degrees from the pole. A disk seen from here has no near, far, approaching or receding side.
_FLATTENING_SPIN = 0.7  # times the sine of the angle from the pole. With less, the shadow looks round.


def feature_looks(feature: str, scene: Scene, trace: Trace) -> np.ndarray:
    """`feature` is a name in bhtrace.scene.labels.FEATURES, other than those of the picked rays."""
    if feature == "einstein-ring" and scene.hole.lensing:
        ring = critical_curves(scene, trace, 32)[0].looks[(4 + _alternating(32)) % 32]
        return _uncovered(scene, trace, ring[np.isfinite(ring[:, 0])])
    if scene.is_wormhole:
        return _wormhole_looks(feature, scene, trace)
    lensing, theta, spin = scene.hole.lensing, scene.camera.theta, black_hole_of(scene).spin
    tilted = _FACE_ON < theta < 180 - _FACE_ON
    match feature:
        case "shadow" if lensing:
            return _dark_patch(scene, trace)
        case "horizon" if not lensing:  # where light bends, the black patch is the shadow and not the horizon
            return _dark_patch(scene, trace)
        case "photon-ring" if lensing:
            return _uncovered(scene, trace, _around(scene, [1.0], 300))
        case "flat-edge" if lensing and abs(spin) * math.sin(math.radians(theta)) > _FLATTENING_SPIN:
            return _around(scene, [1.0], math.copysign(90, spin))[:3]
        case "sky":
            return _sky(scene, trace)
        case "near-side" if tilted:
            return _on_disk(scene, trace, 0)
        case "far-side" if tilted:
            return _on_disk(scene, trace, 180)
        case "underside":  # a camera below the disk sees it directly
            return _on_disk(scene, trace, 180, second_image=True) if theta <= 90 else _on_disk(scene, trace, 30)
        case "approaching-side" if tilted:
            return _on_disk(scene, trace, 270)
        case "receding-side" if tilted:
            return _on_disk(scene, trace, 90)
        case "body" if seen := sighting(scene):
            return seen.look[None]
        case "inner-edge":
            return _on_disk(scene, trace, 90, outward=0.0)
    return NOWHERE


def _wormhole_looks(feature: str, scene: Scene, trace: Trace) -> np.ndarray:
    """The far sky lies where a black hole has its shadow. With deflection off there is only the camera's own sky."""
    own = "far-sky" if on_far_side(scene) else "near-sky"
    feature = own if feature == "sky" else feature
    if not scene.hole.lensing and feature != own:
        return NOWHERE
    match feature:
        case "rim":
            return _around(scene, [1.0], 300)
        case "far-sky":
            return _dark_patch(scene, trace)
        case "near-sky":
            return _sky(scene, trace)
    return NOWHERE


def _alternating(count: int) -> np.ndarray:
    """0, 1, -1, 2, -2 and so on."""
    steps = np.arange(count)
    return (steps + 1) // 2 * np.where(steps % 2, 1, -1)


def _around(scene: Scene, shares: list[float], first: float) -> np.ndarray:
    """Looks at these shares of the shadow's radius, all the way around it, starting `first` degrees from the north."""
    grid = PolarGrid(observer_of(scene), _MERIDIANS)
    numbers = (round(first / 360 * _MERIDIANS) + _alternating(36) * (_MERIDIANS // 36)) % _MERIDIANS
    return grid.looks(numbers, np.outer(shares, grid.radii[numbers])).reshape(-1, 3)


def _uncovered(scene: Scene, trace: Trace, looks: np.ndarray) -> np.ndarray:
    """The looks that miss the disk first, and then the others, since gas can be seen through."""
    if scene.disk.model == "none" or not len(looks):
        return looks
    return looks[np.argsort(np.isfinite(trace(scene, looks).disk_r[:, 0]), kind="stable")]


def _dark_patch(scene: Scene, trace: Trace) -> np.ndarray:
    middle = [
        0.0
    ] * scene.is_radio  # Radio light covers the outer part of the shadow, and a beam spreads it further in.
    return _uncovered(scene, trace, _around(scene, [*middle, 0.55, 0.3, 0.0, 0.75, 0.9, 0.97, 0.995], 40))


def _sky(scene: Scene, trace: Trace) -> np.ndarray:
    """The looks at the sky go from near the shadow outward, and end at the point opposite to it."""
    grid = PolarGrid(observer_of(scene), 12)
    numbers = (2 + _alternating(12)) % 12
    room = math.pi - grid.radii[numbers]
    gaps = np.outer([0.3, 0.15, 0.6, 1.0], np.minimum(2 * grid.radii[numbers], room))
    looks = grid.looks(numbers, grid.radii[numbers] + np.vstack([gaps, 0.5 * room, room])).reshape(-1, 3)
    return _uncovered(scene, trace, looks)


def _on_disk(
    scene: Scene, trace: Trace, azimuth: float, outward: float = 0.4, second_image: bool = False
) -> np.ndarray:
    """Looks at the gas near `azimuth`, in degrees from the camera's own in the direction that the gas moves.

    `outward` is the share of the way from the inner to the outer edge, by ratios. Without spin a ray stays in one
    plane with the hole, which tells the meridian that a place on the disk appears on. Its second image is on the
    opposite meridian.
    """
    if scene.disk.model == "none" or (second_image and not scene.hole.lensing):
        return NOWHERE
    inner, outer = disk_radii(scene)
    observer, wanted = observer_of(scene), np.radians(azimuth + _AZIMUTH_OFFSETS)
    grid, cos = PolarGrid(observer, _MERIDIANS), observer.sin_cos[1] or 1e-3
    direction = np.arctan2(-np.sin(wanted), -np.cos(wanted) * cos) + math.pi * second_image
    numbers = np.round(direction / math.tau * _MERIDIANS).astype(int) % _MERIDIANS
    radii = grid.radii[numbers]
    widest = np.minimum(radii * (2 + 3 * outer / observer.hole.horizon), math.pi)
    angles = np.geomspace(radii * (0.9 if second_image else 0.01), widest, _SAMPLES)
    rays = trace(scene, grid.looks(numbers, angles).reshape(-1, 3))
    r, phi = (values[:, 0].reshape(angles.shape) for values in (rays.disk_r, rays.disk_phi))

    miss = (phi - traced_azimuth(scene) - np.degrees(wanted) + 180) % 360 - 180
    seen = abs(miss) < _AZIMUTH_TOLERANCE
    if not scene.hole.lensing:
        seen &= (angles > radii) | (np.cos(wanted) > 0)  # the black ball hides what is behind it
    found = []
    for column, number in enumerate(numbers):
        limits = np.flatnonzero(np.diff(seen[:, column], prepend=False, append=False)).reshape(-1, 2)
        if len(limits):  # the widest run of hits is the image that is wanted, and any others are of higher order
            run = slice(*max(limits, key=lambda ends: angles[ends[1] - 1, column] - angles[ends[0], column]))
            angle = np.interp(inner * (outer / inner) ** outward, r[run, column], angles[run, column])
            found.append(grid.looks(number, np.array(angle)))
    return np.array(found).reshape(-1, 3)
