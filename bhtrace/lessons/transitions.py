"""Interpolates between two scenes, for a smooth move from one step of a lesson to the next."""

import math
from typing import Any

import numpy as np

from bhtrace.moves.pacing import smoothstep
from bhtrace.physics.camera.observer import inner_limit, observer_of
from bhtrace.physics.camera.view import WIDEST_PINHOLE, aimed_along, camera_axes
from bhtrace.physics.constraints import clamped, with_possible_body
from bhtrace.physics.disk import CLEARANCE, disk_radii
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.radio import pixel_angle
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene.keyframes import AROUND, short_way
from bhtrace.scene.schema import SETTINGS, Scene

_FASTEST = 0.999  # of light's speed: a fall any faster is too near the horizon to pass for a custom motion
_SLIGHT_DRIFT = 1e-3  # of light's speed: with less, a fall's axes are a custom motion's to within a pixel
_DEEPEST_FADE = 2.0**-10  # of the picture's light, at the cut between two kinds of hole
# A layer's brightness, the key that can turn it off, and the others whose change it must fade out to hide.
_LAYERS = {
    "sky.brightness": ("sky.image", "sky.seed", "sky.layout", "sky.span", "sky.follow"),
    "stars.brightness": ("sky.stars", "stars.seed"),
    "wormhole.brightness": ("wormhole.sky", "wormhole.layout"),
}
_UNSET_AT_ZERO = ("overlay.ray", "overlay.second_ray", "overlay.launch", "overlay.reach")
_ONE_PIXEL = 1, 1
_DISK_KIND = ("disk.model", "disk.seed", "disk.image", "disk.voxels")


def blend(a: Scene, b: Scene, share: float) -> Scene:
    """The scene `share` of the way from `a` to `b`, starting and stopping softly. It can exist if they can.

    What cannot be mixed changes halfway, hidden where there is a way: a sky fades through black, a disk shrinks
    and grows, deflection is wiped across the picture, and the camera gains its new speed gradually. Between two
    kinds of hole the whole picture fades through black.
    """
    if share <= 0 or share >= 1 or a == b:
        return a if share <= 0 else b
    if a.hole.kind != b.hole.kind:
        shown, light = a if share < 0.5 else b, max(math.cos(math.pi * share) ** 4, _DEEPEST_FADE)
        return shown.updated({"film.exposure": clamped("film.exposure", shown.film.exposure + math.log2(light))})
    if a.camera.aim != b.camera.aim:
        a, b = _aimed_inward(a), _aimed_inward(b)
    if a.camera.motion != b.camera.motion:
        if _plunging(a) or _plunging(b):  # it must stay a fall as far as the other camera's place
            other = b if _plunging(a) else a
            turn = math.degrees(observer_of(other).azimuth_offset)
            stop = other.updated({"camera.motion": "fall", "camera.energy": 1.0, "camera.drift": (0, 0, 0)})
            stop = stop.updated({"camera.phi": other.camera.phi + turn})
            if _plunging(stop):
                return a if share < 0.5 else b
            return blend(a, stop, 2 * share) if share < 0.5 else blend(stop, b, 2 * share - 1)
        a, b = _with_custom_motion(a), _with_custom_motion(b)
    if a.hole.lensing != b.hole.lensing:
        a, b = _with_split(a), _with_split(b)
    eased = smoothstep(0, 1, share)
    scene = a.updated({key: _mixed(key, a, b, eased) for key in SETTINGS if a.get(key) != b.get(key)})
    for brightness, keys in _LAYERS.items():
        source, presence = _handover(a, b, keys, eased)
        if presence < 1:
            faded = {key: source.get(key) for key in keys} | {brightness: source.get(brightness) * presence**2}
            scene = scene.updated(faded)
    scene = _with_disk(_with_beam(scene, a, b, eased), a, b, eased)
    return with_possible_body(_with_room_for_camera(scene, a, b))[0]


def _mixed(key: str, a: Scene, b: Scene, share: float) -> Any:
    setting, first, last = SETTINGS[key], a.get(key), b.get(key)
    if key == "disk.inner" and not a.is_wormhole:
        first, last = (black_hole_of(end).isco if end.disk.inner == "isco" else end.disk.inner for end in (a, b))
    is_mixable = setting.kind in ("number", "vector") and not (isinstance(first, str) or isinstance(last, str))
    if not is_mixable or (key in _UNSET_AT_ZERO and not (np.any(first) and np.any(last))):
        return first if share < 0.5 else last
    if key in ("camera.yaw", "camera.pitch") and abs(zoom := b.camera.fov - a.camera.fov) > 1e-6:
        share = (_mixed("camera.fov", a, b, share) - a.camera.fov) / zoom  # or a zoom would lose sight of its target
    change = np.subtract(last, first)
    if key in AROUND:
        return first + share * short_way(change)
    if key == "camera.r" and a.is_wormhole:  # by ratios far away, and evenly through the throat
        mixed = math.sinh((1 - share) * math.asinh(first) + share * math.asinh(last))
    else:
        mixed = first * (last / first) ** share if setting.log and min(first, last) > 0 else first + share * change
    return np.clip(mixed, np.minimum(first, last), np.maximum(first, last))  # rounding must not leave the range


