"""What each of the panel's tabs holds."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from imgui_bundle import imgui

from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.overlays.readouts import MASSES
from bhtrace.scene import SETTINGS
from bhtrace.scene.files import presets
from bhtrace.viewer.state import actions, documents, edits, playback, throwing
from bhtrace.viewer.state.falling import SPEEDS
from bhtrace.viewer.state.state import PictureChoice, State
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.fields import Fields
from bhtrace.viewer.ui.panel.lesson_editor import LessonEditor

STEPS: dict[str, Callable[[State], State]] = {
    "Previous": partial(playback.step_lesson, direction=-1),
    "Next": partial(playback.step_lesson, direction=1),
}
_CIRCLING = {f"{speed}x" if speed else "Still": speed for speed in actions.CIRCLING}
_QUALITIES: dict[str, PictureChoice] = {"Automatic": "auto", "Basic": "basic", "Full": "full"}
_FALL_SPEEDS = {"Full speed" if speed == 1 else f"1/{1 / speed:.0f}": speed for speed in SPEEDS}


def _view(state: State, fields: Fields) -> State:
    if widgets.section("Presets", opened=True) and (name := widgets.buttons(presets())):
        state = documents.with_scene(state, name)
    if widgets.section("Everyday settings", opened=True):
        state = fields.draw(state, [key for key, setting in SETTINGS.items() if setting.everyday])
    if widgets.section("Black hole or wormhole", opened=True):
        shape = ["wormhole.length", "wormhole.width", "wormhole.sky"] if state.scene.is_wormhole else []
        state = fields.draw(state, ["hole.kind", *shape])
    if widgets.section("Circling", opened=True) and (speed := widgets.choice(_CIRCLING, state.circling)) is not None:
        state = replace(state, circling=speed)
    if widgets.section("Picture quality", opened=True):
        state = replace(state, quality=widgets.choice(_QUALITIES, state.quality) or state.quality)
        widgets.explain(
            "Basic works on any device. Automatic falls back on it where the full picture fails or is slow."
        )
    return state


def _teach(state: State, fields: Fields, editor: LessonEditor) -> State:
    if widgets.section("Make a lesson", opened=True):
        state = editor.draw(state)
    if widgets.section("Lessons", opened=True):
        state = _lessons(state)
    if widgets.section("Fall in", opened=True):
        state = _fall(state)
    if widgets.section("Real units", opened=True):
        if not state.scene.is_wormhole and (mass := widgets.choice(MASSES, state.scene.hole.mass)):
            state = edits.edited(edits.edited(state, "hole.mass", mass), "overlay.units", True)
        state = fields.draw(state, ["overlay.units", "hole.mass"])
    return state


def _body(state: State, fields: Fields) -> State:
    scene, riding = state.scene, playback.on_board(state)
    tools = {"Drop a probe": throwing.drop_probe, "On board": playback.toggle_on_board, "Remove": throwing.remove_body}
    if pressed := widgets.buttons(tools, "On board" if riding else None):
        state = tools[pressed](state)
    if riding:
        state = _fall(state)
    elif state.follows_body:
        controls = {"Hold": actions.toggle_pause, "Rewind": playback.rewind, "Start again": throwing.restart_body}
        lit = "Hold" if state.paused else "Rewind" if state.body_clock.rewinding else None
        if pressed := widgets.buttons(controls, lit):
            state = controls[pressed](state)
        if speed := widgets.choice(_FALL_SPEEDS, state.body_clock.speed):
            state = playback.set_body_speed(state, speed)
    imgui.separator()
    unused = {"body.velocity": scene.body.motion != "custom", "body.period": scene.body.model != "probe"}
    unused["body.temperature"] = scene.body.model != "star"
    model, *others = (key for key in _sections()["body"] if not unused.get(key))
    return fields.draw(state, [model] if scene.body.model == "none" else [model, "overlay.clocks", *others])


def _overlays(state: State, fields: Fields) -> State:
    if widgets.buttons(["Split view"], "Split view" if state.scene.overlay.split else None):
        state = actions.toggle_split(state)
    return fields.draw(state, _sections()["overlay"])


def _movie(state: State, fields: Fields) -> State:
    if widgets.section("Keyframes", opened=True):
        widgets.words(state.storyboard.summary)
        if change := widgets.choice(
            {"Add this view": actions.add_keyframe, "Remove the last": actions.remove_keyframe}
        ):
            state = change(state)
        widgets.explain("Save the scene, and bhtrace movie flies smoothly through them.")
    if widgets.section("Projection", opened=True):
        camera = state.scene.camera
        dome, stereo = ["camera.tilt"] * (camera.projection == "fisheye"), ["camera.depth"] * (camera.stereo != "none")
        state = fields.draw(state, ["camera.projection", "camera.fov", *dome, "camera.stereo", *stereo])
    return state


def _everything(state: State, fields: Fields) -> State:
    for name, keys in _sections().items():
        if widgets.section(name.capitalize()):
            state = fields.draw(state, keys)
    return state


def _lessons(state: State) -> State:
    if teaching := state.teaching:
        caption = teaching.caption
        widgets.words(f"{caption.title or 'Your lesson'}: step {caption.step} of {caption.steps}")
        if change := widgets.choice(STEPS | {"Close the lesson": documents.close_lesson}):
            state = change(state)
        imgui.separator()
    name = widgets.choice(_lesson_names())
    widgets.explain("Page Down and Page Up step through a lesson, as a clicker does. Open... takes your own.")
    return documents.with_lesson(state, name) if name else state


@cache
def _lesson_names() -> dict[str, str]:
    """By title."""
    return {read_lesson(name).title: name for name in lessons()}


def _fall(state: State) -> State:
    if (falling := state.falling) is None:
        start = widgets.choice({"Fall from here": playback.toggle_fall, "Coast": playback.toggle_coasting})
        widgets.explain("Through the horizon, by the camera's own clock. Coasting keeps the camera's velocity.")
        return start(state) if start else state
    controls = {"Hold": actions.toggle_pause, "Rewind": playback.rewind, "Go back": playback.toggle_fall}
    pressed = widgets.buttons(controls, "Hold" if state.paused else "Rewind" if falling.rewinding else None)
    share = widgets.slider("fall", falling.share, imgui.get_content_region_avail()[0])
    speed = widgets.choice(_FALL_SPEEDS, falling.speed)
    if imgui.checkbox("Slow down near the hole", falling.paced)[0]:
        state = playback.toggle_pacing(state)
    widgets.explain("Off: the camera's own clock runs at a steady rate, and the end comes in a blink.")
    if share is not None:
        return playback.scrubbed(state, share)
    if speed:
        return playback.set_fall_speed(state, speed)
    return controls[pressed](state) if pressed else state


def _sections() -> dict[str, list[str]]:
    """The keys of each of the schema's sections, with the everyday ones first."""
    sections: dict[str, list[str]] = {}
    for key in SETTINGS:
        sections.setdefault(key.partition(".")[0], []).append(key)
    return {name: sorted(keys, key=lambda key: not SETTINGS[key].everyday) for name, keys in sections.items()}


def tabs(editor: LessonEditor) -> dict[str, Callable[[State, Fields], State]]:
    return {
        "View": _view,
        "Teach": partial(_teach, editor=editor),
        "Bodies": _body,
        "Overlays": _overlays,
        "Movie": _movie,
        "All": _everything,
    }
