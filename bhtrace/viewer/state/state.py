"""All that the viewer remembers between frames. Immutable, and free of OpenGL and of the window."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from bhtrace.experiments.logbook import Logbook
from bhtrace.host import IN_BROWSER
from bhtrace.languages import Language, tr, translated
from bhtrace.languages.scripts import reading_length
from bhtrace.lessons.files import Lesson
from bhtrace.lessons.teaching import Teaching, start
from bhtrace.overlays.panes import Point
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.paths import is_path
from bhtrace.scene.schema import SKIES
from bhtrace.viewer.state.auto_framing import AutoFraming
from bhtrace.viewer.state.body_clock import BodyClock
from bhtrace.viewer.state.falling import Falling
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.playhead import Playhead
from bhtrace.viewer.state.storyboard import Storyboard

Axis = Literal["yaw", "pitch", "radius", "phi", "theta"]
# "auto" is the best picture that the driver draws rightly and fast enough. "full" skips the tests of both.
PictureChoice = Literal["auto", "basic", "full"]
Work = Literal["lesson", "keyframes", "measurements", "typing"]
Replaced = Mapping[str, tuple[Any, Any]]  # each setting's value before and after a change that is to be put back

HINTS = ("deflection", "sky", "move", "drop", "fall", "lessons")
READING_SPEED = 25  # characters a second
WEBCAM = "/live/Webcam"  # stands for the live picture where a scene has the path of its sky


@dataclass(frozen=True)
class Copy:
    """Text for the clipboard."""

    text: str


@dataclass(frozen=True)
class MovieOrder:
    """A movie to render. Its size and rate are as the user typed them."""

    scene: Scene
    path: Path
    size: str
    fps: str
    language: str = "en"  # as --language takes it


@dataclass(frozen=True)
class Rendering:
    """How far that movie has got."""

    share: float
    words: str


# A path is a file that was just saved, and a language is one to change to.
Request = Literal["fullscreen", "screenshot", "present", "cancel movie", "quit"] | Path | Copy | MovieOrder | Language


@dataclass(frozen=True)
class SavePrompt:
    """The question on the screen about work that is about to be lost."""

    work: tuple[Work, ...]  # asked about in turn
    question: str  # names what would lose it, as in "Save before quitting?"
    then: "Change"  # does that
    saving: bool = False  # Enter has chosen Save, and the dialog has yet to act on it


@dataclass(frozen=True)
class Drop:
    """What dropping a probe changed besides the body, to be put back when it is removed."""

    circling: int
    changes: Replaced = field(default_factory=dict)


@dataclass(frozen=True)
class Aim:
    """A drag in the laboratory that has not been released yet."""

    values: Mapping[str, Any]  # the settings that the release will change
    start: Point
    end: Point
    speed: float | None  # the body's, as a share of light's, or None for a ray of light


@dataclass(frozen=True)
class State:
    scene: Scene
    home: Scene  # what Home returns to
    skies: tuple[str, ...]  # what Z steps through
    disks: tuple[str, ...]  # and X
    storyboard: Storyboard
    playhead: Playhead | None = None  # while the view is a moment of the keyframes' shot
    movie_size: str = ""  # or else the projection's own
    movie_fps: str = "30"
    movie_translated: bool = False  # A movie is in English, unless it is asked to be in the viewer's language.
    rendering: Rendering | None = None
    catalog: str = "hipparcos"  # the stars that T brings back
    circling: int = 1  # a multiple of the slowest circling speed
    paused: bool = False
    falling: Falling | None = None
    drop: Drop | None = None
    body_clock: BodyClock = field(default_factory=BodyClock)
    webcam: Replaced = field(default_factory=dict)  # what showing the webcam has changed, while it is on
    aim: Aim | None = None
    logbook: Logbook = field(default_factory=Logbook)
    value_refused: bool = False  # The last value that was typed for an experiment could not be used.
    before_experiment: Scene | None = None  # what leaving an experiment that the user has opened goes back to
    teaching: Teaching | None = None
    document: LessonDocument | None = None  # the open lesson, which is kept while another scene is shown
    prompt: SavePrompt | None = None
    help: bool = False
    panel: bool = False
    blank: bool = False
    text_scale: float = 1.0
    quality: PictureChoice = "auto"
    touch: bool = False  # The user has a page's buttons, and no keyboard.
    key_labels: Mapping[str, str] = field(default_factory=dict)  # what the user's own keyboard prints on each key
    held: frozenset[str] = frozenset()  # the movement keys that are down
    glide: Mapping[Axis, float] = field(default_factory=dict)  # movement asked for and not yet made
    auto_framing: AutoFraming = field(default_factory=AutoFraming)
    hints: tuple[str, ...] = ()  # the first-time hints that have not been acted on yet
    message: str = ""
    message_seconds: float = 0.0  # until the message is gone
    confirming_close: bool = False  # A second Escape closes the lesson. This ends with the message that says so.
    requests: tuple[Request, ...] = ()  # work for the window, oldest first
    before: "State | None" = None  # only rollback.py uses this

    def key(self, name: str) -> str:
        """For a message. A German keyboard has Y where a US one has Z, and a French one moves Z and M."""
        return self.key_labels.get(name, name)

    def worded(self, for_keys: str, for_touch: str) -> str:
        """Whichever of two wordings speaks of the controls that the user has."""
        return for_touch if self.touch else for_keys


Change = Callable[[State], State]  # It may raise InputError: see `attempt` in rollback.py.


def opening(scene: Scene | Lesson) -> State:
    if isinstance(scene, Lesson):
        state = replace(opening(scene.steps[0].scene), teaching=start(scene), circling=0)
        state = replace(state, document=LessonDocument.of(scene))
        state = with_user_skies(state, (sky for step in scene.steps for sky in skies_of(step.scene)))
        return with_lesson_advice(state)
    skies = dict.fromkeys([*(sky for sky in SKIES if sky != "none"), *skies_of(scene)])
    disks = (model for model in SETTINGS["disk.model"].names if model != "image" or scene.disk.image != "none")
    view = scene.with_keyframes(())
    storyboard = Storyboard(scene.keyframes, (view,), saved=scene.keyframes)
    state = State(view, view, tuple(skies), tuple(disks), storyboard, hints=HINTS)
    return with_message(state, tr("Press H for the keys, or Tab for the panel"))


def skies_of(scene: Scene) -> tuple[str, ...]:
    """Its sky, and the one beyond its wormhole if it has that."""
    return (scene.sky.image, scene.wormhole.sky) if scene.is_wormhole else (scene.sky.image,)


def with_user_skies(state: State, skies: Iterable[str]) -> State:
    """With the user's own among `skies` added to those that Z steps through."""
    own = (sky for sky in skies if is_path("sky.image", sky) and sky != WEBCAM)
    return replace(state, skies=tuple(dict.fromkeys([*state.skies, *own])))


