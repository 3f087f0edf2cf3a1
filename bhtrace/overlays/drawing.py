"""Draws the overlays that `scene.overlay` asks for. Each overlay has a module of its own."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bhtrace.assets.radio.files import image_of
from bhtrace.experiments.table import Measurement
from bhtrace.gpu.device import Size
from bhtrace.gpu.passes.false_color import LEGENDS
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import tr
from bhtrace.lessons.files import Caption
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards.card import Card, Row
from bhtrace.overlays.cards.clocks import clocks_card
from bhtrace.overlays.cards.layout import WIDEST, draw_cards, draw_fitted
from bhtrace.overlays.cards.sizes import size_card
from bhtrace.overlays.cards.units import units_card
from bhtrace.overlays.diagrams.experiment_figure import experiment_figure
from bhtrace.overlays.diagrams.laboratory import LaboratoryLayout, draw_laboratory
from bhtrace.overlays.diagrams.path_figure import PathFigure, launch_figure
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.diagrams.rays import inset_card, mark_ray, picked_look, ray_figure
from bhtrace.overlays.diagrams.subject import follows_camera, only_ray
from bhtrace.overlays.diagrams.wormhole_rays import wormhole_figure
from bhtrace.overlays.dome import draw_on_dome, inside_circle
from bhtrace.overlays.gui.pen import BLACK, WHITE, Box, Pen, clipped
from bhtrace.overlays.marks.curves import draw_critical_curves, draw_outline
from bhtrace.overlays.marks.labels import draw_labels
from bhtrace.overlays.marks.sky_map import sky_map_card
from bhtrace.overlays.marks.star import chosen_stars, draw_stars
from bhtrace.overlays.panes import Pane, Point, eye_panes, pane_at
from bhtrace.overlays.telescope.comparison import comparison_card
from bhtrace.overlays.telescope.scale import draw_scale, telescope_card
from bhtrace.overlays.telescope.visibility import visibility_card
from bhtrace.physics.camera.stereo import eyes
from bhtrace.physics.camera.view import look_pixels, pixel_looks
from bhtrace.physics.radio import pixel_angle
from bhtrace.scene import Scene

_WIDEST_DIAGRAM, _WIDEST_ENLARGED = 0.35, 0.52  # of the area: a diagram by itself, and any card in enlarged text
_DIAGRAM_BELOW = 0.56  # of the width under the picture
INSET_TEXT = 0.65  # of the size of other text, on the picture in the laboratory
_SCALE_TEXT = 0.85  # and on the telescope's scale
_HANDLE, _BAND = 0.8, 2.1  # in units of the text's size: the split view's handle, and the height that it takes


class CardPlaces(NamedTuple):
    diagrams: list[Box]  # those that hold the diagram of paths
    over_picture: list[Box]  # all the cards that hide a part of the picture


class Overlays:
    def __init__(self, renderer: Renderer, basic: bool = False) -> None:
        self._renderer = renderer
        self.basic = basic  # Stars' images are sought in the basic quality's way, which any driver can do.
        self.measurements: Sequence[Measurement] = ()  # for an experiment's table and plot
        self._memories: defaultdict[int | None, dict[Hashable, Any]] = defaultdict(dict)  # by eye

    def draw(
        self,
        scene: Scene,
        size: Size,
        area: Box,
        text_size: float,
        quick: bool,
        origin: tuple[int, int] = (0, 0),
        *,
        text_scale: float = 1.0,
        top: float | None = None,
        hint: str = "",
        below: Box | None = None,
    ) -> CardPlaces:
        """Submit the overlays to the current ImGui frame.

        Cards stay inside `area`, though the diagram by itself may reach up to `top`. They take more of the width if the
        user has enlarged the text by `text_scale`. `hint` goes under the diagram's key. `quick` is for a moving view.
        With `below`, the cards stand side by side in that box and leave the picture clear.
        In stereo each eye's view has its own marks, but the picked ray is that of a camera between the eyes.
        """
        overlay, pen = scene.overlay, Pen(max(round(text_size), 2))
        with clipped((0, 0, math.inf, (below or area)[3])):  # so that no line runs through a caption
            middles, views = self._canvases(scene, Pane(size, origin), pen, quick)
            others = _draw_views(scene, views)
            cards = [inset_card(self._figure(middles), hint), *others] if overlay.rays else others
            area = _draw_dividers(middles, area)
            rooms, widest = _rooms(area, [canvas.pane for canvas in middles]), WIDEST
            if overlay.rays and not others and len(middles) == 1:
                widest = _WIDEST_DIAGRAM
                if top is not None and not overlay.split:
                    rooms = [(area[0], min(top, area[1]), area[2], area[3])]
            elif overlay.scale != "none" or overlay.visibility or scene.telescope.image != "none":
                widest = _WIDEST_DIAGRAM
            widest = min(widest * max(text_scale, 1), _WIDEST_ENLARGED)
            if below:
                return CardPlaces(_draw_below(scene, cards, views, area, below, pen), [])
            boxes = [draw_cards(cards, room, pen.em, widest) for room in rooms]
            over_picture = [box for room in boxes for box in room]
            _draw_around_cards(views, area, over_picture)
        return CardPlaces([room[0] for room in boxes if room and overlay.rays], over_picture)

    def draw_dome(self, scene: Scene, picture: Pane, text_size: float, quick: bool, caption: Caption | None) -> None:
        """The same for a dome, with the `caption` too. All the text is inside the circle."""
        middles, views = self._canvases(scene, picture, Pen(max(round(text_size), 2)), quick)
        with clipped(picture.box):
            others = _draw_views(scene, views)
            cards = [inset_card(self._figure(middles), ""), *others] if scene.overlay.rays else others
            covered = draw_on_dome([view.pane for view in views], cards, caption) if cards or caption else []
            for middle, view in zip(middles, views, strict=True):
                _draw_around_cards([view], _draw_dividers([middle], inside_circle(view.pane)), covered)

    def draw_laboratory(
        self, scene: Scene, layout: LaboratoryLayout, area: Box, text_size: float, quick: bool, floor: float = math.inf
    ) -> DrawnLaboratory:
        """The same for the laboratory. The picture's own marks go on its inset, and the other cards on the diagram.

        The diagram stays above the `floor`, which leaves room for controls.
        """
        pen, inset, small = Pen(max(round(text_size), 2)), layout.inset, max(round(INSET_TEXT * text_size), 2)
        figure, cards = self.draw_marks(scene, inset, inset.box, [], Pen(small), quick, with_paths=True)
        assert figure
        drawn = draw_laboratory(figure, scene.overlay.reach, layout, area, floor, pen)
        draw_cards(cards, drawn.box, small)
        return drawn

    def draw_marks(
        self, scene: Scene, picture: Pane, area: Box, covered: Sequence[Box], pen: Pen, quick: bool, with_paths: bool
    ) -> tuple[PathFigure | None, list[Card]]:
        """Only what goes on the picture itself, with its labels in `area` and clear of what is `covered`.

        The caller is left to show the cards, and `with_paths` the subject of the diagram too.
        """
        middles, views = self._canvases(scene, picture, pen, quick)
        with clipped(picture.box):
            cards = _draw_views(scene, views)
            figure, free = self._figure(middles) if with_paths else None, _draw_dividers(middles, area)
            _draw_around_cards(views, free, covered)
        return figure, cards

    def _figure(self, middles: list[Canvas]) -> PathFigure:
        """What the diagram shows. A picked ray is also marked on the picture."""
        if middles[0].scene.overlay.experiment != "none":
            return experiment_figure(middles[0].scene, self.measurements)
        if not follows_camera(middles[0].scene):
            return launch_figure(middles[0].scene)
        sides = [_side_of_ray(middle) for middle in middles]
        for side in sides:
            mark_ray(side)
        return wormhole_figure(sides[0].scene) if sides[0].scene.is_wormhole else ray_figure(sides[0])

    def _canvases(self, scene: Scene, picture: Pane, pen: Pen, quick: bool) -> tuple[list[Canvas], list[Canvas]]:
        """For each eye's pane: that of a camera between the eyes, and that of the eye itself."""
        panes = eye_panes(scene, picture)
        memory = self._memories[None]
        middles = [Canvas(self._renderer, scene, pane, pane.box, pen, quick, memory, self.basic) for pane in panes]
        if len(panes) == 1:
            return middles, middles
        pairs = enumerate(zip(middles, eyes(scene), strict=True))
        return middles, [replace(canvas, scene=eye, memory=self._memories[side]) for side, (canvas, eye) in pairs]


