"""Runs `bhtrace movie` for the Render button. It is a process of its own, so the viewer stays free, and both agree."""

import os
import re
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.host import WATCHED
from bhtrace.languages import labeled, listed, message, message_plural, tr, tr_plural
from bhtrace.scene.saving import save_scene
from bhtrace.viewer.state.state import MovieOrder, Rendering

_PROGRESS = re.compile(r"(\w+): +(\d+)%\|.*\| (\d+)/(\d+) frames, .* gone, (.*) left")  # see export/progress.py
_WRITTEN = re.compile(
    r"Wrote (?P<file>.*?)( to [^/\\]*(?=: [\d,]+ of))?: (?P<count>[\d,]+)( of [\d,]+)? frames?"
)  # see export/movie.py
_STAGES: dict[str, str] = {stage: stage for stage in (message("Checking"), message("Rendering"), message("Encoding"))}
_PATIENCE = 5.0  # seconds that it is given to tidy up when the viewer quits


class MovieJob:
    def __init__(self, order: MovieOrder, backend: str = "auto") -> None:
        """Raises InputError if it cannot start."""
        self.progress = Rendering(0.0, tr("Starting"))
        self._lines: list[str] = []  # all that it has said besides
        self._cancelled = False
        package = str(Path(__file__).parents[2])  # A checkout need not be installed.
        paths = os.pathsep.join(filter(None, [package, os.environ.get("PYTHONPATH")]))
        try:
            self._folder = tempfile.TemporaryDirectory(prefix="bhtrace-", ignore_cleanup_errors=True)
            save_scene(order.scene, scene := Path(self._folder.name, "shot.toml"))
            options = {"output": order.path, "size": order.size, "fps": order.fps, "backend": backend}
            options["language"] = order.language
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    "bhtrace",
                    "movie",
                    scene,
                    *(f"--{name}={value}" for name, value in options.items()),
                ],
                env=os.environ | {WATCHED: "1", "PYTHONPATH": paths, "PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
        except (OSError, ValueError) as error:
            raise InputError(tr("The movie could not be started: {cause}", cause=error)) from None
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def outcome(self) -> str | None:
        """What to tell the user, once it has ended."""
        if self._reader.is_alive():
            return None
        self._folder.cleanup()
        if not (status := self._process.returncode):
            written = next(filter(None, map(_WRITTEN.match, self._lines)), None)
            if written is None:
                return tr("The movie is done")
            file, count = written["file"], int(written["count"].replace(",", ""))
            return tr_plural("Wrote {file}: {count} frame", "Wrote {file}: {count} frames", count, file=file)
        if self._cancelled:
            return tr("Cancelled. The frames that were done are kept, and the same movie carries on from them")
        cause = self._lines[-1].removeprefix("bhtrace: ") if self._lines and status > 0 else tr("it was stopped")
        return tr("The movie failed: {cause}", cause=cause)

    def cancel(self) -> None:
        self._cancelled = True
        self._process.terminate()  # It then removes any half-written file. On Windows the next run does that.

    def close(self) -> None:
        self.cancel()
        self._reader.join(_PATIENCE)
        self._process.kill()
        self._folder.cleanup()

    def _read(self) -> None:
        with self._process as process:
            for line in filter(None, map(str.strip, process.stdout or ())):
                if found := _PROGRESS.fullmatch(line):
                    stage, percent, done, total, left = found.groups()
                    frames = message_plural(
                        "{done} of {count} frame", "{done} of {count} frames", int(total), done=int(done)
                    )
                    # Translators: The time is in minutes and seconds, such as 01:30.
                    words = listed([frames, "" if left == "?" else message("{time} left", time=left)])
                    self.progress = Rendering(int(percent) / 100, labeled(_STAGES.get(stage, stage), words))
                else:
                    self._lines.append(line)
