"""James et al.'s figures 4 to 10: critical curves, their caustics, and the tracks of stars' images."""

import math

import numpy as np

from bhtrace import Renderer, Scene, load_scene
from bhtrace.overlays.canvas import closed
from bhtrace.overlays.gui.pen import ORANGE, PAPER, PURPLE, QUIET, RULE, SKY_BLUE, WHITE, YELLOW, Color
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import azimuth_turn, inward_angles, look_pixels, pixel_looks
from bhtrace.physics.lensing.critical import CriticalCurve, critical_curves, extent
from bhtrace.physics.lensing.tracks import image_orders, star_tracks
from papers.figure import JAMES, SIZE, Figure, Row
from papers.plot import Plot

_COLORS, _NAMES = (ORANGE, SKY_BLUE, PURPLE), ("1st", "2nd", "3rd")
_STARRY = {"sky.image": "starmap", "sky.brightness": 0.6}
_PANEL = (400, 400)


def figures(renderer: Renderer) -> list[Figure]:
    far, near = _orbit(6.03), _orbit(2.6)
    far_curves, near_curves = (critical_curves(scene, renderer.trace) for scene in (far, near))
    return [
        _flow(renderer, far, far_curves),
        _first_caustics(far_curves),
        _orders(renderer, far, far_curves),
        _three_curves(renderer, near, near_curves),
        _winding_caustics(near_curves),
        _checkerboard(renderer, near, near_curves),
    ]


def _flow(renderer: Renderer, scene: Scene, curves: list[CriticalCurve]) -> Figure:
    scene = scene.updated({"camera.projection": "fisheye", "camera.fov": 170})
    plot = _view(renderer, scene, (520, 520), curves[:2])
    primary, secondary = (0.13, 0.26, 0.40, 0.60, 0.74, 0.87), (0.35, 0.65)
    for track in star_tracks(scene, renderer.trace, np.cos(np.pi * np.array(primary + secondary)).tolist()):
        if track.crossings == (track.star >= len(primary)):
            plot.lines([look_pixels(scene, plot.size, track.looks)], YELLOW if track.crossings else WHITE, 1.0, True)
            _label(plot, scene, track.looks, str(track.crossings), YELLOW if track.crossings else WHITE)
    words = (
        "The camera orbits a hole of spin 0.999 at r = 6.03. The dashed lines are the tracks of primary images (0) of "
        "stars at the paper's six latitudes, and of secondary images (1) at its other two. They circle the images of "
        "the poles. The solid lines are the first two critical curves. Ours is a fisheye view."
    )
    return Figure(JAMES, "4", "The tracks of stars", words, plot.pixels())


def _first_caustics(curves: list[CriticalCurve]) -> Figure:
    first, second = (curve.caustic for curve in curves[:2])
    picture = np.hstack([_chart(first, 0, (220, 220), 0.1), _chart(second, 1, (500, 220), 30)])
    rows = (
        Row("Primary caustic, longitude by latitude", "0.45° by 0.45°", "{:.2f}° by {:.2f}°".format(*extent(first))),
        Row("Secondary caustic", "263° by 72°", "{:.0f}° by {:.0f}°".format(*extent(second))),
    )
    words = "That camera's caustics, as seen from inside the sky. It sees them along its critical curves."
    return Figure(JAMES, "5", "The first two caustics", words, picture, rows)


def _orders(renderer: Renderer, scene: Scene, curves: list[CriticalCurve]) -> Figure:
    scene, panels = scene.updated({"camera.projection": "fisheye", "camera.fov": 125}), []
    tracks = star_tracks(scene, renderer.trace, np.sin(np.radians([18, 1.8])).tolist(), 256)
    for star, name in enumerate(("18°", "1.8°")):
        plot = _view(renderer, scene.updated({"sky.brightness": 0.25}), _PANEL, curves[:2], named=False)
        own = [track for track in tracks if track.star == star and track.crossings <= 2]
        plot.lines((look_pixels(scene, _PANEL, track.looks) for track in own), WHITE, 1.0, True)
        for order in range(3):
            looks = np.concatenate([track.looks for track in own if track.crossings == order])
            _label(plot, scene, looks, str(order))
        plot.text(f"Star at {name}", (6, 6), anchor="lt")
        panels.append(plot.pixels())

    # Stars all around one latitude stand for one star at as many moments of the orbit.
    longitudes, latitude, size = np.radians(np.arange(0, 360, 10)), 0.108 * math.pi, (800, 800)
    around = np.column_stack([np.cos(longitudes), np.sin(longitudes), np.full(len(longitudes), math.tan(latitude))])
    found = renderer.images(scene, size, around)
    orders = image_orders(scene, renderer.trace, pixel_looks(scene, size, found.pixel))
    counts = np.unique(np.bincount(found.star[orders == 1], minlength=len(around)))
    rows = (Row("Secondary images of figure 6's star, during an orbit", "1 or 3", " or ".join(map(str, counts))),)
    words = (
        "The dashed tracks of one star's images, numbered by order: how often the light crosses the equator. Where the "
        "track of order 1 meets the second critical curve, a pair of images is created or annihilated. The viewer "
        "draws such tracks with [`overlay.star`](overlays.md#stars-and-their-tracks)."
    )
    return Figure(JAMES, "6 and 7", "The orders of images", words, np.hstack(panels), rows)


