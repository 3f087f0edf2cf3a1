"""Widens and turns the viewer's camera as it nears the hole, and gives the view back as it leaves."""

import math
from dataclasses import dataclass, replace

from bhtrace.moves.framing import VIEW_KEYS, ViewAngles, needed_adjustment
from bhtrace.physics.constraints import clamped
from bhtrace.scene import Scene
from bhtrace.scene.schema import Camera

_EASE_SECONDS = 0.15
_SETTLED = 0.01  # degrees


@dataclass(frozen=True)
class AutoFraming:
    own: ViewAngles | None = None  # the user's own field of view, yaw and pitch, while the scene's differ from them
    enabled: bool = False  # Moving in or out turns it on, and steering turns it off.
    adjusting: bool = False  # The view has yet to reach the framing that is needed.
    camera: Camera | None = None  # as it was after the last frame, which shows what the user has changed since


def update_framing(framing: AutoFraming, scene: Scene, seconds: float, scripted: bool) -> tuple[AutoFraming, Scene]:
    """After `seconds`. While a fall or a lesson is `scripted` to move the camera, moving does not turn framing on."""
    camera = scene.camera
    framing = _following_user(framing, camera, scripted)
    if not framing.enabled:
        return replace(framing, adjusting=False, camera=camera), scene
    own = framing.own or _angles(camera)
    needed = needed_adjustment(without_framing(framing, scene))
    goal = ViewAngles(*(angle + change for angle, change in zip(own, needed, strict=True)))
    kept = math.exp(-seconds / _EASE_SECONDS)
    gaps = [kept * (now - end) for now, end in zip(_angles(camera), goal, strict=True)]
    adjusting = max(map(abs, gaps)) > _SETTLED
    shown = ViewAngles(*(end + gap for end, gap in zip(goal, gaps, strict=True))) if adjusting else goal
    shown = shown._replace(fov=clamped("camera.fov", shown.fov))  # Rounding can take it past the narrowest.
    if shown != _angles(camera):
        scene = scene.updated(dict(zip(VIEW_KEYS, shown, strict=True)))
    return AutoFraming(None if shown == own else own, True, adjusting, scene.camera), scene


def without_framing(framing: AutoFraming, scene: Scene) -> Scene:
    """The scene with the user's own view."""
    return scene.updated(dict(zip(VIEW_KEYS, framing.own, strict=True))) if framing.own else scene


def _following_user(framing: AutoFraming, camera: Camera, scripted: bool) -> AutoFraming:
    """With what the user has done to the camera since the last frame."""
    before, own = framing.camera or camera, framing.own
    zoomed = (camera.fov, camera.projection) != (before.fov, before.projection)
    if not zoomed and (camera.yaw, camera.pitch, camera.aim) == (before.yaw, before.pitch, before.aim):
        return replace(framing, enabled=True) if camera.r != before.r and not scripted else framing
    if own:
        yaw, pitch = own.yaw + (camera.yaw - before.yaw), own.pitch + (camera.pitch - before.pitch)
        own = ViewAngles(camera.fov if zoomed else own.fov, yaw, pitch)
    return replace(framing, own=own, enabled=False)


def _angles(camera: Camera) -> ViewAngles:
    return ViewAngles(camera.fov, camera.yaw, camera.pitch)
