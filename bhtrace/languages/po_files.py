"""Reads and writes gettext's catalogs, the .po files. A broken entry is left out, and the others are kept."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, PoFileParser, write_po

from bhtrace.errors import InputError
from bhtrace.languages.messages import PLACE, labeled, message
from bhtrace.limits import MAX_CAPTION_LENGTH
from bhtrace.text import read_text

_STRING = r'"(?:[^"\\]|\\.)*"'
_SOUND_LINE = re.compile(rf"|#.*|((msgctxt|msgid|msgid_plural|msgstr(\[\d\])?) +)?{_STRING}")
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b-\x1f\x7f]")
_HEADER = re.compile(r"(?:^|\n)(Language|Plural-Forms): *(.*)")
_PLURAL_FORMS = re.compile(r"nplurals *= *([1-6]) *; *plural *=([^;]+);? *")


@dataclass(frozen=True)
class PoFile:
    language: str  # as its header gives it, if it does
    plural_forms: tuple[int, str] | None  # likewise: how many there are, and the formula
    entries: list[Message]  # All that could be read. `fault_in` says whether one can be used.
    unreadable: list[int]  # the first bad line of each of the others


def read_po_file(path: Path) -> PoFile:
    """Raises InputError if it is no catalog at all."""
    try:
        blocks = list(_blocks(read_text(path)))
    except InputError as error:
        raise InputError(labeled(path, error)) from None
    header: dict[str, str] = {}
    collector, entries, unreadable = _Collector(), [], []
    for first, lines in blocks:
        found = collector.entries_in(lines)
        if found is None:
            bad = (index for index, line in enumerate(lines) if not _SOUND_LINE.fullmatch(line))
            unreadable.append(first + next(bad, 0))
        for entry in found or ():
            entry.lineno = first + (entry.lineno or 1) - 1
            if entry.id:
                entries.append(entry)
            else:
                header |= dict(_HEADER.findall(str(entry.string)))
    if not (header or entries):
        raise InputError(message("{file} is not a gettext catalog: it has no msgid and msgstr", file=path))
    forms = _PLURAL_FORMS.fullmatch(header.get("Plural-Forms", ""))
    return PoFile(header.get("Language", ""), forms and (int(forms[1]), forms[2].strip()), entries, unreadable)


def english_of(entry: Message) -> str:
    """For a plural entry, the singular."""
    return entry.id if isinstance(entry.id, str) else entry.id[0]


def forms_of(entry: Message, count: int) -> list[str]:
    """Its translation, or each of its `count` plural forms. It is empty if there is none, or the entry is a draft."""
    forms = [entry.string] if isinstance(entry.string, str) else list(entry.string or ())[:count]
    return forms if any(map(str.strip, forms)) and not entry.fuzzy else []


def fault_in(entry: Message, count: int) -> str:
    """Why its translation cannot be used, or nothing. A plural form may leave out the number, as in "a second"."""
    wanted, forms = set(PLACE.findall(english_of(entry))), forms_of(entry, count)
    for index, form in enumerate(forms):
        places = set(PLACE.findall(form))
        if not form.strip():
            return "one of its plural forms is empty"
        if places != wanted and (index == len(forms) - 1 or places != wanted - {"count"}):
            return f"its places are {_names(places)}, and must be {_names(wanted)}"
        if len(form) > MAX_CAPTION_LENGTH:
            return f"it has over {MAX_CAPTION_LENGTH:,} characters"
        if _CONTROL_CHARACTER.search(form):
            return "it has a control character"
    return ""


def po_bytes(catalog: Catalog) -> bytes:
    """Without line numbers or wrapped lines, so that a change to one text changes one line of the file."""
    for entry in catalog:
        entry.flags.discard("python-format")  # Babel takes "% of" for a place.
    result = io.BytesIO()
    write_po(result, catalog, width=0, include_lineno=False, ignore_obsolete=True)
    unused = (
        rb'"(POT-Creation-Date|PO-Revision-Date|Generated-By|Report-Msgid-Bugs-To|Language-Team|Last-Translator): .*\n'
    )
    return re.sub(unused, b"", result.getvalue().replace(b"bhtrace VERSION", b"bhtrace", 1)).rstrip() + b"\n"


def _blocks(text: str) -> Iterator[tuple[int, list[str]]]:
    """The lines of each entry, and the number of the first. After an entry's msgid, a comment or a new id ends it."""
    lines: list[str] = []
    first, has_id = 1, False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if has_id and line.startswith(("#", "msgctxt", "msgid ")):
            yield first, lines
            first, lines, has_id = number, [], False
        lines.append(line)
        has_id |= line.startswith("msgid ")
    yield first, lines


class _Collector(Catalog):
    """Takes the header as any other entry. Babel's own class would refuse the whole file for a mistake in a date."""

    num_plurals = 6  # the most that any language has

    def entries_in(self, lines: list[str]) -> list[Message] | None:
        """None if the lines break the format's rules."""
        self._found: list[Message] = []
        if not all(map(_SOUND_LINE.fullmatch, lines)):
            return None
        try:
            PoFileParser(self, ignore_obsolete=True, abort_invalid=True).parse(lines)
        except (PoFileError, IndexError):
            return None
        return self._found

    def __setitem__(self, english: object, entry: Message) -> None:
        self._found.append(entry)


def _names(places: set[str]) -> str:
    return " ".join(f"{{{name}}}" for name in sorted(places)) or "none"
