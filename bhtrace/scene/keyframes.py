"""Settings that change with a movie's time: a track for each, through the keyframes that name it."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.limits import MAX_MOVIE_SECONDS
from bhtrace.scene.schema import SETTINGS, Keyframe, Scene

# The angles that come full circle.
AROUND = ("camera.phi", "camera.yaw", "camera.pitch", "camera.roll", "camera.bank", "sky.rotation", "wormhole.rotation")
SPACING = 3.0  # seconds from the last keyframe to an appended one


def duration(scene: Scene) -> float:
    return scene.keyframes[-1].seconds if scene.keyframes else 0.0


def keyed(scene: Scene) -> list[str]:
    """The settings that have a track."""
    return list(dict.fromkeys(key for keyframe in scene.keyframes for key, _ in keyframe.values))


def values_at(scene: Scene, seconds: float) -> dict[str, Any]:
    """The value of each track. One that the first keyframe leaves out starts from the scene's own value.

    A change in the kind of hole is a cut: only the clock moves smoothly across it.
    """
    kinds = _track(scene, "hole.kind")
    cuts = [later for earlier, later in pairwise(kinds) if kinds[earlier][0] != kinds[later][0]]
    first = max((cut for cut in cuts if cut <= seconds), default=0.0)
    end = min((cut for cut in cuts if cut > seconds), default=math.inf)
    values, wormhole = {}, Scene().updated({"hole.kind": kinds[first][0]}).is_wormhole
    for key in keyed(scene):
        track = _track(scene, key)
        if cuts and key != "time":
            opening = track[max(time for time in track if time <= first)]
            track = {first: opening} | {time: point for time, point in track.items() if first < time < end}
        values[key] = _on_track(key, track, seconds, key == "camera.r" and wormhole)
    return values


def appended(scene: Scene, previous: Scene) -> Scene:
    """With its own view as a last keyframe. `previous` is the view when the last was added, or the scene as opened.

    The clock is left to run by itself, and angles take the short way round.
    """
    last = values_at(scene, duration(scene))
    fresh = [key for key in SETTINGS if key not in ("time", *last) and scene.get(key) != previous.get(key)]
    if not scene.keyframes:
        pose = ("camera.r", "camera.theta", "camera.phi", "camera.yaw", "camera.pitch", "camera.roll", "camera.fov")
        return scene.with_keyframes([Keyframe.of(0.0, {key: scene.get(key) for key in pose})])
    held = {key: previous.get(key) for key in fresh}  # until now
    earlier = [Keyframe.of(old.seconds, dict(old.values) | held, old.ease) for old in scene.keyframes]
    values = {}
    for key, before in (last | held).items():
        if key in AROUND:
            values[key] = before + short_way(np.subtract(scene.get(key), before))
        elif key != "time":
            values[key] = scene.get(key)
    return scene.with_keyframes([*earlier, Keyframe.of(duration(scene) + SPACING, values)])


def revised(scene: Scene, index: int, values: Mapping[str, Any]) -> Scene:
    """With new values in one keyframe. A setting that had no track keeps the scene's own value in the others."""
    before = values_at(scene, scene.keyframes[index].seconds)
    held = {key: scene.get(key) for key in values if key not in before}
    new = dict(values)
    for key in set(AROUND).intersection(values):  # An angle keeps the turns that it had.
        old = (before | held)[key]
        new[key] = old + short_way(np.subtract(values[key], old))
    return scene.with_keyframes(
        Keyframe.of(old.seconds, dict(old.values) | (new if at == index else held), old.ease)
        for at, old in enumerate(scene.keyframes)
    )


def retimed(scene: Scene, index: int, seconds: float) -> Scene:
    """With one keyframe at another time, which may be beyond its neighbors."""
    moved, others = scene.keyframes[index], (*scene.keyframes[:index], *scene.keyframes[index + 1 :])
    if seconds == moved.seconds:
        return scene
    if not moved.seconds:
        raise InputError(message("The first keyframe starts the movie, so it stays at 0 seconds"))
    if not 0 < seconds <= MAX_MOVIE_SECONDS:
        raise InputError(
            message("A keyframe's time must be above 0 and at most {most} seconds", most=MAX_MOVIE_SECONDS)
        )
    if any(other.seconds == seconds for other in others):
        raise InputError(message("There is already a keyframe at {seconds} seconds", seconds=float(seconds)))
    return scene.with_keyframes([*others, replace(moved, seconds=seconds)])


