"""The scale in microarcseconds, the beam's circle, and the card with the color map's legend."""

import math
from collections.abc import Sequence

import numpy as np

from bhtrace.gpu.passes.false_color import Legend
from bhtrace.gpu.passes.radio.color_maps import map_colors
from bhtrace.languages import message, number, tr, tr_plural
from bhtrace.overlays.cards.card import Card, Reading, Row, Small, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit, figure
from bhtrace.overlays.diagrams.plot import round_up
from bhtrace.overlays.gui.pen import QUIET, WHITE, Box, Pen
from bhtrace.physics.radio import KELVIN, full_scale, intensity_unit, telescope_width
from bhtrace.scene import Scene

_EARTH_WIDTH = 12_742e3  # m
_BAR = 0.1  # of the width that it is drawn in: the scale bar is the next round angle that is longer
_BRIGHTNESS_TITLES = {
    1e12: message("Radio brightness, trillion K"),
    1e9: message("Radio brightness, billion K"),
    1e6: message("Radio brightness, million K"),
    1e3: message("Radio brightness, thousand K"),
    1.0: message("Radio brightness, K"),
}
_LEGEND_COLORS, _LABELED = 17, 8  # Every eighth color has a label.


def telescope_card(scene: Scene) -> Card:
    rows: list[Row] = []
    title = tr("Telescope")
    if scene.is_radio:
        title, legend = brightness_legend(scene, full_scale(scene) * intensity_unit(scene) / KELVIN)
        rows.append(legend)
    if beam := scene.telescope.beam:
        rows.append(Reading(tr("Telescope's width"), wording=_width_text(telescope_width(beam))))
    else:
        rows.append(Small(Words(tr("No blur: sharper than any telescope"), QUIET)))
    if scene.radio.jet:
        rows.append(Small(Words(tr("The jet's shape is a model"), QUIET)))
    return Card(title, rows)


def _width_text(width: float) -> str:
    length, earths = Quantity(float(f"{width:.2g}"), Unit.METERS), width / _EARTH_WIDTH
    if earths < 1.15:
        return tr("{length} (the whole Earth)", length=length) if earths > 0.85 else str(length)
    digits = number(earths, ",.1f" if earths < 10 else ",.0f")
    # Translators: These are widths of the Earth.
    return tr_plural("{length} ({number} Earth)", "{length} ({number} Earths)", earths, length=length, number=digits)


def brightness_legend(scene: Scene, kelvin: float) -> tuple[str, Legend]:
    """Its title, and the color map up to a brightness temperature of `kelvin`."""
    size = next((size for size in _BRIGHTNESS_TITLES if kelvin >= size), 1.0)
    shares = np.linspace(0, 1, _LEGEND_COLORS) ** scene.telescope.stretch
    colors = tuple(
        (red, green, blue)
        for red, green, blue in np.rint(255 * map_colors(scene.telescope, shares)).astype(int).tolist()
    )
    labels = tuple(
        "" if index % _LABELED else f"{float(f'{share * kelvin / size:.2g}'):g}" for index, share in enumerate(shares)
    )
    title = _BRIGHTNESS_TITLES[size]
    return title, Legend(title, colors, labels, (0, 1))


def draw_scale(pen: Pen, beam: float, angle: float, area: Box, covered: Sequence[Box] = ()) -> Box:
    """The scale bar, under the beam's circle, in a corner of `area` that is not `covered`. Returns their place.

    A pixel spans `angle` microarcseconds.
    """
    left, top, right, bottom = area
    length = round_up(_BAR * max(right - left, 1) * angle) / angle
    circle = beam / angle if 0.3 * pen.em < beam / angle < 0.45 * min(right - left, bottom - top) else 0.0
    words, beam_words = angle_text(length * angle), tr("Beam: {angle}", angle=angle_text(beam)) if beam else ""
    width = max(length, circle, pen.tag_size(words)[0], pen.tag_size(beam_words)[0])
    margin, line = 0.7 * pen.em, pen.tag_size(words)[1]
    height = circle + (line + 0.5 * pen.em) * (1 + bool(beam))
    corners = [
        (x, y) for y in (bottom - margin - height, top + margin) for x in (left + margin, right - margin - width)
    ]
    boxes = [(x, y, x + width, y + height) for x, y in corners]
    box = min(boxes, key=lambda box: sum(_overlap(box, other) for other in covered))
    middle, tick = (box[0] + box[2]) / 2, 0.22 * pen.em
    ends, y = middle + np.array([-0.5, 0.5]) * length, box[3] - tick
    pen.lines([np.column_stack([np.repeat(ends, 3), y + tick * np.array([-1, 1, 0, 0, 1, -1])])], WHITE, 0.1)
    pen.tag(words, (middle - pen.tag_size(words)[0] / 2, y - 0.15 * pen.em - line))
    if circle:
        pen.ring((middle, box[1] + circle / 2), circle / 2 / pen.em, WHITE)
    if beam:
        pen.tag(beam_words, (middle - pen.tag_size(beam_words)[0] / 2, box[1] + circle + 0.2 * pen.em))
    return box


def angle_text(microarcseconds: float) -> str:
    if 1e-3 <= microarcseconds < 1e6:
        return f"{number(float(f'{microarcseconds:.3g}'), ',g')} µas"
    digits = figure(microarcseconds)
    # Translators: The number is in words, such as "3 millionths".
    return tr("{fraction} of a µas", fraction=digits) if microarcseconds < 1 else f"{digits} µas"


def _overlap(box: Box, other: Box) -> float:
    return math.prod(max(min(box[k + 2], other[k + 2]) - max(box[k], other[k]), 0) for k in (0, 1))
