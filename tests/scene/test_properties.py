"""Any valid scene renders and survives saving, and any damaged input is refused with an InputError."""

import gzip
import io
import re
from contextlib import suppress
from itertools import product

import numpy as np
import pytest
import strategies

from bhtrace import InputError, load_scene, save_scene
from bhtrace.assets.voxels import read_voxels
from bhtrace.gpu.passes.shading import Shading
from bhtrace.lessons.files import LESSONS, is_lesson, read_lesson
from bhtrace.scene import SETTINGS, png
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.files import preset_files
from bhtrace.scene.saving import save_picture, scene_text

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SIZES = (32, 18), (2, 2), (2, 7), (33, 31), (48, 2)
PIXEL = np.zeros((1, 1, 3), np.uint8)
WORDS = r"""nan inf -inf 1e999 1e308 -1e308 5e-324 0 -1 1,5 true [] {} [[1]] [1,2] [{}] [nan,0,0] [1e308,1e308,0]
"" "\u0000" "~\u0000" "~nobody/a" "/" "." "\" "a\b" "image" "fall" "end" "mine.toml" 1979-05-27 07:32:00 “"""
WRONG = [
    *WORDS.split(),
    *("9" * 400, "9" * 5000, "0x" + "f" * 5000, f"[0x{'f' * 5000},0,0]", f'"{"é/" * 3000}"', f'"{"x" * 300}"'),
    *("[" * 2000, "[" * 200 + "]" * 200, "{" + "a." * 1100 + "a=1}", '"""', '" "', '"Ω\u2028"'),
]
OWN_KEYS = "version keyframe step scene seconds ease action to duration before camera title question"
KEYS = [*SETTINGS, *OWN_KEYS.split()]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return strategies.make_files(tmp_path_factory.mktemp("files"))


def test_any_scene_renders_finite_light(renderer, files, monkeypatch):
    """The film blacks out a NaN, so the light is checked before it too. A clamp in a shader can still hide one."""
    draw = Shading.draw

    def checked(self, target, scene, tile, *rest):
        draw(self, target, scene, tile, *rest)
        assert not np.isnan(self.device.read(target, components=3)).any(), f"seed {seed}"

    monkeypatch.setattr(Shading, "draw", checked)
    keys = "disk.model", "camera.projection", "camera.stereo"
    kinds = list(product(*(SETTINGS[key].names for key in keys)))
    for seed, rng in strategies.chances(14):
        fixed = dict(zip(keys, kinds[seed * 17 % len(kinds)], strict=True))  # a stride that soon meets every name
        fixed |= {"hole.kind": "wormhole", "disk.model": "none"} if seed % 4 == 3 else {"hole.kind": "kerr"}
        if seed % 50 < 49:  # the others take seconds to make
            fixed["wormhole.sky"] = rng.choice(["grid", "none", files["sky.image"]])
            fixed["sky.image"] = rng.choice(["grid", "none", files["sky.image"]])
            fixed |= {"sky.stars": rng.choice(["none", files["sky.stars"]]), "disk.seed": 0}
        scene, size = strategies.any_scene(rng, files, fixed), rng.choice(SIZES)
        light = renderer.radiance(scene, size, rng.choice(["draft", "normal", "exact"]))
        assert light.shape == (*size[::-1], 3) and np.isfinite(light).all() and light.min() >= 0, f"seed {seed}"


def test_any_scene_survives_saving_and_loading(files, tmp_path):
    for seed, rng in strategies.chances(40):
        scene = strategies.any_scene(rng, files).with_keyframes(strategies.any_keyframes(rng, files))
        save_scene(scene, tmp_path / "saved.toml")
        save_picture(PIXEL, tmp_path / "saved.png", scene)
        assert load_scene(tmp_path / "saved.toml") == load_scene(tmp_path / "saved.png") == scene, f"seed {seed}"


def mangled_bytes(rng, data):
    start = rng.randrange(min(len(data), rng.choice([130, len(data)])))
    middle = rng.choice([b"", rng.randbytes(1), rng.randbytes(8), bytes([rng.choice(b"0123456789-.,\\\"'\n[](){}")])])
    return data[:start] + middle + data[start + rng.choice([0, len(middle), 20, len(data)]) :]


def mangled_text(rng, text):
    lines = text.split("\n")
    for _ in range(rng.randint(1, 2)):
        row, value = rng.randrange(len(lines)), rng.choice(WRONG)
        changed = re.sub("=.*", "= ", lines[row]) + value
        lines[row] = rng.choice(["", rng.choice(lines), changed, changed, f"{rng.choice(KEYS)} = {value}"])
    return "\n".join(lines)


def mangled_file(rng, text):
    if rng.random() < 0.7:
        return mangled_text(rng, text).encode()
    return mangled_bytes(rng, rng.choice([text.encode(), text.encode("utf-16"), gzip.compress(text.encode(), mtime=0)]))


def a_scene(rng, files):
    if rng.random() < 0.5:
        return rng.choice(list(preset_files().values())).read_text(encoding="utf-8")
    return scene_text(strategies.any_scene(rng, files).with_keyframes(strategies.any_keyframes(rng, files)))


def open_scene(rng, files, folder):
    (folder / "mine.toml").write_bytes(mangled_file(rng, a_scene(rng, files)))
    load_scene(folder / "mine.toml")


def open_lesson(rng, files, folder):
    text = rng.choice(sorted(LESSONS.glob("*.toml"))).read_text(encoding="utf-8")
    (folder / "mine.toml").write_bytes(mangled_file(rng, text))
    assert is_lesson(folder / "mine.toml") in (True, False)
    read_lesson(folder / "mine.toml")


def open_picture(rng, files, folder):
    text, inside = a_scene(rng, files), rng.random() < 0.4
    data = png.encode_png(PIXEL, {png.SCENE: mangled_text(rng, text) if inside else text})
    (folder / "mine.png").write_bytes(data if inside else mangled_bytes(rng, data))
    load_scene(folder / "mine.png")


def open_voxels(rng, files, folder):
    file = io.BytesIO()
    np.save(
        file, (np.arange(120).reshape(4, 5, 6) * rng.choice([1, 1e-320])).astype(rng.choice(["f2", "f8", ">i4", "?"]))
    )
    (folder / "mine.npy").write_bytes(mangled_bytes(rng, file.getvalue()))
    values, factor = read_voxels(folder / "mine.npy")
    assert np.isfinite(values).all() and np.isfinite(factor)


def assign(rng, files, folder):
    words = f"{rng.choice(KEYS)}={rng.choice([*WRONG, '1', '0,0,0'])}".encode()
    words = mangled_bytes(rng, words) if rng.random() < 0.3 else words
    load_scene("grid", parse_assignments([words.decode(errors="surrogateescape")]))


@pytest.mark.parametrize("attempt", [open_scene, open_lesson, open_picture, open_voxels, assign])
def test_mangled_input_raises_only_input_errors(attempt, files, tmp_path):
    accepted, tries = 0, strategies.chances(80)
    for seed, rng in tries:
        try:
            with suppress(InputError):
                attempt(rng, files, tmp_path)
                accepted += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0 < accepted < len(tries)
