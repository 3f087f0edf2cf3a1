"""PNG files that carry the scene that they show."""

import io
import struct
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import Image, PngImagePlugin

from bhtrace.errors import InputError

SCENE = "bhtrace scene"  # the keyword of the text chunk, which holds a scene file


def encode_png(pixels: np.ndarray, texts: Mapping[str, str]) -> bytes:
    chunks, file = PngImagePlugin.PngInfo(), io.BytesIO()
    chunks.add(b"sRGB", b"\0")
    for keyword, text in texts.items():
        chunks.add_itxt(keyword, text)
    Image.fromarray(pixels).save(file, "PNG", pnginfo=chunks, compress_level=4)
    return file.getvalue()


def png_texts(path: Path) -> dict[str, str]:
    """The text chunks that come before the pixels, which are not decoded."""
    try:
        with PngImagePlugin.PngImageFile(path) as image:
            return {str(keyword): str(text) for keyword, text in image.info.items() if isinstance(text, str)}
    except (OSError, SyntaxError, ValueError, EOFError, struct.error) as error:
        cause = getattr(error, "strerror", None) or "it is not a PNG, or it is damaged"
        raise InputError(f"cannot be read: {cause}") from None


def carried_scene(path: Path) -> str:
    if (text := png_texts(path).get(SCENE)) is None:
        raise InputError("is a picture that carries no scene. To use it as the sky: --set sky.image=FILE")
    return text


def carries_scene(path: Path) -> bool:
    try:
        return path.suffix.lower() == ".png" and SCENE in png_texts(path)
    except InputError:
        return False
