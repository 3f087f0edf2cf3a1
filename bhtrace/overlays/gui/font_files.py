"""The font files that bhtrace ships, and a search among the system's for the letters that those lack."""

import logging
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.storage import TEXTURES

FONTS = TEXTURES / "fonts"
SHIPPED_LINE_HEIGHT = 2601 / 2048  # The ascent plus the descent of the shipped fonts, in ems.
MAX_FONT_BYTES = 100_000_000
# The systems' own interface fonts are tried first, by the start of their file names: Linux, Windows, then macOS.
_PREFERRED = re.compile(
    r"notosanscjk|sourcehansans|wqy|droidsansfallback|dejavusans\."
    r"|segoeui\.|seguisym|msyh\.|yugothr|malgun\.|nirmala\.|leelawui|ebrima\."
    r"|pingfang|hiragino sans|applesdgothic|arial unicode|apple symbols"
)
_STYLED = re.compile(r"bold|italic|oblique|light|thin|black|medium|condensed|mono|(?<!sans)serif")
_USE_TYPO_METRICS = 1 << 7  # a flag in a font's OS/2 table
_COLOR_TABLES = ("CBDT", "COLR", "sbix", "SVG ")

logging.getLogger("fontTools").addHandler(logging.NullHandler())  # The flaws of a system's fonts are not the user's.


@dataclass(frozen=True)
class FontFile:
    path: Path
    line_height: float = SHIPPED_LINE_HEIGHT


SHIPPED_FONTS = (FontFile(FONTS / "inter.ttf"), FontFile(FONTS / "dejavu-symbols.ttf"))


CHINESE_FONT = FontFile(FONTS / "noto-sans-sc.otf")  # It is loaded only when needed. A page gets it with the language.


@cache
def chinese_characters() -> frozenset[str]:
    return frozenset((FONTS / "chinese-characters.txt").read_text(encoding="utf-8").strip("\n"))


@cache
def shipped_characters() -> frozenset[str]:
    """The characters of the shipped fonts. They are listed in a file, so that starting up parses no font."""
    return frozenset((FONTS / "characters.txt").read_text(encoding="utf-8"))


def system_font_folders() -> list[Path]:
    """The folders that hold this system's and this user's fonts, unless BHTRACE_FONTS names others."""
    if (chosen := os.environ.get("BHTRACE_FONTS")) is not None:
        folders = chosen.split(os.pathsep)
    elif sys.platform == "win32":
        local = os.environ.get("LOCALAPPDATA", "~/AppData/Local")
        folders = [os.environ.get("WINDIR", "C:/Windows") + "/Fonts", local + "/Microsoft/Windows/Fonts"]
    elif sys.platform == "darwin":
        folders = ["/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"]
    else:
        shared = os.environ.get("XDG_DATA_DIRS", "").split(":")
        roots = [os.environ.get("XDG_DATA_HOME") or "~/.local/share", *shared, "/usr/local/share", "/usr/share"]
        folders = ["~/.fonts", *(f"{root}/fonts" for root in roots if root)]
    return [Path(os.path.expanduser(folder)) for folder in dict.fromkeys(folders) if folder]


class SystemFonts:
    """The system's fonts. No folder is listed and no file is opened until a search needs it."""

    def __init__(self) -> None:
        self._read: dict[Path, tuple[FontFile, np.ndarray] | None] = {}

    def covering(self, letters: set[str]) -> Iterator[tuple[FontFile, set[str]]]:
        """Yield fonts that have some of the letters, each with all of its characters, until none is missing."""
        missing = {ord(letter) for letter in letters}
        for path in self._paths:
            if not missing:
                return
            if path not in self._read:
                self._read[path] = _read_font(path)
            if (entry := self._read[path]) and np.isin(list(missing), entry[1]).any():
                font, codes = entry[0], entry[1].tolist()
                missing.difference_update(codes)
                yield font, set(map(chr, codes))

    @cached_property
    def _paths(self) -> list[Path]:
        """The files in the order in which they are tried, with plain sans-serif fonts before the others."""
        paths = [
            Path(parent, name)
            for folder in system_font_folders()
            for parent, _, names in os.walk(folder)
            for name in names
            if name.lower().endswith((".ttf", ".otf", ".ttc", ".otc"))
        ]
        return sorted(paths, key=_rank)


def _rank(path: Path) -> tuple[bool, bool, bool, Path]:
    name = path.name.lower()
    return bool(_STYLED.search(name)), not _PREFERRED.match(name), "sans" not in name, path


def _read_font(path: Path) -> tuple[FontFile, np.ndarray] | None:
    """The first font in a file and its code points, or None if it is damaged or of a kind that ImGui cannot draw."""
    from fontTools.ttLib import TTFont  # This import takes a while, and most runs never need it.

    try:
        if not 0 < (size := path.stat().st_size) <= MAX_FONT_BYTES:
            return None
        with path.open("rb") as file:
            font = TTFont(file, fontNumber=0, lazy=True)
            if any(table.offset + table.length > size for table in font.reader.tables.values()):
                return None
            line_height = _line_height(font)
            if line_height <= 0 or not _has_plain_outlines(font):
                return None
            return FontFile(path, line_height), _code_points(font)
    except Exception:  # fontTools raises errors of many kinds for a damaged file.
        return None


def _line_height(font: Any) -> float:
    """In ems, from the table that FreeType chooses. ImGui sizes a font by this height."""
    typographic = font.get("OS/2")
    if typographic and typographic.fsSelection & _USE_TYPO_METRICS:
        return (typographic.sTypoAscender - typographic.sTypoDescender) / font["head"].unitsPerEm
    return (font["hhea"].ascent - font["hhea"].descent) / font["head"].unitsPerEm


def _has_plain_outlines(font: Any) -> bool:
    outlines = "CFF " in font or ("glyf" in font and "loca" in font)
    return outlines and "hmtx" in font and not font.flavor and not any(table in font for table in _COLOR_TABLES)


def _code_points(font: Any) -> np.ndarray:
    """The code points in the character map that ImGui's rasterizer uses, which is the last one for Unicode."""
    font.setGlyphOrder(list(map(str, range(font["maxp"].numGlyphs))))  # Reading the glyphs' real names is slow.
    maps = [each for each in font["cmap"].tables if each.platformID == 0 or (each.platformID == 3 and each.platEncID)]
    glyphs = maps[-1].cmap if maps and maps[-1].format in (4, 6, 12) else {}
    return np.array([code for code, glyph in glyphs.items() if glyph != "0" and code <= sys.maxunicode], np.int32)
