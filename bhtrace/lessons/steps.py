"""A lesson's step and its action: reads the action's keys, and says where the action ends."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import Digits, message, or_joined
from bhtrace.limits import MAX_STEP_SECONDS
from bhtrace.moves.flight import FLIGHTS, Flight
from bhtrace.moves.pacing import watching_times
from bhtrace.physics.applicability import check_gravity
from bhtrace.physics.bodies.body import followed_worldline
from bhtrace.scene import Scene
from bhtrace.scene.settings import must_be, named
from bhtrace.scene.tables import number_in

TRANSITION_SECONDS = 2.0  # for a step that does not give its own
# Each action, and its duration in seconds.
ACTIONS = {"circle": 120.0, "orbit": 30.0, "fall": 10.0, "coast": 20.0, "watch": 12.0, "ride": 12.0}
ACTION_KEYS = ("action", "duration", "to", "until", "rate")
_LATEST = 1e8  # M, which leaves room in the range of the scene's time
# The keys that only some actions take, with their meanings and those actions.
# Translators: The first word of each is a key in a lesson's file, and stays as it is.
_OPTIONS = {
    "to": (message("to is where a fall stops"), ("fall", "coast", "ride")),
    "until": (message("until is the time at which an action stops"), ("watch", "coast", "ride")),
    "rate": (message("rate is how fast the scene's time runs"), ("watch",)),
}


@dataclass(frozen=True)
class Step:
    """One press of the clicker. A file's step with a question is two of these, with the same number."""

    number: int  # counted from 1
    text: str
    scene: Scene  # where the transition ends and any action starts
    seconds: float = TRANSITION_SECONDS
    question: bool = False
    action: str = ""  # one of ACTIONS, or none
    duration: float = 0.0  # the seconds that the action takes, or one lap or show of it
    to: float = 0.0  # the radius at which a fall stops; 0 is as far as it can be followed
    until: float = 0.0  # the time at which a watch, a coast or a ride stops; 0 leaves that to its path

    @property
    def flies(self) -> bool:
        """Whether its action is a free flight, which has charge of the camera's place."""
        return self.action in FLIGHTS


def with_action(step: Step, table: Mapping[str, Any]) -> Step:
    """With the action that a step's table gives. Raises InputError if it cannot start from the step's scene."""
    given = table.get("action", "")
    action = named(given.strip(), ACTIONS) or given.strip() if isinstance(given, str) else None
    if action is None or (action and action not in ACTIONS):
        raise InputError(must_be("action", or_joined(["watch, ride, coast, circle, orbit", "fall"]), given))
    for key, (meaning, actions) in _OPTIONS.items():
        if key in table and action not in actions:
            names = or_joined(f'"{name}"' for name in actions)
            # Translators: The meaning is a clause such as "to is where a fall stops". The word action is a key.
            raise InputError(message("{meaning}, and needs action = {names}", meaning=meaning, names=names))
    for first, second in (("to", "until"), ("rate", "duration")):
        if first in table and second in table:
            raise InputError(
                message(
                    "{first} and {second} decide the same thing, so give only one of them", first=first, second=second
                )
            )
    if not action:
        if "duration" in table:
            # Translators: Here duration and seconds are keys in a lesson's file, and stay as they are.
            raise InputError(message("duration is how long an action takes, and needs one; a transition takes seconds"))
        return step
    if action != "circle":
        check_gravity(step.scene, message('"{action}" needs a black hole', action=action))
    duration = number_in(table, "duration", ACTIONS[action], 0.1, MAX_STEP_SECONDS)
    until = number_in(table, "until", 0, 1e-3, _LATEST) if "until" in table else 0.0
    step = replace(step, action=action, duration=duration, until=until)
    if action == "orbit":
        return replace(step, scene=step.scene.updated({"camera.motion": "orbit"}))
    if action == "watch":
        return _with_watch(step, table)
    return _with_flight(step, table) if step.flies else step


def outcome(step: Step) -> Scene:
    """The scene that the next step's changes apply to. Only an action that ends carries the camera or clock on."""
    if not has_end(step):
        return step.scene
    if step.action == "watch":
        return step.scene.updated({"time": step.scene.time + watched_time(step)})
    flight = flight_of(step.action, step.scene)
    end = flight.at(flown_time(step, flight))
    return end if step.scene.body.model != "none" else end.updated({"time": step.scene.time})


def has_end(step: Step) -> bool:
    """Whether the step's action is over after its duration. Others go on until the next step."""
    if step.action == "watch":
        return bool(step.until) or not followed_worldline(step.scene).is_bound
    return step.flies and (bool(step.until) or flight_of(step.action, step.scene).duration < math.inf)


@lru_cache(maxsize=32)
def flight_of(action: str, scene: Scene) -> Flight:
    return FLIGHTS[action](scene)


def flown_time(step: Step, flight: Flight) -> float:
    """The camera's own time that passes in the duration of a fall, a coast or a ride."""
    return min(step.until or (flight.time_to(step.to) if step.to else flight.span), flight.duration)


@lru_cache(maxsize=32)
def watched_time(step: Step) -> float:
    """The scene's time that passes in the duration of a watch."""
    scene = step.scene
    return (_time_of(scene, step.until) if step.until else watching_times(scene)[1]) - scene.time


def _with_watch(step: Step, table: Mapping[str, Any]) -> Step:
    """A watch that would already be over goes back to the body's start. A rate becomes a duration."""
    followed_worldline(step.scene)
    if watched_time(step) <= 1e-6:
        step = replace(step, scene=step.scene.updated({"time": _time_of(step.scene, 0.0)}))
    if "rate" not in table:
        return step
    time = watched_time(step)
    slowest, fastest = (float(f"{time / seconds:.3g}") for seconds in (0.99 * MAX_STEP_SECONDS, 0.101))
    return replace(step, duration=time / number_in(table, "rate", 1, slowest, fastest))


def _with_flight(step: Step, table: Mapping[str, Any]) -> Step:
    """A ride's transition takes the camera to the body."""
    if step.action == "ride":
        step = replace(step, scene=flight_of("ride", step.scene).at(0))
    flight, r = flight_of(step.action, step.scene), step.scene.camera.r
    if flight.duration < 1e-6:
        # Translators: The action is the word fall, coast or ride, as a lesson's file spells it.
        raise InputError(
            message("the {action} is already at its end, with camera.r = {r}", action=step.action, r=Digits(f"{r:.4g}"))
        )
    if isinstance(to := table.get("to", "end"), str) and named(to, ["end"]):
        return step
    if flight.ending is None:
        # Translators: The keys to and until stay as they are. The action is the word fall, coast or ride.
        raise InputError(
            message(
                "to is where a plunge stops, and this {action} never falls in; give until instead", action=step.action
            )
        )
    end = flight.at(flight.duration).camera.r
    return replace(step, to=number_in(table, "to", end, round(end, 4), round(r, 4), '"end"'))


def _time_of(scene: Scene, since_start: float) -> float:
    """The scene's `time` when this much has passed at the camera since the body's start."""
    return scene.body.start + since_start - scene.camera.time_offset
