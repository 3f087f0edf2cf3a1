"""Chosen stars' images, labeled with their orders, and the tracks that they follow as the camera circles."""

import math
from collections.abc import Sequence
from functools import lru_cache
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.errors import InputError
from bhtrace.languages import labeled, localized, tr, tr_in, translated
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards.card import Key, Row, Words, side_by_side
from bhtrace.overlays.gui.pen import BLACK, QUIET, YELLOW, Pen, Stroke
from bhtrace.physics.camera.view import pixel_looks, sky_turn
from bhtrace.physics.lensing.tracks import image_orders, star_tracks
from bhtrace.scene import Scene

TRACK = Stroke(YELLOW, width=0.06)

_LETTERS = "ABCDEFGH"  # for the stars, if there are several
_MAX_IMAGES, _MAX_IMAGES_IN_ALL = 6, 16  # of one star, and of them all
# By `quick`: the longest side of the picture in which images are found, and the quality.
_SEARCHES = {True: (320, "draft"), False: (1280, "normal")}
_MARKED = "stars' marks"  # their name in the canvas's memory
_MAX_NAME_LENGTH = 24  # characters
_RING, _BADGE = 0.42, 0.5  # a ring's radius and half a label's height, in units of the text's size


class _Image(NamedTuple):
    star: int
    label: str
    pixel: np.ndarray
    magnification: float


def chosen_stars(scene: Scene) -> np.ndarray:
    """The directions (N, 3), in the catalog, of those stars of `overlay.star` that exist."""
    return np.reshape([star for _, star in _entries(scene)[: len(_LETTERS)] if star is not None], (-1, 3))


def marked_pixels(canvas: Canvas) -> list[np.ndarray]:
    """The rings and badges that `draw_stars` has just drawn, which labels keep clear of."""
    return canvas.memory.get((_MARKED, canvas.scene.hole.lensing), []) if canvas.scene.overlay.star.strip() else []


def draw_stars(canvas: Canvas) -> Sequence[Row]:
    scene, entries, stars = canvas.scene, _entries(canvas.scene), chosen_stars(canvas.scene)
    names = [_short(tr_in("a star", name)) for name, star in entries[: len(_LETTERS)] if star is not None]
    unknown = [_short(name) for name, star in entries if star is None]
    notes = [
        Words(tr('No star "{name}". Give a name such as Sirius, or RA and Dec as 170,5.', name=name), YELLOW)
        for name in unknown[:1]
    ]
    if len(entries) > len(_LETTERS):
        notes.append(Words(tr("Only the first {count} stars are marked.", count=len(_LETTERS)), YELLOW))
    if not names:
        canvas.memory.pop((_MARKED, scene.hole.lensing), None)
        return notes
    heights, count = tuple((stars @ sky_turn(scene))[:, 2]), 64 if canvas.quick else 256
    tracks = canvas.cached("tracks", heights, lambda: star_tracks(scene, canvas.renderer.trace, heights, count))
    TRACK.draw(canvas.pen, canvas.lines(*(track.looks for track in tracks)))
    view = stars.tobytes(), scene.camera, scene.sky.rotation, canvas.pane, canvas.box
    images = canvas.cached("images", (view, canvas.basic), lambda: _images(canvas, stars))
    _mark(canvas, images)
    legend = [Words(tr("Numbers are orders: 0 is direct"), QUIET)] if images else []
    return [Key.of(tr("Tracks as the camera circles"), TRACK), *_readings(names, images), *legend, *notes]


def _entries(scene: Scene) -> list[tuple[str, np.ndarray | None]]:
    """Each star's words and direction. Semicolons part the stars, unless the whole is one star's name."""
    whole = scene.overlay.star.strip()
    parts = [part.strip() for part in whole.split(";") if part.strip()]
    if ";" in whole and (not parts or _direction(scene, whole) is not None):
        parts = [whole]
    return [(part, _direction(scene, part)) for part in parts]


def _direction(scene: Scene, words: str) -> np.ndarray | None:
    """That of a name, or of a right ascension and declination. None if there is no such star."""
    try:
        ra, dec = (math.radians(float(part)) for part in words.split(","))
    except ValueError:
        catalogs = scene.sky.stars, "hipparcos"
        tables = (_named(source, scene.stars.ra_unit, cache.stamp(source)) for source in catalogs if source != "none")
        named = (table.get(words.casefold()) for table in tables)
        return next((direction for direction in named if direction is not None), None)
    if not (math.isfinite(ra) and abs(dec) <= math.pi / 2):
        return None
    return np.array([math.cos(ra) * math.cos(dec), math.sin(ra) * math.cos(dec), math.sin(dec)])


