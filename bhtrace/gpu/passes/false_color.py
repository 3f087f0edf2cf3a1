"""False color: the transfer's own numbers as a picture."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from bhtrace.assets.images.colors import linear
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.passes.cells import NO_TURN, CellShader, draw_layer
from bhtrace.gpu.passes.contract import SKY_DEPTH, Frame, Layer, image_depth
from bhtrace.gpu.trace.view import View
from bhtrace.languages import Message, localized, message, message_in, translated

_SKY_BEHIND_DISK = 0.06  # dimmed to this, or a disk of the sky's own color would not show
_PURPLE_TO_YELLOW = ((30, 10, 55), (55, 70, 135), (35, 130, 135), (95, 175, 90), (203, 200, 60))


@dataclass(frozen=True)
class Legend:
    title: str
    colors: tuple[tuple[int, int, int], ...]  # sRGB, evenly spaced, and under the tone curve's knee
    labels: tuple[str, ...]  # one for each color
    span: tuple[float, float]  # the shader's quantity at the first and last color
    smooth: bool = True

    @property
    def worded_labels(self) -> list[str]:
        """In the language in use. Those that are not words are numbers."""
        return [translated(label) if isinstance(label, Message) else localized(label) for label in self.labels]


# Each runs from dark to light, so that it can be read with any kind of color blindness.
LEGENDS = {
    "shift": Legend(
        message("Frequency seen / sent"),
        ((75, 8, 12), (155, 58, 18), (128, 128, 128), (85, 168, 203), (180, 203, 203)),
        ("0.5", "0.7", "1", "1.4", "2"),
        (-1, 1),
    ),
    "magnification": Legend(
        message("Magnification of a star"),
        _PURPLE_TO_YELLOW,
        ("1/100", "1/10", "1", "10", "100"),
        (-np.log2(100), np.log2(100)),
    ),
    "order": Legend(
        message("Image order"),
        ((0, 72, 145), (190, 108, 0), (100, 170, 203), (203, 203, 195)),
        (
            message_in("image order", "First"),
            message_in("image order", "Second"),
            message_in("image order", "Third"),
            message_in("image order", "Higher"),
        ),
        (0, 3),
        smooth=False,
    ),
    "grid": Legend(
        message("Pixels between rays"),
        _PURPLE_TO_YELLOW,
        ("16", "8", "4", "2", "1"),
        (4, 0),
    ),
    "steps": Legend(
        message("Steps that a ray took"),
        _PURPLE_TO_YELLOW,
        ("2", "4", "8", "16", "32"),
        (1, 5),
    ),
}


def mode_defines(mode: str, view: View) -> dict[str, bool]:
    return {"MAGNIFICATION": mode == "magnification", "CELLS": mode == "grid", **view.measure_defines}


def sky_dimming(mode: str, view: View) -> float:
    return _SKY_BEHIND_DISK if view.disk and mode not in ("grid", "steps") else 1.0


class FalseColor:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._palettes: dict[str, Texture] = {}

    def palette(self, mode: str) -> dict[str, Any]:
        """The uniforms of shade/palette.glsl."""
        legend = LEGENDS[mode]
        if mode not in self._palettes:
            colors = np.ones((1, len(legend.colors), 4), "f2")
            colors[..., :3] = linear(np.array(legend.colors) / 255)
            self._palettes[mode] = self._device.texture((len(legend.colors), 1), "rgba16f", colors)
        scale = (len(legend.colors) - 1) / (legend.span[1] - legend.span[0])
        return {"palette": self._palettes[mode], "palette_axis": (scale, -scale * legend.span[0])}

    def layers(self, frame: Frame) -> list[Layer]:
        mode, view, grid, layers = frame.scene.overlay.false_color, frame.view, frame.grid, []
        defines = {"FLAT": view.defines["FLAT"], "WORMHOLE": view.is_wormhole, **mode_defines(mode, view)}
        for number, layer in grid.layers.items():
            uniforms = {
                "View": grid.view_block,
                "turn": NO_TURN,
                "dimming": 1.0 if number else sky_dimming(mode, view),
            }
            shader = CellShader("shade/false_color.frag", defines, frame.colors | uniforms, "over")
            depth = image_depth(number) if number else SKY_DEPTH
            layers.append(Layer(depth, partial(draw_layer, self._device, frame.target, layer, shader)))
        return layers
