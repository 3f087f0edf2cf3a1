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
from bhtrace.languages import Message, message, message_in, sentences
from bhtrace.limits import MAX_EXPANSION, MAX_LINE_LENGTH, MAX_SCENE_BYTES, MAX_SCENE_LINES

_MARKS = {  # UTF-32's come first, because one of them begins with one of UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_ORDINARY = message("it is not an ordinary file")


def read_text(path: Path) -> str:
    """The whole of a small file, such as a scene, with plain line ends."""
    with open_text(path, MAX_SCENE_BYTES, MAX_SCENE_LINES) as file:
        return file.read().lstrip("\ufeff")


@contextmanager
def open_text(path: Path, most_bytes: int, most_lines: int) -> Iterator[TextIO]:
    """A file to stream. A quick first pass finds its encoding, and refuses it if it is damaged or too long."""
    size = _file_size(path)
    if size > most_bytes:
        raise InputError(
            message_in("follows a file's name", "is larger than the limit of {size} MB", size=round(most_bytes / 1e6))
        )
    most_bytes = min(most_bytes, max(MAX_EXPANSION * size, MAX_SCENE_BYTES))
    with open_unpacked(path) as unpacked, io.TextIOWrapper(unpacked, _unicode_form(unpacked.peek(4096)[:4096])) as file:
        try:
            _check(file, most_bytes, most_lines)
        except UnicodeError:
            if file.encoding != "utf-8":
                raise InputError(
                    message_in("follows a file's name", "is cut short or damaged: its Unicode text breaks off")
                ) from None
            _reopen_leniently(file)
            _check(file, most_bytes, most_lines)
            _warn_of_encoding(path, file.encoding)
        yield file


@contextmanager
def open_unpacked(path: Path) -> Iterator[io.BufferedReader | gzip.GzipFile]:
    """The bytes of any file, text or not, unpacked if it is a gzip file."""
    try:
        if not path.is_file():
            raise InputError(unreadable(_NOT_ORDINARY if path.exists() else message("no such file")))
        with open(path, "rb") as raw:
            yield gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(message_in("follows a file's name", "is a gzip file that is cut short or damaged")) from None
    except OSError as error:
        raise InputError(unreadable(error.strerror)) from None


def unreadable(cause: str | None) -> Message:
    return message_in("follows a file's name", "cannot be read: {cause}", cause=cause)


def _file_size(path: Path) -> int:
    try:
        status = path.stat()
    except ValueError:
        raise InputError(unreadable(message("no file can have that name"))) from None
    except OSError as error:
        raise InputError(unreadable(error.strerror)) from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(unreadable(message("it is a folder") if path.is_dir() else _NOT_ORDINARY))
    return status.st_size


def _unicode_form(start: bytes) -> str:
    if start.startswith(b"PK\x03\x04"):
        raise InputError(
            message_in(
                "follows a file's name",
                "is a workbook or a zip archive, not text; unpack it, or save it as text or CSV",
            )
        )
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in its digits, spaces and Latin letters, whose high bytes are zero.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 16 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _reopen_leniently(file: io.TextIOWrapper) -> None:
    """In a legacy code page, unless it is UTF-8 but for a stray byte or two."""
    file.seek(0)
    file.reconfigure(errors="replace")
    start = file.read(MAX_LINE_LENGTH)
    beyond_ascii = len(start) - len(start.encode("ascii", "ignore"))
    file.seek(0)
    if beyond_ascii <= 3 * start.count("\ufffd"):
        file.reconfigure(encoding=_code_page(), errors="replace")


def _warn_of_encoding(path: Path, encoding: str) -> None:
    if encoding == "utf-8":
        fault = message("{path} has stray bytes in its UTF-8", path=path)
    else:
        fault = message("{path} is not UTF-8, so it was read as {encoding}", path=path, encoding=encoding)
    logging.getLogger("bhtrace").warning(sentences(fault, message("If letters look wrong, save it as UTF-8.")))


def _code_page() -> str:
    """The one that Notepad and Excel use on this machine if it runs Windows, or else the Western one."""
    own = codecs.lookup(locale.getencoding()).name
    return own if own.startswith("cp") else "cp1252"


def _check(file: TextIO, most_bytes: int, most_lines: int) -> None:
    """Read to the end, keeping nothing, and go back to the start."""
    lines = unfinished = 0  # and the characters since the last line's end
    while block := file.read(MAX_LINE_LENGTH):
        lines += block.count("\n")
        if "\0" in block:
            raise InputError(message_in("follows a file's name", "is not a text file"))
        first, ended, _ = block.partition("\n")
        if unfinished + len(first) > MAX_LINE_LENGTH:
            raise InputError(
                message_in("follows a file's name", "has a line of over {most} characters", most=MAX_LINE_LENGTH)
            )
        unfinished = len(block.rpartition("\n")[2]) + (0 if ended else unfinished)
        if lines > most_lines:
            raise InputError(
                message_in("follows a file's name", "is longer than the limit of {most} lines", most=most_lines)
            )
        if file.buffer.tell() > most_bytes:
            raise InputError(
                message_in(
                    "follows a file's name",
                    "unpacks to more than {size} MB, the limit for a gzip file of its size",
                    size=round(most_bytes / 1e6),
                )
            )
    file.seek(0)
