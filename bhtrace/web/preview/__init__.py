"""The preview: the opening scene's basic picture, recorded so that a page can draw it before Python has started.

static/preview.js plays it. It has no physics: it adds up tables of numbers, and gives them to the viewer's own shaders.
"""

from bhtrace.web.preview.bundle import preview_bundle

__all__ = ["preview_bundle"]
