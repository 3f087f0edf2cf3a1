"""Opening an experiment, setting its value, and recording and saving its table: functions from state to state."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.experiments.definitions import EXPERIMENTS, plain_view
from bhtrace.experiments.table import Measurement, Table, plain
from bhtrace.host import IN_BROWSER
from bhtrace.languages import labeled, message, tr
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.panes import Point
from bhtrace.physics.constraints import changed_safely, clamped
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.storage import save_numbered, write_whole
from bhtrace.viewer.state import playback
from bhtrace.viewer.state.auto_framing import AutoFraming, without_framing
from bhtrace.viewer.state.clock import with_drop, without_drop
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import Copy, State, with_message, with_saved
from bhtrace.viewer.state.typed_numbers import typed_number
from bhtrace.viewer.state.webcam import without_webcam

_SUN = {"hole.kind": "kerr", "hole.spin": 0.0, "hole.mass": 1.0}  # the hole that every experiment starts with
_FIRST_VALUE = 12.0  # GM/c²
_DRAGGED_DIGITS = 3
_TOO_LOW = {
    "camera.r": message("nothing can hover at the horizon"),
    "body.r": message("any closer, an orbit would need the speed of light"),
}


def is_open(state: State) -> bool:
    return state.scene.overlay.experiment != "none"


def toggle_experiments(state: State) -> State:
    return choose(state, "none" if is_open(state) else "deflection")


def choose(state: State, name: str) -> State:
    """From another experiment the hole stays as it is. "none" goes back to the view before the first."""
    if name == state.scene.overlay.experiment:
        return state
    state = without_webcam(_landed(state))
    state = replace(state, aim=None, glide={}, message="", message_seconds=0.0, confirming_close=False)
    if name == "none":
        scene = state.before_experiment or state.scene.updated({"overlay.experiment": "none", "overlay.reach": 0.0})
        return replace(without_drop(state), scene=scene, before_experiment=None, auto_framing=AutoFraming())
    values = plain_view(state.scene) | {"overlay.experiment": name}
    if not is_open(state):
        state, values = (
            replace(state, before_experiment=without_framing(state.auto_framing, state.scene)),
            values | _SUN,
        )
    state = replace(state, scene=changed_safely(state.scene, values)[0], auto_framing=AutoFraming())
    return _with_rounded(state, _FIRST_VALUE)


def value_text(state: State) -> str:
    return table_of(state).cells(Measurement.of(state.scene))[0]


def typed_value(state: State, text: str) -> State:
    return attempt(state, partial(_with_typed, text=text), otherwise=partial(replace, value_refused=True))


def _with_typed(state: State, text: str) -> State:
    table, hole = table_of(state), black_hole_of(state.scene)
    experiment, unit, scale = table.experiment, table.value_unit[0], table.scales()[0]
    value, (least, most) = typed_number(text, experiment.variable, unit) / scale, experiment.limits(hole)
    if not least <= value <= most:
        low, high = plain(_inward(least * scale, 1)), plain(_inward(most * scale, -1))
        words = tr(
            "{name} must be from {low} to {high} {unit}", name=experiment.variable, low=low, high=high, unit=unit
        )
        why = _TOO_LOW.get(experiment.key) if value < least else None
        raise InputError(labeled(words, why) if why else words)
    return _with_value(state, value, 0.0)


def slider_place(state: State) -> float:
    """From 0 to 1, by ratios."""
    experiment = table_of(state).experiment
    low, high = experiment.usual
    return math.log(min(max(experiment.value_in(state.scene), low), high) / low) / math.log(high / low)


def slid(state: State, place: float) -> State:
    low, high = table_of(state).experiment.usual
    return _with_rounded(state, low * (high / low) ** place)


def dragged(state: State, drawn: DrawnLaboratory, pointer: Point) -> State:
    """The diagram keeps the scale that it had at the press, until `laboratory.released`."""
    experiment, place = table_of(state).experiment, drawn.view.place(pointer)
    length = abs(place[1]) if experiment.key == "overlay.impact" else np.linalg.norm(place)
    value = float(length) - experiment.is_height * black_hole_of(state.scene).horizon
    return _with_rounded(state, value, clamped("overlay.reach", drawn.reach))


def record(state: State) -> State:
    """The press that also entered a refused value leaves the reason on the screen, and does not record the old one."""
    if state.value_refused and state.message:
        return replace(state, value_refused=False)
    table, now = table_of(state), Measurement.of(state.scene)
    if math.isnan(now.result) and now.experiment != "deflection":
        raise InputError(tr("There is nothing to record: {reason}", reason=_TOO_LOW[table.experiment.key]))
    words = tr("Recorded {length}", length=table.value_text(now))
    return with_message(replace(state, logbook=state.logbook.added(now)), words)


def undo(state: State) -> State:
    return replace(state, logbook=state.logbook.undone(state.scene.overlay.experiment), message="")


def clear(state: State) -> State:
    logbook = state.logbook.without(_filled_table(state).experiment.name)
    return with_message(replace(state, logbook=logbook), tr("The table is cleared. Undo brings it back"))


def copy(state: State) -> State:
    """With tabs between the cells, since a spreadsheet would paste a line of CSV into one."""
    table = _filled_table(state)
    state = replace(state, logbook=state.logbook.with_saved(table.experiment.name))
    state = replace(state, requests=(*state.requests, Copy(table.text("\t"))))
    return with_message(state, tr("Copied the table. Paste it into a spreadsheet"))


def save(state: State) -> State:
    return _saved(state, _filled_table(state))


def save_all(state: State) -> State:
    for name in state.logbook.unsaved:
        rows = state.logbook.of(name)
        state = _saved(state, Table(EXPERIMENTS[name], rows[-1].mass, rows))
    return state


def table_of(state: State) -> Table:
    if not is_open(state):  # A control may be used in the very frame in which a lesson closes it.
        raise InputError(tr("No experiment is open"))
    return Table.of(state.scene, state.logbook.rows)


def _filled_table(state: State) -> Table:
    if not (table := table_of(state)).rows:
        raise InputError(tr("The table is empty. Choose a value, and press Record"))
    return table


def _saved(state: State, table: Table) -> State:
    """In the working, documents or home folder. Excel needs a byte-order mark before any text that is not ASCII."""
    folders, text = [Path()], table.text()
    if not IN_BROWSER:
        import platformdirs  # A browser downloads the file, and does without this package.

        folders += [platformdirs.user_documents_path(), Path.home()]
    content = text.encode("ascii" if text.isascii() else "utf-8-sig")
    path = save_numbered(f"bhtrace-{table.experiment.name}.csv", lambda path: write_whole(path, content), folders)
    return with_saved(replace(state, logbook=state.logbook.with_saved(table.experiment.name)), path.absolute())


def _with_rounded(state: State, value: float, reach: float = 0.0) -> State:
    """With the nearest value that can be set, and that has only a few digits in the table's unit."""
    table = table_of(state)
    scale, (least, most) = table.scales()[0], table.experiment.limits(black_hole_of(state.scene))
    rounded = min(
        max(float(f"{value * scale:.{_DRAGGED_DIGITS}g}"), _inward(least * scale, 1)), _inward(most * scale, -1)
    )
    return _with_value(state, rounded / scale, reach)


def _inward(limit: float, direction: int) -> float:
    """A limit, rounded toward the values that it allows."""
    step = 10.0 ** (math.floor(math.log10(limit)) + 1 - _DRAGGED_DIGITS)
    return direction * (math.floor(direction * limit / step) + 1) * step


def _with_value(state: State, value: float, reach: float) -> State:
    state = replace(_landed(state), value_refused=False)
    values = table_of(state).experiment.settings(black_hole_of(state.scene), value) | {"overlay.reach": reach}
    scene = state.scene.updated(values | {"body.start": clamped("body.start", state.scene.time)})
    return replace(with_drop(state, scene, {}), auto_framing=replace(state.auto_framing, enabled=True))


def _landed(state: State) -> State:
    return playback.toggle_fall(state) if state.falling else state
