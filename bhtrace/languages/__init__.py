"""The class's own language: translated text, and numbers as that language writes them. See docs/languages.md.

Text for the screen goes through `tr`. Text that is made before the language is known, such as a constant or an error,
is marked with `message`. That stays English until the screen passes it through `translated`.
"""

from bhtrace.languages.language import ENGLISH, Language, current, use, using
from bhtrace.languages.messages import (
    Digits,
    Message,
    and_joined,
    labeled,
    listed,
    message,
    message_in,
    message_plural,
    or_joined,
    sentences,
    tr,
    tr_in,
    tr_plural,
    translated,
)
from bhtrace.languages.numbers import localized, number

__all__ = [
    "ENGLISH",
    "Digits",
    "Language",
    "Message",
    "and_joined",
    "current",
    "labeled",
    "listed",
    "localized",
    "message",
    "message_in",
    "message_plural",
    "number",
    "or_joined",
    "sentences",
    "tr",
    "tr_in",
    "tr_plural",
    "translated",
    "use",
    "using",
]
