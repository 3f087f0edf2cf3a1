"""What one press of a key does: functions from state to state."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from bhtrace.languages import labeled, message, number, sentences, tr
from bhtrace.overlays.cards.quantities import THROAT_RADII, counted
from bhtrace.physics.applicability import NO_GRAVITY, check_used, check_wormhole
from bhtrace.physics.camera.passage import on_far_side
from bhtrace.physics.constraints import clamped
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.units import EARTH_MASS, MOON_MASS
from bhtrace.scene import SETTINGS
from bhtrace.scene.disk_defaults import DISK_DEFAULT_KEYS
from bhtrace.scene.screen_names import choice_name, label_of
from bhtrace.viewer.state import documents, timeline, unsaved
from bhtrace.viewer.state.clock import reset_clock
from bhtrace.viewer.state.defaults import disk_look, far_sky_look, sky_look
from bhtrace.viewer.state.notes import changed_with_note
from bhtrace.viewer.state.state import Request, State, with_message
from bhtrace.viewer.state.webcam import without_webcam

Choice = TypeVar("Choice")

CIRCLING = (0, 1, 2, 4)
_FORWARD_SPINS = (*(tenths / 10 for tenths in range(1, 10)), 0.95, 0.99, 0.999, 0.9999)
SPINS = (*(-spin for spin in reversed(_FORWARD_SPINS)), 0.0, *_FORWARD_SPINS)
_ROUND_NUMBERS = (0.0, *(round(digit * 10.0**power, 3) for power in range(-2, 4) for digit in (1, 1.5, 2, 3, 5, 7)))
MOTIONS = {
    "hover": message("Hovering: carried around with space"),
    "static": message("Static: holding still against the stars"),
    "orbit": message("Orbiting: at the real rate, in step with the disk"),
    "fall": message("Falling: the view on a fall from far away"),
    "custom": message("Custom: the scene's own velocity"),
}
DISKS = {
    "none": message("No disk"),
    "swatches": message("Disk: colored swatches, pale on top and checkered underneath"),
    "image": message("Disk: the scene's own picture"),
    "blackbody": message("Disk: thin, glowing gas"),
    "page-thorne": message("Disk: thin gas, as hot as Page and Thorne's law makes it"),
    "volume": message("Disk: thick gas that you can fly through"),
    "radio-ring": message("Disk: a ring of radio light, in false color"),
    "radio-flow": message("Disk: a thick flow of radio light, in false color"),
}
SHIFTS = {
    "none": message("Frequency shifts off"),
    "color": message("Frequency shifts change color only"),
    "full": message("Frequency shifts change color and brightness"),
}
MASSES: dict[str, float] = {message("The Moon"): MOON_MASS, message("The Earth"): EARTH_MASS, message("The Sun"): 1.0}
MASSES |= {message("10 Suns"): 10.0, message("Sgr A*"): 4.3e6, "M87*": 6.5e9, message("Gargantua"): 1e8}
EXPOSURE_STEP = 0.5  # stops
TEXT_SCALES = (0.7, 0.85, 1.0, 1.2, 1.4, 1.7)
FALSE_COLORS = {
    "none": message("True color"),
    "shift": message("False color: frequency shift"),
    "magnification": message("False color: magnification"),
    "order": message("False color: image order"),
    "grid": message("False color: the adaptive grid"),
    "steps": message("False color: the steps that each ray took"),
}
_SWITCHED = {  # what is said when an overlay goes off, and when it comes on
    "overlay.outline": (message("Shadow's outline off"), message("Shadow's outline on")),
    "overlay.critical": (message("Critical curves off"), message("Critical curves on")),
    "overlay.visibility": (message("Visibility plot off"), message("Visibility plot on")),
    "overlay.units": (message("Real units off"), message("Real units on")),
}
LEAVING = message("Press Escape again to close the lesson")


def toggle_lensing(state: State) -> State:
    lensing = not state.scene.hole.lensing
    words = tr("Deflection on") if lensing else tr("Deflection off: straight rays and a black ball")
    if not lensing and state.scene.is_wormhole:
        words = tr("Deflection off: flat space, with no way through to the other sky")
    elif not lensing and state.scene.sky.image == "none":
        words = state.worded(
            tr(
                "Deflection off: straight rays. {key} adds a sky, against which the hole shows as a black ball",
                key=state.key("Z"),
            ),
            tr("Deflection off: straight rays. Sky adds a background, against which the hole shows as a black ball"),
        )
    return _changed(state, {"hole.lensing": lensing}, words)


def next_sky(state: State) -> State:
    """For the side of a wormhole that the camera is on. It first puts away the webcam."""
    if state.webcam:
        return with_message(without_webcam(state), tr("The webcam is off"))
    if on_far_side(state.scene):
        sky = _after(state.scene.wormhole.sky, state.skies)
        return _changed(state, far_sky_look(state.home, sky) | {"wormhole.sky": sky}, _chosen("wormhole.sky", sky))
    sky = _after(state.scene.sky.image, state.skies)
    home, stars = state.home.sky, state.scene.sky.stars
    if sky == "starmap":
        stars = state.catalog if stars == "none" else stars
    elif stars == "hipparcos":  # these belong with the Milky Way
        stars = home.stars if sky == home.image else "none"
    values = sky_look(state.home, sky) | {"sky.image": sky, "sky.stars": stars}
    return _changed(state, values, _chosen("sky.image", sky))


def toggle_stars(state: State) -> State:
    """For the side of a wormhole that the camera is on."""
    if on_far_side(state.scene):
        if state.scene.wormhole.stars != "none":
            return _changed(state, {"wormhole.stars": "none"}, tr("Far stars off"))
        far = state.home.wormhole.stars if state.home.wormhole.stars != "none" else "procedural"
        return _changed(state, {"wormhole.stars": far}, _chosen("wormhole.stars", far))
    if (stars := state.scene.sky.stars) != "none":
        return _changed(replace(state, catalog=stars), {"sky.stars": "none"}, tr("Stars off"))
    return _changed(state, {"sky.stars": state.catalog}, _chosen("sky.stars", state.catalog))


def next_disk(state: State) -> State:
    model = _after(state.scene.disk.model, state.disks)
    dark = model == state.scene.sky.image == "none"
    look, old = disk_look(state.home, model), disk_look(state.home, state.scene.disk.model)
    values = {key: value for key, value in look.items() if key in DISK_DEFAULT_KEYS or value != old[key]}
    return _changed(
        state, values, tr("No disk and no sky: X or {key} brings one", key=state.key("Z")) if dark else DISKS[model]
    )


def next_shift(state: State) -> State:
    shift = _after(state.scene.light.shift, list(SHIFTS))
    return _changed(
        state,
        {"light.shift": shift},
        sentences(SHIFTS[shift], tr("Radio light always has them") * state.scene.is_radio),
    )


def step_exposure(state: State, direction: int) -> State:
    stops = clamped("film.exposure", round(state.scene.film.exposure + direction * EXPOSURE_STEP, 6))
    return _changed(state, {"film.exposure": stops}, tr("Exposure {stops} stops", stops=number(stops, "+.1f")))


def next_circling(state: State) -> State:
    circling = _after(state.circling, CIRCLING)
    words = tr("Circling at {speed}x", speed=circling) if circling else tr("Not circling")
    return with_message(
        replace(state, circling=circling),
        tr("{message} (paused: Space resumes)", message=words) if state.paused else words,
    )


def next_motion(state: State) -> State:
    camera = state.scene.camera
    has_custom = 0 < math.hypot(*camera.velocity) <= 1 - MIN_GAP
    if state.scene.is_wormhole:
        motion = _after(camera.motion, ["hover", "custom"] if has_custom else ["hover"])
        words = MOTIONS[motion] if motion == "custom" else tr("Holding still: {reason}", reason=NO_GRAVITY)
        return _changed(state, {"camera.motion": motion}, words)
    motion = _after(camera.motion, [name for name in MOTIONS if name != "custom" or has_custom])
    return _changed(state, {"camera.motion": motion}, MOTIONS[motion])


def step_spin(state: State, direction: int) -> State:
    """To the next of SPINS, upward for 1 and downward for -1."""
    beyond = [spin for spin in SPINS[::direction] if (spin - state.scene.hole.spin) * direction > 0]
    if not beyond:
        return with_message(state, tr("No faster: at a spin of 1 the horizon is about to vanish"))
    return _changed(state, {"hole.spin": beyond[0]}, tr("Spin {spin}", spin=beyond[0]))


def step_shape(state: State, key: str, direction: int) -> State:
    """Takes a wormhole's length or width to the next round number, upward for 1 and downward for -1."""
    setting, now = SETTINGS[key], state.scene.get(key)
    check_wormhole(
        state.scene, tr("That key needs a wormhole"), tr("Tab shows the panel, which has Kind of hole under View")
    )
    allowed = [value for value in _ROUND_NUMBERS[::direction] if value <= (setting.high or value)]
    value = next((value for value in allowed if (value - now) * direction > 0), now)
    length = counted(THROAT_RADII, int(value) if value == 1 else value, number(value))
    if value == now:
        limit = message("{length}, which is the most") if direction > 0 else message("{length}, which is the least")
        length = tr(limit, length=length)
    return _changed(state, {key: value}, labeled(label_of(key), length))


