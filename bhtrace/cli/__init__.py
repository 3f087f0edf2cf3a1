"""The command line: chooses a command, and turns its errors into messages."""

import io
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence

from bhtrace.cli.commands import Command
from bhtrace.cli.commands.export import MOVIE, RENDER
from bhtrace.cli.commands.machine import BENCH, DOCTOR
from bhtrace.cli.commands.options import meant_instead
from bhtrace.cli.commands.translate import TRANSLATE
from bhtrace.cli.commands.view import LESSON, VIEWER
from bhtrace.cli.commands.web import WEB
from bhtrace.cli.commands.worksheet import WORKSHEET
from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.renderer import BACKENDS
from bhtrace.languages import ENGLISH, Language, using
from bhtrace.languages.catalogs import find_language

COMMANDS = {"lesson": LESSON, "worksheet": WORKSHEET, "render": RENDER, "movie": MOVIE, "web": WEB}
COMMANDS |= {"translate": TRANSLATE, "bench": BENCH, "doctor": DOCTOR}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for bad input, 1 if the machine cannot do the work, and 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name may not fit the terminal's encoding
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else None
    command = COMMANDS[name] if name else VIEWER
    try:
        options = _parser(name, command).parse_args(words)
        if not name:
            _refuse_stray_command(options.scene)
        options.language = None if options.language is None else _language(options.language)
        with using(options.language or ENGLISH):  # Only text for a picture or a worksheet follows it.
            command.run(options)
    except InputError as error:
        return _fail(error, 2)
    except GraphicsError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("out of memory; try a smaller --size", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return 0


def _language(source: str) -> Language:
    if (language := find_language(source)).model_translated:
        print(f"The translation is model-translated. To correct it: bhtrace translate {language.code}", file=sys.stderr)
    return language


def _fail(cause: object, status: int) -> int:
    print(f"bhtrace: {cause}", file=sys.stderr)
    return status


def _parser(name: str | None, command: Command) -> ArgumentParser:
    rows = "".join(f"  {other:11}{COMMANDS[other].summary}\n" for other in COMMANDS)
    parser = ArgumentParser(
        prog=f"bhtrace {name}" if name else "bhtrace",
        description=command.summary,
        epilog=None if name else f"other commands (see bhtrace COMMAND --help):\n{rows}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if command.add_options:
        command.add_options(parser)
    parser.add_argument(
        "--backend", choices=BACKENDS, default="auto", help="the kind of shader that traces rays (default: auto)"
    )
    parser.add_argument(
        "--language",
        metavar="CODE",
        help="of all that a class sees: en; the model-translated de, es, fr, pt or zh, which bhtrace translate "
        "corrects; or a .po file (default: the system's in a window, the browser's in a site, and English in a file)",
    )
    return parser


def _refuse_stray_command(scene: str) -> None:
    """A mistyped or misplaced command would otherwise be reported as an unknown preset."""
    if scene in COMMANDS and not os.path.isfile(scene):
        raise InputError(f"the command goes first: bhtrace {scene} ...")
    if near := meant_instead(scene, COMMANDS):
        raise InputError(f"no command, preset or file named '{scene}'; did you mean 'bhtrace {near}'?")
