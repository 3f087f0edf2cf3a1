"""A movie's frames on disk. Each carries its own stamp, so no record is kept that could fall out of step."""

import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import PngImagePlugin

from bhtrace.errors import InputError
from bhtrace.export.formats import FORMATS, STAMP
from bhtrace.storage import check_writable, sweep_partials, whole_file

_NUMBER = re.compile(r"(#+)(?![#\d])|%0?(\d)?d(?![^\W_])")  # but not as in "take #2" or "50%done"
FRAMES = "frame-#####.png"  # in a folder


@dataclass(frozen=True)
class FrameSequence:
    folder: Path
    prefix: str
    digits: int
    tail: str
    suffix: str

    @classmethod
    def named(cls, path: Path) -> "FrameSequence":
        """From a pattern such as shot-####.png or shot-%04d.png, a picture's name, or a folder's."""
        if path.suffix.lower() not in FORMATS:
            return cls.named(path / FRAMES)
        if not (marks := list(_NUMBER.finditer(path.stem))):
            return cls.named(path.with_stem(f"{path.stem}-#####"))
        mark = marks[-1]
        digits = len(mark[1]) if mark[1] else int(mark[2] or 1)
        return cls(path.parent, path.stem[: mark.start()], digits, path.stem[mark.end() :], path.suffix)

    @property
    def kind(self) -> str:
        return self.suffix.lower()

    def path(self, index: int) -> Path:
        return self.folder / f"{self.prefix}{index:0{self.digits}}{self.tail}{self.suffix}"

    def open(self, indices: range) -> None:
        """Make the folder, see that it takes files, and clear it of what a kill left of these frames."""
        FORMATS[self.kind].check()
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            causes = {FileExistsError: "it is a file", FileNotFoundError: "the folder above it does not exist"}
            raise InputError(f"cannot write in {self.folder}: {causes.get(type(error), error.strerror)}") from None
        sweep_partials(self.folder, map(self.path, indices))
        check_writable(self.path(indices[0]))

    def stamp_of(self, index: int) -> object:
        """None if the frame is missing, damaged or not ours."""
        return FORMATS[self.kind].stamp_of(self.path(index))

    def read(self, index: int, stamp: str) -> np.ndarray:
        """The pixels of a PNG frame, unless another job has been at it since it was done."""
        with suppress(OSError, SyntaxError), PngImagePlugin.PngImageFile(self.path(index)) as image:
            if image.info.get(STAMP) == stamp:
                return np.asarray(image)
        raise InputError(f"{self.path(index)} has gone or changed. Is another job making the same movie?")

    def write(self, index: int, data: bytes) -> None:
        with whole_file(self.path(index)) as partial:
            partial.write_bytes(data)

    def mention_strays(self, count: int) -> None:
        if self.path(count).exists():
            logging.getLogger("bhtrace").warning(
                "%s and any later frames are not part of this movie, and were left as they are.", self.path(count)
            )

    def remove(self) -> None:
        """The frames, and then the folder if nothing else is in it."""
        with suppress(OSError):
            for path in self._frames():
                path.unlink()
            self.folder.rmdir()

    def _frames(self) -> Iterable[Path]:
        pattern = re.compile(rf"{re.escape(self.prefix)}\d+{re.escape(self.tail + self.suffix)}")
        return [path for path in self.folder.iterdir() if pattern.fullmatch(path.name)]
