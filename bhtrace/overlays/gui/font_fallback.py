"""Chooses the fonts that the text drawn so far needs, and tells the user of letters that cannot be drawn properly."""

import logging
import re
import unicodedata

from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_plural
from bhtrace.languages.scripts import has_right_to_left
from bhtrace.overlays.gui.font_files import (
    CHINESE_FONT,
    SHIPPED_FONTS,
    FontFile,
    SystemFonts,
    chinese_characters,
    shipped_characters,
)
from bhtrace.overlays.gui.text_layout import is_reordered

MAX_LETTERS_NAMED = 8
LAST_DRAWABLE = "\uffff"  # No font is sought for characters above this, most of which are emoji in color.
# The scripts of South and Southeast Asia, and Mongolian, whose letters change shape or place with their neighbors.
_NEEDS_SHAPING = re.compile("[\u0900-\u109f\u1780-\u18af\u1900-\u1cff\ua800-\uabff]")

_JAPANESE_OR_KOREAN = re.compile("[\u3040-\u30ff\uac00-\ud7af]")  # These write Chinese characters in other shapes.

_log = logging.getLogger("bhtrace")


class FontFallback:
    def __init__(self) -> None:
        self.fonts: list[FontFile] = list(SHIPPED_FONTS)  # A letter is drawn in the first of these that has it.
        self._system = SystemFonts()
        self._covered: set[str] = set()  # These are the characters of the fonts that have been added.
        self._seen: set[str] = set()
        self._unreported: list[str] = []
        self._reported_scripts: set[str] = set()

    def require(self, text: str) -> None:
        """Add to `fonts` any that the text needs."""
        if text.isascii() or not (new := set(text) - shipped_characters()):
            return
        if CHINESE_FONT not in self.fonts and _is_chinese(text) and CHINESE_FONT.path.exists():  # A page gets it late.
            self.fonts.append(CHINESE_FONT)
            self._covered |= chinese_characters()
        if not (new := new - self._seen):
            return
        self._seen |= new
        letters = [letter for letter in dict.fromkeys(text) if letter in new and not letter.isascii()]
        self._unreported += letters
        if missing := {letter for letter in letters if letter <= LAST_DRAWABLE} - self._covered:
            for font, characters in self._system.covering(missing):
                self.fonts.append(font)
                self._covered |= characters

    def report(self) -> None:
        """Log what is wrong with the letters that are new since the last report. Nothing is said twice."""
        letters, self._unreported = self._unreported, []
        if beyond := [letter for letter in letters if letter > LAST_DRAWABLE]:
            _log.warning(
                message(
                    "bhtrace cannot draw {letters}, or any emoji or other character above U+FFFF.",
                    letters=letter_names(beyond),
                )
            )
        missing = [letter for letter in letters if letter <= LAST_DRAWABLE and letter not in self._covered]
        if missing and IN_BROWSER:  # A page is not allowed to read the system's font files.
            _log.warning(
                message("In a browser, bhtrace can show {letters} only in a caption.", letters=letter_names(missing))
            )
        elif missing:
            _log.warning(
                message_plural(
                    "No font on this computer can draw {letters}. Install a font that has it, and start bhtrace again.",
                    "No font on this computer can draw {letters}. "
                    "Install a font that has them, and start bhtrace again.",
                    len(missing),
                    letters=letter_names(missing),
                )
            )
        for letter in letters:
            script = unicodedata.name(letter, "Some").split()[0].title()
            if (fault := _layout_fault(letter)) and script not in self._reported_scripts:
                self._reported_scripts.add(script)
                _log.warning(message("{script} text is drawn wrongly: {cause}.", script=script, cause=fault))


def _is_chinese(text: str) -> bool:
    return not (chinese_characters().isdisjoint(text) or _JAPANESE_OR_KOREAN.search(text))


def letter_names(letters: list[str]) -> str:
    """The first few with their code points, because on the screen the note cannot show the letters either."""
    names = [
        f"{letter} (U+{ord(letter):04X})" if letter.isprintable() else f"U+{ord(letter):04X}"
        for letter in letters[:MAX_LETTERS_NAMED]
    ]
    if (more := len(letters) - len(names)) == 0:
        return ", ".join(names)
    return message_plural("{letters} and {count} more", "{letters} and {count} more", more, letters=", ".join(names))


def _layout_fault(letter: str) -> str:
    """What the letter's script needs that cannot be done here, if anything."""
    if not letter.isalpha():
        return ""
    if has_right_to_left(letter) and not is_reordered(letter):
        return message("in a browser, only a caption can run from right to left")
    return message("bhtrace cannot join, stack or reorder its letters") if _NEEDS_SHAPING.match(letter) else ""
