"""Seeded random scenes and damage, for the property tests. BHTRACE_EXAMPLES=50 runs fifty times as many."""

import math
import os
import random

import numpy as np
from PIL import Image
from radio_files import write_fits, write_visibilities

from bhtrace import InputError, load_scene
from bhtrace.physics.applicability import inapplicable
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.labels import FEATURES
from bhtrace.scene.schema import NEAREST_TO_BLACK_HOLE, Keyframe

ANGLES = 0.0, 90.0, -90.0, 180.0, 360.0, 1e-300, -1e-9, 1e300
TEXTS = "", "Sirius", "170,5", "a \"b\" \\n \\ 'c'", " é\n\tΩ\x7f ", "[[keyframe]]", "C:\\new", "# no", "TRUE"


def chances(count):
    """A generator of random numbers for each example, with its seed to name in a failure."""
    return [(seed, random.Random(seed)) for seed in range(count * int(os.environ.get("BHTRACE_EXAMPLES", 1)))]


def make_files(folder):
    """A small file for each setting that takes one."""
    noise = np.random.default_rng(0)
    Image.fromarray(noise.integers(0, 256, (24, 32, 3), np.uint8)).save(folder / "my sky é.png")
    Image.fromarray(noise.integers(0, 256, (16, 16, 4), np.uint8)).save(folder / "Disk.png")
    np.save(folder / "gas.npy", noise.random((5, 6, 3)))
    stars = np.vstack([noise.uniform((0, -90, -2), (360, 90, 9), (60, 3)), [(0, 90, -25), (180, 0, -25), (0, 0, 40)]])
    np.savetxt(folder / "stars.csv", stars, "%g", ",", header="ra_deg,dec,mag", comments="")
    write_visibilities(folder / "data.csv", *noise.uniform(0, 6e9, (2, 20)), noise.random(20))
    write_fits(folder / "ring.fits", noise.random((8, 8)), 10.0)
    names = {"sky.image": "my sky é.png", "sky.stars": "stars.csv", "disk.voxels": "gas.npy"}
    names |= {"telescope.data": "data.csv", "telescope.image": "ring.fits"}
    return {key: str(folder / names.get(key, "Disk.png")) for key, setting in SETTINGS.items() if setting.path}


def any_value(rng, setting, files):
    if setting.kind == "switch":
        return rng.random() < 0.5
    if setting.key == "overlay.labels":
        return "; ".join(f"{name} = {rng.choice(TEXTS)}".replace("\n", "") for name in rng.sample([*FEATURES], 2))
    if setting.kind == "name":
        return rng.choice([*setting.names, files[setting.key]] if setting.path else setting.names or TEXTS)
    if setting.kind == "integer":
        return rng.choice([setting.low, setting.high, rng.randint(setting.low, setting.high)])
    if setting.kind == "vector":
        if setting.unit == "degrees":
            return [_any_angle(rng) for _ in range(3)]
        vector = np.array([rng.choice([0, 1, -1, rng.gauss()]) for _ in range(3)], float)
        return vector / (np.linalg.norm(vector) or 1) * rng.choice([rng.random(), 0.999, 1 - 2e-6])
    if setting.low is None:
        return _any_angle(rng)
    low, high = NEAREST_TO_BLACK_HOLE if setting.key == "camera.r" else setting.low, setting.high
    near = (high - low) * 10 ** rng.uniform(-12, 0)
    return rng.choice([*setting.names, low, high, rng.uniform(low, high), low + near, high - near, low + 1e-300])


def _any_angle(rng):
    return rng.choice(ANGLES) if rng.random() < 0.5 else rng.uniform(-180, 180)


def any_values(rng, files, share):
    """Values in range for about this share of the settings, often at the ends. Together they may be impossible."""
    return {key: any_value(rng, setting, files) for key, setting in SETTINGS.items() if rng.random() < share}


def any_scene(rng, files, fixed=None):
    """One that load_scene accepts, with the `fixed` values. Many have the camera, disk or body at the brink."""
    while True:
        values = any_values(rng, files, rng.choice([0.3, 0.6, 1])) | (fixed or {})
        if rng.random() < 0.8:  # or false colors would hide the light of most scenes
            values.pop("overlay.false_color", None)
        spin, theta = values.get("hole.spin", 0), values.get("camera.theta", 90)
        if rng.random() < 0.4:
            brink = Kerr(spin).innermost_radius(theta, values.get("camera.motion", "hover"))[0]
            values["camera.r"] = rng.choice([brink + 10 ** rng.uniform(-6, 0), kerr.horizons(spin)[0], kerr.isco(spin)])
        if rng.random() < 0.4:
            brink = kerr.horizons(spin)[0] + values.get("body.radius", 0.3)
            if values.get("body.motion", "orbit") == "orbit":
                brink = max(brink, Kerr(spin).innermost_radius(values.get("body.theta", 90), "orbit")[0])
            values["body.r"] = brink + 10 ** rng.uniform(-6, 1)
        if values.get("hole.kind") == "wormhole":
            values = _for_wormhole(rng, values) | (fixed or {})
        try:
            return load_scene(None, values)
        except InputError:
            continue


def _for_wormhole(rng, values):
    """Without what needs a black hole. The camera is on either side, and often at a mouth or in the very middle."""
    mouth = values.get("wormhole.length", 0.01) / 2
    r = rng.choice([0.0, 1e-300, mouth, mouth * rng.random(), mouth + 10 ** rng.uniform(-9, 2), 10000])
    refused = inapplicable(Scene().updated(values))
    return {key: value for key, value in values.items() if key not in refused} | {"camera.r": rng.choice([r, -r])}


def any_keyframes(rng, files):
    times = rng.sample([0, 1e-9, 1, math.pi, 86400], rng.randrange(4))
    return [Keyframe.of(seconds, any_values(rng, files, 0.1), rng.random() < 0.5) for seconds in times]
