"""The two baselines that speed is stated against. Each returns a function that does one frame's work."""

import math
from collections.abc import Callable

import numpy as np

from bhtrace.gpu.device import Device, Size

SPIN, RADIUS = 0.999, 5.0  # Verbraeck and Eisemann's standard view: a circular orbit, here with a 90 degree pinhole

Frame = Callable[[], bytes]


def textbook(device: Device, size: Size) -> Frame:
    """Sky directions by the equations as published, one ray a pixel, read back. It needs compute shaders."""
    a, r = SPIN, RADIUS
    delta = r * r - 2 * r + a * a
    sigma2 = (r * r + a * a) ** 2 - a * a * delta
    beta = sigma2 / (r * r * delta**0.5) * (1 / (a + r**1.5) - 2 * a * r / sigma2)
    program = device.shaders.program("bench/textbook.comp")
    program.set(a=a, r_cam=r, theta_cam=math.pi / 2, beta=beta, tan_half_fov=1.0, tolerance=1e-5)
    image = device.ctx.texture(size, 4, dtype="f4")

    def frame() -> bytes:
        image.bind_to_image(0)
        program.gl.run(-(-size[0] // 8), -(-size[1] // 8))
        device.ctx.memory_barrier()
        return image.read()

    return frame


def skybox(device: Device, size: Size) -> Frame:
    """The floor: no black hole, one trilinear cube-map lookup a pixel, read back."""
    ctx = device.ctx
    cube = ctx.texture_cube((1024, 1024), 4, np.random.default_rng(0).bytes(6 * 1024 * 1024 * 4))
    cube.build_mipmaps()
    program = device.shaders.program("bench/skybox.vert", "bench/skybox.frag")
    target, triangle = ctx.framebuffer(ctx.texture(size, 4)), ctx.vertex_array(program.gl, [])

    def frame() -> bytes:
        target.use()
        program.set(sky=cube, aspect=size[1] / size[0])
        triangle.render(vertices=3)
        return target.read(components=4)

    return frame
