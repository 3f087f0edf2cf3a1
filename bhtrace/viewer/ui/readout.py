"""The words and figures that describe the view."""

import math
from dataclasses import dataclass

from bhtrace.languages import listed, number, tr, tr_in, translated
from bhtrace.overlays.annotator import has_marks
from bhtrace.overlays.cards.quantities import Quantity, Unit, distance_from, speed_text, three_digits
from bhtrace.overlays.cards.units import side_text
from bhtrace.physics.camera.observer import is_inside_horizon, observer_of
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.scene.schema import LENGTH_UNIT
from bhtrace.viewer.state.clock import Timekeeper, is_resting, timekeeper
from bhtrace.viewer.state.falling import slowing_text
from bhtrace.viewer.state.state import State

_NEAR = 3.0  # GM/c²


@dataclass
class FrameRate:
    """Frames a second, averaged over long enough for the figure to be read."""

    value: float | None = None
    _frames: int = 0
    _seconds: float = 0.0

    def count(self, seconds: float) -> None:
        """Note one frame and the time that it took."""
        self._frames += 1
        self._seconds += seconds
        if self._seconds >= 0.5:
            self.value, self._frames, self._seconds = self._frames / self._seconds, 0, 0.0


def readout_rows(state: State, frame_rate: float | None) -> tuple[tuple[str, str], ...]:
    """(name, value) for each line of the readout."""
    return tuple((name, translated(value)) for name, value in _rows(state, frame_rate))


def _rows(state: State, frame_rate: float | None) -> tuple[tuple[str, str], ...]:
    scene = state.scene
    summary, rows = _wormhole_place(scene) if scene.is_wormhole else _black_hole_place(scene)
    if state.teaching or has_marks(scene):  # A short readout leaves the room to captions and cards.
        place = (tr("Distance"), listed([summary, *([tr("paused")] if state.paused else _playback(state))]))
        hovering = scene.camera.motion == "hover" or scene.overlay.units  # That card gives the speed itself.
        return (place,) if hovering else (place, (tr("Speed"), _speed(scene)))
    rate = (
        ""
        if frame_rate is None
        else tr("{frames} a second", frames=number(frame_rate, ".0f" if frame_rate >= 10 else ".1f"))
    )
    return (
        *rows,
        (tr("Speed"), _speed(scene)),
        (
            tr("Frames"),
            (tr("paused") if state.paused else tr_in("the picture", "still"))
            if is_resting(state)
            else listed([rate, *_playback(state)]),
        ),
    )


def _black_hole_place(scene: Scene) -> tuple[str, list[tuple[str, str]]]:
    """The hole and the camera's place, in one line and in several."""
    hole = black_hole_of(scene)
    distance = str(distance_from(hole, scene.camera.r))
    remarks = []
    if hole.spin and scene.camera.r < _NEAR:  # A distance under 1 can still be outside a spinning hole.
        remarks.append(tr("horizon at {distance}", distance=three_digits(distance_from(hole, hole.horizon).value)))
    remarks += [tr("deflection off")] * (not scene.hole.lensing)
    radius, spin = f"r = {three_digits(scene.camera.r)} {LENGTH_UNIT}", number(scene.hole.spin)
    summary = listed([distance, tr("spin {spin}", spin=spin), *remarks])
    return summary, [(tr("Distance"), distance), ("", radius), (tr("Spin"), listed([spin, *remarks]))]


def _wormhole_place(scene: Scene) -> tuple[str, list[tuple[str, str]]]:
    distance = str(Quantity(abs(scene.camera.r), Unit.THROAT_RADII))
    side = listed([side_text(scene), "" if scene.hole.lensing else tr("deflection off")])
    length, width = number(scene.wormhole.length, ".4g"), number(scene.wormhole.width, ".3g")
    shape = tr("length {length}, width {width}", length=length, width=width)
    return listed([distance, side]), [(tr("Distance"), distance), (tr("Place"), side), (tr("Shape"), shape)]


def _playback(state: State) -> list[str]:
    """How a body's clock is being played, if not forward at full speed."""
    clock = state.body_clock
    if timekeeper(state) is not Timekeeper.BODY:
        return []
    return [
        tr("rewound") if clock.stopped(state.scene) else tr("rewinding") * clock.rewinding,
        slowing_text(clock.speed),
    ]


def _speed(scene: Scene) -> str:
    """Against a hovering observer, of which there are none inside the horizon."""
    if is_inside_horizon(scene):
        return tr("inside the horizon")
    if scene.camera.motion == "hover" or (scene.is_wormhole and scene.camera.motion == "static"):
        return tr("hovering")
    return speed_text(math.hypot(*observer_of(scene).velocity))