def toggle_split(state: State) -> State:
    if state.scene.overlay.split:
        return _changed(state, {"overlay.split": 0.0}, tr("Split view off"))
    return _changed(state, {"overlay.split": 0.5, "hole.lensing": True}, tr("Split view: drag the divider"))


def toggle_rays(state: State) -> State:
    shown = not state.scene.overlay.rays
    values = {"overlay.rays": shown, "overlay.ray": SETTINGS["overlay.ray"].default}
    advice = state.worded(tr("Click the picture to follow one ray"), tr("Tap the picture to follow one ray"))
    return _changed(state, values, advice if shown else tr("Paths of light off"))


def toggle_overlay(state: State, key: str) -> State:
    shown = not state.scene.get(key)
    return _changed(state, {key: shown}, _SWITCHED[key][shown])


def choose_mass(state: State, mass: float) -> State:
    """With the figures and the drawing that show what it means."""
    check_used(state.scene, "hole.mass")
    scale = state.scene.overlay.scale.replace("none", "auto")
    return replace(state, scene=state.scene.updated({"hole.mass": mass, "overlay.units": True, "overlay.scale": scale}))


def toggle_units(state: State) -> State:
    """The comparison of sizes goes away with them."""
    state = toggle_overlay(state, "overlay.units")
    return state if state.scene.overlay.units else replace(state, scene=state.scene.updated({"overlay.scale": "none"}))


