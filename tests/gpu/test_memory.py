"""Nothing piles up as sizes and skies change."""

import gc
from collections import Counter

import moderngl
from PIL import Image

import bhtrace
from bhtrace.gpu.jobs import LruCache, finish

KINDS = (
    moderngl.Texture,
    moderngl.TextureCube,
    moderngl.Framebuffer,
    moderngl.Buffer,
    moderngl.VertexArray,
    moderngl.Program,
)


def held(device):
    """The device's objects that are in use, and those that are dropped but not yet freed."""
    gc.collect()
    live = [each for each in gc.get_objects() if type(each) in KINDS and each.ctx is device.context]
    return Counter(type(each).__name__ for each in [*live, *device._unused])


def test_gl_objects_do_not_accumulate(tmp_path):
    Image.new("RGB", (16, 8), "teal").save(tmp_path / "sky.png")
    counts = []
    with bhtrace.Renderer() as renderer:
        for _ in range(3):
            for step, sky in enumerate(["none", str(tmp_path / "sky.png"), "swatches"]):
                scene = bhtrace.load_scene(None, {"sky.image": sky, "camera.r": 8 + step})
                renderer.render(scene, (64 + 40 * step, 48 + 30 * step))
            counts.append(held(renderer.device))
    assert counts[1] == counts[2]
    assert counts[2]["TextureCube"] == 2


def test_a_full_cache_makes_room_before_the_next_job_starts():
    cache, log = LruCache(capacity=1), []

    class Result:
        def __del__(self):
            log.append("freed")

    def job():
        log.append("started")
        yield
        return Result()

    for key in "ab":
        finish(cache.get(key, job))
    assert log == ["started", "freed", "started"]


def test_a_sky_with_one_damaged_face_in_the_cache_comes_out_the_same(tmp_path, monkeypatch):
    monkeypatch.setenv("BHTRACE_CACHE", str(tmp_path))
    scene = bhtrace.load_scene(None, {"sky.image": "starmap", "camera.r": 6})
    with bhtrace.Renderer() as renderer:
        painted = renderer.render(scene, (160, 90))
    faces = list(tmp_path.rglob("*.cache"))
    assert len(faces) == 6
    faces[0].write_bytes(b"damaged")
    with bhtrace.Renderer() as renderer:
        assert (renderer.render(scene, (160, 90)) == painted).all()
    assert faces[0].stat().st_size == faces[1].stat().st_size
