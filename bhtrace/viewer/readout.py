"""The words and figures that describe the view."""

import math
from dataclasses import dataclass

from bhtrace.physics import kerr
from bhtrace.physics.observer import observer_of
from bhtrace.scene import Scene
from bhtrace.viewer.annotated import has_marks
from bhtrace.viewer.state import State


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
    scene = state.scene
    spin = f"{scene.hole.spin:g}" + ("" if scene.hole.lensing else ", deflection off")
    if state.teaching or has_marks(scene):  # one line, which leaves the room to captions and cards
        return (("Radius", f"{_figure(scene.camera.r)} M, spin {spin}" + ", paused" * state.paused),)
    rate = "" if frame_rate is None else f"{frame_rate:.{0 if frame_rate >= 10 else 1}f} a second"
    return (
        ("Radius", f"{_figure(scene.camera.r)} M"),
        ("", f"{_figure(scene.camera.r / 2)} Schwarzschild radii"),
        ("Spin", spin),
        ("Speed", _speed(scene)),
        ("Frames", ("paused" if state.paused else "still") if state.resting else rate),
    )


def _speed(scene: Scene) -> str:
    """Against a hovering observer, of which there are none inside the horizon."""
    if scene.camera.r <= kerr.horizons(scene.hole.spin)[0]:
        return "inside the horizon"
    speed = math.hypot(*observer_of(scene).velocity)
    digits = f"{speed:.2f}" if speed < 0.99 else f"{math.floor(speed * 1e4) / 1e4:.4f}"  # never rounded up to 1
    return f"{digits} c, {scene.camera.motion}"


def _figure(value: float) -> str:
    """To at least three digits, without an exponent."""
    return f"{value:.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f}"
