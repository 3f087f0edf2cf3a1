"""Finds the catalogs that come with bhtrace and the user's own, and makes a `Language` of them. Not for browsers.

A language is made of layers. The user's catalog lies over the shipped one, and a variety such as es-MX over es, so a
catalog needs only the entries that it changes. Babel takes a while to import, and English does without it.
"""

import gettext
import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from bhtrace.errors import InputError
from bhtrace.languages.codes import best_match, language_code, wider_codes
from bhtrace.languages.language import ENGLISH, Language, entry_key
from bhtrace.languages.messages import message, message_in, message_plural
from bhtrace.languages.system import system_wishes
from bhtrace.storage import LOCALES

if TYPE_CHECKING:
    from babel import Locale

    from bhtrace.languages.po_files import PoFile

TEMPLATE = LOCALES / "bhtrace.pot"
# Translators: Write the same number with your language's decimal mark and thousands separator.
NUMBER_STYLE = message_in("how numbers are written", "1,234,567.89")
_MARKS = re.compile(r"1([.,'\u2019\s]?)234\1?567([.,])89")

_log = logging.getLogger("bhtrace")


def own_folder() -> Path:
    """The folder for the user's own catalogs. It may not exist."""
    default = platformdirs.user_config_path("bhtrace", appauthor=False) / "languages"
    return Path(os.environ.get("BHTRACE_LANGUAGES") or default)


def catalogs_in(folder: Path) -> dict[str, Path]:
    """By the codes that they are named after."""
    with suppress(OSError):
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".po")
        return {code: path for path in paths if (code := language_code(path.stem))}
    return {}


def available_codes() -> list[str]:
    return list(dict.fromkeys([ENGLISH.code, *catalogs_in(LOCALES), *catalogs_in(own_folder())]))


def language_names() -> dict[str, str]:
    """What each available language calls itself, by its code."""
    return {code: native_name(code) for code in available_codes()}


def native_name(code: str) -> str:
    locale = locale_of("zh-Hans" if code == "zh" else code)
    name = locale and locale.get_display_name()
    if not name or (locale and "-" in code and not (locale.territory or locale.script)):
        return code
    return name[0].upper() + name[1:]


def locale_of(code: str) -> "Locale | None":
    """What Unicode's locale data has on the language, if anything."""
    from babel import Locale, UnknownLocaleError

    for each in wider_codes(code):
        with suppress(ValueError, UnknownLocaleError):
            return Locale.parse(each, sep="-")
    return None


def system_language() -> Language:
    """The first of the user's languages that there is a catalog for, or else English."""
    return find_language(best_match(system_wishes(), available_codes()) or ENGLISH.code)


def find_language(source: str) -> Language:
    """`source` is a code such as "es" or "pt_BR", or the path of a catalog. Raises InputError if it is neither."""
    if is_catalog_path(source):
        from bhtrace.languages.po_files import read_po_file

        path = Path(os.path.abspath(os.path.expanduser(source)))
        given = read_po_file(path)
        code = code_of(path, given)
        return _merged(code, [*_layers(code, path), (path, given)], str(path))
    if (found := best_match([source], codes := available_codes())) is None:
        raise InputError(
            message(
                "there is no language {name}. The languages are {codes}, and bhtrace translate adds another",
                name=repr(source[:40]),
                codes=", ".join(codes),
            )
        )
    return _merged(found, _layers(found), found)


def is_catalog_path(source: str) -> bool:
    return source.lower().endswith((".po", ".pot", ".mo")) or "/" in source or os.sep in source


def code_of(path: Path, catalog: "PoFile") -> str:
    """A file's name decides if it is that of a known language, since a renamed copy still has the old header."""
    named = language_code(path.stem)
    if code := named if named and locale_of(named) else language_code(catalog.language) or named:
        return code
    raise InputError(message("{file} does not say what language it is in. Name it by its code, as in it.po", file=path))


def plural_forms(code: str, stated: tuple[int, str] | None = None) -> tuple[int, str]:
    """Those that are `stated`, if their formula is one, or else those of the shipped catalog, or the usual ones."""
    from babel.messages.plurals import get_plural

    from bhtrace.languages.po_files import read_po_file

    if stated:
        with suppress(ValueError):
            gettext.c2py(stated[1])
            return stated
    if (shipped := catalogs_in(LOCALES).get(wider_codes(code)[-1])) and (forms := read_po_file(shipped).plural_forms):
        return forms
    usual = get_plural(locale_of(code) or "en")
    return usual.num_plurals, usual.plural_expr


def usual_number_style(code: str) -> str:
    from babel.numbers import format_decimal

    style = format_decimal(1234567.89, "#,##0.00", locale_of(code) or "en")
    return style if _MARKS.fullmatch(style) else NUMBER_STYLE


def _layers(code: str, left_out: Path | None = None) -> list[tuple[Path, "PoFile"]]:
    """The lowest first. A file that cannot be read is passed over."""
    folders = catalogs_in(LOCALES), catalogs_in(own_folder())
    paths = [folder[each] for each in reversed(wider_codes(code)) for folder in folders if each in folder]
    layers = []
    for path in (path for path in paths if path != left_out):
        from bhtrace.languages.po_files import read_po_file

        try:
            layers.append((path, read_po_file(path)))
        except InputError as error:
            _log.warning(error)
    return layers


def _merged(code: str, layers: list[tuple[Path, "PoFile"]], source: str) -> Language:
    if not layers:
        return ENGLISH
    from bhtrace.languages.po_files import english_of, fault_in, forms_of

    entries: dict[str, list[str]] = {}
    formulas: dict[str, str] = {}
    for path, catalog in layers:
        count, formula = plural_forms(code, catalog.plural_forms)
        sound = [entry for entry in catalog.entries if not fault_in(entry, count)]
        for entry in sound:
            if forms := forms_of(entry, count):
                entries[key := entry_key(entry.context or "", english_of(entry))] = forms
                formulas |= {key: formula} if entry.pluralizable else {}
        if broken := len(catalog.unreadable) + len(catalog.entries) - len(sound):
            _log.warning(
                message_plural(
                    "{count} entry of {file} is broken, and is not used. bhtrace translate lists it.",
                    "{count} entries of {file} are broken, and are not used. bhtrace translate lists them.",
                    broken,
                    file=path,
                )
            )
    stated = entries.get(entry_key(NUMBER_STYLE.context, NUMBER_STYLE), [""])[0]
    marks = _MARKS.fullmatch(stated.strip()) or _MARKS.fullmatch(usual_number_style(code))
    assert marks
    group = "" if marks[1] == marks[2] else "\u202f" if marks[1].isspace() else marks[1]
    shipped = any(path.parent == LOCALES for path, _ in layers)
    return Language(code, entries, formulas, marks[2], group, shipped, source)
