"""Cards: plates of text and diagrams, stacked down the sides of the picture so that none covers another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal, Protocol

import numpy as np

from bhtrace.overlays.pen import PAPER, PLATE, QUIET, WHITE, Box, Color, Pen, clipped
from bhtrace.overlays.strokes import Stroke

# In units of the text's size.
WIDTH, _PADDING, _MARGIN, _GAP, _SWATCH = 16.0, 0.55, 0.5, 0.22, 1.7
WIDEST = 0.3  # of the area: the middle is left to the hole
_LEGIBLE = 0.6  # of the size asked for. Rather than have smaller text, cards move in toward the middle.
_NARROWEST_FITTED, _WIDEST_FITTED = 12.0, 26.0  # a card that is fitted to its room, in units of its text's size
_SMALL = 0.8  # of the card's text
_SMALLEST_TEXT = 5  # pixels. A picture with no room for that gets no cards.


class Block(Protocol):
    def height(self, pen: Pen, width: float) -> float: ...

    def draw(self, pen: Pen, box: Box) -> None: ...


Card = Sequence[Block]


@dataclass(frozen=True)
class Words:
    text: str
    color: Color = WHITE

    def height(self, pen: Pen, width: float) -> float:
        return pen.measure(self.text, width)[1]

    def draw(self, pen: Pen, box: Box) -> None:
        pen.text(self.text, box[:2], self.color, wrap=box[2] - box[0])


@dataclass(frozen=True)
class Reading:
    """A name with its value at the right, on the same line if there is room."""

    name: str
    value: str

    def height(self, pen: Pen, width: float) -> float:
        if pen.measure(self.name)[0] + pen.measure(self.value)[0] + 0.6 * pen.em <= width:
            return pen.em
        return pen.measure(self.name, width)[1] + pen.measure(self.value, width)[1]

    def draw(self, pen: Pen, box: Box) -> None:
        pen.text(self.name, box[:2], QUIET, wrap=box[2] - box[0])
        pen.text(self.value, box[2:], WHITE, (1, 1), box[2] - box[0])


@dataclass(frozen=True)
class Key:
    """A sample of a mark, and what it means."""

    label: str
    color: Color
    mark: Literal["line", "dashes", "ring", "dot", "square", "patch", "arrow"] | Stroke = "line"

    @classmethod
    def of(cls, label: str, stroke: Stroke) -> "Key":
        return cls(label, stroke.color, stroke)

    def height(self, pen: Pen, width: float) -> float:
        return pen.measure(self.label, width - _SWATCH * pen.em)[1]

    def draw(self, pen: Pen, box: Box) -> None:
        left, top, right, _ = box
        end, middle = left + (_SWATCH - 0.4) * pen.em, top + pen.em / 2
        match self.mark:
            case "ring":
                pen.ring(((left + end) / 2, middle), 0.36, self.color)
            case "dot":
                pen.dot(((left + end) / 2, middle), 0.25, self.color)
            case "square":
                draw_square(pen, ((left + end) / 2, middle), self.color)
            case Stroke() as stroke:
                stroke.draw(pen, [np.array([(left, middle), (end, middle)])])
            case "arrow":
                pen.lines([np.array([(left, middle), (end - 0.4 * pen.em, middle)])], self.color, 0.08)
                pen.arrowhead(np.array([end, middle]), np.array([1, 0]), 0.5, self.color)
            case "patch":
                pen.box((left, top + 0.15 * pen.em, end, top + 0.85 * pen.em), self.color, 0.15)
            case _:
                pen.lines([np.array([(left, middle), (end, middle)])], self.color, dashed=self.mark == "dashes")
        pen.text(self.label, (left + _SWATCH * pen.em, top), wrap=right - left - _SWATCH * pen.em)


@dataclass(frozen=True)
class Row:
    """Blocks side by side, in equal shares of the width."""

    blocks: Sequence[Block]
    shares: int

    def height(self, pen: Pen, width: float) -> float:
        return max(block.height(pen, width / self.shares) for block in self.blocks)

    def draw(self, pen: Pen, box: Box) -> None:
        share = (box[2] - box[0]) / self.shares
        for index, block in enumerate(self.blocks):
            block.draw(pen, (box[0] + index * share, box[1], box[0] + (index + 1) * share, box[3]))


@dataclass(frozen=True)
class Small:
    """A block in smaller text."""

    block: Block

    def height(self, pen: Pen, width: float) -> float:
        return self.block.height(Pen(math.ceil(_SMALL * pen.em)), width)

    def draw(self, pen: Pen, box: Box) -> None:
        self.block.draw(Pen(math.ceil(_SMALL * pen.em)), box)


@dataclass(frozen=True)
class Diagram:
    shape: float  # height over width
    draw_contents: Callable[[Pen, Box], None]

    def height(self, pen: Pen, width: float) -> float:
        return round(self.shape * width)

    def draw(self, pen: Pen, box: Box) -> None:
        pen.box(box, PAPER)
        with clipped(box):
            self.draw_contents(pen, box)


def draw_square(pen: Pen, at: Sequence[float], color: Color) -> None:
    """A mark of about a dot's size."""
    half = 0.24 * pen.em
    pen.box((at[0] - half, at[1] - half, at[0] + half, at[1] + half), color)


def in_rows(blocks: Sequence[Block], across: int) -> list[Row]:
    return [Row(blocks[first : first + across], across) for first in range(0, len(blocks), across)]


def draw_column(cards: list[Card], room: Box, text_size: int) -> None:
    """Without plates, one under another across the whole of `room`, in the largest text that fits."""
    left, top, right, bottom = room
    for em in range(text_size, _SMALLEST_TEXT - 1, -1):
        pen, gap = Pen(em), round(_GAP * em)
        heights = [[block.height(pen, right - left) + gap for block in card] for card in cards]
        if sum(map(sum, heights)) + (len(cards) - 1) * 3 * gap <= bottom - top:
            break
    else:
        return
    for card, sizes in zip(cards, heights, strict=True):
        for block, height in zip(card, sizes, strict=True):
            block.draw(pen, (left, top, right, top + height - gap))
            top += height
        top += 3 * gap


def draw_fitted(card: Card, room: Box, text_size: int) -> Box:
    """Without a plate, in the middle of `room`. Its text and its width shrink until it fits. Returns its place."""
    margin, (left, top, right, bottom) = _MARGIN * text_size, room
    width, size = min(right - left - 2 * margin, _WIDEST_FITTED * text_size), float(text_size)
    size = min(size, width / _NARROWEST_FITTED)
    while size >= _SMALLEST_TEXT:
        pen, gap = Pen(round(size)), round(_GAP * size)
        heights = [block.height(pen, width) for block in card]
        if (height := sum(heights) + gap * (len(card) - 1)) <= bottom - top - 2 * margin:
            x, y = round((left + right - width) / 2), round((top + bottom - height) / 2)
            place = x, y, x + width, y + height
            for block, step in zip(card, heights, strict=True):
                block.draw(pen, (x, y, x + width, y + step))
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
        for block in card:
            bottom = top + block.height(pen, _inner_width(pen))
            block.draw(pen, (left, top, left + _inner_width(pen), bottom))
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
    blocks = sum(block.height(pen, _inner_width(pen)) for block in card)
    return blocks + (len(card) - 1) * round(_GAP * pen.em) + 2 * round(_PADDING * pen.em)
