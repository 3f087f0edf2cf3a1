"""The two baselines that speed is stated against. Each returns a function that does one frame's work."""

import math
from collections.abc import Callable

import numpy as np

from bhtrace.gpu.device import Device, Size

SPIN, RADIUS = 0.999, 5.0  # Verbraeck and Eisemann's standard view: a circular orbit, here with a 90 degree pinhole

Frame = Callable[[], np.ndarray]


def textbook(device: Device, size: Size) -> Frame:
    """Sky directions by the equations as published, one ray a pixel, read back. It needs compute shaders."""
    a, r = SPIN, RADIUS
    delta = r * r - 2 * r + a * a
    sigma2 = (r * r + a * a) ** 2 - a * a * delta
    beta = sigma2 / (r * r * delta**0.5) * (1 / (a + r**1.5) - 2 * a * r / sigma2)
    uniforms = {"a": a, "r_cam": r, "theta_cam": math.pi / 2, "beta": beta, "tan_half_fov": 1.0, "tolerance": 1e-5}
    with device.active():
        program, image = device.program("bench/textbook.comp"), device.target(size, "rgba32f")

    def frame() -> np.ndarray:
        with device.active():
            device.dispatch([(program, uniforms)], image, (-(-size[0] // 8), -(-size[1] // 8)))
            return device.read(image)

    return frame


def skybox(device: Device, size: Size) -> Frame:
    """The floor: no black hole, one trilinear cube-map lookup a pixel, read back."""
    faces = np.frombuffer(np.random.default_rng(0).bytes(6 * 1024 * 1024 * 4), np.uint8).reshape(6, 1024, 1024, 4)
    with device.active():
        cube, target = device.cube(1024, "rgba8"), device.target(size, "rgba8")
        for index, face in enumerate(faces):
            device.write(cube, face, (0, 0, index))
        device.build_mipmaps(cube)
        program = device.program("bench/skybox.vert", "bench/skybox.frag")

    def frame() -> np.ndarray:
        with device.active():
            device.draw(program, target, {"sky": cube, "aspect": size[1] / size[0]})
            return device.read(target)

    return frame