def _three_curves(renderer: Renderer, scene: Scene, curves: list[CriticalCurve]) -> Figure:
    whole = scene.updated({"camera.projection": "fisheye", "camera.fov": 180, "camera.yaw": 35})
    edge = _facing_the_flat_edge(scene, 9)
    wide, close = _view(renderer, whole, _PANEL, curves, named=False), _view(renderer, edge, _PANEL, curves[1:], 1)
    for curve, name, color, share in zip(curves, _NAMES, _COLORS, (0.125, 0.25, 0.0), strict=True):
        at = look_pixels(whole, _PANEL, curve.looks[round(share * len(curve.looks))])
        wide.text(name, at + ((-18, 0) if name == "2nd" else (6, 16)), color)

    # The paper's star is in the equator, just inside the left cusp of the primary caustic.
    caustic = curves[0].caustic @ azimuth_turn(scene).T
    star = 0.9 * caustic[len(caustic) // 4] + 0.1 * caustic.mean(axis=0)
    # The images that crowd along the flat edge are sought in the enlarged view, and all others in the wide one.
    size, enlarged = (900, 900), renderer.images(edge, _PANEL, [star], "exact").pixel
    for pixel in enlarged[enlarged[:, 0] < look_pixels(edge, _PANEL, curves[2].looks[len(curves[2].looks) // 4])[0]]:
        close.ring(pixel, YELLOW)
    looks = pixel_looks(whole, size, renderer.images(whole, size, [star], "exact").pixel)
    covered = (abs(look_pixels(edge, _PANEL, looks) / _PANEL - 0.5) < 0.5).all(axis=1)
    looks = np.concatenate([looks[~covered], pixel_looks(edge, _PANEL, enlarged)])
    inside = np.sum([_encloses(scene, curve, looks) for curve in curves], axis=0)
    level = abs(looks[:, 1]) < 1e-3
    counts = [f"{sum(inside == n)}, with {sum(level[inside == n])} in the equator" for n in (1, 2)]
    rows = (
        Row("Images between the first and second critical curves", "3", counts[0]),
        Row("Images between the second and third", "8", counts[1]),
    )
    words = (
        "The camera orbits at r = 2.6. On the right is the shadow's flat edge, enlarged, with rings on the images of "
        "an equatorial star inside the primary caustic. The paper counts that star's images by an argument that it "
        "calls not fully rigorous, and puts them all in the equator. We find pairs above and below the equator too."
    )
    return Figure(JAMES, "8", "Three critical curves", words, np.hstack([wide.pixels(), close.pixels()]), rows)


def _winding_caustics(curves: list[CriticalCurve]) -> Figure:
    second, third = (curve.caustic for curve in curves[1:])
    picture = np.vstack([_chart(second, 1, (720, 170), 30), _chart(third, 2, (720, 170), 360)])
    rows = (
        Row("Secondary caustic, in turns around the sky", "1", f"{extent(second)[0] / 360:.2f}"),
        Row("Tertiary caustic", "more than 6", f"{extent(third)[0] / 360:.2f}"),
    )
    words = "At r = 2.6 the dragging of space winds the caustics around the sky. Here they are unrolled."
    return Figure(JAMES, "9", "Caustics that wind around the sky", words, picture, rows)


def _checkerboard(renderer: Renderer, scene: Scene, curves: list[CriticalCurve]) -> Figure:
    scene = scene.updated({"sky.image": "swatches", "sky.brightness": 0.35})
    whole = _view(renderer, scene.updated({"camera.projection": "equirect"}), (SIZE[0], SIZE[0] // 2), curves[:2])
    edge = _view(renderer, _facing_the_flat_edge(scene, 9), (SIZE[0] // 3, SIZE[0] // 2), curves[1:], 1)
    words = (
        "The same camera's whole sky, with paint swatches for stars, and the shadow's flat edge enlarged. Each band of "
        "swatches there is one more turn of the light around the hole."
    )
    return Figure(JAMES, "10", "A checkerboard sky", words, np.hstack([whole.pixels(), edge.pixels()]))


def _orbit(r: float) -> Scene:
    """The paper's camera, facing the middle of the shadow if that is small."""
    scene = load_scene(None, {"hole.spin": 0.999, "camera.r": r, "camera.motion": "orbit", **_STARRY})
    return scene.updated({"camera.yaw": inward_angles(shadow.center(observer_of(scene)))[0]}) if r > 3 else scene


def _facing_the_flat_edge(scene: Scene, fov: float) -> Scene:
    yaw = inward_angles(shadow.outline(observer_of(scene), 4)[1])[0]
    return scene.updated({"camera.yaw": yaw - 0.37 * fov, "camera.fov": fov})


def _view(
    renderer: Renderer,
    scene: Scene,
    size: tuple[int, int],
    curves: list[CriticalCurve],
    first: int = 0,
    named: bool = True,
) -> Plot:
    """A picture with critical curves on it, of which the first has the index `first`."""
    plot = Plot(renderer.render(scene, size, samples=4))
    for index, curve in reversed(list(enumerate(curves, first))):
        plot.lines([look_pixels(scene, size, closed(curve.looks))], _COLORS[index])
    for index, curve in enumerate(curves if named else [], first):
        x, _ = look_pixels(scene, size, curve.looks[len(curve.looks) // 4])
        plot.text(_NAMES[index], (max(x - 4, 30), size[1] / 2 - 18), _COLORS[index], "rm")
    return plot


def _label(plot: Plot, scene: Scene, looks: np.ndarray, words: str, color: Color = WHITE) -> None:
    """Near the picture's middle column, on the part of the track that is further from the equator."""
    pixels = look_pixels(scene, plot.size, looks) - np.divide(plot.size, 2)
    shown = pixels[np.hypot(*pixels.T) < 0.47 * min(plot.size)]
    if len(shown):
        at = shown[np.argmin(abs(shown[:, 0]) - 0.2 * abs(shown[:, 1]))]
        plot.text(words, at + np.divide(plot.size, 2), color)


def _chart(caustic: np.ndarray, index: int, size: tuple[int, int], step: float) -> np.ndarray:
    """A caustic in longitude and latitude, seen from inside the sky, with lines `step` degrees of longitude apart."""
    x, y, z = closed(caustic).T
    degrees = -np.degrees([np.unwrap(np.arctan2(y, x)), np.arcsin(z)]).T
    scale = np.subtract(size, (30, 44)) / np.ptp(degrees, axis=0)
    scale = np.full(2, scale.min()) if index == 0 else scale
    plot = Plot(np.full((size[1], size[0], 3), 255 * np.array(PAPER[:3]), np.uint8))
    pixels = (degrees - (degrees.min(axis=0) + degrees.max(axis=0)) / 2) * scale + np.add(size, (0, 18)) / 2
    rules = np.arange(pixels[:, 0].min(), size[0] - 10, step * scale[0])
    plot.lines((np.linspace((at, 24), (at, size[1] - 6), 9) for at in rules), RULE, 0.7)
    plot.lines([pixels], _COLORS[index], 1.7)
    plot.text(f"{_NAMES[index]} caustic, lines {step:g}° apart", (8, 6), QUIET, "lt")
    return plot.pixels()


def _encloses(scene: Scene, curve: CriticalCurve, looks: np.ndarray) -> np.ndarray:
    """Whether each look is on the shadow's side of the curve, by their angles from the shadow's center."""
    center = shadow.center(observer_of(scene))
    axes = np.array([(0, 1, 0), np.cross(center, (0, 1, 0))])
    bearings, along = (np.arctan2(*(axes @ each.T)) for each in (looks, curve.looks))
    return looks @ center > np.interp(bearings, along, curve.looks @ center, period=math.tau)
