"""Users' text files, however they were saved: any Unicode form or a legacy code page, any line ends, gzip.

An InputError from here says what is wrong with the file, and leaves it to the caller to name the file.
"""

import codecs
import gzip
import io
import locale
import logging
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from bhtrace.errors import InputError

MOST_EXPANSION = 200  # of a gzip file, where real tables reach about 10
_HARMLESS_BYTES = 16_000_000  # what any gzip file may expand to
_BLOCK = 1 << 20  # characters
_MARKS = {  # UTF-32's come first, because one of them begins with one of UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path) -> str:
    """The whole of a small file, such as a scene, with plain line ends."""
    with open_text(path, most_bytes=_HARMLESS_BYTES, most_lines=1_000_000) as file:
        return file.read().lstrip("\ufeff")


@contextmanager
def open_text(path: Path, most_bytes: int, most_lines: int) -> Iterator[TextIO]:
    """A file to stream. A quick first pass finds its encoding, and refuses it if it is damaged or too long."""
    try:
        size = _file_size(path)
        if size > most_bytes:
            raise InputError(f"is larger than the limit of {most_bytes / 1e6:,.0f} MB")
        most_bytes = min(most_bytes, max(MOST_EXPANSION * size, _HARMLESS_BYTES))
        with open(path, "rb") as raw:
            unpacked = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
            with io.TextIOWrapper(unpacked, _unicode_form(unpacked.peek(4096)[:4096])) as file:
                try:
                    _check(file, most_bytes, most_lines)
                except UnicodeError:
                    if file.encoding != "utf-8":
                        raise InputError("is cut short or damaged: its Unicode text breaks off") from None
                    file.seek(0)
                    file.reconfigure(encoding=_code_page(), errors="replace")
                    _check(file, most_bytes, most_lines)
                    logging.getLogger("bhtrace").warning(
                        "%s is not UTF-8, so it was read as %s. If letters look wrong, save it as UTF-8.",
                        path,
                        file.encoding,
                    )
                yield file
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("is a gzip file that is cut short or damaged") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _file_size(path: Path) -> int:
    try:
        status = path.stat()
    except ValueError:
        raise InputError("cannot be read: no file can have that name") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"cannot be read: it is {'a folder' if path.is_dir() else 'not an ordinary file'}")
    return status.st_size


def _unicode_form(start: bytes) -> str:
    if start.startswith(b"PK\x03\x04"):
        raise InputError("is a workbook or a zip archive, not text; unpack it, or save it as text or CSV")
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in its digits, spaces and Latin letters, whose high bytes are zero.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 16 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page() -> str:
    """The one that Notepad and Excel use on this machine if it runs Windows, or else the Western one."""
    own = codecs.lookup(locale.getencoding()).name
    return own if own.startswith("cp") else "cp1252"


def _check(file: TextIO, most_bytes: int, most_lines: int) -> None:
    """Read to the end, keeping nothing, and go back to the start."""
    lines = 0
    while block := file.read(_BLOCK):
        ends = block.count("\n")
        lines += ends
        if "\0" in block:
            raise InputError("is not a text file")
        if not ends and len(block) == _BLOCK:
            raise InputError("has a line of over a million characters")
        if lines > most_lines:
            raise InputError(f"is longer than the limit of {most_lines:,} lines")
        if file.buffer.tell() > most_bytes:
            raise InputError(f"unpacks to more than {most_bytes / 1e6:,.0f} MB, the limit for a gzip file of its size")
    file.seek(0)
