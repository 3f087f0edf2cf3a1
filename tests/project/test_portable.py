"""The viewer's Python needs only what a browser has: a few packages, no threads and no disk.

A desktop's Python stands in for Pyodide here. The tests in tests/web use the real one.
"""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

AS_IN_A_BROWSER = """
import sys, threading
from pathlib import Path

import bhtrace.host

PACKAGES = {"annotated_types", "bhtrace", "imgui_bundle", "numpy", "PIL", "pydantic", "pydantic_core", "tomli_w",
            "typing_extensions", "typing_inspection"}

class OnlyBrowserPackages:
    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] not in PACKAGES | sys.stdlib_module_names and not name.startswith("_sysconfig"):
            raise ModuleNotFoundError(f"a browser has no {name}", name=name)

sys.meta_path.insert(0, OnlyBrowserPackages())
bhtrace.host.IN_BROWSER = True
del threading.Thread.start
"""


def run_as_in_a_browser(code, folder):
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{AS_IN_A_BROWSER}{code}"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_viewer_imports_saves_and_does_not_quit(tmp_path):
    code = """
import bhtrace.viewer.app
from bhtrace.viewer.state import actions, documents
from bhtrace.viewer.state.state import opening

assert not {"bhtrace.cli", "bhtrace.export", "bhtrace.gpu.gl", "bhtrace.viewer.window"} & set(sys.modules)
state, path = opening(bhtrace.load_scene("gargantua")), Path("mine.toml").resolve()
saved = documents.saved(state, path)
assert (saved.requests, saved.message) == ((path,), "Saved mine.toml") and bhtrace.load_scene(path) == state.scene
assert actions.escape(state) == state
"""
    run_as_in_a_browser(code, tmp_path)


def test_pictures_are_read_or_refused_in_plain_words(tmp_path):
    code = """
import numpy as np
from PIL import Image, ImageCms
from bhtrace.assets.images.pictures import read_picture
from bhtrace.errors import InputError
from bhtrace.gpu.jobs import finish, in_background

gray = Image.new("RGB", (8, 8), (128, 128, 128))
gray.save("profile.jpg", icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
gray.save("plain.png")
gray.save("scan.tif")
Image.fromarray(np.full((8, 8), 128 * 257, np.uint16)).save("deep.png")
for name in "profile.jpg", "plain.png", "deep.png":
    light = finish(in_background(lambda: read_picture(Path(name)).light()))
    assert np.allclose(light, (0.2159, 0.2159, 0.2159, 1), atol=1e-4), name
try:
    read_picture(Path("scan.tif"))
except InputError as error:
    assert "save it as JPEG, PNG or WebP" in str(error)
else:
    raise AssertionError("a TIFF was read")
"""
    run_as_in_a_browser(code, tmp_path)
