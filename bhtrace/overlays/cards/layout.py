"""Stacks cards down the sides of the picture so that none covers another, or fits their rows into a given room."""

import math
from collections.abc import Sequence
from itertools import product

from bhtrace.overlays.cards.card import Card, Row
from bhtrace.overlays.cards.rows import draw_row, row_height
from bhtrace.overlays.gui.pen import PLATE, Box, Pen

WIDTH, _PADDING, _MARGIN, _GAP = 16.0, 0.55, 0.5, 0.22  # in units of the text's size
WIDEST = 0.3  # of the area: the middle is left to the hole
_LEGIBLE = 0.6  # of the size asked for. Rather than have smaller text, cards move in toward the middle.
_NARROWEST_FITTED, _WIDEST_FITTED = 12.0, 26.0  # a card that is fitted to its room, in units of its text's size
_SMALLEST_TEXT = 5  # pixels. A picture with no room for that gets no cards.


def draw_column(cards: list[list[Row]], room: Box, text_size: int) -> None:
    """Without plates, one under another across the whole of `room`, in the largest text that fits."""
    left, top, right, bottom = room
    for em in range(text_size, _SMALLEST_TEXT - 1, -1):
        pen, gap = Pen(em), round(_GAP * em)
        heights = [[row_height(row, pen, right - left) + gap for row in card] for card in cards]
        if sum(map(sum, heights)) + (len(cards) - 1) * 3 * gap <= bottom - top:
            break
    else:
        return
    for card, sizes in zip(cards, heights, strict=True):
        for row, height in zip(card, sizes, strict=True):
            draw_row(row, pen, (left, top, right, top + height - gap))
            top += height
        top += 3 * gap


def draw_fitted(rows: Sequence[Row], room: Box, text_size: int) -> Box:
    """Without a plate, in the middle of `room`. Its text and its width shrink until it fits. Returns its place."""
    margin, (left, top, right, bottom) = _MARGIN * text_size, room
    width, size = min(right - left - 2 * margin, _WIDEST_FITTED * text_size), float(text_size)
    size = min(size, width / _NARROWEST_FITTED)
    while size >= _SMALLEST_TEXT:
        pen, gap = Pen(round(size)), round(_GAP * size)
        heights = [row_height(row, pen, width) for row in rows]
        if (height := sum(heights) + gap * (len(rows) - 1)) <= bottom - top - 2 * margin:
            x, y = round((left + right - width) / 2), round((top + bottom - height) / 2)
            place = x, y, x + width, y + height
            for row, step in zip(rows, heights, strict=True):
                draw_row(row, pen, (x, y, x + width, y + step))
                y += round(step) + gap
            return place
        width, size = 0.93 * width, 0.96 * size
    return 0, 0, 0, 0


def draw_cards(cards: list[Card], area: Box, text_size: int, widest: float = WIDEST) -> list[Box]:
    """Returns their places."""
    pen, boxes = arranged(cards, area, text_size, widest)
    for card, box in zip(cards, boxes, strict=False):
        pen.box(box, PLATE, 0.4)
        left, top = box[0] + round(_PADDING * pen.em), box[1] + round(_PADDING * pen.em)
        for row in card.drawn_rows:
            bottom = top + row_height(row, pen, _inner_width(pen))
            draw_row(row, pen, (left, top, left + _inner_width(pen), bottom))
            top = bottom + round(_GAP * pen.em)
    return boxes


def arranged(cards: list[Card], area: Box, text_size: int, widest: float = WIDEST) -> tuple[Pen, list[Box]]:
    """The largest pen with which the cards fit, and their places. `widest` is their share of the area's width."""
    area = math.ceil(area[0]), math.ceil(area[1]), math.floor(area[2]), math.floor(area[3])
    width = area[2] - area[0]
    em = min(text_size, int(max(widest * width, min(_LEGIBLE * text_size * WIDTH, 0.9 * width)) / WIDTH))
    while em >= _SMALLEST_TEXT:
        pen, margin = Pen(em), round(_MARGIN * em)
        heights = [math.ceil(_height(card, pen)) for card in cards]
        columns = min(2 if em > _LEGIBLE * text_size else 4, int((width - margin) / (WIDTH * em + margin)))
        for choice in sorted(product(range(columns), repeat=len(cards)), key=lambda choice: max(choice, default=0)):
            boxes = _stacked(heights, choice, area, WIDTH * em, margin)
            if all(box[1] >= area[1] + margin and box[3] <= area[3] - margin for box in boxes):
                return pen, boxes
        em = int(0.96 * em)
    return Pen(text_size), []


def _stacked(heights: list[int], columns: tuple[int, ...], area: Box, width: float, margin: int) -> list[Box]:
    """Even columns hang from the top right, and odd ones stand on the bottom left; higher numbers are further in."""
    left, top, right, bottom = area
    used, boxes = dict.fromkeys(columns, 0.0), []
    for column, height in zip(columns, heights, strict=True):
        used[column] += margin + height
        inset = margin + column // 2 * (width + margin)
        x, y = (
            (left + inset, bottom - used[column])
            if column % 2
            else (right - inset - width, top + used[column] - height)
        )
        boxes.append((x, y, x + width, y + height))
    return boxes


def _inner_width(pen: Pen) -> float:
    return WIDTH * pen.em - 2 * round(_PADDING * pen.em)


def _height(card: Card, pen: Pen) -> float:
    heights = [row_height(row, pen, _inner_width(pen)) for row in card.drawn_rows]
    return sum(heights) + (len(heights) - 1) * round(_GAP * pen.em) + 2 * round(_PADDING * pen.em)
