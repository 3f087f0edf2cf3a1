"""Explains TOML that cannot be read: it names the slip, and gives the user's own line as it should be typed."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from bhtrace.languages import message, sentences
from bhtrace.scene.schema import SETTINGS
from bhtrace.scene.settings import plain_key, unknown_key
from bhtrace.scene.toml_quotes import PATH_KEYS, PROSE_KEYS, QUOTES, Repair, all_of, ends_text, repair_text

MAX_LINE_LENGTH = 2000  # A longer line is not repaired, since no caption is that long.
MAX_TEXT_LINES = 40  # A text is followed over at most this many lines.

_SECTIONS = {key.partition(".")[0] for key in SETTINGS if "." in key}
_OWN_KEYS = ("version", "title", "scene", "caption", "question", "seconds", "action", "duration", "to", "ease")
_KNOWN_NAMES = {*_OWN_KEYS, *PROSE_KEYS, *(key.rpartition(".")[2] for key in SETTINGS)}
_TOKEN = re.compile(
    r"""
    \#.* | "{3}(?:\\[\s\S]|[^\\])*?"{3,5} | '{3}[\s\S]*?'{3,5} | (?!"{3})"(?:\\.|[^"\\\n])*" | (?!'{3})'[^'\n]*'
  | (?P<unclosed> ["'] ) | (?P<opening> [\[{] ) | (?P<closing> [\]}] ) | (?P<newline> \n )
    """,
    re.VERBOSE,
)
_REPEATED_HEADER = re.compile(r"\s*[\[({ ]*(step|keyframe)[ _.-]*\d*[\])}: ]*(\s#.*)?", re.IGNORECASE)
_HEADER = re.compile(r"\s*\[[\[ ]*([\w.]+)[\] ]*(.*)")
_ASSIGNMENT = re.compile(r"""\s*([\w. -]+?|"[^"]*")\s*(==|:=|=|:)\s*(.*)""")
_NEXT_KEY = re.compile(r"[,;]?\s+(?=([\w.]+)\s*=)")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_OWN_UNITS = r"°|deg|degrees?|s|secs?|seconds?|M|GM/c²|K|kelvin"  # These can go without changing the number.
_SWITCH_WORDS = {"yes": "true", "on": "true", "no": "false", "off": "false"}


def explain_error(typed: str, tidy: str, error: str) -> str:
    """The message for tomllib's `error` in `tidy`, which is the text that was `typed`, tidied line for line."""
    lines = typed.split("\n")
    place = re.search(r"\(at line (\d+), column \d+\)$", error)
    starts = list(_statement_starts(tidy, int(place[1]) if place else len(lines)))
    if header := _wrong_header(lines, starts):
        return header
    start = starts[-1]
    if not place and not error.endswith("end of document)"):  # The parser ran out of stack, or of digits.
        return message("not valid TOML: {cause}", cause=error[:200])
    if len(lines[start]) <= MAX_LINE_LENGTH:
        if re.search("overwrite|twice|mutate|redefine", error):
            return _message(start, _repair_repetition(lines, starts))
        if (earlier := _continued_text(lines, starts)) is not None:
            start = earlier
        following = [line[:MAX_LINE_LENGTH] for line in lines[start + 1 : start + MAX_TEXT_LINES]]
        if (repair := _repair_line(lines[start], following)) and _parses(repair.fixed):
            return _message(start, repair)
    cause, line = error[:200].partition(" (at ")[0], lines[start].strip()[:200]
    return message("line {number} is not valid TOML ({cause}): {line}", number=str(start + 1), cause=cause, line=line)


def explain_wrong_header(typed: str, tidy: str, table: Mapping[str, Any]) -> str:
    """The message for a header that is valid TOML but has the wrong brackets or a number, or "" if there is none."""
    for key, value in table.items():
        repeated = key in ("step", "keyframe") and isinstance(value, list)
        if (_REPEATED_HEADER.fullmatch(key) and not repeated) or (key in _SECTIONS and isinstance(value, list)):
            lines = typed.split("\n")
            return _wrong_header(lines, list(_statement_starts(tidy, len(lines))))
    return ""


def _message(index: int, repair: Repair) -> str:
    slip = message("line {number}: {problem}", number=str(index + 1), problem=repair.slip)
    return sentences(slip, message("Type it as: {line}", line=repair.fixed)) if repair.fixed else slip


def _parses(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _statement_starts(text: str, line_count: int) -> Iterator[int]:
    """The indices of the lines that start outside any string or list, up to the first string that is never closed."""
    index = depth = 0
    yield 0
    for token in _TOKEN.finditer(text):
        index += token[0].count("\n")
        depth += (token.lastgroup == "opening") - (token.lastgroup == "closing")
        if index >= line_count or token.lastgroup == "unclosed":
            return
        if token.lastgroup == "newline" and depth <= 0:
            yield index


def _wrong_header(lines: list[str], starts: list[int]) -> str:
    """The message for the first header among these lines that is not written as its kind must be, or ""."""
    for index in starts:
        line = lines[index][:200]
        if (header := _REPEATED_HEADER.fullmatch(line)) and not re.match(r"\s*\[\[\s*[a-z]+\s*]](?!])", line, re.I):
            name = header[1].lower()
            # Translators: The key is the word step or keyframe, as a file spells it.
            slip = message(
                "each {key} starts with the line [[{key}]], with two square brackets at each end and no number",
                key=name,
            )
            return _message(index, Repair(slip, f"[[{name}]]"))
        if (header := re.match(r"\s*\[\[(\w+)]]", line)) and header[1].lower() in _SECTIONS:
            return _message(index, Repair(message("a section has one square bracket at each end"), f"[{header[1]}]"))
    return ""


def _key_name(line: str) -> str:
    """The last part of the key that a line sets, or "" if it sets none."""
    assignment = _ASSIGNMENT.fullmatch(line[:MAX_LINE_LENGTH])
    return plain_key(assignment[1].strip('"')).rpartition(".")[2] if assignment else ""


def _repair_repetition(lines: list[str], starts: list[int]) -> Repair:
    line = lines[starts[-1]].strip()
    key = line.partition("=")[0].strip()
    slip = message("{key} is given twice; give each key and section once, whatever its letter case", key=key)
    headers = (header[1].lower() for index in starts if (header := _HEADER.match(lines[index])))
    names = [name for header in headers if (name := header.partition(".")[0]) in ("step", "keyframe")]
    if not names:
        return Repair(slip)
    name = names[-1]
    if (header := _HEADER.match(line)) and header[1].lower() in _SECTIONS:
        # Translators: The key is the word step or keyframe, as a file spells it.
        advice = message("A section that belongs to a {key} starts with that word", key=name)
        return Repair(sentences(slip, advice), f"[{name}.{header[1]}]")
    # Translators: The key is the word step or keyframe, as a file spells it.
    advice = message("If a new {key} starts here, type this line above it: [[{key}]]", key=name)
    return Repair(sentences(slip, advice))


def _starts_statement(line: str) -> bool:
    """Whether a line is a header or a setting, and so no part of the text above it."""
    if _REPEATED_HEADER.fullmatch(line[:200]) or re.match(r"\s*\[+[\w.]+]+\s*(#|$)", line):
        return True
    name = _key_name(line)
    if name in PROSE_KEYS | PATH_KEYS and "=" in line:
        return True
    # A text may go on with an equation, as in: r = 3 is where light orbits."
    likely_key = name in _KNOWN_NAMES or bool(re.match(r"\s*[\w.]+\s*=", line))
    return bool(name) and (_parses(line.lower()) or (likely_key and not ends_text(line)))


def _continued_text(lines: list[str], starts: list[int]) -> int | None:
    """The index of the line above the faulty one, if that holds a caption which the faulty line only continues."""
    line = lines[starts[-1]]
    if len(starts) < 2 or _starts_statement(line) or re.match(r"\s*(//|;|```|\[)", line) or "=" in line:
        return None
    first_word = plain_key(re.split(r"[\s:]", line.strip())[0])
    if "." in first_word.strip(".") or first_word in PROSE_KEYS or re.fullmatch(r"\s*\w+:?\s+[-\d.]+\s*", line):
        return None  # It is a setting that lacks its equals sign.
    return starts[-2] if _key_name(lines[starts[-2]]) in PROSE_KEYS else None


def _text_lines(value: str, following: list[str]) -> list[str]:
    """The value, and those of the following lines that belong to the same text."""
    lines = [value]
    for line in following:
        if _starts_statement(line) or (line.lstrip().startswith(("#", "//", "```")) and not line.endswith('"')):
            break
        lines.append(line)
    while len(lines) > 1 and not lines[-1].strip():
        lines.pop()
    return lines


def _repair_line(line: str, following: list[str]) -> Repair | None:
    if line.lstrip().startswith("```"):
        return Repair(message("remove the lines of backticks"))
    if comment := re.match(r"\s*(?://|;|%|--)(.*)", line):
        return Repair(message("a comment starts with #"), f"#{comment[1]}")
    if header := _HEADER.fullmatch(line):
        fixed = f"[[{header[1]}]]" if header[1].lower() in ("step", "keyframe") else f"[{header[1]}]"
        if header[2] and not header[2].startswith("#"):
            rest = header[2] if "=" in header[2] else f"# {header[2]}"
            return Repair(message("a header stands on a line of its own"), f"{fixed}\n{rest}")
        return Repair(message("a section has one square bracket at each end"), fixed)
    first_word, _, rest = line.strip().partition(" ")
    if plain_key(first_word).rpartition(".")[2] in _KNOWN_NAMES and rest and not re.match(r"[\w. -]*[=:]", rest):
        return _repair_assignment(first_word, " ", rest.strip(), following)
    if assignment := _ASSIGNMENT.fullmatch(line):
        return _repair_assignment(assignment[1], assignment[2], assignment[3].strip(), following)
    if line.strip() and "=" not in line:
        return Repair(
            message("this is no setting, which is written with =. If it is a comment, start it with #"), f"# {line}"
        )
    return None


def _repair_assignment(key: str, sign: str, value: str, following: list[str]) -> Repair | None:
    slips = [] if sign == "=" else [message("a setting is written with =")]
    if not _parses(f"{key} = 0"):
        spellings = (plain_key(key), plain_key(key).replace("_", ".", 1))
        known = [each for each in spellings if each in SETTINGS or each in _KNOWN_NAMES]
        if not known:
            return Repair(unknown_key(key, SETTINGS, _OWN_KEYS).args[0])
        key = known[0]
        slips.append(message("a key has no spaces"))
    name = plain_key(key.strip('"')).rpartition(".")[2]
    for gap in _NEXT_KEY.finditer(value):
        first, second = f"{key} = {value[: gap.start()]}", value[gap.end() :]
        if plain_key(gap[1]).rpartition(".")[2] in _KNOWN_NAMES and _parses(first):
            fixed = second if _parses(second) else (_repair_line(second, []) or Repair("")).fixed
            if fixed:
                return Repair(message("each setting needs a line of its own"), f"{first}\n{fixed}")
    repair = _repair_value(name, value, following)
    if repair is None or not repair.fixed:
        return repair
    slip = all_of([*slips, repair.slip])
    return Repair(slip, f"{key} = {repair.fixed}") if slip else None


def _repair_value(name: str, value: str, following: list[str]) -> Repair | None:
    """Its slip is empty if nothing is wrong with the value."""
    lines = _text_lines(value, following) if name in PROSE_KEYS or not value else [value]
    if not value:
        if len(lines) == 1:
            return Repair(message("the value after = is missing"))
        below = _repair_value(name, lines[1].strip(), lines[2:]) if lines[1].strip() else None
        return below and Repair(message("a value starts on the same line as its key"), below.fixed)
    if len(lines) == 1 and _parses(f"value = {value}"):
        return Repair("", value)
    if name in PROSE_KEYS:
        return repair_text(name, lines)
    if (slashes := re.fullmatch(r"(.*?)\s+(?://|;)\s(.*)", value)) and _parses(f"value = {slashes[1]}"):
        return Repair(message("a comment starts with #"), f"{slashes[1]}  # {slashes[2]}")
    bare, comment = re.split(r"(?=\s#)|$", value, maxsplit=1)
    if name not in PATH_KEYS and (repair := _repair_plain_value(bare.strip().replace("−", "-"))):
        return Repair(repair.slip, repair.fixed and repair.fixed + comment)
    if name in PATH_KEYS or value[0] in QUOTES or value[0].isalpha():
        return repair_text(name, lines)
    return None


def _repair_plain_value(value: str) -> Repair | None:
    """The repair of a number, a list of numbers or a switch."""
    if value.endswith((",", ";")) and _parses(f"value = {value[:-1].lower()}"):
        return Repair(message("a line does not end with {mark}", mark=repr(value[-1])), value[:-1].lower())
    if switch := _SWITCH_WORDS.get(value.lower()):
        return Repair(message("a switch is true or false"), switch)
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", value):
        plain = value.replace(",", "")
        return Repair(message("write decimals with a point, and thousands with no comma, as in {value}", value=plain))
    if re.fullmatch(r"-?\d+,\d+", value):
        return Repair(message("write decimals with a point"), value.replace(",", "."))
    if re.fullmatch(_NUMBER, value):
        if "." in value:
            return Repair(message("a decimal point needs a digit on each side"), _number(value))
        return Repair(message("a number does not start with 0"), _number(value))
    numbers = re.split(r"\s*[,;]\s*|\s+", value.strip("[](){} "))
    if len(numbers) == 3 and all(re.fullmatch(_NUMBER, number) for number in numbers):
        fixed = ", ".join(map(_number, numbers))
        return Repair(
            message("three numbers go in square brackets, with commas, and a digit before any point"), f"[{fixed}]"
        )
    if measure := re.fullmatch(rf"({_NUMBER})\s*([^\W\d].*|[°%])", value):
        if re.fullmatch(_OWN_UNITS, measure[2]):
            return Repair(message("write the number alone, with no unit"), _number(measure[1]))
        return Repair(
            message(
                "write the number alone, with no unit, after converting {value} to the setting's own unit", value=value
            )
        )
    if re.fullmatch(r"[-+\d.,\s*/×^()]+", value):
        return Repair(
            message("write one number in place of {value}, with a point for decimals, as in 0.5 or 4e6", value=value)
        )
    return None


def _number(typed: str) -> str:
    return re.sub(r"^([-+]?)0+(?=\d)", r"\1", re.sub(r"\.(?!\d)", ".0", re.sub(r"(?<!\d)\.", "0.", typed)))
