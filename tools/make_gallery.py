"""Render every preset, or those named, and rewrite docs/gallery.md and the README's picture.

python tools/make_gallery.py [PRESET ...]
"""

import argparse
import io
from pathlib import Path

from make_reference import summary
from PIL import Image

import bhtrace
from bhtrace.overlays.annotator import Annotator
from bhtrace.scene.files import OPENING_PRESET
from bhtrace.storage import whole_file

DOCS = Path(__file__).resolve().parents[1] / "docs"
SIZE, LEADING_SIZE = (960, 540), (1600, 900)
SAMPLES = 16
MOST_BYTES, LEADING_BYTES = 110_000, 330_000

INTRODUCTION = """# Gallery

Every preset, as the viewer shows it when paused. `bhtrace NAME` opens one, and `bhtrace render NAME -o FILE.png` saves
it. `python tools/make_gallery.py` rebuilds this page and its pictures.
"""
STARMAP_CREDIT = "The Milky Way is by ESA/Gaia/DPAC, under [CC BY-SA 3.0 IGO](../textures/CREDITS.md).\n"


def jpeg(image: Image.Image, max_bytes: int = MOST_BYTES) -> bytes:
    """The best that fits in `max_bytes`. Color is kept at full resolution, for the sake of thin rings."""
    for quality in range(96, 40, -2):
        file = io.BytesIO()
        image.save(file, "JPEG", quality=quality, subsampling=0, optimize=True, progressive=True)
        if file.tell() <= max_bytes:
            break
    return file.getvalue()


def picture(renderer: bhtrace.Renderer, preset: str) -> Image.Image:
    size = LEADING_SIZE if preset == OPENING_PRESET else SIZE
    scene = bhtrace.load_scene(preset)
    return Image.fromarray(Annotator(renderer).annotate(renderer.render(scene, size, samples=SAMPLES), scene, None))


def in_order() -> list[str]:
    """The viewer's opening scene first, then the other disks, then the rest."""
    return sorted(
        bhtrace.presets(), key=lambda name: (name != OPENING_PRESET, bhtrace.load_scene(name).disk.model == "none")
    )


def section(preset: str) -> str:
    credit = f"\n{STARMAP_CREDIT}" if bhtrace.load_scene(preset).sky.image == "starmap" else ""
    return (
        f"## {preset}\n\n{summary(preset)} [Scene file](../scenes/{preset}.toml).\n\n"
        f"![The {preset} preset](images/{preset}.jpg)\n{credit}"
    )


def page() -> str:
    return "\n".join([INTRODUCTION, *map(section, in_order())])


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the gallery's page and pictures.")
    parser.add_argument("presets", nargs="*", help="the presets to render; all of them if none is named")
    chosen = parser.parse_args().presets or in_order()
    if unknown := [name for name in chosen if name not in bhtrace.presets()]:
        parser.error(f"there is no preset named {unknown[0]}")
    with bhtrace.Renderer() as renderer:
        for preset in chosen:
            max_bytes = LEADING_BYTES if preset == OPENING_PRESET else MOST_BYTES
            with whole_file(DOCS / "images" / f"{preset}.jpg") as partial:
                size = partial.write_bytes(jpeg(picture(renderer, preset), max_bytes))
            print(f"{preset}: {size / 1000:.0f} kB", flush=True)
    with whole_file(DOCS / "gallery.md") as partial:
        partial.write_text(page(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
