"""A shot: the scene at each moment of an orbit, a flight, a passage or keyframes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.moves.comfort import GENTLE_TURN, fastest_turn, steadied
from bhtrace.moves.flight import DISK_SPEED, FLIGHTS, PATH, Flight, clock_advanced, fall_moment, orbit_period, orbited
from bhtrace.moves.framing import VIEW_KEYS, framed
from bhtrace.moves.pacing import check_passage, passage_at, watching_times
from bhtrace.moves.path_velocity import with_path_velocity
from bhtrace.physics.applicability import check_gravity
from bhtrace.physics.bodies.body import followed_worldline
from bhtrace.physics.lensing.visibility import darkness
from bhtrace.scene import Scene, keyframes

MOVES = ("orbit", "fall", "coast", "watch", "ride", "passage", "keyframes", "none")
SECONDS = 12.0  # for a shot with no length of its own
_LONGEST_GENTLE = 120.0  # seconds to which such a shot is slowed for a dome


@dataclass(frozen=True)
class Shot:
    move: str
    seconds: float
    at: Callable[[float], Scene]  # takes seconds, even a little beyond either end


def shot_of(scene: Scene, move: str | None, seconds: float | None, turns: float | None = None) -> Shot:
    """As `_shot`, but on a dome a built-in move is gentle, in whichever way the arguments leave open.

    With no length given it takes longer. Otherwise an orbit or a passage turns less far. A fall's view lags behind the
    whirl of its last moments, unless keyframes steer it.
    """
    shot = _shot(scene, move, seconds, turns)
    if scene.camera.projection != "fisheye" or shot.move == "keyframes":
        return shot
    if shot.move == "fall" and not scene.keyframes:
        return replace(shot, at=steadied(shot.at, shot.seconds))
    if not (seconds or scene.keyframes):
        needed = math.ceil(SECONDS * fastest_turn(shot.at, SECONDS).rate / GENTLE_TURN - 1e-6)
        seconds = min(max(needed, SECONDS), _LONGEST_GENTLE)
    if shot.move == "orbit" and turns is None:
        turns = min(GENTLE_TURN * (seconds or shot.seconds) / 360, 1.0)
    return _shot(scene, move, seconds, turns, GENTLE_TURN)


def _shot(
    scene: Scene, move: str | None, seconds: float | None, turns: float | None, fastest: float = math.inf
) -> Shot:
    """`move` is one of MOVES, or None for the one that the scene suggests. The whole of it takes `seconds`.

    In an orbit, a watch, a passage or a free flight, any keyframes steer all but the camera's path and the clock.
    A passage turns round by no more than `fastest` degrees a second.
    """
    move = move or _suggested_move(scene)
    if move == "passage":
        check_passage(scene)
    elif move in (*FLIGHTS, "watch"):
        check_gravity(scene, message('"{action}" needs a black hole', action=move))
    keyed, bare = 0 if move == "none" else keyframes.duration(scene), scene.with_keyframes(())
    if move == "keyframes" and not keyed:
        raise InputError(
            message("a movie of keyframes needs a [[keyframe]] later than 0 seconds; K adds one in the viewer")
        )
    if turns is not None and move != "orbit" and not (move == "watch" and followed_worldline(scene).is_bound):
        raise InputError(f"--turns is for an orbit, and this movie's move is {move}; add --move orbit")
    laps = 1.0 if turns is None else turns
    length, fall = seconds or keyed or SECONDS, _flight(scene, move) if move in FLIGHTS else None
    first, last = watching_times(scene, turns) if move == "watch" else (0.0, 0.0)
    turns_back = move == "passage" and "camera.yaw" not in _changing_keys(scene)

    def moved(now: float) -> Scene:
        values = keyframes.values_at(scene, now / length * keyed) if keyed else {}
        if move == "keyframes":
            return _aged(bare, now).updated(values)
        steered = bare.updated({key: value for key, value in values.items() if key not in (*PATH, "time")})
        if fall:
            return steered.updated(fall.values(fall_moment(fall, now / length)))
        if move == "passage":
            distance, turn = passage_at(scene, now / length, fastest * length)
            return _aged(steered, now).updated(
                {"camera.r": distance, "camera.yaw": steered.camera.yaw + turn * turns_back}
            )
        if move == "watch":
            return clock_advanced(steered, first - scene.time + (last - first) * now / length)
        return _circled(steered, laps * now / length, now) if move == "orbit" else _aged(bare, now)

    flown = with_path_velocity(moved, length) if move == "keyframes" and _uses_path_velocity(scene) else moved
    reframe = _needs_framing(scene, move)
    return Shot(move, length, lambda now: framed(flown(now)) if reframe else flown(now))


def _suggested_move(scene: Scene) -> str:
    if scene.keyframes:
        return "keyframes"
    if scene.is_wormhole:
        return "passage" if scene.hole.lensing else "orbit"
    if scene.camera.motion == "fall":
        return "fall"
    return "orbit" if scene.body.model == "none" else "watch"


def _uses_path_velocity(scene: Scene) -> bool:
    return scene.camera.path_velocity or "camera.path_velocity" in keyframes.keyed(scene)


def _needs_framing(scene: Scene, move: str) -> bool:
    """Whether the movie keeps the shadow's edge in view by itself.

    Keyframes that change the view are steering it. A camera that stays at one distance keeps the view that it was
    given, unless that shows nothing but the shadow.
    """
    tracks = set() if move == "none" else _changing_keys(scene)
    if not {*VIEW_KEYS, "camera.aim"}.isdisjoint(tracks):
        return False
    if move in FLIGHTS or (move == "keyframes" and not PATH.isdisjoint(tracks)):
        return True
    return move != "none" and darkness(scene, (16, 9)) == "all shadow"


def _changing_keys(scene: Scene) -> set[str]:
    """The settings whose keyframes differ. K records the view in every keyframe, whether or not it has changed."""
    first = keyframes.values_at(scene, 0)
    return {key for keyframe in scene.keyframes for key, value in keyframe.values if value != first[key]}


def _circled(scene: Scene, turns: float, seconds: float) -> Scene:
    """A camera in a true orbit sets the clock's pace, and so keeps in step with the disk."""
    if scene.camera.motion == "orbit":
        return orbited(scene, turns * orbit_period(scene))
    return _aged(scene, seconds).updated({"camera.phi": scene.camera.phi + 360 * turns})


def _flight(scene: Scene, move: str) -> Flight:
    if not scene.hole.lensing:
        raise InputError(message("with hole.lensing = false, space is flat and nothing falls"))
    return FLIGHTS[move](scene)


def _aged(scene: Scene, seconds: float) -> Scene:
    return clock_advanced(scene, DISK_SPEED * seconds)
