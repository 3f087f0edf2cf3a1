"""Paints the webcam's video into a sky, in the way that a photograph is painted. static/webcam.js has the camera.

Each frame goes from the video straight to the GPU, so Python never sees its pixels.
"""

import time
from typing import Any

import numpy as np

from bhtrace.assets.skies.patches import power_of_two
from bhtrace.assets.skies.photo import photo_axes
from bhtrace.gpu.device import Format
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.gpu.passes.sky_paint import FACE_AXES, paint
from bhtrace.web.device import WebGlDevice

_FRAME_SECONDS = 1 / 35  # Webcams give 30 frames a second.
_BEHIND_THE_HOLE = 1  # the cube's face at -x
_MIRROR = np.array([[-1], [1], [1]])  # People expect to see themselves as in a mirror.
_GLOW = np.array([[[0.1, 0.13, 0.25, 1.0]]], "f2")  # Clouds of one color need no repainting when the video changes.
_FORMAT: Format = "rgba16f"  # Some drivers average an sRGB texture's mipmaps wrongly.


class LiveSky:
    """`video` is a video element that is playing."""

    def __init__(self, device: WebGlDevice, video: Any) -> None:
        self._device, self._video = device, video
        side = min(max(power_of_two(0.75 * max(video.videoWidth, video.videoHeight)), 256), 1024)
        self.map = SkyMap(device.cube(side, _FORMAT), photo=True, format=_FORMAT)
        self._faces = [device.cube_face(self.map.cube, index, _FORMAT) for index in range(6)]
        self._glow, self._frame = device.texture((1, 1), "rgba16f", _GLOW), device.texture((1, 1), "srgb8")
        self._due = 0.0
        self.refresh()

    def refresh(self) -> bool:
        """Paint the video's present frame, if one is due. Returns whether it did."""
        device, size = self._device, (self._video.videoWidth, self._video.videoHeight)
        if time.perf_counter() < self._due or not min(size):
            return False
        self._due, reshaped = time.perf_counter() + _FRAME_SECONDS, size != self._frame.size
        with device.active():
            if reshaped:  # at the start, and when a phone is turned
                self._frame = device.texture(size, "srgb8")
            self._frame.write_video(self._video)
            shown = {"picture": self._frame, "window": (0, 0, 1, 1), "axes": _MIRROR * photo_axes(size)}
            for index in range(6) if reshaped else [_BEHIND_THE_HOLE]:
                face, uniforms = self._faces[index], {"glow": self._glow, "face_axes": FACE_AXES[index]}
                paint(device, face, (0, 0, *face.size), {"CUBE": False, "PHOTO": True}, shown | uniforms)
            device.build_mipmaps(self.map.cube)
        return True
