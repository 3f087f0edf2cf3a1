"""The commands that write pictures and movies."""

import logging
import os
import re
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from bhtrace.cli.commands import Command
from bhtrace.cli.commands.options import add_scene_options, scene_of, size_of
from bhtrace.errors import InputError
from bhtrace.gpu.quality import QUALITIES
from bhtrace.host import WATCHED
from bhtrace.lessons.files import names_lesson, read_lesson
from bhtrace.lessons.translation import translated_lesson
from bhtrace.limits import MAX_MOVIE_SECONDS, MAX_SAMPLES, checked_count
from bhtrace.moves.comfort import dizziness_warning
from bhtrace.moves.shots import MOVES, SECONDS
from bhtrace.physics.camera.stereo import default_size
from bhtrace.scene import Scene, keyframes
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.credits import credits_of
from bhtrace.scene.tables import settings_in

if TYPE_CHECKING:
    from bhtrace.export.timeline import Timeline

_SIZE_HELP = "the picture's size (default: 1920x1080; 4096x2048 for equirect; 2048x2048 for fisheye; 512x512 for FITS)"
_FITS_SIZE = 512, 512
_NTSC = {"23.976": 24, "23.98": 24, "29.97": 30, "47.952": 48, "59.94": 60, "119.88": 120}  # each times 1000/1001


def _picture_options(parser: ArgumentParser, output_help: str, samples_help: str) -> None:
    parser.add_argument("-o", "--output", required=True, type=os.path.expanduser, metavar="FILE", help=output_help)
    parser.add_argument(
        "--quality",
        choices=QUALITIES,
        default="normal",
        help="basic suits any driver, and exact traces every pixel (default: normal)",
    )
    parser.add_argument("--samples", type=int, metavar="N", help=f"samples in each pixel (default: {samples_help})")


def _samples(options: Namespace) -> int | None:
    return None if options.samples is None else checked_count(options.samples, MAX_SAMPLES, "--samples")


def _render_options(parser: ArgumentParser) -> None:
    add_scene_options(parser, _SIZE_HELP)
    _picture_options(parser, "a .png, a .jpg, a linear .exr, radio light as .fits, or the lens map as .npz", "1")


def _render(options: Namespace) -> None:
    from bhtrace.export.still import render_still

    scene, samples = scene_of(options), _samples(options) or 1
    path = Path(options.output)
    size = size_of(options) or (_FITS_SIZE if path.suffix.lower() == ".fits" else default_size(scene))
    render_still(scene, path, size, options.quality, options.backend, samples)
    print(f"Wrote {options.output}")
    if path.suffix.lower() not in (".fits", ".npz"):  # These hold no sky.
        _print_credits([scene])


def _print_credits(scenes: Iterable[Scene]) -> None:
    if lines := credits_of(scenes):
        print("Credit these wherever it is shown. The sky nebula and the stars procedural have no terms.")
        print(*(f"  {line}" for line in lines), sep="\n")


def _movie_options(parser: ArgumentParser) -> None:
    add_scene_options(parser, _SIZE_HELP, "a scene file, a lesson")
    outputs = "an .mp4, a ProRes .mov, a .gif, a folder, or numbered frames such as shot-####.png (.jpg, .exr)"
    _picture_options(parser, outputs, "1, or what the motion blur needs")
    add = parser.add_argument
    suggested = (
        "keyframes if there are any, passage for a wormhole, fall if the camera falls, watch for a body, or orbit"
    )
    add("--move", choices=MOVES, help=f"default: {suggested}")
    add(
        "--turns",
        metavar="N",
        help="how far an orbit, or a watched body, goes round (default: 1, or for a dome what is gentle)",
    )
    add("--seconds", metavar="S", help=f"the length (default: that of the keyframes or lesson, or {SECONDS:g})")
    add("--fps", default="30", metavar="N", help="frames a second, such as 24 or 30000/1001 (default: 30)")
    add("--shutter", default="0", metavar="DEGREES", help="motion blur; 180 is usual in films (default: 0)")
    add("--frames", metavar="A:B", help="render only the frames from A up to, but not including, B; the first is 0")
    add("--cluster", metavar="ADDRESS", help="render on the workers of this Dask scheduler")


def _movie(options: Namespace) -> None:
    from bhtrace.export.frame_plan import FramePlan
    from bhtrace.export.frame_sequence import FRAMES
    from bhtrace.export.movie import make_movie

    if WATCHED in os.environ:  # The viewer's Cancel then ends it as tidily as Ctrl-C does.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    fps = _NTSC[options.fps] * 1000 / 1001 if options.fps in _NTSC else _number(options, "fps", 0.01, 1000)
    shutter, path = _number(options, "shutter", 0, 360), Path(options.output)
    if options.output.endswith(("/", os.sep)):  # a folder, whatever dots its name has
        path /= FRAMES
    if options.cluster == "":
        raise InputError("--cluster takes the address of a Dask scheduler, such as tcp://127.0.0.1:8786")
    timeline = _timeline(options)
    plan = FramePlan(
        timeline, size_of(options) or default_size(timeline.at(0)[0]), fps, options.quality, _samples(options), shutter
    )
    frames = _frames(options.frames)
    if warning := dizziness_warning(lambda now: timeline.at(now)[0], timeline.seconds):
        logging.getLogger("bhtrace").warning("%s", warning)
    print(make_movie(plan, path, frames, options.cluster, options.backend))
    _print_credits(plan.scenes(frames))


def _timeline(options: Namespace) -> "Timeline":
    from bhtrace.export.timeline import lesson_timeline, scene_timeline

    seconds = None if options.seconds is None else _number(options, "seconds", 0.001, MAX_MOVIE_SECONDS)
    if not names_lesson(options.scene):
        scene, turns = scene_of(options), None if options.turns is None else _number(options, "turns", -1000, 1000)
        timeline = scene_timeline(scene, options.move, seconds, turns)
        keyed = [key for key in parse_assignments(options.set) if key in keyframes.keyed(scene)]
        if overruled := [key for key in keyed if timeline.at(0)[0].get(key) != scene.get(key)]:
            logging.getLogger("bhtrace").warning("The scene's keyframes overrule --set %s.", ", ".join(overruled))
        return timeline
    if options.move or options.turns:
        raise InputError("a lesson has its own moves, so it takes no --move or --turns")
    lesson = translated_lesson(read_lesson(options.scene))
    values = settings_in(parse_assignments(options.set), (), Path())
    steps = tuple(replace(step, scene=step.scene.updated(values)) for step in lesson.steps)
    return lesson_timeline(replace(lesson, steps=steps), seconds)


def _number(options: Namespace, name: str, low: float, high: float) -> float:
    text = getattr(options, name)
    with suppress(ValueError, ArithmeticError):
        if low <= (number := float(Fraction(text) if "/" in text else text)) <= high:
            return number
    raise InputError(f"--{name} must be a number from {low:g} to {high:g}, not {text!r}")


def _frames(text: str | None) -> slice | None:
    if text is None:
        return None
    if not (ends := re.fullmatch(r"(\d{0,20}):(\d{0,20})", text.strip())):
        raise InputError(f"--frames takes A:B, such as 0:100 for the first hundred, not {text!r}")
    return slice(*(int(end) if end else None for end in ends.groups()))


RENDER = Command("Render a scene to a picture. Needs no display.", _render, _render_options)
MOVIE = Command("Render an orbit, a fall, a passage, keyframes or a lesson to a movie.", _movie, _movie_options)
