"""Nothing piles up as sizes and skies change."""

import gc
from collections import Counter

import moderngl
from PIL import Image

import bhtrace
from bhtrace.gpu.jobs import Shelf, finish

KINDS = (
    moderngl.Texture,
    moderngl.TextureCube,
    moderngl.Framebuffer,
    moderngl.Buffer,
    moderngl.VertexArray,
    moderngl.Program,
)


def held(ctx):
    """The context's objects that are in use, and those that are dropped but not yet freed."""
    gc.collect()
    live = [each for each in gc.get_objects() if type(each) in KINDS and each.ctx is ctx]
    return Counter(type(each).__name__ for each in [*live, *ctx.objects])


def test_gl_objects_do_not_accumulate(tmp_path):
    Image.new("RGB", (16, 8), "teal").save(tmp_path / "sky.png")
    counts = []
    with bhtrace.Renderer() as renderer:
        for _ in range(3):
            for step, sky in enumerate(["none", str(tmp_path / "sky.png"), "swatches"]):
                scene = bhtrace.load_scene(None, {"sky.image": sky, "camera.r": 8 + step})
                renderer.render(scene, (64 + 40 * step, 48 + 30 * step))
            counts.append(held(renderer.ctx))
    assert counts[1] == counts[2]
    assert counts[2]["TextureCube"] == 2


def test_a_full_shelf_makes_room_before_the_next_job_starts():
    shelf, log = Shelf(room=1), []

    class Result:
        def __del__(self):
            log.append("freed")

    def job():
        log.append("started")
        yield
        return Result()

    for key in "ab":
        finish(shelf.get(key, job))
    assert log == ["started", "freed", "started"]
