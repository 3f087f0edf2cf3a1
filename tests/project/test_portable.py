"""The viewer's Python needs only what a browser has: a few packages, no threads and no disk.

A desktop's Python stands in for Pyodide here. The tests in tests/web use the real one.
"""

import subprocess
import sys
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[2]

AS_IN_A_BROWSER = """
import sys, threading
from pathlib import Path

import bhtrace.host

PACKAGES = {"annotated_types", "bhtrace", "imgui_bundle", "numpy", "pydantic", "pydantic_core", "tomli_w",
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

unwanted = {"bhtrace.cli", "bhtrace.export", "bhtrace.gpu.gl", "bhtrace.viewer.window", "imgui_bundle"}
assert not unwanted & set(sys.modules)  # ImGui arrives only after the first picture.
state, path = opening(bhtrace.load_scene("gargantua")), Path("mine.toml").resolve()
saved = documents.saved(state, path)
assert (saved.requests, saved.message) == ((path,), "Saved mine.toml") and bhtrace.load_scene(path) == state.scene
assert actions.escape(state) == state
"""
    run_as_in_a_browser(code, tmp_path)


def test_a_format_that_browsers_lack_is_refused_in_plain_words(tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "scan.tif")
    code = """
from bhtrace.assets.images.pictures import read_picture
from bhtrace.errors import InputError

try:
    read_picture(Path("scan.tif"))
except InputError as error:
    assert "save it as JPEG, PNG or WebP" in str(error)
else:
    raise AssertionError("a TIFF was read")
"""
    run_as_in_a_browser(code, tmp_path)
