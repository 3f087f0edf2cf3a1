"""The last pass: mixes in the bloom, and applies the tone curve."""

from bhtrace.gpu.device import Device, Target, Texture
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.post.tonemap import Tonemap, film_of
from bhtrace.scene import Scene


def postprocess(
    device: Device,
    target: Target,
    light: Texture,
    scene: Scene,
    tile: Tile,
    bloom: Texture | None,
    tonemap: Tonemap | None,
) -> None:
    """Draw a tile's `light` with the picture's `bloom`: as linear light, or with a `tonemap` as display values."""
    uniforms = {"light": light, "origin": tile.origin, "to_flare": (1 / tile.picture[0], 1 / tile.picture[1])}
    uniforms |= {"flare": bloom, "bloom": film_of(scene).bloom} if bloom else {}
    defines = {"BLOOM": bool(bloom), **(tonemap.defines if tonemap else {})}
    program = device.program("common/screen.vert", "post/postprocess.frag", **defines)
    device.draw(program, target, uniforms | (tonemap.uniforms if tonemap else {}))
    if bloom:
        mask_dome(device, target, scene, tile)


def mask_dome(device: Device, target: Target, scene: Scene, tile: Tile) -> None:
    """Black out what lies beyond a fisheye's circle."""
    if scene.camera.projection == "fisheye":
        (width, height), (x, y) = tile.picture, tile.origin
        circle = width / 2 - x, height / 2 - y, min(width, height) / 2
        device.draw(device.program("common/screen.vert", "post/dome.frag"), target, {"circle": circle}, blend="over")
