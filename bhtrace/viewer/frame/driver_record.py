"""What the viewer has found out about a driver, kept from run to run: in a file, or in a browser's storage."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.gpu.renderer import Renderer
from bhtrace.storage import SHADERS, cache_folder, whole_file

_LOSSES_APART = 3600.0  # seconds. A context that is lost less often than this has not been lost through our drawing.


class DriverRecord:
    """It starts from the `text` that it last gave to `save`, unless that is about another `driver` or other shaders."""

    def __init__(self, driver: str = "", text: str = "", save: Callable[[str], object] = lambda text: None) -> None:
        self._subject, self._save = f"{driver} {_shaders_digest()}", save
        self.results: dict[str, str] = {}  # for each kind of picture that was tested, why it failed, or ""
        self._lost_at = 0.0
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            if (kept := json.loads(text))["subject"] == self._subject:
                self.results = {kind: str(reason) for kind, reason in kept["results"].items()}
                self._lost_at = float(kept["lost_at"])

    @classmethod
    def on_disk(cls, renderer: Renderer) -> "DriverRecord":
        driver, text = driver_name(renderer), ""
        path = cache_folder() / f"driver-{hashlib.sha256(driver.encode()).hexdigest()[:12]}.json"
        with suppress(OSError, UnicodeError):
            text = path.read_text(encoding="utf-8")
        return cls(driver, text, partial(_write, path))

    @property
    def failures(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.results.values())))

    def note(self, kind: str, reason: str) -> None:
        self.results[kind] = reason
        self._keep()

    def note_lost_context(self) -> bool:
        """Returns whether it has been lost before, not long ago."""
        before, self._lost_at = self._lost_at, time.time()
        self._keep()
        return 0 <= self._lost_at - before < _LOSSES_APART

    def forget(self) -> None:
        self.results, self._lost_at = {}, 0.0
        self._keep()

    def _keep(self) -> None:
        self._save(json.dumps({"subject": self._subject, "results": self.results, "lost_at": self._lost_at}))


def driver_name(renderer: Renderer) -> str:
    device = renderer.device
    return f"{device.vendor}, {device.name}, {device.version}, {renderer.backend}"


@cache
def _shaders_digest() -> str:
    files = sorted(path for path in SHADERS.rglob("*.*") if path.suffix != ".md")
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def _write(path: Path, text: str) -> None:
    """If this fails, the next run only has to test the driver again."""
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as file:
            file.write_text(text, encoding="utf-8")
