"""The film pass: mixes in the lens flare, then applies the tone curve."""

import moderngl

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.post.bloom import Flare
from bhtrace.gpu.post.tiles import Tile
from bhtrace.scene import Scene
from bhtrace.scene.schema import Film

_DEEPEST_TOE = 0.2


def film_of(scene: Scene) -> Film:
    """False colors must match their legend, so they get a plain film."""
    return scene.film if scene.overlay.false_color == "none" else Film()


def expose(device: Device, target: Target, light: moderngl.Texture, scene: Scene) -> None:
    """Draw a whole picture's `light` with its flare; into an 8-bit target, as display values."""
    tile, spread = Tile.whole(light.size), None
    if film_of(scene).bloom:
        flare = Flare(device, scene, light.size)
        flare.gather(light, tile)
        spread = flare.spread()
    expose_tile(device, target, light, scene, tile, spread)


def expose_tile(
    device: Device, target: Target, light: moderngl.Texture, scene: Scene, tile: Tile, flare: moderngl.Texture | None
) -> None:
    film = film_of(scene)
    with device.timed("film"):
        program = device.shaders.program(
            "common/screen.vert", "post/postprocess.frag", BLOOM=bool(flare), DEVELOP=target.texture.dtype == "f1"
        )
        if flare:
            program.set(flare=flare, bloom=film.bloom)
        program.set(origin=tile.origin, to_flare=(1 / tile.picture[0], 1 / tile.picture[1]))
        program.fill(target.framebuffer, light=light, saturation=film.saturation, toe=_DEEPEST_TOE * film.contrast)
    if flare:
        mask_dome(device, target, scene, tile)


def mask_dome(device: Device, target: Target, scene: Scene, tile: Tile) -> None:
    """Black out what lies beyond a fisheye's circle."""
    if scene.camera.projection == "fisheye":
        (width, height), (x, y) = tile.picture, tile.origin
        with device.blending(moderngl.ONE_MINUS_SRC_ALPHA):
            circle = width / 2 - x, height / 2 - y, min(width, height) / 2
            device.shaders.program("common/screen.vert", "post/dome.frag").fill(target.framebuffer, circle=circle)
