"""What it is about a scene that decides which programs draw it, and a standard scene that needs the same ones."""

from typing import Any, NamedTuple

from bhtrace.scene import Scene
from bhtrace.scene.schema import RADIO_DISKS

# The settings that name what has to be loaded. A test scene takes them from the real one, so it loads nothing more.
ASSET_KEYS = (
    *("sky.image", "sky.layout", "sky.seed", "sky.stars", "stars.ra_unit", "stars.seed"),
    *("wormhole.sky", "wormhole.layout", "wormhole.stars"),
    *("disk.image", "disk.voxels", "disk.seed", "film.psf"),
)
_THIN_VOLUME = 0.03  # below this thickness a volume has the thin disk's filaments too: see gpu/passes/volume.py
_STANDARD = {
    **{"camera.r": 45, "camera.theta": 60, "camera.phi": 20, "camera.fov": 70, "stars.brightness": 20},
    **{"disk.inner": 6, "disk.outer": 18, "disk.temperature": 4000, "disk.brightness": 10},
    **{"disk.structure": 0, "disk.opacity": 1},
    **{"body.motion": "drop", "body.r": 28, "body.theta": 52, "body.phi": 38, "body.radius": 2.5},
}
_WORMHOLE_DISTANCE = 4
_BEAM = 25.0  # microarcseconds: wide enough that the light is reduced before it is blurred


class Features(NamedTuple):
    settings: tuple[tuple[str, Any], ...]  # each with a standard value in place of the scene's own
    assets: tuple[bool, ...]  # which kinds there are
    traces: bool  # An overlay follows single rays.
    finds_images: bool  # An overlay marks a star's images.


def features_of(scene: Scene) -> Features:
    hole, disk, film, overlay = scene.hole, scene.disk, scene.film, scene.overlay
    catalogs = scene.sky.stars != "none", scene.is_wormhole and scene.wormhole.stars != "none"
    stars, volume = any(catalogs), disk.model == "volume"
    settings = (
        ("hole.kind", hole.kind),
        ("hole.lensing", hole.lensing),
        ("hole.spin", 0.6 * bool(hole.spin)),
        ("hole.grid", hole.grid),
        ("camera.projection", scene.camera.projection),
        ("light.shift", scene.light.shift),
        ("stars.spikes", 0.1 * bool(stars and scene.stars.spikes)),
        ("stars.shutter", 1.0 * bool(stars and scene.stars.shutter)),
        ("disk.model", "blackbody" if disk.model == "page-thorne" else disk.model),
        ("disk.thickness", 0.002 if volume and disk.thickness < _THIN_VOLUME else _THIN_VOLUME),
        ("disk.haze", 0.001 * bool(disk.haze)),
        ("radio.jet", 0.3 * bool(scene.radio.jet)),
        (
            "radio.polarization",
            "ticks" if disk.model == "radio-ring" and scene.radio.polarization != "none" else "none",
        ),
        ("telescope.beam", _BEAM * bool(scene.telescope.beam)),
        ("overlay.visibility", overlay.visibility and disk.model in RADIO_DISKS),
        ("body.model", scene.body.model),
        ("film.auto_exposure", film.auto_exposure),
        ("film.bloom", 0.01 * bool(film.bloom)),
        ("film.contrast", 0.01 * bool(film.contrast or film.saturation != 1)),
        ("overlay.split", 0.5 * bool(overlay.split)),
        ("overlay.false_color", overlay.false_color),
    )
    voxels = volume and disk.voxels != "none"
    assets = scene.sky.image != "none", *catalogs, voxels, film.psf != "none", film.psf == "airy"
    marks_star = bool(overlay.star.strip())
    traces = marks_star or overlay.critical or overlay.rays or overlay.in_laboratory or bool(overlay.labels)
    return Features(settings, assets, traces, marks_star)


def standard_scene(scene: Scene) -> Scene:
    """One with the same features and assets, in which each part is plainly seen."""
    values = _STANDARD | dict(features_of(scene).settings) | {key: scene.get(key) for key in ASSET_KEYS}
    return Scene().updated(values | ({"camera.r": _WORMHOLE_DISTANCE} if scene.is_wormhole else {}))
