"""Smoothly shaded triangles on ImGui's background draw list. They are copied in at once, since a call each is slow."""

import ctypes
from dataclasses import dataclass
from functools import cache

import numpy as np

from bhtrace.overlays.imgui_library import imgui


@cache
def _vertex() -> np.dtype:
    offsets = [imgui.VERTEX_BUFFER_POS_OFFSET, imgui.VERTEX_BUFFER_UV_OFFSET, imgui.VERTEX_BUFFER_COL_OFFSET]
    names, formats = ["position", "uv", "color"], ["2f4", "2f4", "4u1"]
    return np.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": imgui.VERTEX_SIZE})


@dataclass(frozen=True, eq=False)
class Mesh:
    points: np.ndarray  # (N, 2)
    colors: np.ndarray  # (N, 4), uint8
    indices: np.ndarray  # three for each triangle, in the order of drawing

    @classmethod
    def of_grid(cls, points: np.ndarray, colors: np.ndarray) -> "Mesh":
        """From points (rows, columns, 2) and their colors (rows, columns, 4), from 0 to 1. Later rows are on top."""
        rows, columns = points.shape[:2]
        corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1, None]
        indices = corners + np.array([0, 1, columns, 1, columns + 1, columns])
        return cls(points.reshape(-1, 2), np.rint(255 * colors).astype(np.uint8).reshape(-1, 4), indices.ravel())

    def draw(self, origin: np.ndarray, scale: float) -> None:
        shapes, white = imgui.get_background_draw_list(), imgui.get_font_tex_uv_white_pixel()
        vertices = np.zeros(len(self.points), _vertex())
        vertices["position"], vertices["color"] = origin + scale * self.points, self.colors
        vertices["uv"] = white.x, white.y
        shapes.prim_reserve(len(self.indices), len(vertices))
        indices = (self.indices + shapes._vtx_current_idx).astype(f"u{imgui.INDEX_SIZE}")
        for buffer, values in ((shapes.vtx_buffer, vertices), (shapes.idx_buffer, indices)):
            reserved = buffer.data_address() + (buffer.size() - len(values)) * values.itemsize
            ctypes.memmove(reserved, values.ctypes.data, values.nbytes)
        shapes._vtx_current_idx += len(vertices)
