"""Keeps the shadow's edge in the picture as the camera nears the hole, by widening the view and then turning it."""

import math
from typing import NamedTuple

from bhtrace.moves.pacing import smoothstep
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.stereo import eye_size
from bhtrace.physics.camera.view import WIDEST_PINHOLE, inward_angles
from bhtrace.physics.roots import bisect
from bhtrace.scene import Scene

VIEW_KEYS = ("camera.fov", "camera.yaw", "camera.pitch")

_WIDEST = 120.0  # degrees. A pinhole's picture that is any wider stretches its sides too much.
_FRAME = 16 / 9  # the widest picture that views are composed for
_FILL = 0.75 / _FRAME  # The edge may reach three quarters of the way to its top.
_DEEPEST = math.degrees(math.atan(_FILL * math.tan(math.radians(_WIDEST / 2))))  # that same place in the widest view
_ROUNDING = 12.0  # degrees over which widening and turning start and stop, so that a movie has no jolt


class ViewAngles(NamedTuple):
    """Degrees for each of VIEW_KEYS."""

    fov: float = 0.0
    yaw: float = 0.0
    pitch: float = 0.0


def framed(scene: Scene) -> Scene:
    """The scene with the shadow's edge in view. It changes smoothly with the camera's place."""
    changes = zip(VIEW_KEYS, needed_adjustment(scene), strict=True)
    return scene.updated({key: scene.get(key) + change for key, change in changes})


def with_whole_frame(scene: Scene, size: tuple[int, int]) -> Scene:
    """For a picture wider than 16:9, which then gains at its sides instead of losing its top and bottom."""
    width, height = eye_size(scene, size)
    if scene.camera.projection != "pinhole" or width <= _FRAME * (height + 1):  # A size has been rounded to pixels.
        return scene
    half_width = math.tan(math.radians(scene.camera.fov) / 2) * width / (_FRAME * height)
    return scene.updated({"camera.fov": min(2 * math.degrees(math.atan(half_width)), WIDEST_PINHOLE)})


def needed_adjustment(scene: Scene) -> ViewAngles:
    """What to add to bring the edge into view. It is zero far from the hole, and for a panorama or a dome.

    It is zero for a wormhole too, which has a sky to show where a black hole has its shadow.
    """
    camera = scene.camera
    if camera.projection != "pinhole" or not camera.auto_frame or scene.is_wormhole:
        return ViewAngles()
    center, radius = shadow.cone(observer_of(scene))
    center_yaw, center_pitch = (0.0, 0.0) if camera.aim == "shadow" else inward_angles(center, camera.bank)
    # Spin and motion carry the shadow to one side. Once it is large, the view goes with it.
    following = smoothstep(14, 28, radius)
    pan, lift = center_yaw * following, round(center_pitch, 9) * following  # A level shadow has only rounding errors.
    yaw, pitch = math.remainder(camera.yaw + pan - center_yaw, 360), math.remainder(camera.pitch + lift, 360)
    depth = radius - _from_center(yaw, pitch, center_pitch)  # of the picture's middle inside the shadow
    fitting = 2 * math.degrees(math.atan(math.tan(math.radians(min(max(depth, 0), 89))) / _FILL))
    widening = _smooth_positive(fitting - camera.fov, min(_ROUNDING, camera.fov / 4))
    room = max(_WIDEST - camera.fov, 0)
    widening -= _smooth_positive(widening - room, min(_ROUNDING, room))
    turn = _smooth_positive(depth - _allowed_depth(radius), _ROUNDING)
    more_yaw, more_pitch = _turned_away(yaw, pitch, center_pitch, radius - depth + turn) if turn else (0.0, 0.0)
    return ViewAngles(widening, pan + more_yaw, lift + more_pitch)


def _allowed_depth(radius: float) -> float:
    """How far inside the shadow the picture's middle may be, for a shadow of that angular radius.

    A small shadow is shown whole. The edge of one that covers half the sky runs through the middle of the picture.
    Of one that covers nearly all of it, the last circle of sky is put in the middle.
    """
    return _DEEPEST * (1 - smoothstep(38, 85, radius)) - (180 - radius) * smoothstep(100, 170, radius)


def _turned_away(yaw: float, pitch: float, center_pitch: float, degrees: float) -> tuple[float, float]:
    """The changes of yaw and pitch that put the picture's middle that many degrees from the shadow's center."""
    # The turn heads for the look opposite the center: over the top, unless the camera already faces down or aside.
    if abs(yaw) > 45:
        whole_turn = math.copysign(180, yaw) - yaw, -center_pitch - pitch
    else:
        whole_turn = -yaw, center_pitch + math.copysign(180, pitch - center_pitch + 10) - pitch

    def is_far_enough(share: float) -> bool:
        return _from_center(yaw + share * whole_turn[0], pitch + share * whole_turn[1], center_pitch) >= degrees

    share = bisect(is_far_enough, 0.0, 1.0, 24).low
    return share * whole_turn[0], share * whole_turn[1]


def _from_center(yaw: float, pitch: float, center_pitch: float) -> float:
    """The degrees between a look and the shadow's center, from which the look's yaw is counted."""
    yaw, pitch, center_pitch = map(math.radians, (yaw, pitch, center_pitch))
    cos = math.cos(yaw) * math.cos(pitch) * math.cos(center_pitch) + math.sin(pitch) * math.sin(center_pitch)
    return math.degrees(math.acos(min(max(cos, -1), 1)))


def _smooth_positive(value: float, rounding: float) -> float:
    """max(value, 0), with its corner replaced by a parabola that reaches `rounding` to each side."""
    return (value + rounding) ** 2 / (4 * rounding) if abs(value) < rounding else max(value, 0.0)
