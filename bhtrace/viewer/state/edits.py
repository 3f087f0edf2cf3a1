"""Changes to one setting at a time, as the panel makes them. One that is impossible raises InputError."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import current
from bhtrace.physics.applicability import check_used
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import film_scale
from bhtrace.physics.disk import disk_radii
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.paths import anchored, is_path
from bhtrace.viewer.state import experimenting
from bhtrace.viewer.state.clock import reset_clock
from bhtrace.viewer.state.defaults import disk_look, far_sky_look, sky_look
from bhtrace.viewer.state.notes import changed_with_note
from bhtrace.viewer.state.state import State, skies_of, with_message, with_user_skies
from bhtrace.viewer.state.typed_numbers import english_digits, typed_number
from bhtrace.viewer.state.webcam import without_webcam

_LOOKS = {"disk.model": disk_look, "sky.image": sky_look, "wormhole.sky": far_sky_look}


def edited(state: State, key: str, value: Any) -> State:
    """The camera or disk makes room for a change of spin or motion, but is never put elsewhere than asked."""
    if key == "overlay.experiment":
        return experimenting.choose(state, Scene().updated({key: value}).overlay.experiment)
    check_used(state.scene, key)
    if key == "hole.kind":
        state = without_webcam(state)
    values = {key: value}
    if look := _LOOKS.get(key):  # what the old and the new choice share stays as the user has set it
        old_look = look(state.home, state.scene.get(key))
        values |= {name: new for name, new in look(state.home, value).items() if new != old_look[name]}
        if key == "sky.image" and is_path(key, value) and state.scene.sky.stars == "hipparcos":
            values["sky.stars"] = "none"  # They belong with the Milky Way, and would shine through a photograph.
    elif key == "disk.image" and value != "none":
        values = disk_look(state.home, "image") | values
    asked = state.scene if key == "hole.kind" else state.scene.updated(values)
    if key == "camera.fov":
        film_scale(asked, (1, 1))
    if key in ("disk.inner", "disk.outer"):
        disk_radii(asked)
    if key == "camera.r":
        observer_of(asked)
        scene, note = asked, ""
    else:
        scene, note = changed_with_note(state.scene, values)
    if scene.hole.kind != state.scene.hole.kind:
        state = replace(reset_clock(state), auto_framing=state.auto_framing)
    return with_user_skies(replace(with_message(state, note) if note else state, scene=scene), skies_of(scene))


def typed(state: State, key: str, text: str) -> State:
    """With a value written as for `--set`, or with its numbers as the language in use writes them."""
    kind, parts = SETTINGS[key].kind, re.split(r"\s*;\s*|,?\s+", text.strip("[]() "))
    if kind in ("number", "integer"):
        with suppress(InputError):  # It is then one of the setting's names, or is refused as it was typed.
            typed_number(text, key)
            text = english_digits(text)
    elif kind == "vector" and current().decimal_mark != "." and len(parts) > 1:
        text = ",".join(map(english_digits, parts))
    return edited(state, key, anchored(parse_assignments([f"{key}={text}"]))[key])
