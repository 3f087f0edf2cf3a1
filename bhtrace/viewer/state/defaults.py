"""The settings that go with a change of disk or sky, since those that suit one would spoil another."""

import math
from typing import Any

import numpy as np

from bhtrace.physics.camera.view import sky_turn
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.disk_defaults import glowing_disk_defaults, painted_disk_defaults
from bhtrace.scene.schema import PAINTED_DISKS, RADIO_DISKS

Rotation = tuple[float, float, float]

# Each built-in sky's brightness by itself, and behind glowing gas, which should be the brightest thing in the picture.
_BRIGHTNESS = {"nebula": (1.0, 0.36), "starmap": (0.7, 0.3), "grid": (1.0, 0.65), "swatches": (1.0, 0.24)}
_MILKY_WAY_STARS = {"stars.brightness": 2.0, "stars.spikes": 0.6}
# Radio light comes from as far in as the horizon, and seen from the side it has a very wide range of brightness.
_RADIO_LOOK = {"disk.inner": 0.0, "telescope.stretch": 2.0}
_GRID_SPACING = {"grid": 10.0, "swatches": 15.0}  # degrees of longitude
_GALAXY_IN_EQUATOR = (-23.0, 60.0, -84.0)  # with its center at -x
_MAX_GALACTIC_LATITUDE = 6.0  # degrees; within this the Milky Way is bright


def disk_look(home: Scene, model: str) -> dict[str, Any]:
    """Dotted values that show `model` well. They are `home`'s own if it was made for that kind of disk."""
    look = glowing_disk_defaults(home, model) | painted_disk_defaults(home, model) | {"disk.model": model}
    if (model in RADIO_DISKS) == (home.disk.model in RADIO_DISKS):
        return look | {key: home.get(key) for key in _RADIO_LOOK}
    return look | (_RADIO_LOOK if model in RADIO_DISKS else {key: SETTINGS[key].default for key in _RADIO_LOOK})


def sky_look(home: Scene, image: str) -> dict[str, Any]:
    """Dotted values that show the sky `image` well. The keys are always the same, and `home`'s sky gets its own."""
    own = {key: home.get(key) for key in ("sky.brightness", "sky.rotation", *_MILKY_WAY_STARS)}
    if image == home.sky.image:
        return own
    look = own | {"sky.brightness": _brightness(home, image), "sky.rotation": _rotation(home, image)}
    if image == "starmap":
        look |= {key: value for key, value in _MILKY_WAY_STARS.items() if own[key] == SETTINGS[key].default}
    return look


def far_sky_look(home: Scene, image: str) -> dict[str, Any]:
    """The same for the sky beyond a wormhole."""
    if image == home.wormhole.sky:
        return {key: home.get(key) for key in ("wormhole.brightness", "wormhole.rotation")}
    return {"wormhole.brightness": _brightness(home, image), "wormhole.rotation": _rotation(home, image)}


def _brightness(home: Scene, image: str) -> float:
    """It makes up for the film's exposure, which may have been set for a very bright or very faint disk."""
    brightness = _built_in_brightness(home, image) if image in _BRIGHTNESS else 1.0
    return min(brightness * 2**-home.film.exposure, SETTINGS["sky.brightness"].high or math.inf)


def _built_in_brightness(home: Scene, image: str) -> float:
    alone, behind_gas = _BRIGHTNESS[image]
    # A film's contrast darkens a dim sky, against which the black ball must still show with deflection off.
    brightness = alone if home.disk.model in ("none", *PAINTED_DISKS) else behind_gas * (1 + 1.5 * home.film.contrast)
    if home.disk.model != "none":
        # In a narrow view, the Einstein ring spreads one patch of sky over the picture, where it would rival the disk.
        ring_radius = math.degrees(2 / math.sqrt(home.camera.r)) / home.camera.fov
        brightness *= float(np.interp(ring_radius, (0.25, 0.45), (1.0, 0.4)))
    return round(brightness, 2)


def _rotation(home: Scene, image: str) -> Rotation:
    if image == "starmap":
        return _galaxy_behind_hole(home)
    if spacing := _GRID_SPACING.get(image):
        # The pattern is upright. No meridian is exactly behind the hole, where it would be smeared into a ring.
        return 0.0, 0.0, (home.camera.phi + spacing / 2) % spacing
    return 0.0, 0.0, 0.0


def _galaxy_behind_hole(home: Scene) -> Rotation:
    """Puts the galaxy's center behind the hole, and its band as near the equator as that allows, for circling."""
    latitude = home.camera.theta - 90  # of the point behind the hole
    tilt = latitude - min(max(latitude, -_MAX_GALACTIC_LATITUDE), _MAX_GALACTIC_LATITUDE)
    turn = _matrix(home, (0.0, tilt, home.camera.phi)) @ _matrix(home, _GALAXY_IN_EQUATOR)
    angles = (
        math.atan2(turn[2, 1], turn[2, 2]),
        math.atan2(-turn[2, 0], math.hypot(turn[0, 0], turn[1, 0])),
        math.atan2(turn[1, 0], turn[0, 0]),
    )
    x, y, z = (round(math.degrees(angle), 1) for angle in angles)
    return x, y, z


def _matrix(scene: Scene, rotation: Rotation) -> np.ndarray:
    return sky_turn(scene.updated({"sky.rotation": rotation})).T
