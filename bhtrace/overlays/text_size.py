"""The size of the text over a picture."""

LINES_PER_SCREEN = 32  # sets the size of text, so that it can be read from the back of a room
SMALLEST_TEXT = 13  # pixels, before the screen's own scale


def text_size(size: tuple[int, int], screen_scale: float, text_scale: float) -> int:
    """In pixels, for a window of `size`."""
    return round(text_scale * max(SMALLEST_TEXT * screen_scale, min(size[1], size[0] * 3 / 4) / LINES_PER_SCREEN))