@lru_cache(maxsize=2)
def _named(source: str, ra_unit: str, stamp: object) -> dict[str, np.ndarray]:
    """Of stars with one name, the brightest. A new `stamp` has the file read again."""
    try:
        catalog = read_catalog(source, ra_unit)
    except InputError:  # whoever draws the picture reports it
        return {}
    rows = sorted(catalog.names, reverse=True)
    return {catalog.names[row].casefold(): catalog.directions[row].astype(float) for row in rows}


def _images(canvas: Canvas, stars: np.ndarray) -> list[_Image]:
    """Each star's brightest that are in view."""
    scene, size, (side, quality) = canvas.scene, canvas.pane.size, _SEARCHES[canvas.quick]
    width, height = (max(round(length * side / max(size)), 1) for length in size)
    found = canvas.renderer.images(scene, (width, height), stars, "basic" if canvas.basic else quality)
    pixels = found.pixel * np.divide(size, (width, height)) + canvas.pane.origin
    shown, most = canvas.holds(pixels), min(_MAX_IMAGES, _MAX_IMAGES_IN_ALL // len(stars))
    orders = image_orders(scene, canvas.renderer.trace, pixel_looks(scene, (width, height), found.pixel))
    images = []
    for star in range(len(stars)):
        rows = np.flatnonzero(shown & (found.star == star))[:most]
        for order in np.unique(orders[rows]):
            alike = rows[orders[rows] == order]  # These are told apart by small letters, from the brightest.
            for row, letter in zip(alike, ascii_lowercase if len(alike) > 1 else [""], strict=False):
                label = f"{_LETTERS[star] if len(stars) > 1 else ''}{order}{letter}"
                images.append(_Image(star, label, pixels[row], found.magnification[row]))
    return images


def _readings(names: list[str], images: list[_Image]) -> list[Row]:
    rows: list[Row] = []
    for star, name in enumerate(names):
        own = [image for image in images if image.star == star]
        # Translators: A list of each image's magnification follows.
        heading = tr("Images of {star}, magnified:", star=name) if own else tr("No image of {star} in view", star=name)
        readings = [Words(translated(labeled(image.label, f"{_gain_text(image.magnification)}×"))) for image in own]
        across = 3 if all(len(reading.text) <= 9 for reading in readings) else 2
        rows += [Key(heading, YELLOW, "ring"), *side_by_side(readings, across)]
    return rows


def _mark(canvas: Canvas, images: list[_Image]) -> None:
    """A ring on each image, and its label on whichever side has the most room."""
    pen, small, around = canvas.pen, Pen(round(0.9 * canvas.pen.em)), np.radians(np.arange(-45, 315, 45))
    taken = [image.pixel for image in images]
    for pixel in taken:
        pen.ring(tuple(pixel), _RING, YELLOW)
    for image in images:
        half = np.maximum((small.measure(image.label)[0] / 2 + 0.2 * pen.em, 0), _BADGE * pen.em)
        places = image.pixel + ((_RING + 0.15) * pen.em + half) * np.column_stack([np.cos(around), np.sin(around)])
        room = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1)
        border = np.minimum(places - canvas.box[:2], canvas.box[2:] - places).min(axis=1)
        taken.append(places[np.argmax(np.minimum(room, 2 * border).round())])
        pen.box((*(taken[-1] - half), *(taken[-1] + half)), YELLOW, _BADGE)
        small.text(image.label, tuple(taken[-1]), BLACK, (0.5, 0.5))
    canvas.memory[_MARKED, canvas.scene.hole.lensing] = taken


def _short(words: str) -> str:
    name = " ".join(words.split())
    return name if len(name) <= _MAX_NAME_LENGTH else name[:_MAX_NAME_LENGTH] + "..."


def _gain_text(gain: float) -> str:
    return localized(f"{gain:,.0f}" if gain >= 10 else f"{gain:.2g}" if gain >= 1e-3 else "< 0.001")
