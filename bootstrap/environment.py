"""The checkout's own virtual environment, .venv."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from bootstrap import SetupError, installer, lock, pythons, requirements, say, system

# Lists the requirements that were installed to the end. Empty, it marks a first install that did not finish.
RECORD = "bhtrace-installed.txt"
LOCK = "bhtrace-install.lock"
LOG = "bhtrace-install.log"


def interpreter(root: Path, extra: str | None) -> Path:
    """A Python with the project's dependencies: this one if it has them, or else that of .venv, made as needed."""
    needs = requirements.declared(root, extra)
    if all(map(requirements.is_met, needs)):
        return Path(sys.executable)
    folder = root / ".venv"
    python = python_in(folder)
    try:
        if _is_ready(folder, needs):
            return python
        entries = set(os.listdir(folder)) - {LOCK} if folder.exists() else set()
        if entries and RECORD not in entries and not _works(python):
            raise SetupError(f"{folder} is not a working environment. Move or delete it, and try again.")
        folder.mkdir(exist_ok=True)
        with lock.held(folder / LOCK):
            if not _is_ready(folder, needs):  # Another run may have done the work while this one waited.
                _set_up(folder, extra)
                (folder / RECORD).write_text("\n".join(needs), encoding="utf-8")
    except OSError as error:
        raise SetupError(f"cannot set up {folder}: {error.strerror or error}") from None
    return python


def _recorded(folder: Path) -> list[str] | None:
    record = folder / RECORD
    return record.read_text(encoding="utf-8").splitlines() if record.exists() else None


def _is_ready(folder: Path, needs: list[str]) -> bool:
    return set(needs) <= set(_recorded(folder) or ()) and _works(python_in(folder))


def _set_up(folder: Path, extra: str | None) -> None:
    """Update the environment, or else make it with the first Python on the machine for which there are wheels."""
    python = python_in(folder)
    advice = pythons.advice(failed="{}.{}".format(*sys.version_info))
    if _recorded(folder) != [] and _works(python):
        say(f"updating the packages in {folder}")
        try:
            return _install(python, folder.parent, extra)
        except installer.MissingWheelError as error:
            raise SetupError(f"{error}\nMove or delete {folder}, so that another Python can be tried.") from None
    say(f"making an environment in {folder}. This happens once, and needs the network.")
    base, others = sys.executable, pythons.others()
    while True:
        _create(folder, base)
        try:
            return _install(python, folder.parent, extra)
        except installer.MissingWheelError as error:
            say(str(error))
        base = next(others, "")
        if not base:
            raise SetupError(f"no Python on this machine has every library. {advice}")
        say(f"trying {base} instead.")


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def _works(python: Path) -> bool:
    """False too once the system's Python has been replaced, which leaves the packages under another version's name."""
    check = "import os, sys, sysconfig; assert sys.version_info >= (3, 11); os.listdir(sysconfig.get_path('purelib'))"
    try:
        return subprocess.run([python, "-I", "-c", check], capture_output=True).returncode == 0
    except OSError:
        return False


def _create(folder: Path, base: str) -> None:
    if base == sys.executable and not _can_make_environments():
        system.provide([f"python3.{sys.version_info.minor}-venv"])
        importlib.invalidate_caches()
        if not _can_make_environments():
            raise SetupError("this Python lacks the venv or ensurepip module. Install them, and try again.")
    (folder / RECORD).write_text("", encoding="utf-8")
    # Not `venv --clear`: the record must outlast an interruption here, to show that the folder is ours to empty.
    for entry in folder.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        elif entry.name not in (RECORD, LOCK):
            entry.unlink()
    _run([base, "-m", "venv", "--without-pip", folder], f"could not make {folder}.")


def _can_make_environments() -> bool:
    return all(importlib.util.find_spec(name) for name in ("venv", "ensurepip"))


def _install(python: Path, root: Path, extra: str | None) -> None:
    if subprocess.run([python, "-I", "-c", "import pip"], capture_output=True).returncode:
        _run([python, "-I", "-m", "ensurepip"], "could not add pip to the environment.")
    installer.install(python, root, extra, root / ".venv" / LOG)


def _run(command: list[str | Path], failure: str) -> None:
    done = subprocess.run(command, env=os.environ | {"PIP_USER": "0"}, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SetupError(f"{failure}\n{done.stdout}{done.stderr}".strip())
