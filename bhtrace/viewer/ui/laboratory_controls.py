"""Which controls the laboratory has at the moment. The desktop draws them, and a page shows them as HTML."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.languages import message, message_in, number
from bhtrace.overlays.cards.quantities import energy_digits
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.diagrams.subject import subject_of
from bhtrace.viewer.input.bindings import KEYS, Act
from bhtrace.viewer.state import experimenting, laboratory, potential
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.state import Change, State

INSTRUCTIONS = {
    "light": message("Press where the light starts, and drag to aim it"),
    "body": message("Press where the body starts, drag out its velocity, and let go"),
    "wormhole": message("Drag to aim the camera's ray"),
}
PAUSED = message("Paused: Space resumes, and a drag throws the body again")


@dataclass(frozen=True)
class Tool:
    label: str
    action: Callable[[State, DrawnLaboratory], State]
    chosen: bool | None = None  # None for a tool that is never on or off


@dataclass(frozen=True)
class Button:
    name: str  # stays the same when the label changes
    label: str
    change: Change
    pressed: bool | None = None  # None for one that is never on or off


@dataclass(frozen=True)
class Entry:
    """A box for a number, which may have a slider beside it."""

    name: str
    label: str
    text: str
    typed: Callable[[State, str], State]
    place: float | None = None  # the slider's, from 0 to 1
    slid: Callable[[State, float], State] | None = None


def instruction(state: State) -> str:
    if experimenting.is_open(state):
        return EXPERIMENTS[state.scene.overlay.experiment].instruction
    subject = subject_of(state.scene)
    if state.paused and subject == "body" and state.scene.body.model != "none":
        return state.worded(PAUSED, message("Paused: a drag throws the body again"))
    return INSTRUCTIONS["wormhole" if state.scene.is_wormhole else subject]


def laboratory_tools(state: State, labels: dict[str, str] | None = None) -> list[list[Tool]]:
    """In groups. With the `labels` of the user's keyboard, a tool that has a key names it."""

    def with_key(label: str, action: Change) -> str:
        name = next(name for name, effect in KEYS.items() if isinstance(effect, Act) and effect.action is action)
        return label if labels is None else message("{button} ({key})", button=label, key=labels.get(name, name))

    subject, overlay = subject_of(state.scene), state.scene.overlay
    leave = Tool(
        with_key(message("Leave"), laboratory.toggle_laboratory), lambda state, _: laboratory.toggle_laboratory(state)
    )
    if experimenting.is_open(state):
        return [[_experiment_tool(name, overlay.experiment) for name in EXPERIMENTS], [leave]]
    return [
        [
            Tool(message("Aim light"), lambda state, _: laboratory.choose(state, "light"), subject == "light"),
            Tool(message("Throw body"), lambda state, _: laboratory.choose(state, "body"), subject == "body"),
        ],
        [
            Tool(
                with_key(message("Newton"), laboratory.toggle_newton),
                lambda state, _: laboratory.toggle_newton(state),
                overlay.newton,
            )
        ],
        [
            Tool(message("Zoom -"), partial(laboratory.zoom, notches=-2)),
            Tool(message("Zoom +"), partial(laboratory.zoom, notches=2)),
            Tool(message("Fit"), lambda state, _: laboratory.fit(state)),
        ],
        [leave],
    ]


def measuring_controls(state: State) -> list[list[Button | Entry]]:
    """Two groups, which go under the diagram: those that set a value, and the others."""
    scene, overlay = state.scene, state.scene.overlay
    if experimenting.is_open(state):
        return _experiment_controls(state)
    buttons: list[Button | Entry] = []
    if not (scene.is_wormhole or state.teaching):  # A lesson needs the room, and chooses these itself.
        buttons.append(Button("potential", message("Potential"), potential.toggle_potential, overlay.potential))
        buttons.append(Button("experiments", message("Experiments"), experimenting.toggle_experiments))
    if not overlay.potential or (shown := potential.shown_potential(scene)) is None:
        return [[], buttons]
    momentum = number(shown.momentum, "z.3f")
    if not shown.mass:
        return [[Entry("impact", message("Angular momentum / energy"), momentum, potential.typed_impact)], buttons]
    energy = Entry("energy", message("Energy"), energy_digits(shown.energy, grouped=False), potential.typed_energy)
    return [[energy, Entry("momentum", message("Angular momentum"), momentum, potential.typed_momentum)], buttons]


def _experiment_controls(state: State) -> list[list[Button | Entry]]:
    def switch(label: str, key: str) -> Button:
        return Button(key, label, lambda state: edited(state, key, not state.scene.get(key)), state.scene.get(key))

    heading, text = experimenting.table_of(state).headings[0], experimenting.value_text(state)
    value = Entry("value", heading, text, experimenting.typed_value)
    return [
        [
            replace(value, place=experimenting.slider_place(state), slid=experimenting.slid),
            Button("record", message_in("the table", "Record"), experimenting.record),
        ],
        [
            switch(message("Newton"), "overlay.newton"),
            switch(message("Einstein"), "overlay.einstein"),
            switch(message("Log axes"), "overlay.log_axes"),
            Button("undo", message("Undo"), experimenting.undo),
            Button("clear", message_in("the table", "Clear"), experimenting.clear),
            Button("copy", message_in("the table", "Copy"), experimenting.copy),
            Button("save", message("Save CSV"), experimenting.save),
        ],
    ]


def _experiment_tool(name: str, chosen: str) -> Tool:
    return Tool(EXPERIMENTS[name].button, lambda state, _: experimenting.choose(state, name), name == chosen)
