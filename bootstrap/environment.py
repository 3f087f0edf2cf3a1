"""The checkout's own virtual environment, .venv."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from bootstrap import SetupError, requirements, say, system

# Lists the requirements that were installed to the end. Empty, it marks a first install that did not finish.
RECORD = "bhtrace-installed.txt"


def interpreter(root: Path, extra: str | None) -> Path:
    """A Python with the project's dependencies: this one if it has them, or else that of .venv, made as needed."""
    needs = requirements.declared(root, extra)
    if all(map(requirements.is_met, needs)):
        return Path(sys.executable)
    folder = root / ".venv"
    python, record = python_in(folder), folder / RECORD
    try:
        installed = record.read_text(encoding="utf-8").splitlines() if record.exists() else None
        usable = installed != [] and _works(python)
        if usable and set(needs) <= set(installed or ()):
            return python
        if usable:
            say(f"updating the packages in {folder}")
        elif installed is None and folder.exists() and any(folder.iterdir()):
            raise SetupError(f"{folder} is not a working environment. Move or delete it, and try again.")
        else:
            say(f"making an environment in {folder}. This happens once, and needs the network.")
            _create(folder)
        _install(python, root, extra)
        record.write_text("\n".join(needs), encoding="utf-8")
    except OSError as error:
        raise SetupError(f"cannot set up {folder}: {error.strerror or error}") from None
    return python


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def _works(python: Path) -> bool:
    """False too once the system's Python has been replaced, which leaves the packages under another version's name."""
    check = "import os, sys, sysconfig; assert sys.version_info >= (3, 11); os.listdir(sysconfig.get_path('purelib'))"
    try:
        return subprocess.run([python, "-I", "-c", check], capture_output=True).returncode == 0
    except OSError:
        return False


def _create(folder: Path) -> None:
    if not _can_make_environments():
        system.provide([f"python3.{sys.version_info.minor}-venv"])
        importlib.invalidate_caches()
        if not _can_make_environments():
            raise SetupError("this Python lacks the venv or ensurepip module. Install them, and try again.")
    folder.mkdir(exist_ok=True)
    (folder / RECORD).write_text("", encoding="utf-8")
    # Not `venv --clear`: the record must outlast an interruption here, to show that the folder is ours to empty.
    for entry in folder.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        elif entry.name != RECORD:
            entry.unlink()
    _run([sys.executable, "-m", "venv", "--without-pip", folder], f"could not make {folder}.")


def _can_make_environments() -> bool:
    return all(importlib.util.find_spec(name) for name in ("venv", "ensurepip"))


def _install(python: Path, root: Path, extra: str | None) -> None:
    if subprocess.run([python, "-I", "-c", "import pip"], capture_output=True).returncode:
        _run([python, "-I", "-m", "ensurepip"], "could not add pip to the environment.")
    project = f".[{extra}]" if extra else "."
    command: list[str | Path] = [python, "-I", "-m", "pip", "install", "--disable-pip-version-check", "-e", project]
    _run(command, "pip could not install the packages. Check the network, and run the same command again.", root)


def _run(command: list[str | Path], failure: str, folder: Path | None = None) -> None:
    environment = os.environ | {"PIP_USER": "0"}  # pip refuses to run in an environment if its settings say --user
    if subprocess.run(command, cwd=folder, env=environment, stdout=sys.stderr).returncode:
        raise SetupError(failure)
