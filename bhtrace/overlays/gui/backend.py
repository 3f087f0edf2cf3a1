"""Dear ImGui (imgui-bundle), drawn on a device. It counts in the framebuffer's pixels, so text is never scaled."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from bhtrace.gpu.device import Device, Target, Texture
from bhtrace.gpu.targets import TargetCache
from bhtrace.overlays.gui.font_fallback import FontFallback
from bhtrace.overlays.gui.font_files import SHIPPED_LINE_HEIGHT
from bhtrace.overlays.gui.library import imgui

_FONT_SIZE = 16  # Text is drawn at any size. This one only relates the sizes of the merged fonts.
_NO_HINTING = 1  # FreeType's hinting would fit each merged font to the pixels in a different way.
_SHEET = 1 << 20  # the number by which ImGui knows the sheet's texture
_fallback = FontFallback()  # It outlives a Gui, since a movie makes one for each frame.
_recording: list["Gui"] = []  # The last of these is the Gui whose frame is being recorded.


def drawable(text: str) -> str:
    """Load any font that a user's text needs, and return the text as valid Unicode, which ImGui requires."""
    text = text.encode(errors="replace").decode()
    _fallback.require(text)
    if _recording:
        _recording[-1].add_new_fonts()
    return text


def draw_list() -> "imgui.ImDrawList":
    """The one that a pen draws on. That in front of all windows serves for the sheet."""
    on_sheet = _recording and _recording[-1].on_sheet
    return imgui.get_foreground_draw_list() if on_sheet else imgui.get_background_draw_list()


@contextmanager
def sheet(size: tuple[int, int]) -> Iterator["imgui.ImTextureRef"]:
    """What pens draw in the block goes on a black texture of that size, whose first row is the bottom one.

    The rest of the frame can show parts of it. A frame has one such sheet.
    """
    gui = _recording[-1]
    gui.on_sheet = True
    draw_list().push_clip_rect((0, 0), size, False)
    try:
        yield imgui.ImTextureRef(_SHEET)
    finally:
        draw_list().pop_clip_rect()
        gui.sheet_size, gui.on_sheet = size if draw_list().vtx_buffer.size() else None, False


@contextmanager
def keeping_context() -> Iterator[None]:
    """After the block, ImGui's current context is again the one that it was before."""
    before = imgui.get_current_context()
    try:
        yield
    finally:
        if before is not None:
            imgui.set_current_context(before)


