"""The page's controls that come and go with the state. static/controls.js shows them as HTML."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from bhtrace.languages import current, message, message_in, number, translated
from bhtrace.overlays.cards.quantities import Quantity, Unit
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.paths import is_path
from bhtrace.scene.screen_names import unit_of
from bhtrace.viewer.state import actions, clock, experimenting, laboratory, playback, telescope, throwing
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.falling import slowing_text
from bhtrace.viewer.state.state import State, skies_of
from bhtrace.viewer.ui.laboratory_controls import Button, Entry, Tool, laboratory_tools, measuring_controls

SLIDER_STEPS = 100  # of the slider beside a box
_LENGTHS = 0.01, 0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0
_WIDTHS = 0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0
_DISKS = {
    message_in("no disk", "None"): "none",
    message("Colored swatches"): "swatches",
    message("Its own picture"): "image",
    message("Thin gas"): "blackbody",
}
_DISKS |= {message("Thin gas, true heat"): "page-thorne", message("Thick gas"): "volume"}
_DISKS |= {message("Radio ring"): "radio-ring", message("Radio flow"): "radio-flow"}
_BEAMS = {message_in("no blur", "None"): 0.0} | {
    f"{beam} µas": float(beam) for beam in (1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 60)
}
_RINGS = {
    message("All the light"): "all",
    message("Direct image"): "direct",
    message("First photon ring"): "first",
    message("Second photon ring"): "second",
}
_POLARIZATIONS = {message_in("polarization", "Hidden"): "none", message("Ticks"): "ticks", message("Lines"): "lines"}
_FIELDS = {
    message("Along the axis"): (0.0, 0.0, 1.0),
    message("Outward"): (1.0, 0.0, 0.0),
    message("Spiral"): (0.87, -0.5, 0.0),
}
_FIELDS |= {message("Around the hole"): (0.0, 1.0, 0.0)}
_SHIFTS = {
    message_in("frequency shifts", "Hidden"): "none",
    message("Color only"): "color",
    message("Color and brightness"): "full",
}
_LAYOUTS = {
    message("Whatever it seems"): "auto",
    message("A photograph"): "photo",
    message("A panorama"): "panorama",
    message("A cube"): "cross",
    message("Two eyes, one above"): "top-bottom",
    message("Two eyes, side by side"): "side-by-side",
}


@dataclass(frozen=True)
class Choice:
    """Sets the setting `name` to one of a few values, which are given by their words."""

    name: str
    label: str
    options: Mapping[Any, Any]
    slider: bool = False
    choose: Callable[[State, Any], State] | None = None  # for a choice that changes more than its own setting

    def shown(self, state: State) -> dict[str, Any]:
        """A value that is not among the options has words of its own, and the slider's nearest place."""
        value, values, words = (
            state.scene.get(self.name),
            list(self.options.values()),
            list(map(translated, self.options)),
        )
        if value in values:
            index, text = values.index(value), words[values.index(value)]
        elif self.slider:
            index, text = min(range(len(values)), key=lambda place: abs(values[place] - value)), number(value, ".4g")
        else:
            index, text = (
                len(words),
                (", " if current().decimal_mark == "." else "; ").join(
                    number(part, ",.10g") for part in np.ravel(value)
                ),
            )
            text = f"{text} {translated(unit_of(SETTINGS[self.name]))}".strip()
            words.append(text)
        kind = "slider" if self.slider else "list"
        return {
            "kind": kind,
            "name": self.name,
            "label": translated(self.label),
            "options": words,
            "index": index,
            "text": text,
        }


Control = Button | Choice | Entry


def shown(control: Control, state: State) -> dict[str, Any]:
    if isinstance(control, Choice):
        return control.shown(state)
    named = {"name": control.name, "label": translated(control.label)}
    if isinstance(control, Button):
        return named | {"kind": "button", "pressed": control.pressed}
    index = None if control.place is None else round(control.place * SLIDER_STEPS)
    return named | {"kind": "entry", "text": control.text, "index": index, "steps": SLIDER_STEPS}


def controls(state: State, drawn: DrawnLaboratory | None) -> dict[str, Sequence[Control]]:
    """By the id of the element that holds them. `drawn` is the laboratory's diagram, if it is on the screen."""
    is_open, measuring = state.scene.overlay.in_laboratory, experimenting.is_open(state)
    tools = laboratory_tools(state) if is_open and not (measuring and state.teaching) else []
    values, others = measuring_controls(state) if is_open else ([], [])
    return {
        "settings": list(_settings(state)),
        "switches": list(_switches(state)),
        "playback": [] if measuring else list(_playback(state)),
        "laboratory": [_tool_button(tool, drawn) for group in tools for tool in group],
        "values": values,
        "measuring": others,
    }


def used(state: State, drawn: DrawnLaboratory | None, name: str, given: int | str = 0) -> State:
    """After a button's press, or with an option's index or some typed text. The control may have gone meanwhile."""
    for control in (each for group in controls(state, drawn).values() for each in group if each.name == name):
        match control, given:
            case Button(change=change), _:
                return change(state)
            case Entry(typed=typed), str(text):
                return typed(state, text)
            case Entry(slid=slid), int(index) if slid:
                return slid(state, index / SLIDER_STEPS)
            case Choice(options=options, choose=choose), int(index) if index < len(options):
                value = list(options.values())[index]
                return choose(state, value) if choose else edited(state, name, value)
    return state


