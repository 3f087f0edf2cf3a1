"""The laboratory: the diagram of paths across the screen, beside a column with the picture and the diagram's words."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.languages import number
from bhtrace.overlays.cards.card import Row, Words
from bhtrace.overlays.cards.layout import draw_column
from bhtrace.overlays.cards.quantities import counted, radius_unit
from bhtrace.overlays.diagrams.embedding_diagram import EmbeddingDiagram
from bhtrace.overlays.diagrams.hole_marks import CIRCLE, HoleMarks
from bhtrace.overlays.diagrams.path_figure import PathFigure
from bhtrace.overlays.diagrams.plot import round_up
from bhtrace.overlays.diagrams.projection import DrawnLaboratory, Projection
from bhtrace.overlays.gui.pen import ACCENT, PAPER, QUIET, RULE, Box, Pen, clipped, mixed
from bhtrace.overlays.panes import Pane, framed
from bhtrace.physics.spacetimes import SCHWARZSCHILD_RADIUS
from bhtrace.scene import Scene

_COLUMN = (0.025, 0.03, 0.05, 1.0)
_GRID = mixed(PAPER, RULE, 0.4)
_COLUMN_SHARES, _COLUMN_EMS = (0.29, 0.42), 13.5  # the column's width: its limits in the window's, and in ems
_TALLEST_INSET = 0.36  # of the window's height
_BAND, _BAND_INSET = 0.25, 0.4  # in an upright window: the band's share of its height, and the inset's of its width
_SIDE_BY_SIDE = 1.05  # the least width over height at which a plot goes beside the paths, and not under them
_PATHS_SHARE, _TALLEST_PLOT = 0.46, 1.15  # of the room that they share, and the plot's height over its width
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
    figure: PathFigure, reach: float, layout: LaboratoryLayout, area: Box, floor: float, pen: Pen
) -> DrawnLaboratory:
    """Covers all but the inset. The paths are fitted between the top of `area` and its bottom or the `floor`."""
    (width, height), margin, band = layout.size, _MARGIN * pen.em, layout.band
    floor = min(floor, area[3])
    box = 0, min(max(area[1], band), floor), layout.column, floor
    pen.box((0, band, layout.column, height), PAPER)
    drawn, keys = draw_large_diagram(figure, reach, box, (0, band, *box[2:]), pen)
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
    draw_column([[Words(figure.title, ACCENT), *figure.rows], keys], room, round(_WORDS * pen.em))
    return drawn


def draw_large_diagram(
    figure: PathFigure, reach: float, box: Box, sheet: Box, pen: Pen
) -> tuple[DrawnLaboratory, list[Row]]:
    """The paths are fitted into `box`, and run on as far as the edges of `sheet`. Returns their legend too.

    A plot takes the right or the lower part of the box.
    """
    diagram, marks, plot_keys = figure.diagram, figure.diagram.marks, []
    if figure.plot:
        box, room = _shared(box)
        sheet, plot_keys = (*sheet[:2], *box[2:]), figure.plot.keys()
        with clipped(room):
            figure.plot.draw(pen, room)
    least = marks.hole.horizon if isinstance(marks, HoleMarks) else 1.0  # the throat's radius
    view = diagram.projection(box, reach and max(reach, least), roomy=True)
    with clipped(sheet):
        marks.draw(pen, view)
        if isinstance(marks, HoleMarks) and figure.has_scale:
            _draw_scale(pen, box, view, marks)
        diagram.draw_paths(pen, sheet, view)
    drawn = DrawnLaboratory(box, view, pen.em, diagram.aim_at if isinstance(diagram, EmbeddingDiagram) else None)
    return drawn, [*plot_keys, *diagram.path_keys(), *marks.keys(marks.resolved(pen, view))]


def _shared(box: Box) -> tuple[Box, Box]:
    """The paths' part of a box, and the plot's."""
    left, top, right, bottom = box
    if right - left > _SIDE_BY_SIDE * (bottom - top):
        middle = left + _PATHS_SHARE * (right - left)
        spare = max(bottom - top - _TALLEST_PLOT * (right - middle), 0) / 2
        return (left, top, middle, bottom), (middle, top + spare, right, bottom - spare)
    middle = top + _PATHS_SHARE * (bottom - top)
    return (left, top, right, middle), (left, middle, right, bottom)


def _draw_scale(pen: Pen, box: Box, view: Projection, marks: HoleMarks) -> None:
    """Faint circles at even steps of distance, and a bar that is one step long."""
    unit = view.scale * SCHWARZSCHILD_RADIUS
    step = max(round_up(3.2 * pen.em / unit), 1)
    corner = math.hypot(max(view.center[0], box[2] - view.center[0]), max(view.center[1], box[3] - view.center[1]))
    radii = np.arange(1, corner / (step * unit)) * step * unit
    clear = view.scale * marks.hole.isco + 0.5 * pen.em  # of the marks around the hole
    pen.lines([view.center + radius * CIRCLE for radius in radii if radius > clear], _GRID, 0.03, edged=False)
    left, y, tick = box[0] + pen.em, box[3] - 0.8 * pen.em, 0.25 * pen.em
    right = left + step * unit
    pen.lines([np.array([(left, y - tick), (left, y), (right, y), (right, y - tick)])], QUIET, 0.07, edged=False)
    words = counted(radius_unit(marks.hole), round(step), number(step, ",.0f"))
    Pen(round(0.75 * pen.em)).text(words, (left, y - 1.4 * tick), QUIET, (0, 1))
