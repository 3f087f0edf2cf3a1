"""Where a thin disk is seen almost edge-on, it is thinner than a pixel, and one ray for each would show it as dashes.

So the strip of the picture along it is drawn apart, as a picture whose many fine rows run the same way as the disk.
shaders/shade/disk/strip.frag then averages the rows in each pixel.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bhtrace.gpu.post.tiles import GRID, Tile
from bhtrace.gpu.trace.view import View

NO_STRIP = {"to_strip": np.eye(3), "strip_scale": (1, 1), "strip_middle": (0, 0), "strip_reach": (0, 0)}
_ROWS, _MAX_COLUMNS = 256, 8192
_HEIGHTS = 0.005, 10.0  # A strip is used while the disk's near edge lies this many pixels from its middle line.
# Pixels from that edge to the side of what is shown, which keeps the picture's own lines across the photon ring clear
# of the disk, and from there to the last row, for the filter.
_MARGIN, _BORDER = 6.0, 1.5


class Strip(NamedTuple):
    view: View
    uniforms: dict[str, Any]  # those of shade/disk/strip.glsl


def strip_of(view: View) -> Strip | None:
    """The same for every tile and every sample of a picture. None if the disk is far enough from edge-on."""
    assert view.disk
    observer, pixel = view.observer, abs(view.scale[1])
    near_edge = min(view.disk[1], 0.6 * observer.r)
    height = abs(observer.sin_cos[1]) * near_edge / (observer.r - near_edge) / pixel
    if not _HEIGHTS[0] < height < _HEIGHTS[1]:
        return None
    # The middle line has the looks with no momentum in theta. A camera that moves in theta bends it a little.
    axes, (offset, *normal) = np.reshape(view.axes, (3, 3)), observer.ray_matrix()[2]
    inward = np.array([-1.0, 0.0, 0.0])
    up = (np.array(normal) + offset * inward) @ axes
    if view.projection == "pinhole":  # The strip is on the same film, so that its programs are the picture's.
        if (across := math.hypot(up[0], up[1])) < 1e-3 * abs(up[2]):
            return None
        x, y, middle = up[0] / across, up[1] / across, -up[2] / across
        turn, projection = np.array([[y, -x, 0], [x, y, 0], [0, 0, 1]]), "pinhole"
    else:
        up /= np.linalg.norm(up)
        right = np.cross(up, inward @ axes)
        right /= np.linalg.norm(right)
        turn, projection, middle = np.array([right, up, np.cross(right, up)]), "equirect", 0.0
    columns = min(-(-round(math.hypot(*view.tile.picture)) // GRID) * GRID, _MAX_COLUMNS)
    scale = view.scale[0], -(height + _MARGIN + _BORDER) * pixel / (_ROWS / 2)
    tile = Tile((columns, _ROWS), (0, 0), (columns, _ROWS))
    own: dict[str, Any] = {"axes": tuple((axes @ turn.T).ravel().tolist()), "jitter": (0.0, middle / scale[1])}
    reach = scale[0] * (columns / 2 - 1), (height + _MARGIN) * pixel
    uniforms = {"to_strip": turn, "strip_middle": (0, middle), "strip_reach": reach, "strip_scale": scale}
    return Strip(replace(view, projection=projection, scale=scale, tile=tile, **own), uniforms)
