"""The command line. Each command imports what it needs, so that `render` loads no window library."""

import difflib
import io
import os
import re
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from bhtrace import host
from bhtrace.api import load_scene
from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.quality import QUALITIES
from bhtrace.gpu.renderer import BACKENDS, Renderer
from bhtrace.limits import checked_size
from bhtrace.scene import Scene
from bhtrace.scene.files import DEFAULT_PRESET, parse_assignments, presets
from bhtrace.scene.lessons import is_lesson, lessons, read_lesson

STILL_SIZE = 1920, 1080


@dataclass(frozen=True)
class Command:
    summary: str
    run: Callable[[Namespace], None]
    add_options: Callable[[ArgumentParser], None] | None = None


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for bad input, 1 if the machine cannot do the work, and 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name may not fit the terminal's encoding
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else None
    command = COMMANDS[name] if name else VIEWER
    try:
        command.run(_parser(name, command).parse_args(words))
    except InputError as error:
        return _fail(error, 2)
    except GraphicsError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("out of memory; try a smaller --size", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return 0


def _fail(cause: object, status: int) -> int:
    print(f"bhtrace: {cause}", file=sys.stderr)
    return status


def _parser(name: str | None, command: Command) -> ArgumentParser:
    parser = ArgumentParser(
        prog=f"bhtrace {name}" if name else "bhtrace",
        description=command.summary,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if command.add_options:
        command.add_options(parser)
    parser.add_argument(
        "--backend", choices=BACKENDS, default="auto", help="the kind of shader that traces rays (default: auto)"
    )
    return parser


def _scene_options(parser: ArgumentParser, size_help: str) -> None:
    names = ", ".join(presets()).replace("%", "%%")
    scene_help = f"a scene file, or a preset: {names} (default: {DEFAULT_PRESET})"
    parser.add_argument("scene", nargs="?", default=DEFAULT_PRESET, metavar="SCENE", help=scene_help)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting, as in camera.r=30; repeatable",
    )
    parser.add_argument("--size", metavar="WxH", help=size_help)


def _scene(options: Namespace) -> Scene:
    source, overrides = options.scene, parse_assignments(options.set)
    try:
        return load_scene(source, overrides)
    except InputError:
        if is_lesson(source) or (source in lessons() and source not in presets() and not os.path.exists(source)):
            raise InputError(f"'{source}' is a lesson; open it with: bhtrace lesson {source}") from None
        raise


def _size(options: Namespace) -> tuple[int, int] | None:
    if options.size is None:
        return None
    sides = re.fullmatch(r"(\d{1,20})[xX×](\d{1,20})", options.size.strip())
    if not sides:
        raise InputError(f"--size takes WIDTHxHEIGHT, such as 1280x720, not {options.size!r}")
    return checked_size((int(sides[1]), int(sides[2])))


def _viewer_options(parser: ArgumentParser) -> None:
    _scene_options(parser, "the window's size")
    parser.add_argument("--fullscreen", action="store_true", help="start in fullscreen")
    parser.add_argument("--version", action="version", version=f"bhtrace {host.version()}")
    rows = "".join(f"  {name:8}{command.summary}\n" for name, command in COMMANDS.items())
    parser.epilog = f"other commands (see bhtrace COMMAND --help):\n{rows}"


def _view(options: Namespace) -> None:
    _refuse_stray_command(options.scene)
    scene, size = _scene(options), _size(options)
    if host.display():
        from bhtrace.viewer.app import run

        run(scene, size, options.fullscreen, options.backend)
    else:
        from bhtrace.viewer.screenshots import save_annotated

        with Renderer(options.backend) as renderer:
            path = save_annotated(renderer, renderer.render(scene, size or STILL_SIZE), scene)
        print(f"There is no display for a window, so the scene was rendered to {path.resolve()}")


def _refuse_stray_command(scene: str) -> None:
    """A mistyped or misplaced command would otherwise be reported as an unknown preset."""
    if scene in COMMANDS and not os.path.isfile(scene):
        raise InputError(f"the command goes first: bhtrace {scene} ...")
    near = difflib.get_close_matches(scene, [*COMMANDS, *presets()], 1)
    if near and near[0] in COMMANDS and scene.isalpha() and not os.path.exists(scene):
        raise InputError(f"no command, preset or file named '{scene}'; did you mean 'bhtrace {near[0]}'?")


def _lesson_options(parser: ArgumentParser) -> None:
    parser.add_argument("lesson", nargs="?", metavar="NAME", help="a lesson's name or file; with none, list the names")
    parser.add_argument("--size", metavar="WxH", help="the window's size")
    parser.add_argument("--fullscreen", action="store_true", help="start in fullscreen")


def _lesson(options: Namespace) -> None:
    if options.lesson is None:
        print(*(f"{name:16}{read_lesson(name).title}" for name in lessons()), sep="\n")
        return
    lesson, size = read_lesson(options.lesson), _size(options)
    if not host.display():
        raise GraphicsError("a lesson needs a window, and there is no display")
    from bhtrace.viewer.app import run

    run(lesson, size, options.fullscreen, options.backend)


def _render_options(parser: ArgumentParser) -> None:
    _scene_options(parser, "the picture's size (default: {}x{})".format(*STILL_SIZE))
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE", help="the PNG to write")
    parser.add_argument(
        "--quality", choices=QUALITIES, default="normal", help="exact traces every pixel (default: normal)"
    )


def _render(options: Namespace) -> None:
    from bhtrace.export.still import render_still

    render_still(_scene(options), options.output, _size(options) or STILL_SIZE, options.quality, options.backend)
    print(f"Wrote {options.output}")


def _bench_options(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument("--quick", action="store_true", help="a shorter, rougher run")


def _bench(options: Namespace) -> None:
    from bhtrace.bench.command import run

    run(as_json=options.json, quick=options.quick, backend=options.backend)


def _doctor(options: Namespace) -> None:
    from bhtrace.doctor import run

    run(options.backend)


VIEWER = Command("Look around a black hole; H shows the keys. With no display, render a PNG.", _view, _viewer_options)
COMMANDS = {
    "lesson": Command("Teach a lesson: Page Down goes on, and Page Up goes back.", _lesson, _lesson_options),
    "render": Command("Render a scene to a PNG. Needs no display.", _render, _render_options),
    "bench": Command("Measure how fast this machine traces and draws.", _bench, _bench_options),
    "doctor": Command("Check the graphics driver, and say what to install.", _doctor),
}
