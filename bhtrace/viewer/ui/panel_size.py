"""The room that the open panel takes, which the picture has to know even before the panel can be drawn."""

from bhtrace.overlays.gui.pen import TINIEST_TEXT

TEXT_SHARE = 0.82  # of the size of the text over the picture
WIDTH = 20.5  # in units of the panel's text
WIDEST = 0.45  # of the window. Beyond that the text shrinks.


def panel_left(size: tuple[int, int], text_size: int) -> int:
    """Where the open panel begins, which leaves the picture at least a pixel."""
    return max(size[0] - round(WIDTH * panel_text_size(size, text_size)), 1)


def panel_text_size(size: tuple[int, int], text_size: int) -> int:
    return max(int(min(TEXT_SHARE * text_size, WIDEST * size[0] / WIDTH)), TINIEST_TEXT)