def replaced_by(scene: Scene, values: Mapping[str, Any]) -> Replaced:
    return {key: (scene.get(key), value) for key, value in values.items() if scene.get(key) != value}


def put_back(scene: Scene, replaced: Replaced) -> Scene:
    """With the earlier values, except where the user has changed the setting since."""
    return scene.updated({key: old for key, (old, new) in replaced.items() if scene.get(key) == new})


def with_message(state: State, message: str | Exception) -> State:
    """With a message on screen for long enough to read it."""
    text = translated(message)
    return replace(
        state, message=text, message_seconds=2.5 + reading_length(text) / READING_SPEED, confirming_close=False
    )


def with_lesson_advice(state: State) -> State:
    return with_message(state, state.worded(tr("Page Down goes on, and Page Up goes back"), ""))


def with_saved(state: State, path: Path) -> State:
    """After a file has been written. In a browser it is then downloaded, so its folder would mean nothing."""
    return with_message(
        replace(state, requests=(*state.requests, path)), tr("Saved {file}", file=path.name if IN_BROWSER else path)
    )


def with_notes(state: State, notes: Sequence[str]) -> State:
    """With remarks under any message, which may be the reason that the same file was refused."""
    lines = dict.fromkeys([*state.message.splitlines()[:1], *notes])
    return with_message(state, "\n".join(lines))


def expire_message(state: State, seconds: float) -> State:
    """With the message that much nearer its end."""
    left = max(state.message_seconds - seconds, 0.0)
    if left:
        return replace(state, message_seconds=left)
    return replace(state, message="", message_seconds=0.0, confirming_close=False)
