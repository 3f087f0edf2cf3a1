"""The passes that make radio light. They draw Stokes parameters (I, Q, U), in units of the estimated peak."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bhtrace.gpu.device import Device
from bhtrace.gpu.passes.contract import Frame, Layer, image_depth
from bhtrace.gpu.passes.disk import DiskImages
from bhtrace.gpu.passes.marching import Marcher, Medium
from bhtrace.gpu.targets import copy
from bhtrace.gpu.trace.rays import field_uniforms
from bhtrace.gpu.trace.view import ViewBlock
from bhtrace.physics.radio import FLOW_EXTENT, flow_column, peak_intensity, ring_shape
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

_INTENSITY_ONLY = 1, 0, 0, 0  # the shares of the channels of gray light that make it unpolarized Stokes parameters
_IMAGES = {"all": (1, 2, 3), "direct": (1,), "first": (2,), "second": (3,)}
_EDGE_RAYS = 6
_FLOOR = 1.002  # in horizon radii: how far down rays are followed through the flow


def shown_images(scene: Scene) -> tuple[int, ...]:
    """The numbers of the ring's images, from 1. A straight ray has only the first."""
    return tuple(image for image in _IMAGES[scene.radio.rings] if image == 1 or scene.hole.lensing)


class RadioRing:
    def __init__(self, device: Device) -> None:
        self._device, self._images, self._view_block = device, DiskImages(device), ViewBlock(device)

    def layers(self, frame: Frame, polarized: bool) -> list[Layer]:
        scene, view, images = frame.scene, frame.view, shown_images(frame.scene)
        gains = np.isin((1, 2, 3), images) / peak_intensity(scene)
        uniforms: dict[str, Any] = {"shape": ring_shape(scene), "gains": tuple(gains.tolist()), **field_uniforms(scene)}
        if not frame.quality.basic:
            return self._images.layers(frame, {"RADIO": True, "POLARIZED": polarized}, uniforms) if images else []
        defines = view.observer.spacetime.defines | view.lens_defines | {"POLARIZED": polarized}
        program = self._device.program("common/screen.vert", "basic/radio_ring.frag", **defines)
        uniforms["View"] = self._view_block.holding(view)
        draw = partial(self._device.draw, program, frame.target, blend="add")
        # Among the others, the third image would be a few stray dots.
        return [Layer(image_depth(image), partial(draw, uniforms | {"image": image})) for image in images[:2]]


class RadioFlow:
    def __init__(self, device: Device) -> None:
        self._device, self._marcher = device, Marcher(device)

    def layers(self, frame: Frame) -> list[Layer]:
        scene, radio, column = frame.scene, frame.scene.radio, flow_column(frame.scene)
        uniforms = {
            "flow": (radio.index, radio.flattening, radio.rotation, radio.absorption * column),
            "gain": column / peak_intensity(scene),
            "extent": FLOW_EXTENT,
            "fineness": frame.quality.fineness,
            "pixel": frame.sample.width,
        }
        floor = _FLOOR * black_hole_of(scene).horizon
        edge_rays = 1 if frame.quality.basic else round(_EDGE_RAYS * frame.quality.fineness)
        medium = Medium(replace(frame.view, disk=(floor, floor)), "radio/march.frag", {}, uniforms, edge_rays)
        light = self._marcher.march(medium, frame.quality.roughness)
        return [
            Layer(image_depth(1), partial(copy, self._device, frame.target, light, share=_INTENSITY_ONLY, blend="add"))
        ]
