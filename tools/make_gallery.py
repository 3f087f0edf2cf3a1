"""Render every preset, and rewrite docs/gallery.md and the README's picture.

python tools/make_gallery.py
"""

import io
from pathlib import Path

from make_reference import summary
from PIL import Image

import bhtrace
from bhtrace.scene.files import DEFAULT_PRESET
from bhtrace.storage import whole_file

DOCS = Path(__file__).resolve().parents[1] / "docs"
SIZE, LEADING_SIZE = (960, 540), (1600, 900)
SAMPLES = 16
MOST_BYTES = 110_000

INTRODUCTION = """# Gallery

Every preset, as the viewer shows it when paused. `bhtrace NAME` opens one, and `bhtrace render NAME -o FILE.png` saves
it. `python tools/make_gallery.py` rebuilds this page and its pictures.
"""
STARMAP_CREDIT = "The Milky Way is by ESA/Gaia/DPAC, under [CC BY-SA 3.0 IGO](../textures/CREDITS.md).\n"


def jpeg(image: Image.Image) -> bytes:
    """The best that fits in MOST_BYTES. Color is kept at full resolution, for the sake of thin rings."""
    for quality in range(96, 40, -2):
        file = io.BytesIO()
        image.save(file, "JPEG", quality=quality, subsampling=0, optimize=True, progressive=True)
        if file.tell() <= MOST_BYTES:
            break
    return file.getvalue()


def picture(renderer: bhtrace.Renderer, preset: str) -> Image.Image:
    size = LEADING_SIZE if preset == DEFAULT_PRESET else SIZE
    return Image.fromarray(renderer.render(bhtrace.load_scene(preset), size, samples=SAMPLES))


def in_order() -> list[str]:
    """The default first, then the other disks, then the rest."""
    return sorted(
        bhtrace.presets(), key=lambda name: (name != DEFAULT_PRESET, bhtrace.load_scene(name).disk.model == "none")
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
    with bhtrace.Renderer() as renderer:
        for preset in in_order():
            with whole_file(DOCS / "images" / f"{preset}.jpg") as partial:
                size = partial.write_bytes(jpeg(picture(renderer, preset)))
            print(f"{preset}: {size / 1000:.0f} kB", flush=True)
    with whole_file(DOCS / "gallery.md") as partial:
        partial.write_text(page(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
