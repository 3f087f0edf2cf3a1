"""What is measured: one entry a case, which gives one row at each of its sizes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from bhtrace.cli.bench.yardsticks import RADIUS, SPIN
from bhtrace.gpu.device import Size
from bhtrace.scene import Scene
from bhtrace.scene.files import read_scene

HD, FULL_HD, ULTRA_HD = (1280, 720), (1920, 1080), (3840, 2160)
SIZES = ((480, 270), HD, FULL_HD)

_YARDSTICKS_VIEW = {"hole.spin": SPIN, "camera.r": RADIUS, "camera.motion": "orbit", "camera.fov": 90.0}


@dataclass(frozen=True)
class Case:
    """A `preset` or the yardsticks' view, with `settings` changed, while one setting `moves` between two values.

    The renderer keeps its last grid, so a case that is to trace must move the camera, however little.
    """

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    moves: tuple[str, float, float] | None = None  # None: camera.r, outward by a little
    call: Literal["render", "lens_map"] = "render"
    quality: str = "normal"
    backend: str | None = None  # None: the one chosen for the run
    baseline: str | None = None  # an earlier case that this one's cost is compared with
    sizes: tuple[Size, ...] = SIZES
    frames: int = 15
    races_textbook: bool = False  # a textbook frame before each frame; too slow to do for every case
    preset: str | None = None

    def scenes(self, count: int) -> list[Scene]:
        start = (read_scene(self.preset) if self.preset else Scene().updated(_YARDSTICKS_VIEW)).updated(self.settings)
        key, first, last = self.moves or ("camera.r", start.camera.r, start.camera.r + 0.02)
        return [start.updated({key: float(value)}) for value in np.linspace(first, last, count)]


_EXACT: dict[str, Any] = {"call": "lens_map", "quality": "exact", "frames": 3, "races_textbook": True}
_TILTED = {"camera.theta": 77.0}
_STAR, _NO_BODY = {"body.model": "star"}, {"body.model": "none"}
_PROBE = {"body.model": "probe", "body.motion": "drop", "body.theta": 75.0, "body.r": 20.0, "time": 100.0}
_SWEEP = ("camera.r", 5.0, 75.0)

CASES = (
    Case("exact-kerr", **_EXACT),
    Case("exact-spin-0", {"hole.spin": 0.0}, baseline="exact-kerr", **_EXACT),
    Case("kerr", _TILTED, sizes=(*SIZES, ULTRA_HD)),
    Case("spin-0", _TILTED | {"hole.spin": 0.0}, baseline="kerr"),
    Case("fragment", _TILTED, backend="fragment", baseline="kerr"),
    Case("kerr-basic", _TILTED, quality="basic", baseline="kerr", sizes=(HD,)),
    Case("phi-only", _TILTED, moves=("camera.phi", 0.0, 30.0), baseline="kerr"),
    Case("sweep-flat", _TILTED | {"hole.lensing": False}, moves=_SWEEP, sizes=(HD,)),
    Case("sweep", _TILTED, moves=_SWEEP, baseline="sweep-flat", sizes=(HD,)),
    Case("stars", _TILTED | {"sky.stars": "hipparcos", "stars.spikes": 0.5}, baseline="kerr", sizes=(HD,)),
    Case("kerr-star", _TILTED | _STAR | {"time": 100.0}, baseline="kerr", sizes=(HD,)),
    Case("classroom", preset="classroom", sizes=(HD, FULL_HD)),
    Case("classroom-basic", quality="basic", baseline="classroom", preset="classroom", sizes=(HD,)),
    Case("classroom-probe", _PROBE, baseline="classroom", preset="classroom", sizes=(HD,)),
    Case("gargantua", preset="gargantua", sizes=(HD,)),
    Case("gargantua-near", {"camera.r": 40.0}, preset="gargantua", sizes=(HD,)),
    Case("no-star", _NO_BODY, preset="orbiting-star", sizes=(HD,)),
    Case("orbiting-star", baseline="no-star", preset="orbiting-star", sizes=(HD,)),
    Case("no-probe", _NO_BODY, preset="dropped-probe", sizes=(HD,)),
    Case("dropped-probe", baseline="no-probe", preset="dropped-probe", sizes=(HD,)),
    Case("wormhole-skies", {"sky.stars": "none", "film.bloom": 0.0}, preset="wormhole", sizes=(HD,)),
    Case("wormhole", preset="wormhole", sizes=(HD,)),
    Case("milky-way", preset="milky-way", sizes=(HD,)),
    Case("volume", preset="volume", sizes=(HD,), frames=5),
    Case("m87-ticks", {"radio.polarization": "ticks"}, preset="m87", sizes=(HD,)),
    Case("m87-lines", {"radio.polarization": "lines"}, preset="m87", sizes=(HD,)),
    Case("m87-sharp", {"telescope.beam": 0.0}, preset="m87", sizes=(HD,)),
    Case("m87-flow", {"disk.model": "radio-flow"}, preset="m87", sizes=(HD,), frames=5),
    Case("no-jet", {"radio.jet": 0.0}, preset="quasar", sizes=(HD,)),
    Case("quasar", baseline="no-jet", preset="quasar", sizes=(HD,)),
)
