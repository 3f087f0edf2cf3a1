"""What happens in a movie: the scene, and any caption, at each of its moments."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

from bhtrace.lessons.files import Caption, Lesson
from bhtrace.lessons.teaching import play
from bhtrace.moves.shots import shot_of
from bhtrace.scene import Scene, keyframes


@dataclass(frozen=True)
class Timeline:
    seconds: float
    at: Callable[[float], tuple[Scene, Caption | None]]  # takes seconds, even a little beyond either end


def lesson_timeline(lesson: Lesson, seconds: float | None) -> Timeline:
    timeline = play(lesson)
    length = seconds or timeline.seconds
    return Timeline(length, lambda now: timeline.at(now * timeline.seconds / length))


def scene_timeline(scene: Scene, move: str | None, seconds: float | None, turns: float | None = None) -> Timeline:
    """The arguments are those of `shot_of`."""
    shot = shot_of(scene, move, seconds, turns)
    if shot.move == "keyframes":
        _mention_unseen(scene)
    return Timeline(shot.seconds, lambda now: (shot.at(now), None))


def _mention_unseen(scene: Scene) -> None:
    """The movie ends one frame before its last keyframe, so that it can loop. A switch made there never shows."""
    end = keyframes.duration(scene)
    before, last = (keyframes.values_at(scene, seconds) for seconds in (math.nextafter(end, 0), end))
    if unseen := [key for key, value in last.items() if isinstance(value, str | int) and value != before[key]]:
        logging.getLogger("bhtrace").warning(
            "The movie ends just as its last keyframe changes %s. Add a later keyframe to see that.", ", ".join(unseen)
        )
