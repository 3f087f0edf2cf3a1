"""A lesson's words, along the bottom of the picture."""

from bhtrace.languages import tr
from bhtrace.languages.scripts import RIGHT_TO_LEFT_MARK
from bhtrace.lessons.files import Caption
from bhtrace.overlays.gui.pen import ACCENT, BLACK, PLATE, QUIET, TINIEST_TEXT, WHITE, Box, Pen

_PLATE = (*PLATE[:3], 0.94)  # nothing behind it may pass for a letter
# In units of the viewer's other text.
_WORDS, _HEADING, _MARGIN, _PADDING = 1.5, 0.9, 0.5, 0.5
_SMALLEST_TITLE = 0.7  # of its usual size. A title that is longer still loses its end.
_MAX_AREA_SHARE = 0.3  # a caption that would be taller is set in smaller type


def draw_caption(caption: Caption, area: Box, text_size: float) -> float:
    """Submit the caption to the current ImGui frame, and return the height that it takes from the bottom of `area`.

    `area` is (left, top, right, bottom), and `text_size` that of the viewer's other text, in pixels.
    """
    margin, padding = round(_MARGIN * text_size), round(_PADDING * text_size)
    left, right, bottom = area[0] + margin + padding, area[2] - margin - padding, area[3] - margin - padding
    if right - left < 6 * text_size or bottom - area[1] < 3 * text_size:
        return 0.0
    text, wrap = RIGHT_TO_LEFT_MARK * caption.right_to_left + caption.text, right - left
    small, pen = (Pen(max(round(share * text_size), TINIEST_TEXT)) for share in (_HEADING, _WORDS))
    while pen.em > TINIEST_TEXT and pen.measure(text, wrap)[1] > _MAX_AREA_SHARE * (area[3] - area[1]):
        pen = Pen(int(0.95 * pen.em))
    words_top = bottom - (pen.measure(text, wrap)[1] if text else 0)
    top = words_top - 1.3 * small.em
    small.box((left - padding, top - padding, right + padding, bottom + padding), _PLATE, 0.5)
    _draw_heading(caption, (left, top, right, top + small.em), small)
    start = right if caption.right_to_left else left
    pen.text(text, (start, words_top), ACCENT if caption.question else WHITE, (caption.right_to_left, 0), wrap)
    return area[3] - (top - padding)


def _draw_heading(caption: Caption, box: Box, pen: Pen) -> None:
    left, top, right, bottom = box
    count = f"{caption.step} / {caption.steps}"
    pen.text(count, (right, top), QUIET, (1, 0))
    if caption.question:
        width = pen.tag_size(tr("Question"))[0]
        pen.box((left, top - 0.1 * pen.em, left + width, bottom + 0.15 * pen.em), ACCENT, 0.25)
        pen.text(tr("Question"), (left + width / 2, top), BLACK, (0.5, 0))
        left += width + 0.5 * pen.em
    title, room = " ".join(caption.title.split()), right - left - pen.measure(count)[0] - pen.em
    pen = Pen(max(pen.fitted(title, room).em, round(_SMALLEST_TITLE * pen.em)))
    while title and pen.measure(title)[0] > room:
        title = title[:-2] + "…" * (len(title) > 2)
    pen.text(title, (left, top), QUIET)
