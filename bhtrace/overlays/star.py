"""A chosen star's images, numbered from the brightest, and the tracks that they follow as the camera circles."""

import math
from functools import lru_cache

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.errors import InputError
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards import Card, Key, Words, in_rows
from bhtrace.overlays.pen import BLACK, YELLOW, Pen
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.tracks import star_tracks
from bhtrace.physics.view import sky_turn
from bhtrace.scene import Scene

TRACK = Stroke(YELLOW, width=0.06)

_MAX_IMAGES = 6
_SEARCHED = {True: 640, False: 2560}  # the longest side of the picture in which images are found, by `quick`
_MAX_NAME_LENGTH = 24  # characters
_RING, _BADGE = 0.42, 0.5  # radii, in units of the text's size


def chosen_star(scene: Scene) -> np.ndarray | None:
    """The direction, in the catalog, of `overlay.star`. None if there is no such star."""
    words = scene.overlay.star.strip()
    try:
        ra, dec = (math.radians(float(part)) for part in words.split(","))
    except ValueError:
        catalogs = (scene.sky.stars, "hipparcos") if words else ()
        tables = (_named(source, scene.stars.ra_unit, cache.stamp(source)) for source in catalogs if source != "none")
        named = (table.get(words.casefold()) for table in tables)
        return next((direction for direction in named if direction is not None), None)
    if not (math.isfinite(ra) and abs(dec) <= math.pi / 2):
        return None
    return np.array([math.cos(ra) * math.cos(dec), math.sin(ra) * math.cos(dec), math.sin(dec)])


def draw_star(canvas: Canvas) -> Card:
    scene, pen, star = canvas.scene, canvas.pen, chosen_star(canvas.scene)
    name = " ".join(scene.overlay.star.split())
    name = name if len(name) <= _MAX_NAME_LENGTH else name[:_MAX_NAME_LENGTH] + "..."
    if star is None:
        return [Words(f'No star "{name}". Give a name such as Sirius, or RA and Dec as 170,5.', YELLOW)]
    height, count = float((star @ sky_turn(scene))[2]), 64 if canvas.quick else 256
    tracks = canvas.cached("tracks", height, lambda: star_tracks(scene, canvas.renderer.trace, height, count))
    TRACK.draw(pen, canvas.lines(*tracks))
    view = tuple(star), scene.camera, scene.sky.rotation, canvas.pane, canvas.box
    pixels, gains = canvas.cached("images", view, lambda: _images(canvas, star))
    _mark(pen, pixels, canvas)
    readings = [Words(f"{number}: {_gain_text(gain)}×") for number, gain in enumerate(gains, 1)]
    return [
        Key.of("Tracks as the camera circles", TRACK),
        Key(f"Images of {name}, magnified:" if readings else f"No image of {name} in view", YELLOW, "ring"),
        *in_rows(readings, 3 if min(gains, default=1) >= 0.01 else 2),
    ]


@lru_cache(maxsize=2)
def _named(source: str, ra_unit: str, stamp: object) -> dict[str, np.ndarray]:
    """Of stars with one name, the brightest. A new `stamp` has the file read again."""
    try:
        catalog = read_catalog(source, ra_unit)
    except InputError:  # whoever draws the picture reports it
        return {}
    rows = sorted(catalog.names, reverse=True)
    return {catalog.names[row].casefold(): catalog.directions[row].astype(float) for row in rows}


def _images(canvas: Canvas, star: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pixels and magnifications of the brightest that are in view."""
    size = canvas.pane.size
    width, height = (max(round(side * _SEARCHED[canvas.quick] / max(size)), 1) for side in size)
    found = canvas.renderer.images(canvas.scene, (width, height), star[None])
    pixels = found.pixel * np.divide(size, (width, height)) + canvas.pane.origin
    shown = canvas.holds(pixels)
    return pixels[shown][:_MAX_IMAGES], found.magnification[shown][:_MAX_IMAGES]


def _mark(pen: Pen, pixels: np.ndarray, canvas: Canvas) -> None:
    """A ring on each image, and its number on whichever side has the most room."""
    around = np.radians(np.arange(-45, 315, 45))
    offsets = (_RING + _BADGE + 0.15) * pen.em * np.column_stack([np.cos(around), np.sin(around)])
    taken = list(pixels)
    for pixel in pixels:
        pen.ring(tuple(pixel), _RING, YELLOW)
    for number, pixel in enumerate(pixels, 1):
        places = pixel + offsets
        room = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1)
        border = np.minimum(places - canvas.box[:2], canvas.box[2:] - places).min(axis=1)
        taken.append(places[np.argmax(np.minimum(room, 2 * border).round())])
        pen.dot(tuple(taken[-1]), _BADGE, YELLOW)
        Pen(round(0.9 * pen.em)).text(str(number), tuple(taken[-1]), BLACK, (0.5, 0.5))


def _gain_text(gain: float) -> str:
    return f"{gain:,.0f}" if gain >= 10 else f"{gain:.2g}" if gain >= 1e-3 else "< 0.001"
