"""Downloads a file from an address, or a package from a registry. Nothing is installed or run."""

import http.client
import importlib.util
import os
import re
import shutil
import ssl
import subprocess
import sys
import sysconfig
import urllib.request
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bhtrace.export.progress import progress_bar

_TIMEOUT = 20  # seconds without an answer
_NPM_REGISTRY = "https://registry.npmjs.org"
_BROWSER_WHEELS = ("--platform=pyemscripten_2026_0_wasm32", "--python-version=3.14", "--ignore-requires-python")


class FetchError(Exception):
    """A download failed. The message names the cause."""


@dataclass(frozen=True)
class Package:
    registry: Literal["npm", "pypi"]
    name: str
    version: str


def download(url: str, path: Path, certificates: str | None = None) -> Path:
    """Save what is at `url` as `path`, with a progress bar. `certificates` is a file of further authorities."""
    with path.open("wb") as file:
        try:
            context = _tls_context(certificates) if url.startswith("https:") else None
            with urllib.request.urlopen(url, timeout=_TIMEOUT, context=context) as response:
                size = response.length or 0
                with progress_bar(path.name.partition("-")[0], "kB", size // 1000 or None) as bar:
                    while chunk := response.read(1 << 16):
                        file.write(chunk)
                        bar.update(file.tell() // 1000 - bar.n)
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise FetchError(f"{path.name}: {getattr(error, 'reason', error)}") from None
        if file.tell() < size:
            raise FetchError(f"{path.name}: the download broke off")
    return path


def download_package(package: Package, folder: Path) -> Path:
    """Into an empty folder. The registry's own client does it, so that its index, certificates and proxy apply."""
    name, version = package.name, package.version
    if package.registry == "pypi":
        options = "--no-deps", "--only-binary=:all:", "--disable-pip-version-check", *_BROWSER_WHEELS
        _run("pip", [*_pip(), "download", *options, "--dest", str(folder), f"{name}=={version}"], package)
    elif npm := shutil.which("npm"):
        flags = "--ignore-scripts", "--no-update-notifier", "--loglevel=error", "--pack-destination", str(folder)
        print(f"Downloading {name} {version} with npm", file=sys.stderr)
        _run("npm", [npm, "pack", f"{name}@{version}", *flags], package)
    else:
        registry, file = (_npm_setting("registry") or _NPM_REGISTRY).rstrip("/"), f"{name}-{version}.tgz"
        download(f"{registry}/{name}/-/{file}", folder / file, _npm_setting("cafile"))
    for path in folder.iterdir():
        return path
    raise FetchError(f"the registry gave no file for {name} {version}")


def _run(client: str, command: list[str], package: Package) -> None:
    """The client shows its own progress and errors."""
    try:
        status = subprocess.run(command, check=False).returncode
    except OSError as error:
        raise FetchError(f"{client} did not start: {error.strerror}") from None
    if status:
        raise FetchError(f"{client} could not download {package.name} {package.version}; is this machine online?")


def _pip() -> list[str]:
    """An environment that uv made has no pip, but Python itself comes with a copy."""
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    for wheel in Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled").glob("pip-*.whl"):
        return [sys.executable, str(wheel / "pip")]
    if pip := shutil.which("pip3") or shutil.which("pip"):
        return [pip]
    raise FetchError("that needs pip, which is not installed")


def _npm_setting(name: str) -> str | None:
    """As npm would find it, on a machine that has npm's settings but not npm."""
    variables = {key.lower(): value for key, value in os.environ.items()}
    if value := variables.get(f"npm_config_{name}"):
        return value
    with suppress(OSError, UnicodeError, RuntimeError):
        text = Path(variables.get("npm_config_userconfig") or Path.home() / ".npmrc").read_text(encoding="utf-8")
        if lines := re.findall(rf"^\s*{name}\s*=(.*)$", text, re.MULTILINE):
            return lines[-1].strip().strip("\"'")
    return None


def _tls_context(certificates: str | None) -> ssl.SSLContext:
    """Trusts the system's authorities, and any that a school or company has given to pip or npm."""
    context = ssl.create_default_context()
    for file in certificates, *map(os.environ.get, ("PIP_CERT", "REQUESTS_CA_BUNDLE", "NODE_EXTRA_CA_CERTS")):
        if file:
            with suppress(OSError):
                context.load_verify_locations(file)
    return context
