"""A card that shows the user's FITS image beside ours, with the same beam and colors, and usually the same scale."""

import math
from functools import partial

import numpy as np

from bhtrace.assets.radio.fits_image import RadioImage
from bhtrace.gpu.passes.radio.color_maps import map_colors
from bhtrace.languages import listed, number, tr
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards.card import Card, Diagram, Small, Words
from bhtrace.overlays.gui.pen import QUIET, Box, Mesh, Pen
from bhtrace.overlays.telescope.scale import draw_scale
from bhtrace.physics.radio import FWHM, pixel_angle
from bhtrace.scene.paths import last_name
from bhtrace.scene.schema import Telescope

_SAMPLES = 112  # along each side
_FEWEST_SHOWN, _MOST_SHOWN = 0.55, 3.0  # of the file's width. Beyond these it is shown whole, at a scale of its own.
_PEAK = 0.85  # of the color map, at which the brightest point is shown, as in our own picture


def comparison_card(canvas: Canvas, image: RadioImage) -> Card:
    telescope = canvas.scene.telescope
    facts = [f"{number(image.pixels.sum(dtype=float), '.3g')} Jy"] * image.janskys
    facts += [tr("blurred to the same beam")] * bool(telescope.beam and image.pixel_size)
    facts += [] if image.pixel_size else [tr("the file gives no scale")]
    note = [Small(Words(listed(facts), QUIET))] if facts else []
    name = last_name(telescope.image)
    return Card(name if len(name) <= 60 else f"{name[:57]}...", [Diagram(1.0, partial(_draw, canvas, image)), *note])


def resampled(image: RadioImage, width: float, beam: float) -> np.ndarray:
    """The middle `width` of its pixels, blurred to a `beam` in microarcseconds, on a square grid of samples."""
    sigma = max(beam / FWHM / image.pixel_size if image.pixel_size else 0.0, 0.55 * max(width / _SAMPLES, 1))
    places = np.linspace(-width / 2, width / 2, _SAMPLES)[:, None]
    down, across = (
        np.exp(-0.5 * ((places - np.arange(side) + (side - 1) / 2) / sigma) ** 2) for side in image.pixels.shape
    )
    return down @ image.pixels @ across.T / (math.tau * sigma**2)


def _draw(canvas: Canvas, image: RadioImage, pen: Pen, box: Box) -> None:
    side, whole, telescope = min(box[2] - box[0], box[3] - box[1]), max(image.pixels.shape), canvas.scene.telescope
    width = side * pixel_angle(canvas.scene, canvas.pane.size) / (image.pixel_size or math.inf)
    width = float(f"{width:.3g}") if _FEWEST_SHOWN <= width / whole <= _MOST_SHOWN else whole
    known = canvas.memory.get("comparison")
    if not (known and known[0] is image and known[1] == (width, telescope)):
        known = canvas.memory["comparison"] = image, (width, telescope), _mesh(image, width, telescope)
    pen.box(box, (0, 0, 0, 1))
    known[2].draw(np.add(box[:2], box[2:]) / 2, side)
    if image.pixel_size and side > 0:
        draw_scale(Pen(math.ceil(0.8 * pen.em)), 0.0, width * image.pixel_size / side, box)


def _mesh(image: RadioImage, width: float, telescope: Telescope) -> Mesh:
    light = resampled(image, width, telescope.beam)
    colors = map_colors(telescope, _PEAK * light / max(light.max(), 1e-300))
    points = np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, _SAMPLES)] * 2), axis=-1)
    return Mesh.of_grid(points, np.dstack([colors, np.ones(light.shape)]))
