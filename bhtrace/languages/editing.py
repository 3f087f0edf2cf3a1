"""Starts a catalog for the user to edit, and reports what is missing or broken in one."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from babel.messages.catalog import Catalog

from bhtrace.errors import InputError
from bhtrace.languages.catalogs import (
    NUMBER_STYLE,
    TEMPLATE,
    catalogs_in,
    code_of,
    own_folder,
    plural_forms,
    usual_number_style,
)
from bhtrace.languages.po_files import english_of, fault_in, forms_of, po_bytes, read_po_file
from bhtrace.storage import LOCALES, write_whole


@dataclass(frozen=True)
class Report:
    total: int  # the number of texts that bhtrace has
    missing: list[str]  # the English of those that have no sound translation
    faults: list[str]  # each with its line


def own_catalog(code: str) -> Path:
    """The user's catalog for the language. If there is none yet, it starts as the shipped one, or else empty."""
    if path := catalogs_in(own_folder()).get(code):
        return path
    path, shipped = own_folder() / f"{code.replace('-', '_')}.po", catalogs_in(LOCALES).get(code)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path.parent}: {error.strerror}") from None
    write_whole(path, shipped.read_bytes() if shipped else po_bytes(empty_catalog(code)))
    return path


def empty_catalog(code: str) -> Catalog:
    """It has all the template's texts, and only the language's way of writing numbers filled in."""
    catalog = Catalog(project="bhtrace", fuzzy=False)
    with suppress(ValueError):  # Babel knows no such code, and the file's name has to tell it.
        catalog.locale = code.replace("-", "_")
    catalog.mime_headers = [("Plural-Forms", "nplurals={}; plural={};".format(*plural_forms(code)))]
    catalog.header_comment = "# bhtrace's texts in one language. docs/languages.md says how to edit them."
    for entry in read_po_file(TEMPLATE).entries:
        entry.string = ("",) * catalog.num_plurals if entry.pluralizable else ""
        if (entry.context, entry.id) == (NUMBER_STYLE.context, NUMBER_STYLE):
            entry.string = usual_number_style(code)
        catalog[entry.id] = entry
    return catalog


def check_catalog(path: Path) -> Report:
    catalog = read_po_file(path)
    count = plural_forms(code_of(path, catalog), catalog.plural_forms)[0]
    wanted = dict.fromkeys((entry.context, english_of(entry)) for entry in read_po_file(TEMPLATE).entries)
    faults = dict.fromkeys(catalog.unreadable, "it cannot be read; check its quotation marks and keywords")
    done = set()
    for entry in catalog.entries:
        key = entry.context, english_of(entry)
        if fault := fault_in(entry, count) or "bhtrace has no such text" * (key not in wanted):
            faults[entry.lineno or 0] = fault
        elif forms_of(entry, count):
            done.add(key)
    missing = [key[1] for key in wanted if key not in done]
    return Report(len(wanted), missing, [f"line {line}: {faults[line]}" for line in sorted(faults)])
