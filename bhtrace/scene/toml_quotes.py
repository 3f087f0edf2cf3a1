"""Works out the text that a user meant by a wrongly quoted TOML value, and quotes it properly."""

import re
from dataclasses import dataclass

from bhtrace.languages import message, message_in
from bhtrace.scene.schema import SETTINGS

PROSE_KEYS = {"caption", "question", "title", "labels"}
PATH_KEYS = {"scene"} | {key.rpartition(".")[2] for key, setting in SETTINGS.items() if setting.path}
ESCAPED_ON_PURPOSE = re.compile(r'(?:[^\\]|\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*')

_DOUBLE, _SINGLE = '"“”„«»', "'\u2018\u2019`\u00b4"
QUOTES = _DOUBLE + _SINGLE
_OPENING = re.compile(f"\"{{3}}|'{{3}}|''|[{QUOTES}]|")
_COMMENT = re.compile(f"(?<=[{QUOTES}])\\s*#[^{_DOUBLE}]*$|\\s\\s#.*$|\\s#\\s[^{_DOUBLE}]*$")
# A \n before a small letter is more likely to be LaTeX, as in \nu, than a line break.
_ESCAPE = re.compile(r"""\\(?:[\\"']|n(?![a-z])|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})""")


@dataclass(frozen=True)
class Repair:
    slip: str  # This says what is wrong, in words.
    fixed: str = ""  # This is what to type instead. It is empty if the meaning is not clear.


def all_of(slips: list[str]) -> str:
    """One sentence, made of those that are not empty."""
    *others, last = [slip for slip in slips if slip] or [""]
    return message_in("two clauses", "{first}, and {second}", first=all_of(others), second=last) if others else last


def ends_text(line: str) -> bool:
    """Whether a line ends with a quote, apart from any comment."""
    return _COMMENT.sub("", line).rstrip().endswith(tuple(QUOTES))


def repair_text(key: str, lines: list[str]) -> Repair:
    """The value of `key` as one quoted line. The first of `lines` is what follows the equals sign."""
    comment = found[0] if (found := _COMMENT.search(lines[-1])) else ""
    lines = [line.strip() for line in (*lines[:-1], lines[-1].removesuffix(comment))]
    opening = found[0] if (found := _OPENING.match(lines[0])) else ""
    slips: list[str] = []
    if len(lines) > 1 and len(opening) < 3:
        slips.append(message("text in quotes cannot go on to the next line"))
    text, quote_slips = _unquoted(_joined(lines, keep_breaks=len(opening) == 3), opening)
    slips += quote_slips
    literal = opening.startswith("'") or (key in PATH_KEYS and not ESCAPED_ON_PURPOSE.fullmatch(text))
    if opening == "'" and re.search(r"\w'|'\w", text):
        slips.append(message("an apostrophe ends text that is in single quotes, so use double quotes"))
        text = text.replace("\\'", "'")
    if opening == '"' and '"' in _ESCAPE.sub("", text):
        slips.append(message("a quote inside the text ends it early, so put a backslash before each"))
    if opening.startswith('"') and not literal and "\\" in _ESCAPE.sub("", text).replace("\\n", ""):
        slips.append(message("inside double quotes, write each backslash twice"))
    if opening.startswith('"') and "\\'" in text:
        slips.append(message("an apostrophe needs no backslash"))
    fixed = _quoted(text if literal else _ESCAPE.sub(_unescaped, text))
    return Repair(all_of(slips) or message('text goes between two straight double quotes (")'), fixed + comment)


def _joined(lines: list[str], keep_breaks: bool) -> str:
    """The lines as one text. An empty line is a line break, and other breaks are only where the editor's row ended."""
    text = "\n".join(lines)
    if keep_breaks:
        return text[:3] + text[3:].removeprefix("\n")
    if lines[0].endswith('"') and lines[0].count('"') == 2:  # Each line may have been given its own quotes.
        text = re.sub(r'"\n"?(?!\Z)', "\n", text) + ("" if text.endswith('"') else '"')
    return re.sub(r"(?: *\\)?\n+", lambda breaks: "\n" if breaks[0].count("\n") > 1 else " ", text)


def _unquoted(value: str, opening: str) -> tuple[str, list[str]]:
    """The text without the quotes that were meant to enclose it, and what is wrong with those."""
    text = value.removeprefix(opening)
    if opening and (stray := re.fullmatch(f"([^{_DOUBLE}]*)[{QUOTES}]\\s*([.?!,;]+)", text)):
        return stray[1] + stray[2].strip(",;"), [message("nothing may follow the closing quote")]
    if opening == '"' and (doubled := re.fullmatch(r'"([^"]+)""?|([^"]+)""', text)):
        return doubled[1] or doubled[2], [message("text has one double quote at each end")]
    if len(opening) > 1 and text.endswith(opening):
        return text.removesuffix(opening), []
    if len(opening) == 3 and text.endswith(opening[0]) and not _closes_inner_quote(text):
        return text.rstrip(opening[0]), [message("the quotes at the two ends do not match")]
    if text.endswith(tuple(QUOTES)) and not _closes_inner_quote(text):
        if not opening:
            return text[:-1], [message("the opening quote is missing")]
        return text[:-1], [] if text[-1] == opening else [message("the quotes at the two ends do not match")]
    if not opening or (opening == '"' and re.match(r'[^"]*[^"\s]"(?!\w)', text) and value.count('"') % 2 == 0):
        return value, [message('words go in straight quotes ("), except for true and false')]
    return text, [message("the closing quote is missing")]


def _closes_inner_quote(text: str) -> bool:
    """Whether the last character closes a quotation that starts at a word inside the text."""
    marks = _DOUBLE if text[-1] in _DOUBLE else _SINGLE
    return bool(re.search(f"(?:^|[\\s(])[{marks}][^\\s{marks}][^{marks}]*.$", text))


def _unescaped(escape: re.Match[str]) -> str:
    letter, digits = escape[0][1], escape[0][2:]
    return chr(min(int(digits, 16), 0x10FFFF)) if digits else "\n" if letter == "n" else letter


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
