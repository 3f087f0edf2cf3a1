"""Captions and cards on a dome master, whose middle is overhead and whose bottom edge is in front of the audience.

They are drawn flat on a sheet, which is then bent round the front of the dome as a Mercator map is round a globe. So
each line of text is level for the audience, each letter is upright and keeps its shape, and all are inside the circle.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from bhtrace.lessons.files import Caption
from bhtrace.overlays.caption import draw_caption
from bhtrace.overlays.cards.card import Card
from bhtrace.overlays.cards.layout import draw_cards
from bhtrace.overlays.gui.backend import draw_list, sheet
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.panes import Box, Pane

# In degrees of a Mercator map, which at the rim are those of the dome.
_WIDTH, _HEIGHT, _ABOVE_RIM, _CAPTION_WIDTH, _TEXT = 150.0, 72.0, 3.0, 96.0, 2.1
_PATCH = 2.5  # The sheet is bent in flat pieces of about this size.
_PIXELS_PER_DEGREE = 0.0066  # on the sheet, for each pixel of the dome's diameter: a little finer than the dome is
_DIAMETERS = 400, 4096  # A smaller dome has the same layout as the first, and a larger one the sheet of the second.
_OPACITY = 0.92


def inside_circle(pane: Pane) -> Box:
    """The largest upright square in a dome's circle."""
    (x, y), half = _center(pane), min(pane.size) / math.sqrt(8)
    return x - half, y - half, x + half, y + half


def draw_on_dome(panes: Sequence[Pane], cards: list[Card], caption: Caption | None) -> list[Box]:
    """Submit them to the current ImGui frame, for each eye's pane. Returns boxes round the places that they cover."""
    scale = _PIXELS_PER_DEGREE * min(max(min(panes[0].size), _DIAMETERS[0]), _DIAMETERS[1])
    width, height, em = round(_WIDTH * scale), round(_HEIGHT * scale), round(_TEXT * scale)
    left, margin = round((_WIDTH - _CAPTION_WIDTH) / 2 * scale), round(em / 2)
    with sheet((width, height)) as texture:
        taken = draw_caption(caption, (left, 0, width - left, height), em) if caption else 0
        boxes = draw_cards(cards, (0, 0, width, height - taken), em)
    boxes += [(left + margin, height - taken, width - left - margin, height - margin)] * bool(taken)
    # Cards that hang from the sheet's top are lowered, since the map's scale shrinks toward the zenith.
    lowest = {box[0]: max(other[3] for other in boxes if other[0] == box[0]) for box in boxes}
    drops = [max(height - taken - margin - lowest[box[0]], 0) for box in boxes]
    covered, tint = [], imgui.color_convert_float4_to_u32((1, 1, 1, _OPACITY))
    for pane, (box, drop) in product(panes, zip(boxes, drops, strict=True)):
        xs, ys = (
            np.linspace(box[k], box[k + 2], math.ceil((box[k + 2] - box[k]) / scale / _PATCH) + 1) for k in (0, 1)
        )
        x, y = np.meshgrid(xs, ys)
        places = _on_dome(pane, (x - width / 2) / scale, (height - y - drop) / scale + _ABOVE_RIM)
        corners, texels = places.tolist(), np.stack([x / width, 1 - y / height], axis=-1).tolist()
        for row, column in product(range(len(ys) - 1), range(len(xs) - 1)):
            around = (row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)
            arguments: list[Any] = [*(grid[j][i] for grid in (corners, texels) for j, i in around), tint]
            draw_list().add_image_quad(texture, *arguments)
        covered.append((*places.min(axis=(0, 1)).tolist(), *places.max(axis=(0, 1)).tolist()))
    return covered


def _on_dome(pane: Pane, rightward: np.ndarray, upward: np.ndarray) -> np.ndarray:
    """The pixels (..., 2) of places on the map, from the rim's point that is straight ahead."""
    azimuth, elevation = np.radians(rightward), np.arctan(np.sinh(np.radians(upward)))
    radius = min(pane.size) / 2 * (1 - elevation / (math.pi / 2))
    return np.stack([radius * np.sin(azimuth), radius * np.cos(azimuth)], axis=-1) + _center(pane)


def _center(pane: Pane) -> tuple[float, float]:
    return pane.origin[0] + pane.size[0] / 2, pane.origin[1] + pane.size[1] / 2