def has_cards(scene: Scene) -> bool:
    """Whether its overlays come with more than a short legend."""
    overlay = scene.overlay
    return (
        overlay.rays
        or overlay.critical
        or overlay.clocks
        or overlay.units
        or overlay.visibility
        or scene.telescope.image != "none"
        or overlay.scale != "none"
        or bool(overlay.star.strip())
    )


def _draw_around_cards(views: list[Canvas], area: Box, covered: Sequence[Box]) -> None:
    """The marks that look for room: the telescope's scale, and then the labels."""
    for view in views:
        scene, taken = view.scene, list(covered)
        if scene.overlay.telescope and not scene.overlay.in_laboratory:
            room = (
                max(area[0], view.box[0]),
                max(area[1], view.box[1]),
                min(area[2], view.box[2]),
                min(area[3], view.box[3]),
            )
            pen = Pen(math.ceil(_SCALE_TEXT * view.pen.em))
            taken.append(draw_scale(pen, scene.telescope.beam, pixel_angle(scene, view.pane.size), room, covered))
        if scene.overlay.labels:
            draw_labels(_sides(view), area, taken)


def _draw_below(scene: Scene, cards: list[Card], views: list[Canvas], area: Box, room: Box, pen: Pen) -> list[Box]:
    """The labels in `area`, and the cards side by side in `room`. Returns the place of any diagram of paths."""
    _draw_around_cards(views, area, [])
    left, top, right, bottom = room
    rows = [row for card in cards for row in card.drawn_rows]
    # The first card goes on the left. Of a diagram's card only the title and the diagram do.
    count, share = (2, _DIAGRAM_BELOW) if scene.overlay.rays else (len(cards[0].drawn_rows) if cards else 0, 0.5)
    first, rest = rows[:count], rows[count:]
    middle = left + share * (right - left) if rest else right
    box = draw_fitted(first, (left, top, middle, bottom), pen.em)
    draw_fitted(rest, (middle, top, right, bottom), pen.em)
    return [box] if scene.overlay.rays else []


