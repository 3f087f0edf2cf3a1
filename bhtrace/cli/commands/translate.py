"""The command that starts or checks a teacher's own translation."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from bhtrace.cli.commands import Command
from bhtrace.errors import InputError
from bhtrace.languages.catalogs import is_catalog_path, language_names
from bhtrace.languages.codes import language_code


def _options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "catalog", nargs="?", metavar="CODE", help="such as es or pt-BR, or a .po file to check; with none, list them"
    )


def _translate(options: Namespace) -> None:
    from bhtrace.languages.editing import check_catalog, own_catalog

    if (source := options.catalog) is None:
        print(*(f"{code:8}{name}" for code, name in language_names().items()), sep="\n")
        return
    if is_catalog_path(source):
        path = Path(os.path.expanduser(source))
    elif source := language_code(source):
        path = own_catalog(source)
    else:
        raise InputError(
            f"a language's code is like es or pt-BR, and a catalog's name ends in .po: {options.catalog!r}"
        )
    report = check_catalog(path)
    print(f"{path} translates {report.total - len(report.missing):,} of {report.total:,} texts.")
    if report.faults:
        print("These entries are not used:", *(f"  {fault}" for fault in report.faults), sep="\n")
    print(f"Edit it in Poedit or any text editor, and see it with: bhtrace --language {source}")


TRANSLATE = Command("Correct a translation, or add a language.", _translate, _options)
