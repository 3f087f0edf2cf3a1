"""Checks of small pictures against the float64 reference tracer and the laws of radiation."""

import tempfile
from pathlib import Path

import numpy as np

from bhtrace.api import load_scene
from bhtrace.checks.result import Result, relative_error
from bhtrace.gpu.renderer import Renderer
from bhtrace.physics import blackbody, reference
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.scene import Scene

_SIZE = 320, 180
_KERR = {"hole.spin": 0.9, "camera.r": 30, "camera.theta": 60, "camera.fov": 70, "sky.image": "none"}
_INNER, _OUTER, _KELVIN, _POWER = 5, 20, 8000, -0.5
_EVEN_GAS = {"disk.structure": 0, "disk.softness": 0, "disk.opacity": 1, "disk.temperature": _KELVIN}
_DISK = _EVEN_GAS | {"disk.inner": _INNER, "disk.outer": _OUTER, "disk.power": _POWER, "light.shift": "full"}
_STAR_PIXELS = np.array([[290.3, 40.7], [113.4, 117.2]])  # outside the Einstein ring, and inside it


def basic(renderer: Renderer) -> Result:
    return sky(renderer, "basic")


def sky(renderer: Renderer, quality: str = "normal") -> Result:
    pixels = renderer.render(load_scene(None, {"sky.image": "swatches"}), (96, 54), quality)
    passed = bool(pixels[24:30, 45:51].max() <= 2 and pixels[:, :24].std(axis=(0, 1)).max() > 5)
    return Result(passed, "a small render must show a black shadow on a patterned sky")


def disk(renderer: Renderer) -> Result:
    error, limit = _disk_error(renderer, load_scene(None, _KERR | _DISK | {"disk.model": "blackbody"})), 0.02
    return Result(error < limit, f"its light is off Planck's law along exact rays by {error:.2%} (limit {limit:.0%})")


def volume(renderer: Renderer) -> Result:
    """A very thin, opaque volume shines as a thin disk does. Far from the hole, thick gas obeys Beer's law."""
    gas, limit = _KERR | {"disk.model": "volume"}, 0.05
    thin = _disk_error(renderer, load_scene(None, gas | _DISK | {"disk.thickness": 0.001}))
    wide = {"camera.r": 2000, "camera.theta": 0, "camera.fov": 30, "disk.outer": 1000, "disk.opacity": 0.5}
    scene, size, pixels = load_scene(None, gas | _EVEN_GAS | wide), (64, 36), np.array([[2, 3], [8, 20], [60, 30]])
    cosines = -pixel_looks(scene, size, pixels + 0.5)[:, :1]
    known = blackbody.radiance(_KELVIN) * (1 - 0.5 ** (1 / cosines))
    thick = relative_error(renderer.radiance(scene, size)[pixels[:, 1], pixels[:, 0]], known)
    words = f"thin gas is off Planck's law by {thin:.2%}, and thick gas off Beer's by {thick:.2%} (limit {limit:.0%})"
    return Result(thin < limit and thick < limit, words)


def stars(renderer: Renderer) -> Result:
    """Stars are put where exact rays through two pixels end. Their images must be there, and duly magnified."""
    scene, place_limit, flux_limit = load_scene(None, _KERR), 0.25, 0.04
    steps = 0.01 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    looks = pixel_looks(scene, _SIZE, _STAR_PIXELS + steps[:, None])
    ends = reference.trace(scene, looks.reshape(-1, 3)).sky.reshape(looks.shape)
    seen, sent = (np.linalg.norm(np.cross(rays[1] - rays[2], rays[3] - rays[4]), axis=1) for rays in (looks, ends))
    with tempfile.TemporaryDirectory() as folder:
        light = renderer.radiance(_with_stars(scene, ends[0], Path(folder, "lensed.csv")), _SIZE)
        flat = scene.updated({"hole.lensing": False, "camera.r": 10_000, "camera.theta": 90})
        ahead = np.array([[-1, 0.2, 0.1]])
        unlensed = renderer.radiance(_with_stars(flat, ahead, Path(folder, "flat.csv")), _SIZE)[..., 1].sum()
    fluxes, places = zip(*(_measure_spot(light[..., 1], pixel) for pixel in _STAR_PIXELS), strict=True)
    if not (unlensed > 0 and min(fluxes) > 0):
        return Result(False, "a star is missing from the picture")
    place, flux = np.linalg.norm(places - _STAR_PIXELS, axis=1).max(), relative_error(fluxes, unlensed * seen / sent)
    return Result(
        place < place_limit and flux < flux_limit,
        f"images are {place:.2f} pixels from their places (limit {place_limit}), "
        f"and off in brightness by {flux:.2%} (limit {flux_limit:.0%})",
    )


def _disk_error(renderer: Renderer, scene: Scene) -> float:
    """A blackbody whose light is shifted in frequency looks like one whose temperature is shifted as much."""
    y, x = np.mgrid[10 : _SIZE[1] : 20, 10 : _SIZE[0] : 20].reshape(2, -1)
    rays = reference.trace(scene, pixel_looks(scene, _SIZE, np.stack([x, y], axis=1) + 0.5), (_INNER, _OUTER))
    r, shift = rays.disk_r[:, 0], rays.disk_shift[:, 0]
    # The pixels must be clear of the disk's edges, and of the thin images next to the shadow.
    clear = (r > 1.4 * _INNER) & (r < 0.85 * _OUTER) & (np.hypot(x - _SIZE[0] / 2, y - _SIZE[1] / 2) > 55)
    known = blackbody.radiance(shift[clear] * _KELVIN * (r[clear] / _INNER) ** _POWER)
    return relative_error(renderer.radiance(scene, _SIZE)[y[clear], x[clear]], known)


def _with_stars(scene: Scene, directions: np.ndarray, path: Path) -> Scene:
    """The scene with equal stars in these directions, whose catalog is written to `path`."""
    x, y, z = directions.T
    angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T
    rows = [f"{ra % 360:.9f},{dec:.9f},0,0.6" for ra, dec in angles]
    path.write_text("\n".join(["ra,dec,mag,bv", *rows]), encoding="utf-8")
    return scene.updated({"sky.stars": str(path), "stars.ra_unit": "degrees"})


def _measure_spot(light: np.ndarray, near: np.ndarray, reach: int = 4) -> tuple[float, np.ndarray]:
    """The summed light around a place, and its centroid."""
    y, x = np.indices(light.shape) + 0.5
    weights = np.where(np.maximum(abs(x - near[0]), abs(y - near[1])) < reach, light, 0.0)
    flux = float(weights.sum())
    return flux, np.array([(weights * x).sum(), (weights * y).sum()]) / max(flux, 1e-30)
