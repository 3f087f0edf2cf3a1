"""What every pass shares: the context, its shaders, reusable textures and a stopwatch."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import moderngl
import numpy as np

from bhtrace.gpu.shaders import Shaders

Size = tuple[int, int]


@dataclass(frozen=True)
class Target:
    """Textures of one size, and the framebuffer that draws into them."""

    textures: list[moderngl.Texture]
    framebuffer: moderngl.Framebuffer

    @property
    def texture(self) -> moderngl.Texture:
        return self.textures[0]

    def read(self, size: Size, components: int, dtype: str, layer: int = 0) -> np.ndarray:
        """The top left `size` texels, as (height, width, components)."""
        pixels = np.empty((size[1], size[0], components), np.uint8 if dtype == "f1" else dtype)
        self.framebuffer.read_into(pixels, (0, 0, *size), components, attachment=layer, dtype=dtype)
        return pixels


def light_dtype(picture_dtype: str) -> str:
    """What holds the light for a picture: half floats, unless the picture itself has full ones."""
    return "f4" if picture_dtype == "f4" else "f2"


class Device:
    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.shaders = Shaders(ctx)
        self.clock: Callable[[], float] | None = None  # set, as to time.perf_counter, to time each pass
        self.seconds: dict[str, float] = defaultdict(float)
        self._targets: dict[str, Target] = {}
        ctx.gc_mode = "context_gc"  # dropped objects are freed by ctx.gc(), while this context is current

    def target(self, name: str, size: Size, dtype: str, layers: int = 1, *, roomy: bool = False) -> Target:
        """The target kept under `name`, with its viewport at `size`.

        A `roomy` one may be taller than asked, so that it lasts while the amount of work changes.
        """
        kept = self._targets.get(name)
        tallest = 4 * size[1] + 64 if roomy else size[1]
        if not (
            kept
            and (kept.texture.width, kept.texture.dtype, len(kept.textures)) == (size[0], dtype, layers)
            and size[1] <= kept.texture.height <= tallest
        ):
            height = size[1] + (min(size[1] // 4, 256) if roomy else 0)
            textures = [self.texture((size[0], height), dtype) for _ in range(layers)]
            kept = self._targets[name] = Target(textures, self.ctx.framebuffer(textures))
        kept.framebuffer.viewport = (0, 0, *size)
        return kept

    def upload(self, name: str, values: np.ndarray, *, roomy: bool = True) -> moderngl.Texture:
        """The texture kept under `name`, whose first rows now hold `values`, float32 (rows, columns, 4)."""
        size = values.shape[1], values.shape[0]
        texture = self.target(name, size, "f4", roomy=roomy).texture
        texture.write(values, (0, 0, *size))
        return texture

    def holding(self, name: str, pixels: np.ndarray) -> Target:
        """The target kept under `name`, which now holds `pixels`, uint8 (H, W, 3)."""
        target = self.target(name, pixels.shape[1::-1], "f1")
        target.texture.write(np.dstack([pixels, np.full(pixels.shape[:2], 255, np.uint8)]).tobytes())
        return target

    def texture(self, size: Size, dtype: str, data: np.ndarray | None = None) -> moderngl.Texture:
        """A new four-channel texture that is clamped at its edges."""
        texture = self.ctx.texture(size, 4, data, dtype=dtype)
        texture.repeat_x = texture.repeat_y = False
        return texture

    def clear(self, target: Target, value: tuple[float, float, float, float]) -> None:
        if target.texture.dtype == "f4":  # llvmpipe's own clear of these takes five times as long
            self.shaders.program("common/screen.vert", "common/clear.frag").fill(target.framebuffer, value=value)
        else:
            target.framebuffer.clear(*value)

    def copy(self, target: Target, light: moderngl.Texture, share: float = 1.0) -> None:
        self.shaders.program("common/screen.vert", "common/copy.frag").fill(
            target.framebuffer, light=light, share=share
        )

    @contextmanager
    def blending(self, kept: int) -> Iterator[None]:
        """Add what is drawn to `kept` times what is there: ONE to sum, ONE_MINUS_SRC_ALPHA to cover."""
        self.ctx.enable(moderngl.BLEND)
        self.ctx.blend_func = moderngl.ONE, kept
        try:
            yield
        finally:
            self.ctx.disable(moderngl.BLEND)

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """Add the block's time, with the GPU idle at both ends, to `seconds[name]` if a clock is set."""
        if self.clock is None:
            yield
            return
        self.ctx.finish()
        start = self.clock()
        yield
        self.ctx.finish()
        self.seconds[name] += self.clock() - start
