"""Records a basic frame for screens of every shape, and how its numbers change as the camera and the clock move."""

import math
from collections.abc import Iterator
from itertools import count, takewhile
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.panes import framed
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import Scene
from bhtrace.web.preview.recorder import Frame

_SHAPES = 0.4, 0.55, 0.7, 0.85, 1, 1.25, 1.5, 1.75, 2, 2.4  # width over height
_PIXELS = {"small": 80_000, "large": 300_000}
_PHI_STEP, _THETA_STEP, _TIME_STEP = 5.0, 2.0, 1 / 64  # between a table's rows, in degrees and in M
_PERIODIC = "azimuth"  # the one uniform that starts again at 0 when it reaches 1


def recorded_views(renderer: Renderer, scene: Scene) -> dict[str, Any]:
    """`renderer` draws on a Recorder. A table has the differences from the scene's own numbers, which add up."""
    sizes = [
        (kind, framed(scene, (round(math.sqrt(pixels * shape)), round(math.sqrt(pixels / shape)))).size)
        for kind, pixels in _PIXELS.items()
        for shape in _SHAPES
    ]
    usual = sizes[-1][1]
    first = _frame(renderer, scene, usual)
    frames = [(kind, _frame(renderer, scene, size)) for kind, size in dict.fromkeys(sizes)]

    def rows(key: str, values: Iterator[float]) -> Iterator[np.ndarray]:
        """They end where the camera cannot be."""
        for value in values:
            try:
                frame = _frame(renderer, checked_scene(scene.updated({key: value})), usual)
            except InputError:
                return
            if len(frame.numbers) != len(first.numbers):
                return
            yield np.subtract(frame.numbers, first.numbers)

    def thetas(step: float) -> list[np.ndarray]:
        return list(rows("camera.theta", takewhile(lambda x: 0 < x < 180, count(scene.camera.theta + step, step))))

    above, below, still = thetas(-_THETA_STEP), thetas(_THETA_STEP), np.zeros(len(first.numbers))
    phis = ((scene.camera.phi + turn) % 360 for turn in np.arange(_PHI_STEP, 360 + _PHI_STEP, _PHI_STEP).tolist())
    periodic = _places_of(_PERIODIC, first)
    return {
        "steps": first.steps,
        "targets": [(target.format, target.wrap, target.smooth) for target in first.targets],
        "shapes": [
            {"kind": kind, "sizes": [target.size for target in frame.targets], "numbers": _short(frame.numbers)}
            for kind, frame in frames
            if len(frame.numbers) == len(first.numbers)
        ],
        "tables": {
            "theta": _table([*above[::-1], still, *below], _THETA_STEP, len(above), periodic),
            "phi": _table([still, *rows("camera.phi", phis)], _PHI_STEP, 0, periodic),
            "time": _table([still, *rows("time", iter([scene.time + _TIME_STEP]))], _TIME_STEP, 0, periodic),
        },
    }


def _frame(renderer: Renderer, scene: Scene, size: Size) -> Frame:
    """The renderer would leave out the rays of a view that it has just traced, so another is drawn first."""
    device: Any = renderer.device
    renderer.frame(scene, (size[0] + 1, size[1]), "basic")
    device.frame = Frame()
    renderer.frame(scene, size, "basic")
    frame, device.frame = device.frame, Frame()
    return frame


def _places_of(name: str, frame: Frame) -> list[int]:
    places, at = [], 0
    for step in frame.steps:
        for each, (kind, length) in step.get("uniforms", {}).items():
            places += [at] if each == name else []
            at += length if kind in ("numbers", "block") else 0
        at += 8  # two rectangles, or one and a color
    return places


def _table(rows: list[np.ndarray], step: float, start: int, periodic: list[int]) -> dict[str, Any]:
    """`start` is the row of the scene itself. Only the columns that change are kept."""
    table = np.array(rows)
    table[:, periodic] = np.unwrap(table[:, periodic], period=1, axis=0)
    places = np.flatnonzero(table.any(axis=0))
    columns = [_short(table[:, place]) for place in places]
    return {"step": step, "start": start, "length": len(rows), "places": places.tolist(), "columns": columns}


def _short(numbers: Any) -> list[float]:
    """With only the digits that a 32-bit float needs."""
    return [float(str(number)) for number in np.nan_to_num(np.array(numbers, "f4"))]
