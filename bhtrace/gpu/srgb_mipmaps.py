"""Whether a driver averages light when it makes an sRGB texture's mipmaps. Some average the encoded values."""

import numpy as np

from bhtrace.gpu.device import Device

LIMIT = 0.05


def srgb_mipmap_error(device: Device) -> float:
    """In the mean of black and white texels, as a share of it. Averaging encoded values is off by 0.57."""
    texels = np.zeros((2, 2, 4), np.uint8)
    texels[0] = 255
    with device.active():
        pattern, target = device.texture((2, 2), "srgb8", texels), device.target((1, 1), "rgba32f")
        device.build_mipmaps(pattern)
        device.draw(device.program("common/screen.vert", "doctor/mipmap.frag"), target, {"pattern": pattern})
        return float(abs(2 * device.read(target, components=3) - 1).max())
