"""What the viewer takes over from the page's preview: its small textures, and where its camera has got to."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.passes.shading import AssetName
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.physics.constraints import changed_safely
from bhtrace.viewer.state.state import State
from bhtrace.web.device import WebGlDevice


def placeholders_of(preview: Any, device: WebGlDevice) -> dict[AssetName, Any]:
    """`preview` is the `Preview` of static/preview.js."""
    found: dict[AssetName, Any] = {}
    for each in json.loads(preview.placeholders()):
        texture, (name, variety) = device.adopted(each["handle"], tuple(each["size"]), each["format"]), each["name"]
        if sky := each.get("sky"):
            found[name, variety] = SkyMap(texture, sky["photo"], sky["pose"] and np.array(sky["pose"]))
        else:
            found[name, variety] = texture
    return found


def at_pose_of(state: State, preview: Any, opening: State) -> State:
    """`state`, with the `opening` scene moved as the preview has been."""
    pose, scene = json.loads(preview.pose()), opening.scene
    changes = {"camera.phi": (scene.camera.phi + pose["phi"]) % 360, "camera.theta": scene.camera.theta + pose["theta"]}
    with suppress(InputError):
        scene = changed_safely(scene, changes | {"time": scene.time + pose["time"], "hole.lensing": pose["lensing"]})[0]
    return replace(state, scene=scene)
