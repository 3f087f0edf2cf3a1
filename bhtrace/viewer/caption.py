"""A lesson's words, along the bottom of the picture."""

from dataclasses import dataclass

from bhtrace.viewer.hud import (
    ACCENT,
    MARGIN,
    PADDING,
    QUIET,
    TEXT,
    _draw_plate,
    _draw_text,
    _measure,
)

LARGER = 1.25  # than the viewer's other text
SMALLER = 0.8  # the heading's size, likewise
MOST_OF_AREA = 0.4  # a longer caption is set in smaller type
SMALLEST_TEXT = 8  # pixels


@dataclass(frozen=True)
class Caption:
    text: str
    title: str = ""  # the lesson's
    step: int = 1  # counted from 1
    steps: int = 1
    question: bool = False


def draw_caption(caption: Caption, area: tuple[float, float, float, float], text_size: float) -> float:
    """Submit the caption to the current ImGui frame, and return the height that it takes from the bottom of `area`.

    `area` is (left, top, right, bottom), and `text_size` that of the viewer's other text, in pixels.
    """
    left, top, right, bottom = area
    margin, padding = round(MARGIN * text_size), round(PADDING * text_size)
    left, right, bottom = left + margin, right - margin, bottom - margin
    wrap = right - left - 2 * padding
    if wrap < text_size:
        return 0.0
    small, em = max(round(SMALLER * text_size), SMALLEST_TEXT), max(round(LARGER * text_size), SMALLEST_TEXT)
    while em > SMALLEST_TEXT and _measure(caption.text, em, wrap)[1] > MOST_OF_AREA * (bottom - top):
        em -= 1
    heading = round(1.2 * small)
    height = heading + _measure(caption.text, em, wrap)[1] + 2 * padding
    _draw_plate((left, bottom - height), (right - left, height), round(text_size))
    x, y = left + padding, bottom - height + padding
    _draw_text(caption.title, (x, y), small, QUIET)
    _draw_text(caption.text, (x, y + heading), em, ACCENT if caption.question else TEXT, wrap=wrap)
    return height + margin