class Gui:
    """A new one becomes ImGui's current context."""

    def __init__(self, device: Device) -> None:
        self._device = device
        with device.active():
            self._program = device.program("ui/gui.vert", "ui/gui.frag")
            self._mesh = device.mesh(self._program, imgui.INDEX_SIZE)
        self._textures: dict[int, Texture] = {}
        self._sheet, self.on_sheet = TargetCache(device), False
        self.sheet_size: tuple[int, int] | None = None  # if this frame has a sheet

        self._imgui = imgui.create_context()
        imgui.set_current_context(self._imgui)  # creating it does that only if there is no other
        io = imgui.get_io()
        io.set_ini_filename("")
        io.backend_flags |= imgui.BackendFlags_.renderer_has_textures  # glyphs are made on demand, at any size
        io.backend_flags |= imgui.BackendFlags_.renderer_has_vtx_offset  # or a list could hold only 65,536 vertices
        self._font_count = 0
        self.add_new_fonts()

    def add_new_fonts(self) -> None:
        """Merge the fonts that have been chosen since the last call into ImGui's one font, with ems of equal size."""
        for font in _fallback.fonts[self._font_count :]:
            config = imgui.ImFontConfig()
            config.font_loader_flags = _NO_HINTING
            config.merge_mode = self._font_count > 0
            size = _FONT_SIZE * font.line_height / SHIPPED_LINE_HEIGHT
            imgui.get_io().fonts.add_font_from_file_ttf(str(font.path), size, config)
            self._font_count += 1

    @contextmanager
    def frame(self, size: tuple[int, int]) -> Iterator[None]:
        """What the block submits to ImGui is drawn over the window's `size` pixels."""
        with self.recording(size):
            yield
        self.draw(self._device.screen(size))

    @contextmanager
    def recording(self, size: tuple[int, int]) -> Iterator[None]:
        """What the block submits to ImGui is kept for `draw`."""
        imgui.get_io().display_size = imgui.ImVec2(*size)
        self.add_new_fonts()
        imgui.new_frame()
        self.sheet_size = None
        _recording.append(self)
        try:
            yield
        finally:
            _recording.pop()
            imgui.render()  # even after an error, or no later frame could begin
            _fallback.report()

    def draw(self, target: Target, origin: tuple[int, int] = (0, 0)) -> None:
        """Draw the part of the recording that starts at `origin` over a target whose first row is the bottom one."""
        data = imgui.get_draw_data()
        with self._device.active():
            for atlas in imgui.get_platform_io().textures:
                self._update(atlas)
            lists = list(data.cmd_lists)
            if self.sheet_size:
                own = self._sheet.get(self.sheet_size, "rgba8")
                self._device.clear(own, (0, 0, 0, 1))
                self._draw_list(own, (0, 0), lists.pop())
                self._textures[_SHEET] = own.texture
            for shapes in lists:
                self._draw_list(target, origin, shapes)

    def close(self) -> None:
        imgui.destroy_context(self._imgui)

    def _draw_list(self, target: Target, origin: tuple[int, int], shapes: "imgui.ImDrawList") -> None:
        vertices = _copied(shapes.vtx_buffer.data_address(), shapes.vtx_buffer.size(), imgui.VERTEX_SIZE)
        vertices.view(np.float32)[:, :2] -= origin
        indices = _copied(shapes.idx_buffer.data_address(), shapes.idx_buffer.size(), imgui.INDEX_SIZE)
        for first, commands in groupby(shapes.cmd_buffer, lambda command: command.vtx_offset):
            self._mesh.write(vertices[first:], indices)
            for command in commands:
                self._draw_command(target, origin, command)

    def _draw_command(self, target: Target, origin: tuple[int, int], command: Any) -> None:
        left, top, right, bottom = (
            round(edge - start) for edge, start in zip(command.clip_rect, origin * 2, strict=True)
        )
        if command.elem_count and right > left and bottom > top:
            self._device.draw(
                self._program,
                replace(target, scissor=(left, target.size[1] - bottom, right - left, bottom - top)),
                {"screen_size": target.size, "atlas": self._textures[command.get_tex_id()]},
                command.elem_count,
                first=command.idx_offset,
                blend="paint",  # The window's own alpha stays at 1, or a Wayland desktop would show through the text.
                mesh=self._mesh,
            )

    def _update(self, atlas: "imgui.ImTextureData") -> None:
        """Create, refresh or release a texture, as ImGui asks."""
        if atlas.status == imgui.ImTextureStatus.want_create:
            atlas.set_tex_id(max(self._textures, default=0) + 1)
            self._textures[atlas.get_tex_id()] = self._device.texture((atlas.width, atlas.height), "rgba8")
        if atlas.status in (imgui.ImTextureStatus.want_create, imgui.ImTextureStatus.want_updates):
            pixels = np.reshape(atlas.get_pixels_array(), (atlas.height, atlas.width, 4))
            self._device.write(self._textures[atlas.get_tex_id()], pixels)
            atlas.set_status(imgui.ImTextureStatus.ok)
        elif atlas.status == imgui.ImTextureStatus.want_destroy and atlas.unused_frames > 0:
            del self._textures[atlas.get_tex_id()]
            atlas.set_tex_id(0)
            atlas.set_status(imgui.ImTextureStatus.destroyed)


def _copied(address: int, count: int, size: int) -> np.ndarray:
    """The bytes of `count` items in ImGui's memory, one item a row."""
    return np.frombuffer(bytearray(ctypes.string_at(address, count * size)), np.uint8).reshape(count, size)
