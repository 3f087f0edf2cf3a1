"""The command that writes the experiments' worksheet."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from bhtrace.cli.commands import Command
from bhtrace.errors import InputError
from bhtrace.storage import write_whole


def _options(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the .html file to write")
    parser.add_argument("--answers", action="store_true", help="fill it in, for the teacher")


def _write(options: Namespace) -> None:
    from bhtrace.export.worksheet_page import worksheet_page

    path = Path(os.path.expanduser(options.output))
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the worksheet is a web page, so its name must end in .html, unlike '{options.output}'")
    write_whole(path, worksheet_page(options.answers).encode())
    print(f"Wrote {path}. Open it in a browser, and print it from there.")


WORKSHEET = Command("Write a worksheet for the experiments, to print.", _write, _options)
