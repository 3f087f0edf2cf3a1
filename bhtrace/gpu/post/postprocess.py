"""The last pass: mixes in the bloom, and applies the automatic exposure and the tone curve."""

from bhtrace.gpu.device import Device, Target, Texture
from bhtrace.gpu.post.bloom import Spread
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.post.tonemap import Tonemap, film_of
from bhtrace.scene import Scene


def postprocess(
    device: Device,
    target: Target,
    light: Texture,
    scene: Scene,
    tile: Tile,
    spread: Spread,
    tonemap: Tonemap | None,
) -> None:
    """Draw a tile's `light` with the picture's bloom: as linear light, or with a `tonemap` as display values."""
    bloom, meter = spread.flare, spread.thumbnail if tonemap else None
    uniforms = {"light": light, "origin": tile.origin, "to_flare": (1 / tile.picture[0], 1 / tile.picture[1])}
    uniforms |= {"flare": bloom, "bloom": film_of(scene).bloom} if bloom else {}
    uniforms |= {"thumbnail": meter, "compensation": 2**scene.film.exposure} if meter else {}
    defines = {"BLOOM": bool(bloom), **(tonemap.defines if tonemap else {})}
    vertices = "post/meter.vert" if meter else "common/screen.vert"
    program = device.program(vertices, "post/postprocess.frag", METERED=bool(meter), **defines)
    device.draw(program, target, uniforms | (tonemap.uniforms if tonemap else {}))
    mask_dome(device, target, scene, tile)


def mask_dome(device: Device, target: Target, scene: Scene, tile: Tile, partly: bool = True) -> None:
    """Black out what lies beyond a fisheye's circle.

    The pixels that the circle crosses are `partly` darkened once, in the finished picture, however that was made.
    """
    if scene.camera.projection == "fisheye":
        (width, height), (x, y) = tile.picture, tile.origin
        uniforms = {"circle": (width / 2 - x, height / 2 - y, min(width, height) / 2), "partly": partly}
        device.draw(device.program("common/screen.vert", "post/dome.frag"), target, uniforms, blend="over")
