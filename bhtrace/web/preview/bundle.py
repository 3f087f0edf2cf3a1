"""Packs the preview into one file: a line of JSON, and then the bytes of its textures."""

import gzip
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import SOFTWARE_RENDERERS
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.basic import simplified
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.gpu.programs import Program
from bhtrace.gpu.renderer import Renderer
from bhtrace.moves.flight import DISK_SPEED
from bhtrace.scene import Scene
from bhtrace.viewer.frame.picture import stretching_program
from bhtrace.viewer.frame.trial import picture_trial
from bhtrace.viewer.input.controls import DRAG_ACROSS
from bhtrace.viewer.state.clock import CIRCLING_SPEED, animated
from bhtrace.viewer.state.movement import EASE_SECONDS, TRAVEL_SPEED
from bhtrace.web.preview.placeholders import placeholders, reduced
from bhtrace.web.preview.recorder import Recorder, Texture
from bhtrace.web.preview.tables import recorded_views

_LEFT_OUT = {"body.model": "none", "camera.stereo": "none"}


def preview_bundle(opening: Scene, circles: bool, paths: Mapping[str, str], backend: str = "auto") -> bytes:
    """`paths` has the browser's name for each of the user's files. With `circles` the camera moves by itself."""
    device: Any = Recorder()
    renderer, textures = Renderer(device=device), _Textures()
    shading, scene = renderer.stages.shading, simplified(opening).updated(_LEFT_OUT)
    finish(renderer.prepare(opening))
    with device.programs.dry_run() as painters:  # A sky is painted before the full picture can be drawn.
        finish(Renderer(device=device).prepare(opening.updated({"sky.stars": "none", "disk.model": "none"})))
    basic, full = _programs_for(renderer, opening, "basic"), [*painters, *_programs_for(renderer, opening, "normal")]
    try:
        shading.placeholders = placeholders(shading, scene, backend)
    except GraphicsError:  # There is no OpenGL to paint the sky with.
        scene = scene.updated({"sky.image": "none", "wormhole.sky": "none"})
        shading.placeholders = placeholders(shading, scene, backend)
    # A link to another scene gets the preview without its disk, which saves a second of compiling on Windows.
    views, sky_views = (
        {str(on).lower(): recorded_views(renderer, each.updated({"hole.lensing": on})) for on in (True, False)}
        for each in (scene, scene.updated({"disk.model": "none"}))
    )
    stretch = {kind: stretching_program(device, cubic=kind == "large") for kind in ("small", "large")}
    sources, chunks = _sources(device.programs.all)
    description = {
        "views": views,
        "skyViews": sky_views,
        "lensing": scene.hole.lensing,
        "fillsScreen": scene.camera.projection == "pinhole",
        # Changes in a second. The clock waits if there is a body, since the preview does not show that.
        "speeds": {
            "phi": CIRCLING_SPEED * circles,
            "time": DISK_SPEED * animated(scene) * (opening.body == scene.body),
        },
        "dragDegrees": DRAG_ACROSS * TRAVEL_SPEED,
        "easeSeconds": EASE_SECONDS,
        "softwareRenderers": SOFTWARE_RENDERERS,
        "placeholders": [
            {"name": (paths.get(name, name), variety), "texture": made.cube, "sky": _sky_fields(made)}
            if isinstance(made, SkyMap)
            else {"name": (paths.get(name, name), variety), "texture": made}
            for (name, variety), made in shading.placeholders.items()
        ],
        "stretch": {kind: program.variant for kind, program in stretch.items()},
        "basic": [program.variant for program in basic],
        "full": [program.variant for program in full],
        "sources": sources,
        "chunks": chunks,
    }
    description = json.loads(json.dumps(description, default=textures.place))
    line = json.dumps(description | {"textures": textures.described}, separators=(",", ":"))
    return gzip.compress(b"".join([line.encode(), b"\n", *textures.contents]), 9, mtime=0)


class _Textures:
    """Each is kept once, however many draws read it."""

    def __init__(self) -> None:
        self.described: list[dict[str, Any]] = []
        self.contents: list[bytes] = []

    def place(self, texture: Texture) -> int:
        texture = reduced(texture)
        content = texture.jpeg if texture.texels is None else np.ascontiguousarray(texture.texels).tobytes()
        fields = vars(replace(texture, texels=None)) | {"jpeg": bool(texture.jpeg), "length": len(content)}
        if (fields, content) not in (kept := list(zip(self.described, self.contents, strict=True))):
            self.described.append(fields)
            self.contents.append(content)
            return len(kept)
        return kept.index((fields, content))


def _sky_fields(sky: SkyMap) -> dict[str, Any]:
    return {"photo": sky.photo, "pose": None if sky.pose is None else sky.pose.tolist()}


def _programs_for(renderer: Renderer, scene: Scene, quality: str) -> list[Program]:
    """Those that the viewer will ask for."""
    programs = renderer.device.programs
    for program in programs.all:
        program.ready = False
    list(picture_trial(renderer, scene, quality, tested=False))
    return [program for program in programs.all if program.ready]


def _sources(programs: list[Program]) -> tuple[dict[str, list[list[int]]], list[str]]:
    """Each program's two texts, as places in a list of chunks. Most are included files, which many programs share."""
    chunks: dict[str, int] = {}

    def places(text: str) -> list[int]:
        return [chunks.setdefault(chunk, len(chunks)) for chunk in re.split("(?=#ifndef INCLUDED_)", text)]

    texts = {each.variant: [shaders.load(name, each.defines, es=True).text for name in each.files] for each in programs}
    return {variant: list(map(places, stages)) for variant, stages in texts.items()}, list(chunks)
