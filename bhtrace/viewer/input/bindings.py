"""The one table of keys. The controls and the help on screen both come from it.

A key is named by its position: GLFW's name for it, which is what a US keyboard has there.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in, translated
from bhtrace.viewer.state import actions, clock, experimenting, laboratory, playback, throwing, timeline
from bhtrace.viewer.state.state import Axis, Change


@dataclass(frozen=True)
class Steer:
    """Moves the camera for as long as the key is down."""

    axis: Axis
    direction: int


@dataclass(frozen=True)
class Act:
    """Happens when the key goes down, and if it `repeats`, again while it stays down."""

    action: Change
    repeats: bool = False


BINDINGS: dict[str, dict[str, Steer | Act]] = {
    message("Look around"): {
        "W": Steer("pitch", 1),
        "A": Steer("yaw", -1),
        "S": Steer("pitch", -1),
        "D": Steer("yaw", 1),
    },
    message("Closer, farther"): {"UP": Steer("radius", -1), "DOWN": Steer("radius", 1)},
    message("Around the hole"): {"LEFT": Steer("phi", -1), "RIGHT": Steer("phi", 1)},
    message("Over, under the hole"): {"Q": Steer("theta", -1), "E": Steer("theta", 1)},
    message("Less, more spin"): {
        "LEFT_BRACKET": Act(partial(actions.step_spin, direction=-1), repeats=True),
        "RIGHT_BRACKET": Act(partial(actions.step_spin, direction=1), repeats=True),
    },
    message("Wormhole's length, width"): {
        "6": Act(partial(actions.step_shape, key="wormhole.length", direction=-1), repeats=True),
        "7": Act(partial(actions.step_shape, key="wormhole.length", direction=1), repeats=True),
        "8": Act(partial(actions.step_shape, key="wormhole.width", direction=-1), repeats=True),
        "9": Act(partial(actions.step_shape, key="wormhole.width", direction=1), repeats=True),
    },
    message("Deflection on or off"): {"L": Act(actions.toggle_lensing)},
    message("Next sky"): {"Z": Act(actions.next_sky)},
    message("Stars on or off"): {"T": Act(actions.toggle_stars)},
    message("Next disk"): {"X": Act(actions.next_disk)},
    message("Frequency shifts"): {"C": Act(actions.next_shift)},
    message("Darker, brighter"): {
        "MINUS": Act(partial(actions.step_exposure, direction=-1), repeats=True),
        "EQUAL": Act(partial(actions.step_exposure, direction=1), repeats=True),
    },
    message("Motion"): {"O": Act(actions.next_motion)},
    message("Circling speed"): {"R": Act(actions.next_circling)},
    message("Pause"): {"SPACE": Act(actions.toggle_pause)},
    message("Split view"): {"V": Act(actions.toggle_split)},
    message("Paths of light"): {"I": Act(actions.toggle_rays)},
    message("Shadow's outline"): {"1": Act(partial(actions.toggle_overlay, key="overlay.outline"))},
    message("Critical curves"): {"2": Act(partial(actions.toggle_overlay, key="overlay.critical"))},
    message("False color"): {"3": Act(actions.next_false_color)},
    message("Laboratory, Newton's path"): {"4": Act(laboratory.toggle_laboratory), "5": Act(laboratory.toggle_newton)},
    message("Experiments"): {"0": Act(experimenting.toggle_experiments)},
    message("Real units"): {"U": Act(actions.toggle_units)},
    message("Fall in, or go back"): {"F": Act(playback.toggle_fall)},
    message("Coast, or go back"): {"Y": Act(playback.toggle_coasting)},
    message("Drop, remove a probe"): {"J": Act(throwing.drop_probe), "M": Act(throwing.remove_body)},
    message("Ride on it, or go back"): {"N": Act(playback.toggle_on_board)},
    message("Slow motion"): {"G": Act(clock.next_slow_motion)},
    message("Rewind"): {"BACKSPACE": Act(clock.rewind)},
    message("Lesson: back, on"): {
        "PAGE_UP": Act(partial(playback.step_lesson, direction=-1)),
        "PAGE_DOWN": Act(partial(playback.step_lesson, direction=1)),
    },
    message("Add, remove a keyframe"): {"K": Act(timeline.add_keyframe), "DELETE": Act(timeline.remove_last)},
    message("Blank the screen"): {"B": Act(actions.blank), "PERIOD": Act(actions.blank)},
    message("Back to the start"): {"HOME": Act(actions.go_home)},
    message("Fullscreen"): {"F11": Act(partial(actions.request, work="fullscreen")), "F5": Act(actions.present)},
    message("Save a screenshot"): {"P": Act(partial(actions.request, work="screenshot"))},
    message("Show or hide the keys"): {"H": Act(actions.toggle_help)},
    message("Show or hide the panel"): {"TAB": Act(actions.toggle_panel)},
    message("Close") if IN_BROWSER else message("Close, or quit"): {"ESCAPE": Act(actions.escape)},
}
# The first-time hint that each of these keys puts away.
HINTED_KEYS = {"L": "deflection", "Z": "sky", "J": "drop", "F": "fall", "TAB": "lessons"}
HINTED_KEYS |= dict.fromkeys(("UP", "DOWN", "LEFT", "RIGHT"), "move")
MOUSE_HELP = (
    (message("Drag"), message("Around and over")),
    (message("Right drag"), message("Look around")),
    (message("Wheel"), message("Closer, farther")),
    (message("Click"), message("Follow that ray")),
)

KEYS = {key: effect for keys in BINDINGS.values() for key, effect in keys.items()}
_US_LABELS = {"LEFT_BRACKET": "[", "RIGHT_BRACKET": "]", "MINUS": "-", "EQUAL": "=", "PERIOD": "."}
# Translators: Write what a keyboard in your language has on the key, or its usual name.
_US_LABELS |= {
    "PAGE_UP": message_in("a key", "PgUp"),
    "PAGE_DOWN": message_in("a key", "PgDn"),
    "DELETE": message_in("a key", "Del"),
    "UP": message_in("a key", "Up"),
    "DOWN": message_in("a key", "Down"),
    "LEFT": message_in("a key", "Left"),
    "RIGHT": message_in("a key", "Right"),
    "SPACE": message_in("a key", "Space"),
    "BACKSPACE": message_in("a key", "Backspace"),
    "HOME": message_in("a key", "Home"),
    "TAB": message_in("a key", "Tab"),
    "ESCAPE": message_in("a key", "Escape"),
}


def help_rows(labels: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """(keys, meaning) for each binding. `labels` has what the user's own keyboard prints on a key, where known."""
    known = {**_US_LABELS, **labels}
    rows = [("  ".join(translated(known.get(key, key)) for key in keys), meaning) for meaning, keys in BINDINGS.items()]
    return tuple((translated(keys), translated(meaning)) for keys, meaning in (*rows, *MOUSE_HELP))
