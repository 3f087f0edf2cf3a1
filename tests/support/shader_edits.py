"""Imitates other drivers, and faulty ones, by changing the shaders' text as it is loaded."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from unittest import mock

from bhtrace.gpu import shaders


@contextmanager
def edited_shaders(edit: Callable[[str, str], str]) -> Iterator[None]:
    """`edit` takes a shader's name and text, and gives new text. Make a new Renderer within this block."""
    load, changed = shaders.load, []

    def load_edited(name: str, *args: Any, **options: Any) -> shaders.Source:
        source = load(name, *args, **options)
        text = edit(name, source.text)
        changed.append(text != source.text)
        return replace(source, text=text)

    with mock.patch.object(shaders, "load", load_edited):
        yield
    assert any(changed), "the edit changed no shader"
