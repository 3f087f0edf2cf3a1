"""imgui-bundle brings a GLFW library of its own, which must not take the window off Wayland."""

import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize("session", ["wayland", "x11"])
def test_the_window_uses_a_library_for_the_desktops_protocol(session):
    program = "from bhtrace.viewer.window import glfw; print(glfw.get_version_string().decode().lower())"
    environment = {key: value for key, value in os.environ.items() if "PYGLFW" not in key}
    environment["XDG_SESSION_TYPE"] = session
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"linux": session, "darwin": "cocoa", "win32": "win32"}[sys.platform] in done.stdout
