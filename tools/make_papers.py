"""Redraw the papers' figures, measure their numbers, and rewrite docs/papers.md.

python tools/make_papers.py
"""

import argparse
import re
from pathlib import Path

from make_gallery import STARMAP_CREDIT, jpeg
from papers import disks, interpolation, lensing, radio, schwarzschild
from papers.figure import CURZON, GOLD, GRALLA, JAMES, STARLESS, VERBRAECK, Figure
from PIL import Image

import bhtrace
from bhtrace.storage import whole_file

DOCS = Path(__file__).resolve().parents[1] / "docs"
MODULES = (lensing, disks, interpolation, schwarzschild, radio)
MAX_BYTES = 70_000

INTRODUCTION = """# The papers' figures

bhtrace follows six published works. This page redraws their figures, and sets their numbers beside ours. Every picture
and every number of ours is computed by `python tools/make_papers.py`, which rewrites the page. Distances are in GM/c²
unless a section says otherwise.
"""
PAPERS = {
    JAMES: (
        "James et al.",
        'O. James, E. von Tunzelmann, P. Franklin and K. S. Thorne, "Gravitational lensing by spinning black holes in '
        'astrophysics, and in the movie Interstellar", '
        "[Class. Quantum Grav. 32 (2015) 065001](https://doi.org/10.1088/0264-9381/32/6/065001).",
    ),
    VERBRAECK: (
        "Verbraeck and Eisemann",
        'A. Verbraeck and E. Eisemann, "Interactive Black-Hole Visualization" (2021).',
    ),
    CURZON: ("Curzon", 'D. Curzon, "Real-time Ray Tracing of a Schwarzschild Black-Hole" (BSc report, 2022).'),
    STARLESS: ("starless", "Antonelli's [starless](https://rantonels.github.io/starless/), an article and a program."),
    GRALLA: (
        "Gralla, Lupsasca and Marrone",
        'S. E. Gralla, A. Lupsasca and D. P. Marrone, "The shape of the black hole photon ring: A precise test of '
        'strong-field general relativity", Phys. Rev. D 102 (2020) 124004.',
    ),
    GOLD: (
        "Gold et al.",
        'R. Gold et al., "Verification of Radiative Transfer Schemes for the EHT", Astrophys. J. 897 (2020) 148.',
    ),
}


def picture_path(figure: Figure) -> str:
    words = re.findall(r"[a-z0-9]+", f"{figure.paper} {figure.number or figure.title}".lower().replace("'", ""))
    return f"images/papers/{'-'.join(words)}.jpg"


def section(figure: Figure) -> str:
    label = "Figure" if figure.number.isalnum() else "Figures"
    parts = [f"### {label} {figure.number}: {figure.title}" if figure.number else f"### {figure.title}", figure.words]
    if figure.picture is not None:
        parts.append(f"![{figure.title}]({picture_path(figure)})")
    if figure.rows:
        lines = ["| Quantity | Theirs | Ours |", "|---|---|---|", *(f"| {' | '.join(row)} |" for row in figure.rows)]
        parts.append("\n".join(lines))
    return "\n\n".join(parts) + "\n"


def page(figures: list[Figure]) -> str:
    parts = [INTRODUCTION]
    for paper, (name, citation) in PAPERS.items():
        parts += [f"## {name}\n\n{citation}\n", *(section(figure) for figure in figures if figure.paper == paper)]
    return "\n".join([*parts, STARMAP_CREDIT])


def write(figures: list[Figure], docs: Path) -> None:
    pictures = {docs / picture_path(figure): figure.picture for figure in figures if figure.picture is not None}
    if len(pictures) < sum(figure.picture is not None for figure in figures):
        raise ValueError("two figures of one paper have the same number, so their pictures would share a file")
    for path, picture in pictures.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as partial:
            partial.write_bytes(jpeg(Image.fromarray(picture), MAX_BYTES))
    with whole_file(docs / "papers.md") as partial:
        partial.write_text(page(figures), encoding="utf-8", newline="\n")


def main() -> None:
    argparse.ArgumentParser(description="Rebuild the page of the papers' figures, and its pictures.").parse_args()
    figures = []
    with bhtrace.Renderer() as renderer:
        for module in MODULES:
            print(module.__name__, flush=True)
            figures += module.figures(renderer)
    write(figures, DOCS)


if __name__ == "__main__":
    main()
