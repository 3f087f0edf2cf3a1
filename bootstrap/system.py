"""The packages that Debian and Ubuntu need besides Python's."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence

from bootstrap import say

OPENGL = ["libegl1", "libgl1", "libgl1-mesa-dri"]
# glfw's wheel loads these as it starts. Without Xrandr it cannot tell a projector from the laptop's screen.
X11 = ["libx11-6", "libxcursor1", "libxi6", "libxinerama1", "libxrandr2"]
WAYLAND = ["libwayland-client0", "libwayland-cursor0", "libwayland-egl1", "libxkbcommon0"]
FOR_TESTS = [*OPENGL, *X11, "glslang-tools", "openbox", "xdotool", "xvfb"]
# By Debian's names. They are large, so only .ci/run installs them.
BROWSERS = ["chromium", "chromium-driver", "firefox-esr", "webkit2gtk-driver"]


def window_packages() -> list[str]:
    """What glfw needs on this desktop, if there is one. It chooses Wayland by the same variable."""
    if os.environ.get("XDG_SESSION_TYPE") == "wayland":
        return WAYLAND
    return X11 if os.environ.get("DISPLAY") else []


def provide(packages: Sequence[str]) -> list[str]:
    """Install the missing packages if root, or else print the line that does. Returns those still missing."""
    lacking = _missing(packages)
    if lacking and os.geteuid() == 0:
        say(f"installing system packages: {' '.join(lacking)}")
        for arguments in ["update"], ["install", "-y", "--no-install-recommends", *lacking]:
            # One dead source fails the update, yet the install may still work: only the outcome is judged.
            command = ["apt-get", "-q", "-o", "DPkg::Lock::Timeout=120", *arguments]
            environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
            subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        lacking = _missing(lacking)
    if lacking:
        apt = "apt-get" if os.geteuid() == 0 else "sudo apt-get"
        line = f"{apt} update && {apt} install -y {' '.join(lacking)}"
        say(f"some system packages are missing. To install them, run:\n\n    {line}\n")
    return lacking


def _missing(packages: Sequence[str]) -> list[str]:
    if not (sys.platform == "linux" and shutil.which("apt-get") and shutil.which("dpkg-query")):
        return []
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *packages]
    states = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    return [name for name in packages if f"{name} installed" not in states]
