"""A sky whose color tells each direction from every other, in several layouts."""

import numpy as np
from picture_files import eight_bits

from bhtrace import load_scene
from bhtrace.assets.images.colors import linear

FLAT = {"hole.lensing": False, "camera.r": 10000}
SIZE = 96, 48
GL_NAMES = "px nx py ny pz nz"


def world(directions):
    """Display values from 0 to 1 that tell each direction from every other."""
    return 0.5 + 0.4 * directions / np.linalg.norm(directions, axis=-1, keepdims=True)


def panorama(width=128):
    theta, phi = np.meshgrid(
        (np.arange(width // 2) + 0.5) / width, 0.5 - (np.arange(width) + 0.5) / width, indexing="ij"
    )
    theta, phi = 2 * np.pi * theta, 2 * np.pi * phi
    return world(np.dstack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]))


def faces(side=32):
    """By the table in OpenGL's specification, where +x is right, +y up and +z the front."""
    s, t = np.meshgrid(*2 * [(2 * np.arange(side) + 1) / side - 1])
    one = np.ones_like(s)
    table = (one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)
    return [np.rint(255 * world(np.dstack([front, -right, up]))) for right, up, front in table]


def folder_of(path, names=GL_NAMES, pictures=None):
    path.mkdir(exist_ok=True)
    for name, picture in zip(names.split(), pictures or faces(), strict=False):
        eight_bits(path / (name if "." in name else f"{name}.png"), picture)
    return path


def all_around(path, **settings):
    return load_scene(None, FLAT | {"sky.image": path, "camera.projection": "equirect"} | settings)


def assert_shows_the_world(renderer, path, **settings):
    scene = all_around(path, **settings)
    want = linear(world(renderer.lens_map(scene, SIZE)))
    assert np.nanmax(np.abs(renderer.radiance(scene, SIZE) - want)) < 0.02
