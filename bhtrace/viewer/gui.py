"""Dear ImGui (slimgui), drawn with moderngl. Its coordinates are pixels of the framebuffer, so text is never scaled."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any

import moderngl
import numpy as np
from slimgui import imgui

from bhtrace.gpu.device import Device
from bhtrace.viewer.font_fallback import FontFallback
from bhtrace.viewer.font_files import SHIPPED_LINE_HEIGHT

_FONT_SIZE = 16  # Text is drawn at any size. This one only relates the sizes of the merged fonts.
_fallback = FontFallback()  # It outlives a Gui, since a movie makes one for each frame.
_recording: list["Gui"] = []  # The last of these is the Gui whose frame is being recorded.


def drawable(text: str) -> str:
    """Load any font that a user's text needs, and return the text as valid Unicode, which ImGui requires."""
    text = text.encode(errors="replace").decode()
    _fallback.require(text)
    if _recording:
        _recording[-1].add_new_fonts()
    return text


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
        ctx = device.ctx
        self._ctx: Any = ctx  # moderngl's type stubs refuse blend and scissor settings that it documents
        self._program = device.shaders.program("ui/gui.vert", "ui/gui.frag")
        self._vertices = ctx.buffer(reserve=imgui.VERTEX_SIZE, dynamic=True)
        self._indices = ctx.buffer(reserve=imgui.INDEX_SIZE, dynamic=True)
        layout = (self._vertices, "2f 2f 4f1", "position", "atlas_position", "tint")
        self._mesh = ctx.vertex_array(self._program.gl, [layout], self._indices, imgui.INDEX_SIZE)
        self._textures: dict[int, moderngl.Texture] = {}

        self._imgui = imgui.create_context()
        imgui.set_current_context(self._imgui)  # creating it does that only if there is no other
        io = imgui.get_io()
        io.ini_filename = None
        io.backend_flags |= imgui.BackendFlags.RENDERER_HAS_TEXTURES  # glyphs are made on demand, at any size
        io.backend_flags |= imgui.BackendFlags.RENDERER_HAS_VTX_OFFSET  # or a list could hold only 65,536 vertices
        self._font_count = 0
        self.add_new_fonts()

    def add_new_fonts(self) -> None:
        """Merge the fonts that have been chosen since the last call into ImGui's one font, with ems of equal size."""
        for font in _fallback.fonts[self._font_count :]:
            config = imgui.FontConfig()
            config.merge_mode = self._font_count > 0
            size = _FONT_SIZE * font.line_height / SHIPPED_LINE_HEIGHT
            imgui.get_io().fonts.add_font_from_memory_ttf(font.data, size, config)
            self._font_count += 1

    @contextmanager
    def frame(self, size: tuple[int, int]) -> Iterator[None]:
        """What the block submits to ImGui is drawn over the window's `size` pixels."""
        with self.recording(size):
            yield
        self.draw(self._ctx.screen, size)

    @contextmanager
    def recording(self, size: tuple[int, int]) -> Iterator[None]:
        """What the block submits to ImGui is kept for `draw`."""
        imgui.get_io().display_size = size
        self.add_new_fonts()
        imgui.new_frame()
        _recording.append(self)
        try:
            yield
        finally:
            _recording.pop()
            imgui.render()  # even after an error, or no later frame could begin
            _fallback.report()

    def draw(self, target: Any, size: tuple[int, int], origin: tuple[int, int] = (0, 0)) -> None:
        """Draw the part of the recording that starts at `origin` over `size` pixels of a framebuffer."""
        data = imgui.get_draw_data()
        for atlas in data.textures or ():
            self._update(atlas)
        target.viewport = (0, 0, *size)
        target.use()
        self._ctx.enable_only(moderngl.BLEND)
        self._ctx.blend_equation = moderngl.FUNC_ADD
        # The window's own alpha stays at 1, or a Wayland desktop would show through the text.
        self._ctx.blend_func = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ZERO, moderngl.ONE
        for shapes in data.commands_lists:
            vertices = _copied(shapes.vtx_buffer_data, shapes.vtx_buffer_size, imgui.VERTEX_SIZE)
            vertices.view(np.float32)[:, :2] -= origin
            _upload(self._indices, _copied(shapes.idx_buffer_data, shapes.idx_buffer_size, imgui.INDEX_SIZE))
            for first, commands in groupby(shapes.commands, lambda command: command.vtx_offset):
                _upload(self._vertices, vertices[first:])
                for command in commands:
                    left, top, right, bottom = np.rint(np.subtract(command.clip_rect, origin * 2)).astype(int).tolist()
                    if command.elem_count and right > left and bottom > top:
                        target.scissor = left, size[1] - bottom, right - left, bottom - top
                        self._program.set(screen_size=size, atlas=self._textures[command.tex_ref.get_tex_id()])
                        self._mesh.render(moderngl.TRIANGLES, command.elem_count, first=command.idx_offset)
        target.scissor = None
        self._ctx.disable(moderngl.BLEND)

    def close(self) -> None:
        """Its buffers and textures are freed with the Renderer's other garbage, which fails on any released by hand."""
        imgui.destroy_context(self._imgui)

    def _update(self, atlas: imgui.TextureData) -> None:
        """Create, refresh or release a texture, as ImGui asks."""
        if atlas.status == imgui.TextureStatus.WANT_CREATE:
            texture = self._ctx.texture((atlas.width, atlas.height), 4, atlas.get_pixels().tobytes())
            self._textures[texture.glo] = texture
            atlas.set_tex_id(texture.glo)
            atlas.set_status(imgui.TextureStatus.OK)
        elif atlas.status == imgui.TextureStatus.WANT_UPDATES:
            self._textures[atlas.get_tex_id()].write(atlas.get_pixels().tobytes())
            atlas.set_status(imgui.TextureStatus.OK)
        elif atlas.status == imgui.TextureStatus.WANT_DESTROY and atlas.unused_frames > 0:
            del self._textures[atlas.get_tex_id()]
            atlas.set_tex_id(0)
            atlas.set_status(imgui.TextureStatus.DESTROYED)


def _copied(address: int, count: int, size: int) -> np.ndarray:
    """The bytes of `count` items in ImGui's memory, one item a row."""
    return np.frombuffer(bytearray(ctypes.string_at(address, count * size)), np.uint8).reshape(count, size)


def _upload(buffer: moderngl.Buffer, items: np.ndarray) -> None:
    if items.size:
        buffer.orphan(items.nbytes)
        buffer.write(items)
