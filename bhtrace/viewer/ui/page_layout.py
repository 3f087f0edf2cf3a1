"""A web page lays out its text and cards as HTML. This draws the marks and the diagrams where it leaves room."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bhtrace.overlays.cards.card import Card, Diagram
from bhtrace.overlays.cards.layout import draw_cards
from bhtrace.overlays.cards.rows import draw_row
from bhtrace.overlays.diagrams.laboratory import draw_large_diagram
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.diagrams.rays import inset_card
from bhtrace.overlays.drawing import INSET_TEXT, Overlays
from bhtrace.overlays.gui.pen import PAPER, Pen
from bhtrace.overlays.panes import Box, Pane, framed
from bhtrace.scene import Scene

_SMALLEST_LABEL, _SMALLEST_DIAGRAM_TEXT = 12, 15  # points. Some of a diagram's words have 0.7 of that size.
_CARD_TEXT = 0.8  # of the size of the labels
_MOST_STRETCH = 1.35  # by which a diagram may be taller than its own shape, to fill its room
_NOWHERE = 0, 0, 0, 0


@dataclass(frozen=True)
class PageLayout:
    """Boxes in the canvas's pixels. One that the page does not show is empty."""

    picture: Box = _NOWHERE
    free: Box = _NOWHERE  # the part of the picture between the text above and below it
    diagram: Box = _NOWHERE
    cards: Sequence[Box] = ()

    def view_pane(self, scene: Scene, size: tuple[int, int]) -> Pane:
        left, top, right, bottom = map(round, self.picture if _has_room(self.picture) else (0, 0, *size))
        pane = framed(scene, (right - left, bottom - top))
        return Pane(pane.size, (left + pane.origin[0], top + pane.origin[1]))


class PageOverlays(NamedTuple):
    cards: list[Card]  # for the page to show, apart from their diagrams
    laboratory: DrawnLaboratory | None = None


def draw_for_page(
    overlays: Overlays, scene: Scene, view: Pane, page: PageLayout, em: int, screen_scale: float, quick: bool, hint: str
) -> PageOverlays:
    """`hint` goes under the key of the diagram of paths."""
    overlay, least = scene.overlay, round(_SMALLEST_DIAGRAM_TEXT * screen_scale)
    if overlay.in_laboratory:
        pen, small = Pen(max(em, least)), Pen(round(max(INSET_TEXT * em, _SMALLEST_LABEL * screen_scale)))
        figure, cards = overlays.draw_marks(scene, view, view.box, [], small, quick, with_paths=True)
        assert figure
        if not _has_room(page.diagram):  # The page makes room once it has been told of the laboratory.
            return PageOverlays([*cards, Card(figure.title, figure.rows)])
        pen.box(page.diagram, PAPER)
        drawn, keys = draw_large_diagram(figure, overlay.reach, page.diagram, page.diagram, pen)
        if maps := diagrams_in(cards):
            draw_cards([Card("", maps, shows_title=False)], page.diagram, small.em)
        return PageOverlays([*cards, Card(figure.title, [*figure.rows, *keys])], drawn)
    covered = [page.diagram, *page.cards]
    figure, cards = overlays.draw_marks(scene, view, page.free, covered, Pen(em), quick, with_paths=overlay.rays)
    cards = [inset_card(figure, hint), *cards] if figure else cards
    if _has_room(page.diagram):
        _draw_stacked(diagrams_in(cards), page.diagram, Pen(max(round(_CARD_TEXT * em), least)))
    return PageOverlays(cards)


def diagrams_in(cards: Sequence[Card]) -> list[Diagram]:
    return [row for card in cards for row in card.rows if isinstance(row, Diagram)]


def _draw_stacked(diagrams: list[Diagram], box: Box, pen: Pen) -> None:
    """One under another, each with its own share of the height."""
    left, top, right, bottom = box
    scale = min((bottom - top) / (sum(diagram.shape for diagram in diagrams) or 1), _MOST_STRETCH * (right - left))
    for diagram in diagrams:
        draw_row(diagram, pen, (left, top, right, (top := top + scale * diagram.shape) - 1))


def _has_room(box: Box) -> bool:
    return min(box[2] - box[0], box[3] - box[1]) >= 2
