"""What happens in a movie: the scene, and any caption, at each of its moments."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bhtrace.errors import InputError
from bhtrace.physics.flight import Fall, fall_moment, orbited
from bhtrace.scene import Scene, keyframes
from bhtrace.scene.lessons import Lesson
from bhtrace.viewer.caption import Caption
from bhtrace.viewer.teaching import DISK_SPEED, play

MOVES = ("orbit", "fall", "keyframes", "none")
SECONDS = 12.0  # for a show with no length of its own


@dataclass(frozen=True)
class Show:
    seconds: float
    at: Callable[[float], tuple[Scene, Caption | None]]  # takes seconds, even a little beyond either end


def lesson_show(lesson: Lesson, seconds: float | None) -> Show:
    timeline = play(lesson)
    length = seconds or timeline.seconds
    return Show(length, lambda now: timeline.at(now * timeline.seconds / length))


def scene_show(scene: Scene, move: str | None, seconds: float | None, turns: float = 1.0) -> Show:
    """`move` is one of MOVES, or None for the one that the scene suggests. The whole of it takes `seconds`."""
    move = move or ("keyframes" if scene.keyframes else "fall" if scene.camera.motion == "fall" else "orbit")
    length = seconds or (keyframes.duration(scene) if move == "keyframes" else SECONDS)
    bare = scene.with_keyframes(())
    match move:
        case "orbit":
            return Show(length, lambda now: (_circled(bare, turns * now / length, now), None))
        case "fall":
            fall = _fall(bare)
            return Show(length, lambda now: (fall.at(fall_moment(fall, now / length)), None))
        case "keyframes":
            if not keyframes.duration(scene):
                raise InputError(
                    "a movie of keyframes needs a [[keyframe]] later than 0 seconds; K adds one in the viewer"
                )
            pace = keyframes.duration(scene) / length
            return Show(length, lambda now: (_aged(bare, now).updated(keyframes.values_at(scene, now * pace)), None))
    return Show(length, lambda now: (_aged(bare, now), None))


def _circled(scene: Scene, turns: float, seconds: float) -> Scene:
    """A camera in a true orbit sets the clock's pace, and so keeps in step with the disk."""
    if scene.camera.motion == "orbit":
        return orbited(scene, turns * math.tau * (scene.camera.r**1.5 + scene.hole.spin))
    return _aged(scene, seconds).updated({"camera.phi": scene.camera.phi + 360 * turns})


def _fall(scene: Scene) -> Fall:
    if not scene.hole.lensing:
        raise InputError("with hole.lensing = false, space is flat and nothing falls")
    return Fall(scene)


def _aged(scene: Scene, seconds: float) -> Scene:
    return scene.updated({"time": scene.time + DISK_SPEED * seconds})
