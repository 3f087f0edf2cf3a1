"""Chooses the fonts that the text drawn so far needs, and tells the user of letters that cannot be drawn properly."""

import logging
import re
import unicodedata

from bhtrace.host import IN_BROWSER
from bhtrace.overlays.gui.font_files import SHIPPED_FONTS, FontFile, SystemFonts, shipped_characters

MAX_LETTERS_NAMED = 8
LAST_DRAWABLE = "\uffff"  # No font is sought for characters above this, most of which are emoji in color.
# The scripts of South and Southeast Asia, and Mongolian, whose letters change shape or place with their neighbors.
_NEEDS_SHAPING = re.compile("[\u0900-\u109f\u1780-\u18af\u1900-\u1cff\ua800-\uabff]")

_log = logging.getLogger("bhtrace")


class FontFallback:
    def __init__(self) -> None:
        self.fonts: list[FontFile] = list(SHIPPED_FONTS)  # A letter is drawn in the first of these that has it.
        self._system = SystemFonts()
        self._covered: set[str] = set()  # These are the characters of the system's fonts that are in use.
        self._seen: set[str] = set()
        self._unreported: list[str] = []
        self._reported_scripts: set[str] = set()

    def require(self, text: str) -> None:
        """Add to `fonts` any of the system's that the text needs."""
        if text.isascii() or not (new := set(text) - shipped_characters() - self._seen):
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
            _log.warning("bhtrace cannot draw %s, or any emoji or other character above U+FFFF.", letter_names(beyond))
        missing = [letter for letter in letters if letter <= LAST_DRAWABLE and letter not in self._covered]
        if missing and IN_BROWSER:  # A page is not allowed to read the system's font files.
            _log.warning("In a browser, bhtrace can show %s only in a caption.", letter_names(missing))
        elif missing:
            _log.warning(
                "No font on this computer can draw %s. Install a font that has %s, and start bhtrace again.",
                letter_names(missing),
                "them" if len(missing) > 1 else "it",
            )
        for letter in letters:
            script = unicodedata.name(letter, "Some").split()[0].title()
            if (fault := _layout_fault(letter)) and script not in self._reported_scripts:
                self._reported_scripts.add(script)
                _log.warning("%s text is drawn wrongly: bhtrace cannot %s.", script, fault)


def letter_names(letters: list[str]) -> str:
    """The first few with their code points, because on the screen the note cannot show the letters either."""
    names = [
        f"{letter} (U+{ord(letter):04X})" if letter.isprintable() else f"U+{ord(letter):04X}"
        for letter in letters[:MAX_LETTERS_NAMED]
    ]
    return ", ".join(names) + (f" and {len(letters) - len(names)} more" if len(letters) > len(names) else "")


def _layout_fault(letter: str) -> str:
    """What the letter's script needs beyond one glyph after another from left to right, if anything."""
    if not letter.isalpha():
        return ""
    match unicodedata.bidirectional(letter):
        case "AL":
            return "write from right to left or join letters"
        case "R":
            return "write from right to left"
    return "join, stack or reorder its letters" if _NEEDS_SHAPING.match(letter) else ""