def _settings(state: State) -> Iterator[Choice]:
    scene = state.scene
    if scene.is_wormhole:
        yield Choice("wormhole.length", message("Length"), _numbers(_LENGTHS), slider=True)
        yield Choice("wormhole.width", message("Width"), _numbers(_WIDTHS), slider=True)
    else:
        yield Choice("hole.spin", message("Spin"), _numbers(actions.SPINS), slider=True)
        disks = {words: model for words, model in _DISKS.items() if model in (*state.disks, scene.disk.model)}
        yield Choice("disk.model", message("Disk"), disks)
        if experimenting.is_open(state):
            yield Choice("hole.mass", message("Mass"), actions.MASSES)
        elif scene.overlay.visibility:
            masses = {str(Quantity(mass, Unit.SUNS)): mass for mass in telescope.weighing_masses(scene)}
            yield Choice("hole.mass", message("Mass"), masses, slider=True)
        elif scene.overlay.units or scene.overlay.scale != "none":
            yield Choice("hole.mass", message("Mass"), actions.MASSES, choose=actions.choose_mass)
        if scene.body.model != "none" or (scene.light.shift != "none" and not scene.is_radio):
            yield Choice("light.shift", message("Shifts"), _SHIFTS)
        yield from _radio_settings(scene)
    if is_path("sky.image", skies_of(scene)[0]) and not state.webcam:
        yield Choice("sky.layout", message("My sky is"), _LAYOUTS)
    if scene.is_wormhole and is_path("wormhole.sky", scene.wormhole.sky) and not state.webcam:
        yield Choice("wormhole.layout", message("My far sky is"), _LAYOUTS)


def _numbers(values: Sequence[float]) -> dict[str, float]:
    return {number(value): value for value in values}


def _radio_settings(scene: Scene) -> Iterator[Choice]:
    if scene.is_radio or scene.telescope.beam:
        yield Choice("telescope.beam", message("Blur"), _BEAMS, slider=True)
    if scene.disk.model == "radio-ring":
        yield Choice("radio.rings", message_in("which light to show", "Show"), _RINGS)
        yield Choice("radio.polarization", message("Polarization"), _POLARIZATIONS)
        if scene.radio.polarization != "none":
            yield Choice("radio.field", message("Magnetic field"), _FIELDS)


def _switches(state: State) -> Iterator[Button]:
    scene, overlay = state.scene, state.scene.overlay
    if not scene.is_wormhole:
        yield Button("drop", message("Drop a probe"), throwing.drop_probe)
        yield Button(
            "jet",
            message("Jet"),
            partial(edited, key="radio.jet", value=float(not scene.radio.jet)),
            scene.radio.jet > 0,
        )
    if scene.is_radio or overlay.visibility:
        plot = partial(actions.toggle_overlay, key="overlay.visibility")
        yield Button("visibility", message("Visibility plot"), plot, overlay.visibility)
    yield Button("split", message("Split view"), actions.toggle_split, overlay.split > 0)
    yield Button("units", message("Real units"), actions.toggle_units, overlay.units)
    yield Button("rays", message("Paths of light"), actions.toggle_rays, overlay.rays)
    yield Button("open-laboratory", message("Laboratory"), laboratory.toggle_laboratory, overlay.in_laboratory)
    yield Button(
        "open-experiments", message("Experiments"), experimenting.toggle_experiments, experimenting.is_open(state)
    )
    yield Button("home", message("Back to the start"), actions.go_home)


def _playback(state: State) -> Iterator[Button]:
    """What a fall or a body needs at hand, without a look into Explore."""
    overlay, keeper, aboard = state.scene.overlay, clock.timekeeper(state), playback.on_board(state)
    has_body = keeper is clock.Timekeeper.BODY
    if aboard or (has_body and not overlay.in_laboratory):
        yield Button("ride", message("Ride on it"), playback.toggle_on_board, aboard)
    if has_body or keeper is clock.Timekeeper.FLIGHT:
        now = state.falling or state.body_clock
        yield Button("slow", slowing_text(now.speed) or message("Slow"), clock.next_slow_motion)
        yield Button("rewind", message("Rewind"), clock.rewind, now.rewinding)
    if has_body:
        yield Button("remove", message("Remove"), throwing.remove_body)
    elif overlay.rays and state.touch and not (state.teaching or state.falling or overlay.in_laboratory):
        yield Button(
            "hide-rays", message("Hide the paths"), actions.toggle_rays
        )  # A tap brings them, perhaps by accident.
        yield Button("enlarge", message("Open the laboratory"), laboratory.toggle_laboratory)


def _tool_button(tool: Tool, drawn: DrawnLaboratory | None) -> Button:
    return Button(tool.label, tool.label, lambda state: tool.action(state, drawn) if drawn else state, tool.chosen)
