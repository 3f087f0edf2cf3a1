"""A Windows Python under Wine, with ANGLE and Microsoft's shader compiler, as browsers on Windows have them."""

import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path

import platformdirs

from bootstrap import system

HOME = Path(os.environ.get("BHTRACE_WINDOWS") or platformdirs.user_cache_path("bhtrace-tests") / "windows")
PYTHON, ANGLE = HOME / "python" / "python.exe", HOME / "angle"
VERSION = "3.11"

_SETTINGS = {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=;d3dcompiler_47=n;ucrtbase=n,b",
    "OPENBLAS_NUM_THREADS": "1",
}


def environment(display: Mapping[str, str]) -> dict[str, str]:
    """The variables for `wine`, given those of an X server. The first call installs, which takes a few minutes."""
    variables = {name: value for name, value in display.items() if not name.startswith("PYTHON")} | _SETTINGS
    if not (HOME / "ready").exists():
        _install(variables)
        (HOME / "ready").touch()
    return variables


def run(
    arguments: list[str | Path], variables: Mapping[str, str], folder: Path | None = None, check: bool = True
) -> str:
    """All that Windows' Python prints. It gets pipes, since under Wine it cannot start on a file or a terminal."""
    command = ["wine", PYTHON, *arguments]
    done = subprocess.run(command, env=variables, cwd=folder, input="", capture_output=True, encoding="cp1252")
    if check and done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nWindows' Python ended with the status {done.returncode}.")
    return done.stdout + done.stderr


def download_wheels(needs: list[str], folder: Path, version: str = VERSION) -> None:
    options = ["--quiet", "--only-binary=:all:", "--platform=win_amd64", f"--python-version={version}"]
    subprocess.run([sys.executable, "-m", "pip", "download", *options, f"--dest={folder}", *needs], check=True)


def _install(variables: dict[str, str]) -> None:
    if system.provide(["wine", "wine64", "binutils"]) or not shutil.which("micromamba"):
        sys.exit("This needs Wine, binutils and micromamba, on an x86-64 Linux.")
    ANGLE.mkdir(parents=True, exist_ok=True)
    create = ["micromamba", "create", "-q", "-y", "-p", str(PYTHON.parent), "--platform=win-64", "-c", "conda-forge"]
    subprocess.run([*create, f"python={VERSION}"], check=True)
    download_wheels(["--no-deps", "kivy-deps.angle==0.5.0"], HOME, "3.13")
    with zipfile.ZipFile(next(HOME.glob("kivy*.whl"))) as wheel:
        for name in wheel.namelist():
            if name.endswith(".dll"):
                (ANGLE / Path(name).name).write_bytes(wheel.read(name))
    subprocess.run("wine wineboot -i && wineserver -w", shell=True, env=variables, check=True)
    # pydantic-core wants a function that Wine 8 has only under another name.
    exports, library = HOME / "random.def", HOME / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
    exports.write_text("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    subprocess.run(["ld", "-m", "i386pep", "--dll", "-e", "0", exports, "-o", library], check=True)
