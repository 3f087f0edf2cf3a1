"""The Pythons on this machine. app.py imports this on a Python that is too old, so it must run on 3.7."""

from __future__ import annotations

import glob
import os
import subprocess
import sys
from collections.abc import Iterator

# The versions for which every dependency has wheels, the newest first. tools/check_wheels.py checks them.
VERSIONS = ("3.14", "3.13", "3.12", "3.11")
DOWNLOAD = "https://www.python.org/downloads/"
# Where installers, Homebrew, pyenv and uv put a Python that need not be on the PATH.
_PLACES = (
    "/Library/Frameworks/Python.framework/Versions/{version}/bin/python3",
    "/opt/homebrew/bin/python{version}",
    "/usr/local/bin/python{version}",
    "~/.pyenv/versions/{version}.*/bin/python",
    "~/.local/share/uv/python/cpython-{version}.*/bin/python3",
    "~/AppData/Roaming/uv/python/cpython-{version}.*/python.exe",
    "~/AppData/Local/Programs/Python/Python{digits}*/python.exe",
)
_DESCRIBE = "import sys, sysconfig; print('%d.%d' % sys.version_info[:2], sysconfig.get_platform())"
_LOCATE = "import ensurepip, sys, venv; sys.stdout.buffer.write(sys.executable.encode('utf-8'))"


def others() -> Iterator[str]:
    """The path of one Python of each supported version and processor type, leaving out this Python's own."""
    seen = {_output([sys.executable], _DESCRIBE)}
    for command in _commands():
        kind = _output(command, _DESCRIBE)
        if kind not in seen and kind.partition(" ")[0] in VERSIONS:
            path = _output(command, _LOCATE)
            if path:
                seen.add(kind)
                yield path


def advice(failed: str = "") -> str:
    """Which Python to get, other than the version that has just failed."""
    version = next(version for version in ("3.13", "3.12") if version != failed)
    return (
        f"Install Python {version} (64-bit) from {DOWNLOAD} and run the same command again. "
        f"bhtrace works with Python {VERSIONS[-1]} to {VERSIONS[0]}, and finds it by itself."
    )


def restart(arguments: list[str]) -> int | str:
    """Run a script on a supported Python. Returns its exit status, or a message if the machine has none."""
    found = ".".join(map(str, sys.version_info[:2]))
    for python in others():
        print(f"bhtrace: Python {found} is too old, so using {python}", file=sys.stderr, flush=True)
        if sys.platform != "win32":
            os.execv(python, [python, *arguments])
        return subprocess.call([python, *arguments])
    return f"bhtrace needs Python {VERSIONS[-1]} or later, and this is {found}. {advice()}"


def _commands() -> Iterator[list[str]]:
    for version in VERSIONS:
        yield ["py", f"-{version}"] if sys.platform == "win32" else [f"python{version}"]
        for place in _PLACES:
            pattern = os.path.expanduser(place.format(version=version, digits=version.replace(".", "")))
            yield from ([path] for path in sorted(glob.glob(pattern)))
    yield from (["python3"], ["python"])


def _output(command: list[str], code: str) -> str:
    """What the code prints, or nothing if that Python does not run."""
    # Asked for a version that it lacks, the Windows launcher must not install it.
    environment = dict(os.environ, PYTHON_MANAGER_AUTOMATIC_INSTALL="false")
    try:
        done = subprocess.run(
            [*command, "-I", "-c", code], stdin=subprocess.DEVNULL, capture_output=True, timeout=20, env=environment
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return "" if done.returncode else done.stdout.decode("utf-8", "replace").strip()
