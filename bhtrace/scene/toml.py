"""TOML as people type it: in any letter case, with a word processor's marks, and with paths copied from Windows."""

import re
import tomllib
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import message_in
from bhtrace.scene.toml_quotes import ESCAPED_ON_PURPOSE, PATH_KEYS
from bhtrace.scene.toml_slips import explain_error, explain_wrong_header

_AFTER_PATH_KEY = re.compile(rf"\b(?:{'|'.join(PATH_KEYS)})\s*[\"']?\s*=\s*\Z", re.IGNORECASE)
_PIECE = re.compile(
    r"""
    (?P<kept> \#.* | '''[\s\S]*?'{3,5} | '[^'\n]*' )
  | "{3} (?P<long> (?:\\[\s\S]|[^\\])*? "{0,2} ) "{3} (?!")
  | " (?P<open> [^"\n]*\\ ) " (?=[ \t]*(?:\#[^"\n]*)?$)  # as a folder's path may end
  | " (?P<short> (?:\\.|[^"\\\n])* ) "
  | [“”„«\u2018] (?P<curly> [^\n]*? ) [“”»\u2019"] (?=[^\S\n]*(?:\#[^"“”\n]*)?$)
  | (?P<capitals> [A-Z]+ )
  | (?P<space> [^\S \t\n] | [\u200b\u200e\u200f\ufeff\x1a] )
  | (?P<minus> [−–] )
    """,
    re.VERBOSE | re.MULTILINE,
)


def parse(text: str) -> dict[str, Any]:
    if text.startswith("{\\rtf"):
        raise InputError(message_in("follows a file's name", "is rich text; save it as plain text"))
    tidy = _PIECE.sub(_tidied, text)
    try:
        table = tomllib.loads(tidy)
    except (ValueError, RecursionError) as error:
        raise InputError(explain_error(text, tidy, str(error))) from None
    if slip := explain_wrong_header(text, tidy, table):
        raise InputError(slip)
    return table


def _tidied(piece: re.Match[str]) -> str:
    """A piece of the text as strict TOML spells it, on the same lines."""
    match piece.lastgroup:
        case "capitals":
            return piece[0].lower()
        case "space":
            return " "
        case "minus":
            return "-"
        case "curly":
            return '"' + _escaped(piece, piece["curly"]).replace('"', '\\"') + '"'
        case "long" | "open" | "short" as kind:
            quotes = '"""' if kind == "long" else '"'
            return quotes + _escaped(piece, piece[kind]) + quotes
    return piece[0]


def _escaped(piece: re.Match[str], words: str) -> str:
    r"""In a path such as "C:\new\tex.png", \n and \t are no line break and tab."""
    if "\\" not in words or ESCAPED_ON_PURPOSE.fullmatch(words):
        return words
    in_path = _AFTER_PATH_KEY.search(piece.string, max(piece.start() - 200, 0), piece.start())
    return words.replace("\\", "\\\\") if in_path else words
