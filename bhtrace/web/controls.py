"""The page's controls that come and go with the state. static/controls.js shows them as HTML."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.scene import SETTINGS
from bhtrace.scene.paths import is_path
from bhtrace.viewer.state import actions, clock, laboratory, playback, throwing
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.state import Change, State, skies_of
from bhtrace.viewer.ui.toolbar import Tool, laboratory_tools

_SPINS = {f"{spin:g}": spin for spin in actions.SPINS}
_LENGTHS = {f"{length:g}": length for length in (0.01, 0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0)}
_WIDTHS = {f"{width:g}": width for width in (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0)}
_DISKS = {"None": "none", "Colored swatches": "swatches", "Its own picture": "image", "Thin gas": "blackbody"}
_DISKS |= {"Thin gas, true heat": "page-thorne", "Thick gas": "volume"}
_SHIFTS = {"Hidden": "none", "Color only": "color", "Color and brightness": "full"}
_LAYOUTS = {"Whatever it seems": "auto", "A photograph": "photo", "A panorama": "panorama", "A cube": "cross"}


@dataclass(frozen=True)
class Button:
    name: str  # stays the same when the label changes
    label: str
    change: Change
    pressed: bool | None = None  # None for one that is never on or off

    def shown(self, state: State) -> dict[str, Any]:
        return {"kind": "button", "name": self.name, "label": self.label, "pressed": self.pressed}


@dataclass(frozen=True)
class Choice:
    """Sets the setting `name` to one of a few values, which are given by their words."""

    name: str
    label: str
    options: Mapping[str, Any]
    slider: bool = False

    def shown(self, state: State) -> dict[str, Any]:
        """A value that is not among the options has words of its own, and the slider's nearest place."""
        value, values, words = state.scene.get(self.name), list(self.options.values()), list(self.options)
        if value in values:
            index, text = values.index(value), words[values.index(value)]
        elif self.slider:
            index, text = min(range(len(values)), key=lambda place: abs(values[place] - value)), f"{value:.4g}"
        else:
            index, text = len(words), f"{value:,.10g} {SETTINGS[self.name].unit}"
            words.append(text)
        kind = "slider" if self.slider else "list"
        return {"kind": kind, "name": self.name, "label": self.label, "options": words, "index": index, "text": text}


Control = Button | Choice


def controls(state: State, drawn: DrawnLaboratory | None) -> dict[str, list[Control]]:
    """By the id of the element that holds them. `drawn` is the laboratory's diagram, if it is on the screen."""
    tools = laboratory_tools(state) if state.scene.overlay.laboratory else []
    return {
        "settings": list(_settings(state)),
        "switches": list(_switches(state)),
        "playback": list(_playback(state)),
        "laboratory": [_tool_button(tool, drawn) for group in tools for tool in group],
    }


def used(state: State, drawn: DrawnLaboratory | None, name: str, index: int = 0) -> State:
    """After a button has been pressed, or the option at `index` chosen. The control may have gone in the meantime."""
    for control in (each for group in controls(state, drawn).values() for each in group if each.name == name):
        if isinstance(control, Button):
            return control.change(state)
        for value in list(control.options.values())[index:][:1]:
            return edited(state, name, value)
    return state


def _settings(state: State) -> Iterator[Choice]:
    scene = state.scene
    if scene.is_wormhole:
        yield Choice("wormhole.length", "Length", _LENGTHS, slider=True)
        yield Choice("wormhole.width", "Width", _WIDTHS, slider=True)
    else:
        yield Choice("hole.spin", "Spin", _SPINS, slider=True)
        disks = {words: model for words, model in _DISKS.items() if model in (*state.disks, scene.disk.model)}
        yield Choice("disk.model", "Disk", disks)
        if scene.overlay.units:
            yield Choice("hole.mass", "Mass", actions.MASSES)
        if scene.body.model != "none" or scene.light.shift != "none":
            yield Choice("light.shift", "Shifts", _SHIFTS)
    if is_path("sky.image", skies_of(scene)[0]) and not state.webcam:
        yield Choice("sky.layout", "My sky is", _LAYOUTS)


def _switches(state: State) -> Iterator[Button]:
    overlay = state.scene.overlay
    if not state.scene.is_wormhole:
        yield Button("drop", "Drop a probe", throwing.drop_probe)
    yield Button("split", "Split view", actions.toggle_split, overlay.split > 0)
    units = partial(actions.toggle_overlay, key="overlay.units", name="Real units")
    yield Button("units", "Real units", units, overlay.units)
    yield Button("rays", "Paths of light", actions.toggle_rays, overlay.rays)
    yield Button("open-laboratory", "Laboratory", laboratory.toggle_laboratory, overlay.laboratory)
    yield Button("home", "Back to the start", actions.go_home)


def _playback(state: State) -> Iterator[Button]:
    """What a fall or a body needs at hand, without a look into Explore."""
    overlay, keeper, aboard = state.scene.overlay, clock.timekeeper(state), playback.on_board(state)
    has_body = keeper is clock.Timekeeper.BODY
    if aboard or (has_body and not overlay.laboratory):
        yield Button("ride", "Ride on it", playback.toggle_on_board, aboard)
    if has_body or keeper is clock.Timekeeper.FLIGHT:
        now = state.falling or state.body_clock
        yield Button("slow", "Slow" if now.speed == 1 else f"1/{1 / now.speed:.0f} speed", clock.next_slow_motion)
        yield Button("rewind", "Rewind", clock.rewind, now.rewinding)
    if has_body:
        yield Button("remove", "Remove", throwing.remove_body)
    elif overlay.rays and state.touch and not (state.teaching or state.falling or overlay.laboratory):
        yield Button("hide-rays", "Hide the paths", actions.toggle_rays)  # A tap brings them, perhaps by accident.
        yield Button("enlarge", "Open the laboratory", laboratory.toggle_laboratory)


def _tool_button(tool: Tool, drawn: DrawnLaboratory | None) -> Button:
    return Button(tool.label, tool.label, lambda state: tool.action(state, drawn) if drawn else state, tool.chosen)
