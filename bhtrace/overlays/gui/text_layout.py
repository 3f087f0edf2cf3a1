"""What ImGui leaves undone: breaking lines of Chinese, and joining and ordering letters that run from right to left."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from bhtrace.host import IN_BROWSER
from bhtrace.languages.scripts import WIDE, has_right_to_left, has_wide

# No line ends with a mark that opens something, starts with one that closes it, or parts a number from its unit.
_OPENING = "“\u2018(\uff08《〈「『【"
_CLOSING = "”\u2019)\uff09》〉」』】、。\uff0c\uff1a\uff1b\uff01\uff1f…—%°,.:;!?"
_UNBREAKABLE = re.compile(f"[{_OPENING}]*(?:[{WIDE}]|[^{WIDE}{_OPENING} ]+(?:(?<=\\d)[{WIDE}])?)?[{_CLOSING}]* *")
_LONE_CHARACTER = re.compile(f"[{WIDE}][{_CLOSING}]*")


def needs_layout(text: str) -> bool:
    return not text.isascii() and (has_wide(text) or is_reordered(text))


def is_reordered(text: str) -> bool:
    """A page does without the libraries for this, since its captions are HTML."""
    return not IN_BROWSER and has_right_to_left(text)


def broken_lines(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """With a `width` that is not positive, only the text's own line ends count."""
    lines = []
    for paragraph in text.split("\n"):
        pieces, line = list(filter(None, _UNBREAKABLE.findall(paragraph))), ""
        if len(pieces) > 2 and _LONE_CHARACTER.fullmatch(pieces[-1]):  # It is not left on a line by itself.
            pieces[-2:] = ["".join(pieces[-2:])]
        for piece in pieces:
            if line and 0 < width < measure((line + piece).rstrip()):
                lines.append(line.rstrip())
                line = ""
            line += piece
        lines.append(line.rstrip())
    return lines


def joined_letters(text: str) -> str:
    """With each Arabic letter in the form that its neighbors call for. Vowel marks are left out."""
    return _reshaper().reshape(text)


def from_left(line: str, right_to_left: bool) -> str:
    """The line's characters in the order in which they stand, by Unicode's bidirectional algorithm."""
    from bidi import get_display

    return str(get_display(line, base_dir="R" if right_to_left else "L"))


@cache
def _reshaper() -> Any:
    from arabic_reshaper import ArabicReshaper

    return ArabicReshaper({"use_unshaped_instead_of_isolated": True})