def without(scene: Scene, index: int) -> Scene:
    """Without one keyframe. If that one started the movie, the next now does, with the view that it had."""
    rest = [*scene.keyframes[:index], *scene.keyframes[index + 1 :]]
    if scene.keyframes[index].seconds or not rest:
        return scene.with_keyframes(rest)
    start = rest[0].seconds
    later = (replace(each, seconds=round(each.seconds - start, 9)) for each in rest[1:])
    return scene.with_keyframes([Keyframe.of(0.0, values_at(scene, start), rest[0].ease), *later])


def starting_as(scene: Scene, opened: Scene) -> Scene:
    """With the tracks that start from the scene's own value still starting from `opened`'s, wherever the view is."""
    first = scene.keyframes[0] if scene.keyframes and not scene.keyframes[0].seconds else Keyframe(0.0, ())
    moved = {key: opened.get(key) for key in keyed(scene) if scene.get(key) != opened.get(key)}
    if set(moved) <= set(given := dict(first.values)):
        return scene
    later = (keyframe for keyframe in scene.keyframes if keyframe.seconds)
    return scene.with_keyframes([Keyframe.of(0.0, moved | given, first.ease), *later])


def short_way(degrees: np.ndarray) -> np.ndarray:
    return degrees - 360 * np.round(degrees / 360)


def _track(scene: Scene, key: str) -> dict[float, tuple[Any, bool]]:
    """A setting's value, and whether it eases, at the start and at each keyframe that names it."""
    track = {0.0: (scene.get(key), all(keyframe.ease for keyframe in scene.keyframes[:1] if not keyframe.seconds))}
    for keyframe in scene.keyframes:
        if key in (given := dict(keyframe.values)):
            track[keyframe.seconds] = given[key], keyframe.ease
    return track


def _on_track(key: str, track: dict[float, tuple[Any, bool]], seconds: float, through_zero: bool) -> Any:
    """Numbers follow a smooth curve, by ratios if the setting is adjusted so. Anything else changes at its keyframe.

    One that may pass `through_zero` goes by its inverse hyperbolic sine, which is by ratios only far from zero.
    """
    times, (values, eases) = list(track), zip(*track.values(), strict=True)
    index = max(bisect_right(times, seconds) - 1, 0)
    smooth = SETTINGS[key].kind in ("number", "vector") and not any(isinstance(value, str) for value in values)
    if not smooth or seconds <= times[index] or seconds >= times[-1]:
        return values[index]
    points = np.array(values, float).reshape(len(times), -1)
    by_ratios = SETTINGS[key].log and points.min() > 0
    scale, unscale = (np.arcsinh, np.sinh) if through_zero else (np.log, np.exp) if by_ratios else (np.positive,) * 2
    value = _curve(np.array(times), scale(points), (eases[0], eases[-1]), index, seconds)
    ends = points[index : index + 2]
    value = np.clip(unscale(value), ends.min(axis=0), ends.max(axis=0))  # against rounding
    return value.reshape(np.shape(values[0]))


def _curve(times: np.ndarray, points: np.ndarray, rests: tuple[bool, bool], index: int, seconds: float) -> np.ndarray:
    """A monotone cubic: no kink at a keyframe, and no overshoot, which could take the camera where none can be."""
    gaps = np.diff(times)[:, None]
    rates = np.diff(points, axis=0) / gaps
    before, after = rates[:-1], rates[1:]
    first, second = 2 * gaps[1:] + gaps[:-1], gaps[1:] + 2 * gaps[:-1]  # the weights of a harmonic mean of the two
    inner = np.zeros_like(before)
    np.divide((first + second) * before * after, first * after + second * before, out=inner, where=before * after > 0)
    slopes = np.concatenate([rates[:1] * (not rests[0]), inner, rates[-1:] * (not rests[1])])
    t, rate = (seconds - times[index]) / gaps[index], rates[index]
    bend = (1 - t) * (slopes[index] - rate) - t * (slopes[index + 1] - rate)
    return points[index] + gaps[index] * t * (rate + (1 - t) * bend)
