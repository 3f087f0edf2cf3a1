"""The panel's Movie tab: the keyframes' timeline, the Render button and the projection."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import ENGLISH, current, message, message_in, number, tr, translated
from bhtrace.moves.comfort import dizziness_warning
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import ACCENT, WHITE
from bhtrace.scene.credits import credits_of
from bhtrace.viewer.state import actions, timeline
from bhtrace.viewer.state.playhead import Playhead
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.state.storyboard import Storyboard
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.fields import BOX_WIDTH, Fields

_SCRUB_RATE = 30  # The slider stops at the frames of a movie of this rate.
_HISTORY: dict[str, Change] = {
    message("Undo"): partial(timeline.step_history, step=Storyboard.undone),
    message("Redo"): partial(timeline.step_history, step=Storyboard.redone),
}


class MovieTab:
    def __init__(self, choose_file: Change) -> None:
        self._choose_file, self._boxes = choose_file, widgets.Boxes()
        self._warned: tuple[object, str | InputError] = None, ""

    def draw(self, state: State, fields: Fields) -> Iterator[Change]:
        if widgets.section(message("Keyframes"), opened=True):
            widgets.words(state.storyboard.summary)
            yield from widgets.buttons(
                {message("Add this view"): timeline.add_keyframe, message("Remove the last"): timeline.remove_last}
                | _HISTORY
            )
            if state.storyboard.keyframes:
                yield from self._timeline(state)
            else:
                widgets.explain(message("Add a view, move, and add another. The movie flies smoothly through them."))
        if widgets.section(message_in("a movie", "Render"), opened=True):
            yield from self._render(state)
        if widgets.section(message("Projection and exposure"), opened=True):
            camera = state.scene.camera
            keys = ["camera.projection", "camera.fov", *["camera.tilt"] * (camera.projection == "fisheye")]
            keys += ["camera.stereo", *["camera.depth"] * (camera.stereo != "none"), "film.auto_exposure"]
            yield from fields.draw(state, keys)

    def _timeline(self, state: State) -> Iterator[Change]:
        playhead, times = state.playhead, [keyframe.seconds for keyframe in state.storyboard.keyframes]
        now, length = playhead.seconds if playhead else 0.0, times[-1]
        if (share := widgets.slider("timeline", now / (length or 1), imgui.get_content_region_avail()[0])) is not None:
            yield partial(timeline.seek, seconds=round(share * length * _SCRUB_RATE) / _SCRUB_RATE)
        _mark_slider([seconds / (length or 1) for seconds in times])
        controls: dict[str, Change] = {
            message_in("a movie", "Stop")
            if playhead and not state.paused
            else message_in("a movie", "Play"): timeline.toggle_playing
        }
        yield from widgets.buttons(controls | ({message("Leave the timeline"): timeline.leave} if playhead else {}))
        widgets.explain(tr("{now} of {length} seconds. Go to a keyframe:", now=number(now, ".2f"), length=length))
        for seconds in widgets.buttons({f"{number(each)} s": each for each in times}, playhead and now):
            yield partial(timeline.seek, seconds=seconds)
        if playhead and playhead.keyframe is not None:
            if (typed := self._labeled_box(message("Seconds"), number(now))) is not None:
                yield partial(timeline.retime_keyframe, text=typed)
            yield from widgets.buttons(
                {message("Update"): timeline.update_keyframe, message("Delete"): timeline.delete_keyframe}
            )
            widgets.explain(message("Update gives it what you have changed since you went to it."))
        if warning := self._warning(state):
            widgets.words(warning, ACCENT)

    def _warning(self, state: State) -> str:
        """It takes many moments of the shot, so it is not worked out again as the view moves."""
        if (subject := (state.storyboard.keyframes, state.scene.camera.projection)) != self._warned[0]:
            try:
                shot = Playhead.of(timeline.shot_scene(state), 0.0).shot
                self._warned = subject, dizziness_warning(shot.at, shot.seconds) if shot.seconds else ""
            except InputError as error:
                self._warned = subject, error
        return translated(self._warned[1])

    def _render(self, state: State) -> Iterator[Change]:
        if IN_BROWSER:
            widgets.explain(message("Save the scene, and the installed bhtrace renders it with: bhtrace movie"))
        elif rendering := state.rendering:
            imgui.push_style_color(imgui.Col_.plot_histogram, ACCENT)
            imgui.progress_bar(rendering.share, (-1, 0), "")
            imgui.pop_style_color()
            widgets.explain(rendering.words)
            yield from widgets.button(message("Cancel"), partial(actions.request, work="cancel movie"))
        else:
            if (typed := self._labeled_box(message_in("a movie", "Size"), timeline.movie_size(state))) is not None:
                yield partial(replace, movie_size=typed.strip())
            if (typed := self._labeled_box(message("Frames a second"), state.movie_fps)) is not None:
                yield partial(replace, movie_fps=typed.strip())
            if (
                current().code != ENGLISH.code
                and widgets.checkbox(message("In this language, not in English"), state.movie_translated)[0]
            ):
                yield partial(replace, movie_translated=not state.movie_translated)
            yield from widgets.button(message_in("a movie", "Render..."), self._choose_file)
        if credits_of([state.scene]):
            widgets.explain(
                message(
                    "The Milky Way is share-alike, and the real stars are reported to be non-commercial. "
                    'The sky "nebula" and the stars "procedural" have no terms.'
                )
            )

    def _labeled_box(self, label: str, text: str) -> str | None:
        widgets.box_label(label, BOX_WIDTH * imgui.get_font_size())
        return self._boxes.edited(label, text)


def _mark_slider(shares: list[float]) -> None:
    """Put a dot on the slider that was just drawn, wherever its handle would stand for each share."""
    (left, top), (right, bottom) = imgui.get_item_rect_min(), imgui.get_item_rect_max()
    inset, color = 2 + imgui.get_style().grab_min_size / 2, imgui.color_convert_float4_to_u32(WHITE)
    for share in shares:
        place = left + inset + share * (right - left - 2 * inset), (top + bottom) / 2
        imgui.get_window_draw_list().add_circle_filled(place, 0.16 * imgui.get_font_size(), color)
