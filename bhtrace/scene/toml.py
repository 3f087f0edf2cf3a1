"""TOML as people type it: in any letter case, with a word processor's marks, and with paths copied from Windows."""

import re
import tomllib
from typing import Any

from bhtrace.errors import InputError
from bhtrace.scene.schema import SETTINGS

_PATH_KEYS = {"scene"} | {key.rpartition(".")[2] for key, setting in SETTINGS.items() if setting.path}
_AFTER_PATH_KEY = re.compile(rf"\b(?:{'|'.join(_PATH_KEYS)})\s*[\"']?\s*=\s*\Z", re.IGNORECASE)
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
_ESCAPED_ON_PURPOSE = re.compile(r'(?:[^\\]|\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*')
_SLIPS = {  # what is left in a line that TOML's own messages do not explain
    r"^\s*```": "remove the lines of backticks",
    r"^\s*(//|;)": "a comment starts with #",
    r"^[^=]*:": "a setting is written with =, as in r = 30",
    r'=\s*".*\\': "inside double quotes, write each backslash twice",
    r"=\s*-?\d+,\d": "write decimals with a point, as in 1.5, and three numbers in brackets",
    r"[=,\[]\s*-?(\.\d|\d+\.(?!\d))": "a decimal point needs a digit on each side, as in 0.5",
    r"=\s*[^\W\d]": 'words go in straight quotes ("), except for true and false',
    r"=\s*-?[\d.]+\s*[^\d\s.#]": "write the number alone, with no unit",
}


def parse(text: str) -> dict[str, Any]:
    if text.startswith("{\\rtf"):
        raise InputError("is rich text; save it as plain text")
    text = _PIECE.sub(_tidied, text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rpartition("\n")[2]
        hint = next((f"; {advice}" for slip, advice in _SLIPS.items() if re.search(slip, line[:500])), "")
        if re.search("overwrite|twice", str(error)):
            hint = "; give each key and section once, whatever its letter case"
        raise InputError(f"not valid TOML: {str(error)[:200]}{hint}") from None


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
    if "\\" not in words or _ESCAPED_ON_PURPOSE.fullmatch(words):
        return words
    in_path = _AFTER_PATH_KEY.search(piece.string, max(piece.start() - 200, 0), piece.start())
    return words.replace("\\", "\\\\") if in_path else words