def _handover(a: Scene, b: Scene, keys: tuple[str, ...], share: float) -> tuple[Scene, float]:
    """Whose version of a layer shows, and how fully, from 0 to 1. `keys[0]` is "none" where the layer is absent."""
    if a.get(keys[0]) == b.get(keys[0]) == "none" or all(a.get(key) == b.get(key) for key in keys):
        return a, 1.0
    if a.get(keys[0]) == "none":
        return b, share
    if b.get(keys[0]) == "none":
        return a, 1 - share
    return (a if share < 0.5 else b), abs(1 - 2 * share)


def _with_disk(scene: Scene, a: Scene, b: Scene, share: float) -> Scene:
    """A disk that comes or goes does so from its inner edge. None is left without room."""
    source, presence = _handover(a, b, _DISK_KIND, share)
    if presence < 1:
        scene = scene.updated({key: source.get(key) for key in SETTINGS if key.startswith(("disk.", "time"))})
    if scene.disk.model == "none":
        return scene
    widest = SETTINGS["disk.outer"].high
    inner, outer = disk_radii(scene.updated({"disk.outer": widest}))[0], scene.disk.outer
    shrunk = max(outer - (1 - presence) * (outer - inner), inner * CLEARANCE**2)
    return scene.updated({"disk.outer": min(shrunk, widest or shrunk)})


def _with_beam(scene: Scene, a: Scene, b: Scene, share: float) -> Scene:
    """A beam that changes does so as a share of the picture, since the two holes may differ vastly in their angles."""
    if a.telescope.beam == b.telescope.beam:
        return scene
    first, last = (end.telescope.beam / pixel_angle(end, _ONE_PIXEL) for end in (a, b))
    flat = scene.updated({"camera.fov": min(scene.camera.fov, WIDEST_PINHOLE)})  # A fisheye's may be mixed in.
    beam = (first + share * (last - first)) * pixel_angle(flat, _ONE_PIXEL)
    return scene.updated({"telescope.beam": clamped("telescope.beam", beam)})


def _with_room_for_camera(scene: Scene, a: Scene, b: Scene) -> Scene:
    """The camera's limit moves with spin and latitude. It stays as clear of it as the nearer end does."""
    limit, *ends = (inner_limit(s) for s in (scene, a, b))
    gap = max(min(a.camera.r - ends[0], b.camera.r - ends[1], 1.0), 2 * MIN_GAP)
    return scene.updated({"camera.r": limit + gap}) if scene.camera.r < limit + gap else scene


def _plunging(scene: Scene) -> bool:
    """Whether the camera falls inside the horizon, or nearly so, or drifts so much that its axes are turned."""
    if scene.camera.motion != "fall":
        return False
    inside = scene.camera.r < black_hole_of(scene).horizon + MIN_GAP
    drifts = math.hypot(*scene.camera.drift[1:]) > _SLIGHT_DRIFT
    return inside or drifts or math.hypot(*observer_of(scene).velocity) > _FASTEST


def _with_custom_motion(scene: Scene) -> Scene:
    """The same picture, with the camera's velocity spelled out."""
    observer = observer_of(scene)
    velocity = observer.velocity * min(1, (1 - 2 * MIN_GAP) / (math.hypot(*observer.velocity) or 1))
    custom = scene.updated({"camera.motion": "custom", "camera.velocity": velocity})
    return custom.updated(
        {"camera.phi": scene.camera.phi + math.degrees(observer.azimuth_offset - observer_of(custom).azimuth_offset)}
    )


def _aimed_inward(scene: Scene) -> Scene:
    """The same picture, with any turn to the shadow spelled out as yaw, pitch and roll."""
    if scene.camera.aim == "inward":
        return scene
    untilted = scene.updated({"camera.tilt": 0.0})
    return aimed_along(untilted, camera_axes(untilted)).updated({"camera.tilt": scene.camera.tilt})


def _with_split(scene: Scene) -> Scene:
    """The same picture, with deflection turned off by the divider instead of by the switch."""
    return scene if scene.hole.lensing else scene.updated({"hole.lensing": True, "overlay.split": 1.0})