def _draw_views(scene: Scene, views: list[Canvas]) -> list[Card]:
    """The marks on the picture. Returns all the cards but the diagram of paths."""
    overlay = scene.overlay
    *_, keys = [_draw_view(view) for view in views]
    colors = LEGENDS.get(overlay.false_color)
    cards = [
        Card(colors.title, [colors, *keys]) if colors else Card(tr("Legend"), keys, shows_title=False),
        comparison_card(views[-1], image) if (image := image_of(scene)) else None,
        visibility_card(views[-1]) if overlay.visibility else None,
        telescope_card(scene) if overlay.telescope and not overlay.in_laboratory else None,
        sky_map_card(_sides(views[-1])[-1], chosen_stars(scene)) if overlay.critical else None,
        clocks_card(scene) if overlay.clocks else None,
        size_card(scene) if overlay.scale != "none" else None,
        units_card(scene) if overlay.units else None,
    ]
    return [card for card in cards if card and card.rows]


def _draw_dividers(middles: list[Canvas], area: Box) -> Box:
    """Returns what the split view's labels leave of `area`."""
    scene, pen = middles[0].scene, middles[0].pen
    if not scene.overlay.split:
        return area
    area, *_ = [_draw_divider(pen, _divider(scene, view.pane), view.box, area, scene.hole.lensing) for view in middles]
    return area


