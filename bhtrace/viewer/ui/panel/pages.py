"""What each of the panel's tabs holds."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in, tr
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.translation import CONTEXT
from bhtrace.overlays.gui.library import imgui
from bhtrace.physics.applicability import why_unused
from bhtrace.scene import SETTINGS
from bhtrace.scene.files import presets
from bhtrace.scene.schema import RADIO_DISKS
from bhtrace.scene.screen_names import preset_name, section_title
from bhtrace.viewer.state import actions, clock, documents, experimenting, playback, throwing, webcam
from bhtrace.viewer.state.body_clock import BodyClock
from bhtrace.viewer.state.falling import SPEEDS, Falling
from bhtrace.viewer.state.state import Change, PictureChoice, State, with_message
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.fields import Fields
from bhtrace.viewer.ui.panel.lesson_editor import LessonEditor
from bhtrace.viewer.ui.panel.movie_tab import MovieTab
from bhtrace.viewer.ui.panel.radio import radio_section

STEPS: dict[str, Change] = {
    message("Previous"): partial(playback.step_lesson, direction=-1),
    message("Next"): partial(playback.step_lesson, direction=1),
}
_CIRCLING = {f"{speed}x" if speed else message_in("not circling", "Still"): speed for speed in actions.CIRCLING}
_QUALITIES: dict[str, PictureChoice] = {
    message_in("picture quality", "Automatic"): "auto",
    message_in("picture quality", "Basic"): "basic",
    message_in("picture quality", "Full"): "full",
}
_FALL_SPEEDS = {message("Full speed") if speed == 1 else f"1/{1 / speed:.0f}": speed for speed in SPEEDS}


def _view(state: State, fields: Fields) -> Iterator[Change]:
    is_radio = state.scene.disk.model in RADIO_DISKS
    if is_radio and widgets.section(message("Radio telescope"), opened=True):
        yield from radio_section(state, fields)
    if widgets.section(message("Presets"), opened=True):
        yield from widgets.buttons(
            {preset_name(name): partial(documents.with_scene, source=name) for name in presets()}
        )
    if widgets.section(message("Everyday settings"), opened=True):
        yield from fields.draw(state, [key for key, setting in SETTINGS.items() if setting.everyday])
        if not IN_BROWSER:  # A page has a button of its own.
            yield from widgets.button(message("Webcam"), partial(with_message, message=webcam.ON_DESKTOP))
    if not is_radio and widgets.section(message("Jet and telescope")):
        yield from radio_section(state, fields)
    if widgets.section(message("Black hole or wormhole"), opened=True):
        shape = [f"wormhole.{name}" for name in ("length", "width", "sky", "stars") if state.scene.is_wormhole]
        yield from fields.draw(state, ["hole.kind", *shape])
    if widgets.section(message("Circling"), opened=True):
        yield from (partial(replace, circling=speed) for speed in widgets.buttons(_CIRCLING, state.circling))
    if widgets.section(message("Picture quality"), opened=True):
        yield from (partial(replace, quality=quality) for quality in widgets.buttons(_QUALITIES, state.quality))
        widgets.explain(
            message("Basic works on any device. Automatic falls back on it where the full picture fails or is slow.")
        )


def _teach(state: State, fields: Fields, editor: LessonEditor) -> Iterator[Change]:
    if widgets.section(message("Make a lesson"), opened=True):
        yield from editor.draw(state)
    if widgets.section(message("Lessons"), opened=True):
        yield from _lessons(state)
    if widgets.section(message("Experiments"), opened=True):
        names = {experiment.title: name for name, experiment in EXPERIMENTS.items()}
        for name in widgets.buttons(names, state.scene.overlay.experiment):
            yield partial(experimenting.choose, name=name)
            yield partial(replace, panel=False)
    if widgets.section(message("Fall in"), opened=True):
        yield from _fall(state)
    if widgets.section(message("Real units"), opened=True):
        masses = {} if why_unused(state.scene, "hole.mass") else actions.MASSES
        yield from (partial(actions.choose_mass, mass=mass) for mass in widgets.buttons(masses, state.scene.hole.mass))
        yield from fields.draw(state, ["overlay.units", "overlay.scale", "hole.mass"])


def _body(state: State, fields: Fields) -> Iterator[Change]:
    scene, riding = state.scene, playback.on_board(state)
    tools = {
        message("Drop a probe"): throwing.drop_probe,
        message("On board"): playback.toggle_on_board,
        message("Remove"): throwing.remove_body,
    }
    yield from widgets.buttons(tools, riding and playback.toggle_on_board)
    if riding:
        yield from _fall(state)
    elif clock.timekeeper(state) is clock.Timekeeper.BODY:
        yield from _hold_and_rewind(state, state.body_clock, {message("Start again"): throwing.restart_body})
        yield from _speeds(state.body_clock)
    imgui.separator()
    unused = {"body.velocity": scene.body.motion != "custom", "body.period": scene.body.model != "probe"}
    unused["body.temperature"] = scene.body.model != "star"
    model, *others = (key for key in _sections()["body"] if not unused.get(key))
    yield from fields.draw(state, [model] if scene.body.model == "none" else [model, "overlay.clocks", *others])


def _overlays(state: State, fields: Fields) -> Iterator[Change]:
    yield from widgets.button(message("Split view"), actions.toggle_split, lit=state.scene.overlay.split > 0)
    yield from fields.draw(state, _sections()["overlay"])


def _everything(state: State, fields: Fields) -> Iterator[Change]:
    for name, keys in _sections().items():
        if widgets.section(section_title(name)):
            yield from fields.draw(state, keys)


def _lessons(state: State) -> Iterator[Change]:
    if teaching := state.teaching:
        caption = teaching.caption
        widgets.words(
            tr(
                "{title}: step {number} of {count}",
                title=caption.title or message("Your lesson"),
                number=caption.step,
                count=caption.steps,
            )
        )
        yield from widgets.buttons(STEPS | {message("Close the lesson"): documents.close_lesson})
        imgui.separator()
    yield from widgets.buttons(_shipped_lessons())
    if not state.touch:
        widgets.explain(
            message("Page Down and Page Up step through a lesson, as a clicker does. Open... takes your own.")
        )


@cache
def _shipped_lessons() -> dict[str, Change]:
    return {
        message_in(CONTEXT, read_lesson(name).title): partial(documents.with_lesson, source=name) for name in lessons()
    }


def _fall(state: State) -> Iterator[Change]:
    if (falling := state.falling) is None:
        yield from widgets.buttons(
            {message("Fall from here"): playback.toggle_fall, message("Coast"): playback.toggle_coasting}
        )
        widgets.explain(
            message("Through the horizon, by the camera's own clock. Coasting keeps the camera's velocity.")
        )
        return
    yield from _hold_and_rewind(state, falling, {message("Go back"): playback.toggle_fall})
    if (share := widgets.slider("fall", falling.share, imgui.get_content_region_avail()[0])) is not None:
        yield partial(playback.scrubbed, share=share)
    yield from _speeds(falling)
    if widgets.checkbox(message("Slow down near the hole"), falling.paced)[0]:
        yield playback.toggle_pacing
    widgets.explain(message("Off: the camera's own clock runs at a steady rate, and the end comes in a blink."))


def _hold_and_rewind(state: State, now: Falling | BodyClock, more: dict[str, Change]) -> list[Change]:
    lit = actions.toggle_pause if state.paused else now.rewinding and clock.rewind
    return widgets.buttons({message("Hold"): actions.toggle_pause, message("Rewind"): clock.rewind, **more}, lit)


def _speeds(now: Falling | BodyClock) -> list[Change]:
    return [partial(clock.set_speed, speed=speed) for speed in widgets.buttons(_FALL_SPEEDS, now.speed)]


def _sections() -> dict[str, list[str]]:
    """The keys of each of the schema's sections, with the everyday ones first."""
    sections: dict[str, list[str]] = {}
    for key in SETTINGS:
        sections.setdefault(key.partition(".")[0], []).append(key)
    return {name: sorted(keys, key=lambda key: not SETTINGS[key].everyday) for name, keys in sections.items()}


def tabs(editor: LessonEditor, movie: MovieTab) -> dict[str, Callable[[State, Fields], Iterator[Change]]]:
    return {
        message_in("a tab of the panel", "View"): _view,
        message_in("a tab of the panel", "Teach"): partial(_teach, editor=editor),
        message_in("a tab of the panel", "Bodies"): _body,
        message_in("a tab of the panel", "Overlays"): _overlays,
        message_in("a tab of the panel", "Movie"): movie.draw,
        message_in("a tab of the panel", "All"): _everything,
    }
