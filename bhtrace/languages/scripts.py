"""What a text's writing system asks of its layout: its direction, and how much room and time it takes."""

import re
import unicodedata

RIGHT_TO_LEFT_MARK = "\u200f"
_RIGHT_TO_LEFT_LANGUAGES = ("ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi")
_RIGHT_TO_LEFT_LETTER = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# Chinese and Japanese, with their punctuation. Each character is as wide as two letters, and no spaces part the words.
WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff01-\uff60"
_WIDE_CHARACTER = re.compile(f"[{WIDE}]")


def has_wide(text: str) -> bool:
    return bool(_WIDE_CHARACTER.search(text))


def has_right_to_left(text: str) -> bool:
    return bool(_RIGHT_TO_LEFT_LETTER.search(text))


def is_right_to_left(text: str, language: str = "") -> bool:
    """Whether the text as a whole runs that way. Its first letter does not decide, since that may be the M of M87."""
    if not has_right_to_left(text):
        return False
    if language.partition("-")[0] in _RIGHT_TO_LEFT_LANGUAGES:
        return True
    kinds = [unicodedata.bidirectional(letter) for letter in text]
    return kinds.count("R") + kinds.count("AL") >= kinds.count("L")


def letter_count(text: str) -> int:
    """Its length, in which a wide character counts as two letters."""
    return len(text) + len(_WIDE_CHARACTER.findall(text))


def reading_length(text: str) -> int:
    """The length of an English text that would take as long to read. A Chinese character says about three letters."""
    return len(text) + 2 * len(_WIDE_CHARACTER.findall(text))
