"""The keys that change a wormhole's length and lensing width: functions from state to state."""

from dataclasses import replace

from bhtrace.scene import SETTINGS
from bhtrace.viewer.state.notes import changed_with_note
from bhtrace.viewer.state.state import State, with_message

_ROUND_NUMBERS = (0.0, *(round(digit * 10.0**power, 3) for power in range(-2, 4) for digit in (1, 1.5, 2, 3, 5, 7)))


def step_shape(state: State, key: str, direction: int) -> State:
    """Takes a setting to the next round number, upward for 1 and downward for -1."""
    setting, now = SETTINGS[key], state.scene.get(key)
    if not state.scene.is_wormhole:
        return with_message(state, "That key shapes a wormhole. Tab shows the panel, which has Kind of hole under View")
    allowed = [value for value in _ROUND_NUMBERS[::direction] if value <= (setting.high or value)]
    value = next((value for value in allowed if (value - now) * direction > 0), now)
    limit = "" if value != now else f", which is the {'most' if direction > 0 else 'least'}"
    scene = changed_with_note(state.scene, {key: value})[0]
    return with_message(replace(state, scene=scene), f"{setting.label}: {value:g} {setting.unit}{limit}")