def next_false_color(state: State) -> State:
    kind = _after(state.scene.overlay.false_color, list(FALSE_COLORS))
    return _changed(state, {"overlay.false_color": kind}, FALSE_COLORS[kind])


def step_text(state: State, direction: int) -> State:
    beyond = (scale for scale in TEXT_SCALES[::direction] if (scale - state.text_scale) * direction > 0)
    return replace(state, text_scale=next(beyond, state.text_scale))


def toggle_panel(state: State) -> State:
    return replace(state, panel=not state.panel, help=False)


def blank(state: State) -> State:
    return replace(state, blank=True, help=False, held=frozenset())


def present(state: State) -> State:
    """A clicker's play button sends this and Escape by turns, and those two presses must not add up."""
    return request(replace(state, message="", confirming_close=False), "present")


def escape(state: State) -> State:
    """Close the topmost thing. A clicker sends this too, so a lesson takes two presses."""
    if state.help:
        return toggle_help(state)
    if state.panel:
        return toggle_panel(state)
    if state.teaching:
        if state.confirming_close:
            return documents.close_lesson(state)
        return replace(with_message(state, LEAVING), confirming_close=True)
    return unsaved.ask_to_quit(state)


def toggle_pause(state: State) -> State:
    if state.playhead:
        return timeline.toggle_playing(state)
    return replace(state, paused=not state.paused)


def toggle_help(state: State) -> State:
    return replace(state, help=not state.help, panel=False, message="", message_seconds=0.0, confirming_close=False)


def go_home(state: State) -> State:
    return with_message(replace(reset_clock(state), scene=state.home), tr("Back at the start"))


def request(state: State, work: Request) -> State:
    return replace(state, requests=(*state.requests, work))


def _changed(state: State, values: Mapping[str, Any], words: str) -> State:
    scene, note = changed_with_note(state.scene, values)
    return with_message(replace(state, scene=scene), sentences(words, note))


def _chosen(key: str, value: str) -> str:
    """Names a setting's new value, which is a built-in one or a file."""
    return labeled(label_of(key), choice_name(key, value) if value in SETTINGS[key].names else Path(value).name)


def _after(current: Choice, choices: Sequence[Choice]) -> Choice:
    """The next choice around the ring, or the first if `current` is not among them."""
    return choices[(choices.index(current) + 1) % len(choices)] if current in choices else choices[0]