def _draw_divider(pen: Pen, x: float, view: Box, area: Box, lensing: bool) -> Box:
    """The handle and labels go along the top of what `view` has of `area`. Returns what they leave of `area`."""
    left, top, right = max(area[0], view[0]), max(area[1], view[1]), min(area[2], view[2])
    y, gap = top + (_BAND - _HANDLE) * pen.em, (_HANDLE + 0.3) * pen.em
    pen.lines([np.array([(x, view[1]), (x, view[3])])], WHITE)
    pen.dot((x, y), _HANDLE, WHITE)
    for side, label in ((-1, tr("Deflection off")), (1, tr("Deflection on") if lensing else tr("Deflection off"))):
        pen.arrowhead(np.array([x + side * 0.6 * pen.em, y]), np.array([side, 0]), 0.48, BLACK)
        width, tall = pen.tag_size(label)
        start = x + gap if side > 0 else x - gap - width
        if left <= start <= right - width:
            pen.tag(label, (start, y - tall / 2))
    return area[0], top + _BAND * pen.em, area[2], area[3]


def picked(scene: Scene, size: Size, pixel: Point, origin: tuple[int, int] = (0, 0)) -> Scene:
    """With the ray inset following the light of `pixel`, unless that is in the black around the picture."""
    pane = pane_at(scene, Pane(size, origin), pixel)
    side, local = _straight(scene) if pixel[0] < _divider(scene, pane) else scene, np.subtract(pixel, pane.origin)
    look = pixel_looks(side, pane.size, local)
    if not (
        np.all((local >= 0) & (local <= pane.size)) and np.abs(look_pixels(side, pane.size, look) - local).max() < 1
    ):
        return scene
    inset = {"overlay.rays": True, "overlay.subject": "auto", "overlay.launch": (0.0, 0.0, 0.0)}
    return scene.updated(inset | only_ray(scene, look))


def _rooms(area: Box, panes: list[Pane]) -> list[Box]:
    """Eyes that are side by side each have their own cards, since one set at full size would hide an eye's hole."""
    left, top, right, bottom = area
    middle = panes[-1].origin[0]
    return [area] if middle == panes[0].origin[0] else [(left, top, middle, bottom), (middle, top, right, bottom)]


def _divider(scene: Scene, pane: Pane) -> int:
    return pane.origin[0] + round(scene.overlay.split * pane.size[0])


def _straight(scene: Scene) -> Scene:
    return scene.updated({"hole.lensing": False})


def _sides(whole: Canvas) -> list[Canvas]:
    """Of a split view, from the left. Any other view has one."""
    (left, top, right, bottom), divider = whole.box, _divider(whole.scene, whole.pane)
    sides = [replace(whole, scene=_straight(whole.scene), box=(left, top, divider, bottom))] if divider > left else []
    return sides + ([replace(whole, box=(divider, top, right, bottom))] if divider < right else [])


def _side_of_ray(whole: Canvas) -> Canvas:
    sides, look = _sides(whole), picked_look(whole.scene)
    return sides[0] if look is not None and sides[0].holds(sides[0].pixels(look)) else sides[-1]


def _draw_view(whole: Canvas) -> list[Row]:
    """The marks on one eye's view. Returns their legend, which speaks of the last side."""
    *_, marks = [_draw_marks(side) for side in _sides(whole)]
    with clipped(whole.box):  # the outline runs across a split, to compare with the black ball
        return [draw_outline(whole), *marks] if whole.scene.overlay.outline else marks


def _draw_marks(canvas: Canvas) -> list[Row]:
    """Those that differ between the sides of a split. Returns their legend."""
    overlay = canvas.scene.overlay
    with clipped(canvas.box):
        star = draw_stars(canvas) if overlay.star.strip() else []  # first, or its tracks would hide the second curve
        return [*(draw_critical_curves(canvas) if overlay.critical else []), *star]
