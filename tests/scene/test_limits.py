"""The limits are as the manual states them, and what is past one is refused."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest

from bhtrace import InputError, limits, load_scene
from bhtrace.assets.voxels import read_voxels


def test_the_manual_gives_every_limit():
    page = (Path(__file__).resolve().parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*\| ([\d,]+)\b[^|]*\| `(\w+)` \|$", page, re.MULTILINE)
    stated = {name: int(number.replace(",", "")) for number, name in rows}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: bytes(limits.MAX_SCENE_BYTES + 1), "limit of 16 MB"),
        (lambda: gzip.compress((b"#" * 99 + b"\n") * (limits.MAX_SCENE_BYTES // 99), 1), "unpacks to more"),
        (lambda: b"\n" * (limits.MAX_SCENE_LINES + 1), "limit of 1,000,000 lines"),
        (lambda: b"\n" + b"#" * (limits.MAX_LINE_LENGTH + 1) + b"\n", "has a line of over"),
        (lambda: b"[[keyframe]]\n" * (limits.MAX_KEYFRAMES + 1), "the limit is 10,000"),
    ],
)
def test_a_scene_past_a_limit_is_refused(content, cause, tmp_path):
    (tmp_path / "scene.toml").write_bytes(content())
    with pytest.raises(InputError, match=cause):
        load_scene(tmp_path / "scene.toml")


def test_voxels_are_never_unpickled(tmp_path):
    class Marker:
        def __reduce__(self):
            return Path.touch, (tmp_path / "unpickled",)

    np.save(tmp_path / "grid.npy", np.full((1, 1, 1), Marker()))
    with pytest.raises(InputError, match="real numbers"):
        read_voxels(tmp_path / "grid.npy")
    assert not (tmp_path / "unpickled").exists()
