"""The commands that open a window."""

from argparse import ArgumentParser, Namespace

from bhtrace import host
from bhtrace.cli.commands import Command
from bhtrace.cli.commands.options import add_scene_options, scene_of, size_of
from bhtrace.errors import GraphicsError
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages.catalogs import system_language
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.translation import title_of
from bhtrace.physics.camera.stereo import default_size
from bhtrace.scene.files import OPENING_PRESET


def _window_options(parser: ArgumentParser) -> None:
    parser.add_argument("--fullscreen", action="store_true", help="start in fullscreen")
    parser.add_argument(
        "--quality",
        choices=("auto", "basic", "full"),
        default="auto",
        help="auto falls back on the basic picture where the full one fails or is slow (default: auto)",
    )


def _viewer_options(parser: ArgumentParser) -> None:
    add_scene_options(parser, "the window's size", default=OPENING_PRESET)
    _window_options(parser)
    parser.add_argument("--version", action="version", version=f"bhtrace {host.version()}")


def _view(options: Namespace) -> None:
    scene, size = scene_of(options), size_of(options)
    if host.display():
        from bhtrace.viewer.app import run

        run(scene, size, options.fullscreen, options.backend, options.quality, options.language or system_language())
    else:
        from bhtrace.viewer.frame.screenshots import save_annotated

        with Renderer(options.backend) as renderer:
            quality = "basic" if options.quality == "basic" else "normal"
            path = save_annotated(
                renderer, renderer.render(scene, size or default_size(scene), quality), scene, quality
            )
        print(f"There is no display for a window, so the scene was rendered to {path.resolve()}")


def _lesson_options(parser: ArgumentParser) -> None:
    parser.add_argument("lesson", nargs="?", metavar="NAME", help="a lesson's name or file; with none, list the names")
    parser.add_argument("--size", metavar="WxH", help="the window's size")
    _window_options(parser)


def _lesson(options: Namespace) -> None:
    if options.lesson is None:
        print(*(f"{name:16}{title_of(read_lesson(name))}" for name in lessons()), sep="\n")
        return
    lesson, size = read_lesson(options.lesson), size_of(options)
    if not host.display():
        raise GraphicsError("a lesson needs a window, and there is no display")
    from bhtrace.viewer.app import run

    run(lesson, size, options.fullscreen, options.backend, options.quality, options.language or system_language())


VIEWER = Command("Look around a black hole; H shows the keys. With no display, render a PNG.", _view, _viewer_options)
LESSON = Command("Teach a lesson: Page Down goes on, and Page Up goes back.", _lesson, _lesson_options)
