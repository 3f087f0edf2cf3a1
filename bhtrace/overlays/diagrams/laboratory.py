"""The laboratory: the diagram of paths across the screen, beside a column with the picture and the diagram's words."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.overlays.cards.card import Row, Words
from bhtrace.overlays.cards.layout import draw_column
from bhtrace.overlays.diagrams.embedding_diagram import EmbeddingDiagram
from bhtrace.overlays.diagrams.experiments import Experiment, PathDiagram
from bhtrace.overlays.diagrams.hole_marks import CIRCLE, HoleMarks
from bhtrace.overlays.diagrams.projection import DrawnLaboratory, Projection
from bhtrace.overlays.gui.pen import ACCENT, PAPER, QUIET, RULE, Box, Pen, clipped, mixed
from bhtrace.overlays.panes import Pane, framed
from bhtrace.scene import Scene

_COLUMN = (0.025, 0.03, 0.05, 1.0)
_GRID = mixed(PAPER, RULE, 0.4)
_COLUMN_SHARES, _COLUMN_EMS = (0.29, 0.42), 13.5  # the column's width: its limits in the window's, and in ems
_TALLEST_INSET = 0.36  # of the window's height
_BAND, _BAND_INSET = 0.25, 0.4  # in an upright window: the band's share of its height, and the inset's of its width
_MARGIN, _WORDS = 0.5, 0.92  # in ems


@dataclass(frozen=True)
class LaboratoryLayout:
    size: Size
    column: int  # where the diagram ends and the column begins
    inset: Pane  # the picture's place
    band: int = 0  # In an upright window a band above the diagram takes the column's place, and ends here.

    @classmethod
    def of(cls, scene: Scene, size: Size, em: float, top: float = 0.0, whole: Size | None = None) -> "LaboratoryLayout":
        """The inset begins below `top`. It has the shape of the `whole` picture, which by default fills `size`."""
        (width, height), margin, (least, most) = size, round(_MARGIN * em), _COLUMN_SHARES
        across = round(min(max(_COLUMN_EMS * em, least * width), most * width))
        whole = whole or framed(scene, size).size
        share = min((across - 2 * margin) / whole[0], _TALLEST_INSET * height / whole[1])
        inset = max(round(share * whole[0]), 2), max(round(share * whole[1]), 2)
        return cls(size, width - across, Pane(inset, (width - (across + inset[0]) // 2, round(top) + margin)))

    @classmethod
    def upright(cls, scene: Scene, size: Size, em: float, top: float) -> "LaboratoryLayout":
        """The band begins below `top`, and has the inset on its left."""
        (width, height), margin = size, round(_MARGIN * em)
        room = max(round(_BAND_INSET * width) - margin, 2), max(round(_BAND * height) - 2 * margin, 2)
        inset = framed(scene, room)
        origin = margin + inset.origin[0], round(top) + margin + inset.origin[1]
        return cls(size, width, Pane(inset.size, origin), round(top + _BAND * height))


def draw_laboratory(
    experiment: Experiment, reach: float, layout: LaboratoryLayout, area: Box, pen: Pen
) -> DrawnLaboratory:
    """Covers all but the inset. The paths are fitted between the top and the bottom of `area`."""
    (width, height), margin, band = layout.size, _MARGIN * pen.em, layout.band
    box = 0, min(max(area[1], band), area[3]), layout.column, area[3]
    pen.box((0, band, layout.column, height), PAPER)
    drawn, keys = draw_large_diagram(experiment.diagram, reach, box, (0, band, *box[2:]), pen)
    left, top, right, bottom = layout.inset.box
    start, end = (0, band) if band else (layout.column, height)
    for part in (
        (start, 0, width, top),
        (start, bottom, width, end),
        (start, top, left, bottom),
        (right, top, width, bottom),
    ):
        pen.box(part, _COLUMN)
    frame = np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]) - 0.5
    pen.lines(
        [frame, np.array([(0, band), (width, band)] if band else [(start, 0), (start, height)])],
        RULE,
        0.04,
        edged=False,
    )
    room = layout.column + margin, bottom + margin, width - margin, area[3] - margin
    if band:
        room = _BAND_INSET * width + margin, band - _BAND * height + margin / 2, width - margin, band
    draw_column([[Words(experiment.title, ACCENT), *experiment.figures], keys], room, round(_WORDS * pen.em))
    return drawn


def draw_large_diagram(
    diagram: PathDiagram, reach: float, box: Box, sheet: Box, pen: Pen
) -> tuple[DrawnLaboratory, list[Row]]:
    """The paths are fitted into `box`, and run on as far as the edges of `sheet`. Returns their legend too."""
    marks = diagram.marks
    least = marks.hole.horizon if isinstance(marks, HoleMarks) else 1.0  # the throat's radius
    view = diagram.projection(box, reach and max(reach, least), roomy=True)
    with clipped(sheet):
        marks.draw(pen, view)
        if isinstance(marks, HoleMarks):
            _draw_scale(pen, box, view, marks)
        diagram.draw_paths(pen, sheet, view)
    drawn = DrawnLaboratory(box, view, pen.em, diagram.aim_at if isinstance(diagram, EmbeddingDiagram) else None)
    return drawn, [*diagram.path_keys(), *marks.keys(marks.resolved(pen, view))]


def _draw_scale(pen: Pen, box: Box, view: Projection, marks: HoleMarks) -> None:
    """Faint circles at even steps of distance, and a bar that is one step long."""
    unit = view.scale * marks.hole.horizon
    least = 3.2 * pen.em / unit
    power = 10 ** math.floor(math.log10(least))
    step = max(next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least), 1)
    corner = math.hypot(max(view.center[0], box[2] - view.center[0]), max(view.center[1], box[3] - view.center[1]))
    radii = np.arange(1, corner / (step * unit)) * step * unit
    clear = view.scale * marks.hole.isco + 0.5 * pen.em  # of the marks around the hole
    pen.lines([view.center + radius * CIRCLE for radius in radii if radius > clear], _GRID, 0.03, edged=False)
    left, y, tick = box[0] + pen.em, box[3] - 0.8 * pen.em, 0.25 * pen.em
    right = left + step * unit
    pen.lines([np.array([(left, y - tick), (left, y), (right, y), (right, y - tick)])], QUIET, 0.07, edged=False)
    words = "1 horizon radius" if step == 1 else f"{step:,.0f} horizon radii"
    Pen(round(0.75 * pen.em)).text(words, (left, y - 1.4 * tick), QUIET, (0, 1))
