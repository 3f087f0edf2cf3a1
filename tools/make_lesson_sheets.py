"""Draws every screen of some lessons on contact sheets, to check that each picture shows what its caption says.

    python tools/make_lesson_sheets.py sheets disk my-lesson.toml --vision deuteranopia

With no lesson named it draws all the shipped ones. A screen is a step as it ends, without the viewer's readout.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from color_vision import VISIONS, simulate
from PIL import Image

from bhtrace import InputError, Renderer
from bhtrace.languages import use
from bhtrace.languages.catalogs import find_language
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.teaching import play
from bhtrace.lessons.translation import translated_lesson
from bhtrace.overlays.annotator import Annotator

SIZE = (1024, 768)
COLUMNS, ROWS, GAP = 2, 3, 8


def screens(renderer: Renderer, source: str, quality: str, steps: list[int]) -> Iterator[np.ndarray]:
    """The pictures of the numbered `steps`, or of every step if there are none."""
    timeline, annotator = play(translated_lesson(read_lesson(source))), Annotator(renderer, basic=quality == "basic")
    for end in timeline.ends:
        scene, caption = timeline.at(end - 0.01)
        if not steps or caption.step in steps:
            yield annotator.annotate(renderer.render(scene, SIZE, quality), scene, caption)


def contact_sheet(pictures: list[np.ndarray]) -> Image.Image:
    width, height = SIZE[0] + GAP, SIZE[1] + GAP
    rows = -(-len(pictures) // COLUMNS)
    sheet = Image.new("RGB", (COLUMNS * width - GAP, rows * height - GAP), "gray")
    for index, picture in enumerate(pictures):
        sheet.paste(Image.fromarray(picture), (index % COLUMNS * width, index // COLUMNS * height))
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="where the sheets go")
    parser.add_argument("lessons", nargs="*", default=lessons(), help="names or files")
    parser.add_argument("--vision", choices=VISIONS, default="normal")
    parser.add_argument("--quality", default="draft", help="as for bhtrace render")
    parser.add_argument("--steps", type=int, nargs="+", default=[], help="only the steps with these numbers")
    parser.add_argument("--language", default="en", help="as for bhtrace")
    options = parser.parse_args()
    use(find_language(options.language))
    options.folder.mkdir(parents=True, exist_ok=True)
    with Renderer() as renderer:
        for source in options.lessons:
            drawn = screens(renderer, source, options.quality, options.steps)
            pictures = [simulate(picture, options.vision) for picture in drawn]
            for number, first in enumerate(range(0, len(pictures), COLUMNS * ROWS), 1):
                path = options.folder / f"{Path(source).stem}-{options.vision}-{number}.png"
                contact_sheet(pictures[first : first + COLUMNS * ROWS]).save(path, compress_level=1)
                print(path, flush=True)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        raise SystemExit(str(error)) from None
